"""Runs a search in a thread of its own, and lets it proceed only while it has a turn.

An engine is an ordinary function that knows nothing of turns. It calls `context.deadline.check()` every few
milliseconds, and the deadline asks its clock to `give_way`. `Turns` is such a clock. Once a turn is over it
blocks inside that call, and pauses the search's kernels and child processes, until the next turn is granted.
"""

import contextvars
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hcma.runtime.children import Children
from hcma.runtime.clock import now
from hcma.runtime.deadline import Clock
from hcma.runtime.shortage import start_thread


class Turns(Clock):
    """The clock of one search, which counts only the seconds of that search's own turns.

    The scheduler's thread calls `grant`, `cancel` and `join`. The search's thread calls the methods of
    `Clock`.

    Parameters
    ----------
    work
        The search. It is given this object, to use as the clock of its deadline.
    on_turn_end
        Called from the search's thread at the end of each turn, and so also when the search has finished.

    Attributes
    ----------
    children
        The child processes of the search, which are ended with it.
    outcome
        What `work` returned or raised, once `finished` is true.
    """

    def __init__(self, work: Callable[["Turns"], object], on_turn_end: Callable[[], None]) -> None:
        self.children = Children()
        self.outcome: object = None
        self.finished = False
        self.cancelled = False

        self._work = work
        self._on_turn_end = on_turn_end
        self._pause_switches: list[Callable[[bool], None]] = [self.children.pause]

        self._has_turn = threading.Event()
        self._seconds_of_earlier_turns = 0.0
        self._turn_began = 0.0
        self._turn_ends = 0.0

        self._thread = threading.Thread(
            target=contextvars.copy_context().run, args=[self._run], name="hcma-search", daemon=True
        )

    @property
    def started(self) -> bool:
        """Whether the search has had a turn."""
        return self._thread.ident is not None

    def grant(self, seconds: float) -> None:
        """Begin a turn of this length. Raises `Shortage` if the search cannot get a thread."""
        self._turn_began = now()
        self._turn_ends = self._turn_began + seconds
        self._has_turn.set()
        if not self.started:
            start_thread(self._thread)

    def cancel(self) -> None:
        """Let the search run to its next stopping point, where its deadline will end it."""
        self.cancelled = True
        if self.started and not self._has_turn.is_set():
            self.grant(math.inf)

    def join(self, seconds: float) -> bool:
        """Wait at most this long for the search's thread to end, and return whether it has."""
        if self.started:
            self._thread.join(seconds)
        return not self._thread.is_alive()

    def seconds(self) -> float:
        """The time that the search has had, including the current turn so far."""
        this_turn = now() - self._turn_began if self._has_turn.is_set() else 0.0
        return self._seconds_of_earlier_turns + this_turn

    def turn_left(self) -> float:
        """The seconds that remain of the current turn."""
        return max(0.0, self._turn_ends - now())

    def give_way(self) -> None:
        """If the turn is over, wait for the next one."""
        if now() < self._turn_ends or self.cancelled:
            return

        self._set_paused(True)
        self._end_turn()
        # If `cancel` came just before the turn ended, it granted no further turn, so none must be awaited.
        if not self.cancelled:
            self._has_turn.wait()
        self._set_paused(False)

    @contextmanager
    def pausing(self, pause: Callable[[bool], None]) -> Iterator[None]:
        """Within this block, call `pause(True)` when a turn ends and `pause(False)` when the next begins."""
        self._pause_switches.append(pause)
        try:
            yield
        finally:
            self._pause_switches.remove(pause)

    def _run(self) -> None:
        """The body of the search's thread."""
        try:
            with self.children:
                self.outcome = self._work(self)
        except BaseException as error:
            self.outcome = error
        self.finished = True
        self._end_turn()

    def _set_paused(self, paused: bool) -> None:
        for switch in self._pause_switches:
            switch(paused)

    def _end_turn(self) -> None:
        self._seconds_of_earlier_turns = self.seconds()
        self._has_turn.clear()
        self._on_turn_end()

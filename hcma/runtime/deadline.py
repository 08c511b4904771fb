"""Deadlines, by which a search learns that it must pause or end.

An engine calls `deadline.check()` every few milliseconds. Such a place in the code is a stopping point.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from hcma.runtime import uncompiled
from hcma.runtime.clock import now

# A running kernel cannot call `check`. It reads one of these orders from an array instead; see `stopping`.
RUN, STOP, PAUSE = range(3)


class OutOfTime(Exception):
    """Raised at a stopping point once the deadline has passed. Whoever set the deadline catches it."""


class Clock:
    """The clock of a search that has a core to itself.

    A search that takes turns with others has the subclass `hcma.strategies.turns.Turns` instead.
    """

    def seconds(self) -> float:
        """The reading of the clock."""
        return now()

    def turn_left(self) -> float:
        """The seconds that remain of the current turn."""
        return math.inf

    def give_way(self) -> None:
        """If the turn is over, wait for the next one."""

    @contextmanager
    def pausing(self, pause: Callable[[bool], None]) -> Iterator[None]:
        """Within this block, call `pause(True)` when a turn ends and `pause(False)` when the next begins.

        This serves work that runs outside the search's own thread.
        """
        yield


def _no_extension() -> float:
    return 0.0


@dataclass(frozen=True)
class Deadline:
    """The moment at which a search must end.

    Attributes
    ----------
    end
        That moment, as a reading of `clock`. It may be infinite.
    cancelled
        The deadline also passes as soon as this function returns true.
    clock
        The clock of the search.
    extension
        This function gives the seconds by which `end` has been put off so far.
    """

    end: float
    cancelled: Callable[[], bool] = lambda: False
    clock: Clock = field(default_factory=Clock)
    extension: Callable[[], float] = _no_extension

    @classmethod
    def after(cls, seconds: float) -> "Deadline":
        """The deadline of a time limit that starts now. Time without compiled kernels does not count."""
        spent_before = uncompiled.seconds_spent()
        return cls(now() + seconds, extension=lambda: uncompiled.seconds_spent() - spent_before)

    def within(self, seconds: float) -> "Deadline":
        """This deadline, or `seconds` of this search's own time from now if that is sooner."""
        end = self.clock.seconds() + seconds
        if end >= self.end + self.extension():
            return self
        return replace(self, end=end, extension=_no_extension)

    def within_cpu(self, seconds: float) -> "Deadline":
        """This deadline, or `seconds` of this process's CPU time, which a busy machine does not shorten."""
        end = time.process_time() + seconds
        return self.unless(lambda: time.process_time() > end)

    def unless(self, cancelled: Callable[[], bool]) -> "Deadline":
        """This deadline, which also passes as soon as `cancelled()` is true."""
        return replace(self, cancelled=lambda: self.cancelled() or cancelled())

    def remaining(self) -> float:
        """The seconds that are left, which may be infinite.

        Code that waits for this long must still poll `expired`, or it would miss a cancellation.
        """
        return max(0.0, self.end + self.extension() - self.clock.seconds())

    def expired(self) -> bool:
        """Whether the deadline has passed."""
        seconds = self.clock.seconds()
        # The first comparison nearly always fails, and so spares the call to `extension`.
        if seconds >= self.end and seconds >= self.end + self.extension():
            return True
        return self.cancelled()

    def check(self) -> None:
        """Wait while other searches have their turns, and raise `OutOfTime` if the deadline has passed."""
        self.clock.give_way()
        if self.expired():
            raise OutOfTime

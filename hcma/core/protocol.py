"""What every engine is given, and what it returns.

An engine is a function `engine(piece, context) -> Answer`. The piece is the user's graph, or a part of it
that the reductions have split off. The context holds all else: the options, the deadline and the counts.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol

from hcma.core.best_tours import BestTours
from hcma.core.graph import Graph
from hcma.core.settings import Settings
from hcma.runtime import memory
from hcma.runtime.arrays import Ints
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.events import Event, Note

Status = Literal["hamiltonian", "non-hamiltonian", "unknown"]

# One step of a certificate, as it is written to JSON. Its entry "step" names the rule that checks it.
Step = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    """What an engine found out about a piece. Make one with `found`, `refuted` or `undecided`.

    Attributes
    ----------
    status
        Whether the piece has a cycle.
    cycle
        The piece's vertices in the order of the cycle, if one was found.
    reason
        Why there is no cycle, or why the engine gave up.
    engines
        The names of the engines that the answer rests on.
    proof
        The steps that prove a refutation, in the piece's own vertex numbers, if the engine has them.
    stage
        The stage of the paper's Algorithm 1 that found the cycle.
    """

    status: Status
    cycle: Ints | None = None
    reason: str = ""
    engines: tuple[str, ...] = ()
    proof: Step | None = None
    stage: str = ""


def found(engine: str, cycle: Ints, stage: str = "") -> Answer:
    """Answer with a cycle."""
    return Answer("hamiltonian", cycle, "", (engine,), stage=stage)


def refuted(engine: str, reason: str, proof: Step | None = None) -> Answer:
    """Answer that there is no cycle. Only an exact method may say so."""
    return Answer("non-hamiltonian", None, reason, (engine,), proof)


def undecided(reason: str) -> Answer:
    """Give up on the piece."""
    return Answer("unknown", None, reason)


@dataclass
class Tally:
    """The counts of one call to `solve`. All engines add to them, and they outlast an engine that is stopped.

    Attributes
    ----------
    generations, lkh_calls, notes
        These become the fields of `Result` that have the same names.
    statistics
        Any other counts, such as how much each operator gained.
    seconds
        The time for which each engine ran.
    tours
        The best tour that any engine has held.
    """

    generations: int = 0
    lkh_calls: int = 0
    statistics: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    tours: BestTours = field(default_factory=BestTours, compare=False)

    def spend(self, engine: str, seconds: float) -> None:
        self.seconds[engine] = self.seconds.get(engine, 0.0) + seconds

    def summary(self) -> dict[str, int]:
        """Return the counts and the times together, as the `statistics` of a `Result`."""
        times = {f"ms_in_{engine}": round(1000 * seconds) for engine, seconds in self.seconds.items()}
        return {**self.statistics, **times}


@dataclass
class Progress:
    """How near an engine says that it is to an answer. The scheduler reads it to share out the time.

    Attributes
    ----------
    defects
        For a local search, the fewest faults that its solution has had, such as conflicting edges.
    seconds_left
        For an exhaustive search, a function that estimates the time until it ends.
    """

    defects: float = math.inf
    seconds_left: Callable[[], float] = lambda: math.inf

    def reach(self, defects: int) -> None:
        self.defects = min(self.defects, defects)


@dataclass(frozen=True)
class Context:
    """All that an engine gets besides its piece.

    Attributes
    ----------
    settings
        The user's options.
    deadline
        When the engine must stop, and where it waits between its turns.
    seed
        The seed for this engine. It differs from the user's when several copies of an engine run.
    children
        The owner of the child processes and the temporary folder.
    emit
        The function that passes an event to the user.
    tally
        The counts that all engines share.
    progress
        What this engine tells the scheduler.
    certify
        Whether a refutation should come with its proof, even if that costs time.
    shares_process
        Whether other engines run in this process at the same time, on other cores.
    is_copy
        Whether one of those is the same engine with another seed.
    operators
        The user's own operators, under the keywords by which `solve` got them.
    held_before
        The bytes of memory that the calling program held before the search began.
    """

    settings: Settings
    deadline: Deadline
    seed: int
    children: Children
    emit: Callable[[Event], None] = lambda event: None
    tally: Tally = field(default_factory=Tally)
    progress: Progress = field(default_factory=Progress)
    certify: bool = False
    shares_process: bool = False
    is_copy: bool = False
    operators: Mapping[str, Any] = field(default_factory=dict)
    held_before: int = field(default_factory=memory.resident)

    def memory_allowed(self) -> int:
        """Return the bytes that this process and its children may hold."""
        if self.settings.memory_limit is None:
            # By default the search may take half of what the calling program has left free. What that
            # program holds, plus half of the rest, is the mean of the two numbers.
            allowed = (memory.allowed() + self.held_before) // 2
        else:
            allowed = self.settings.memory_limit * memory.MB

        if memory.mapping_limits():
            allowed = min(allowed, memory.resident() + memory.mappable())
        return allowed

    def memory_left(self) -> int:
        """Return the bytes that an engine may still take."""
        return self.memory_allowed() - memory.resident() - self.children.resident()

    def within(self, seconds: float) -> "Context":
        """Return this context with a deadline that is at most `seconds` away."""
        return replace(self, deadline=self.deadline.within(seconds))

    @contextmanager
    def timing(self, engine: str) -> Iterator[None]:
        """Count the block's time as this engine's. The scheduler does that for the engines that it runs."""
        began = self.deadline.clock.seconds()
        try:
            yield
        finally:
            self.tally.spend(engine, self.deadline.clock.seconds() - began)

    @contextmanager
    def forecasting_end(self, done: Callable[[], float]) -> Iterator[None]:
        """Keep the scheduler told of when an exhaustive search will end.

        `done` estimates the fraction of the search that is over. The rest is taken to go at the same pace.
        """
        clock = self.deadline.clock
        began = clock.seconds()

        def seconds_left() -> float:
            fraction = done()
            if fraction <= 0:
                return math.inf
            elapsed = clock.seconds() - began
            return elapsed * (1 / fraction - 1)

        earlier_estimate = self.progress.seconds_left
        self.progress.seconds_left = seconds_left
        try:
            yield
        finally:
            self.progress.seconds_left = earlier_estimate

    def note(self, text: str) -> None:
        """Tell the user something, once."""
        if text not in self.tally.notes:
            self.tally.notes.append(text)
            self.emit(Note(text))


class Engine(Protocol):
    """A search of an undirected piece for a cycle through all its forced edges.

    The piece has at least 3 vertices, and nothing else is promised. It may be disconnected, or have more
    forced edges than a cycle can hold.

    An engine calls `context.deadline.check()` every few milliseconds. That call raises `OutOfTime` at the
    deadline. It is also where the engine waits while others have their turns, so the engine must hold no
    lock there. An engine that does not apply to the piece answers `undecided`.
    """

    def __call__(self, piece: Graph, context: Context, /) -> Answer: ...

"""What every engine takes and gives."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol

from hcma.core.best_tours import Keeper
from hcma.core.graph import Graph
from hcma.core.settings import Settings
from hcma.runtime import memory
from hcma.runtime.arrays import Ints
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.events import Event, Note

Status = Literal["hamiltonian", "non-hamiltonian", "unknown"]
Step = dict[str, Any]  # of a certificate; its "step" names its kind


@dataclass(frozen=True)
class Answer:
    status: Status
    cycle: Ints | None = None
    reason: str = ""
    engines: tuple[str, ...] = ()
    proof: Step | None = None  # of a refutation, in the piece's own vertex numbers
    stage: str = ""  # of the paper's Algorithm 1, where it found the cycle


def found(engine: str, cycle: Ints, stage: str = "") -> Answer:
    return Answer("hamiltonian", cycle, "", (engine,), stage=stage)


def refuted(engine: str, reason: str, proof: Step | None = None) -> Answer:
    """There is no cycle. Only an exact method may say so."""
    return Answer("non-hamiltonian", None, reason, (engine,), proof)


def undecided(reason: str) -> Answer:
    return Answer("unknown", None, reason)


@dataclass
class Tally:
    """Counts that last through one `solve`, whichever way its engines end."""

    generations: int = 0
    lkh_calls: int = 0
    statistics: Counter[str] = field(default_factory=Counter)  # such as what each operator gained
    notes: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)  # that each engine ran
    tours: Keeper = field(default_factory=Keeper, compare=False)

    def spend(self, engine: str, seconds: float) -> None:
        self.seconds[engine] = self.seconds.get(engine, 0.0) + seconds

    def summary(self) -> dict[str, int]:
        """A result's `statistics`."""
        times = {f"ms_in_{engine}": round(1000 * seconds) for engine, seconds in self.seconds.items()}
        return {**self.statistics, **times}


@dataclass
class Progress:
    """What one search says of itself. The scheduler reads it between that search's turns."""

    defects: float = math.inf  # the fewest so far, of whatever keeps it from a cycle
    seconds_left: Callable[[], float] = lambda: math.inf  # its guess, if it is sure to end

    def reach(self, defects: int) -> None:
        self.defects = min(self.defects, defects)


@dataclass(frozen=True)
class Context:
    settings: Settings
    deadline: Deadline
    seed: int
    children: Children
    emit: Callable[[Event], None] = lambda event: None
    tally: Tally = field(default_factory=Tally)
    progress: Progress = field(default_factory=Progress)
    certify: bool = False  # a refutation should come with its proof, even if that costs time
    in_company: bool = False  # other searches run in this process at the same time
    is_copy: bool = False  # one of them is the same engine, with another seed
    operators: Mapping[str, Callable[..., Any]] = field(default_factory=dict)  # the user's own, by keyword
    held_before: int = field(default_factory=memory.resident)  # bytes, by the program that called us

    def memory_allowed(self) -> int:
        """The bytes that this process and its children may hold."""
        limit = self.settings.memory_limit
        allowed = (memory.allowed() + self.held_before) // 2 if limit is None else limit * memory.MB
        return min(allowed, memory.resident() + memory.mappable()) if memory.mapping_limits() else allowed

    def memory_left(self) -> int:
        """The bytes that an engine may still take."""
        return self.memory_allowed() - memory.resident() - self.children.resident()

    def within(self, seconds: float) -> "Context":
        return replace(self, deadline=self.deadline.within(seconds))

    @contextmanager
    def timing(self, engine: str) -> Iterator[None]:
        """Count the time of a step that runs outside the scheduler."""
        began = self.deadline.clock.seconds()
        try:
            yield
        finally:
            self.tally.spend(engine, self.deadline.clock.seconds() - began)

    @contextmanager
    def ending(self, done: Callable[[], float]) -> Iterator[None]:
        """For a search that is sure to end. `done` guesses the share of it that is over."""
        clock, before = self.deadline.clock, self.progress.seconds_left
        began = clock.seconds()
        self.progress.seconds_left = lambda: (
            (clock.seconds() - began) * (1 / share - 1) if (share := done()) > 0 else math.inf
        )
        try:
            yield
        finally:
            self.progress.seconds_left = before

    def note(self, text: str) -> None:
        """Tell the user something, once."""
        if text not in self.tally.notes:
            self.tally.notes.append(text)
            self.emit(Note(text))


class Engine(Protocol):
    """Searches an undirected piece for a cycle through all its forced edges.

    The piece has 3 or more vertices and nothing else is promised: it may be disconnected, or force more
    than a cycle can hold. An engine calls `context.deadline.check()` every few milliseconds. That is where it
    waits between its turns, so it may hold no lock there, and where `OutOfTime` ends it. It answers undecided
    to drop out.
    """

    def __call__(self, piece: Graph, context: Context, /) -> Answer: ...

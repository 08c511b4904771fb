"""What every engine takes and gives."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol

from hcma.events import Event, Note
from hcma.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.settings import Settings

Status = Literal["hamiltonian", "non-hamiltonian", "unknown"]


@dataclass(frozen=True)
class Answer:
    status: Status
    cycle: Ints | None = None
    reason: str = ""
    engines: tuple[str, ...] = ()


def found(engine: str, cycle: Ints) -> Answer:
    return Answer("hamiltonian", cycle, "", (engine,))


def refuted(engine: str, reason: str) -> Answer:
    """There is no cycle. Only an exact method may say so."""
    return Answer("non-hamiltonian", None, reason, (engine,))


def undecided(reason: str) -> Answer:
    return Answer("unknown", None, reason)


@dataclass
class Tally:
    """Counts that last through one `solve`, whichever way its engines end."""

    generations: int = 0
    lkh_calls: int = 0
    statistics: Counter[str] = field(default_factory=Counter)  # such as what each operator gained
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Context:
    settings: Settings
    deadline: Deadline
    seed: int
    children: Children
    emit: Callable[[Event], None] = lambda event: None
    tally: Tally = field(default_factory=Tally)

    def within(self, seconds: float) -> "Context":
        return replace(self, deadline=self.deadline.within(seconds))

    def note(self, text: str) -> None:
        """Tell the user something, once."""
        if text not in self.tally.notes:
            self.tally.notes.append(text)
            self.emit(Note(text))


class Engine(Protocol):
    """Searches an undirected piece for a cycle through all its forced edges.

    The piece has 3 or more vertices and nothing else is promised: it may be disconnected, or force more
    than a cycle can hold. An engine raises `OutOfTime` soon after the context's deadline.
    """

    def __call__(self, piece: Graph, context: Context, /) -> Answer: ...

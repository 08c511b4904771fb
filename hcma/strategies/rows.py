"""What the scheduler knows of each search: its row in the portfolio, and how it has fared so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context

# A turn is never shorter than this, plus the time that an engine needs to set itself up on the piece.
_SHORTEST_TURN_SECONDS = 0.005
_SETUP_SECONDS_PER_EDGE = 1e-6


@dataclass(frozen=True)
class Row:
    """One search that takes part in a race.

    Attributes
    ----------
    name
        The name that results and notes give it.
    engine
        Either an engine, which returns an answer, or a *survey*. A survey looks for some structure in the
        piece, and returns the rows that can use it. Those then take its place.
    share
        Its share of the time, relative to the other rows. A race that has a rule for shares ignores this.
    seeded
        Whether another seed gives a different search, which is then worth a spare core.
    certifies
        Whether its refutations can come with a proof.
    compiles
        Whether it needs compiled kernels. On a first run, the rows that can do without them go first.
    variant
        Tells it apart from other rows of the same name.
    finding
        A measure of the structure that its survey found, scaled to lie between about -2 and 2.
    """

    name: str
    engine: Callable[[Graph, Context], "Answer | list[Row]"]
    share: float = 1.0
    seeded: bool = False
    certifies: bool = False
    compiles: bool = False
    variant: str = ""
    finding: float = 0.0

    @property
    def title(self) -> str:
        """The name with the variant, by which `weights.csv` knows the row."""
        return f"{self.name} {self.variant}".strip()


class Standing(NamedTuple):
    """How a row has fared, as of the end of its last turn.

    Attributes
    ----------
    seconds
        The time that it has had in all its turns.
    defects
        The fewest defects that it has reported, such as subtours or conflicting edges. It is infinite if
        the engine reports none.
    gained_at
        The value of `seconds` when `defects` last fell.
    rivals
        The number of rows that surveys have brought into the race.
    """

    seconds: float = 0.0
    defects: float = math.inf
    gained_at: float = 0.0
    rivals: int = 0

    def after(self, seconds: float, defects: float, rivals: int) -> "Standing":
        """The standing after another turn, given the totals at its end."""
        gained_at = seconds if defects < self.defects else self.gained_at
        return Standing(seconds, defects, gained_at, rivals)


# A rule that gives each row its share of the time. The scheduler asks it again after each of the row's turns.
Shares = Callable[[Row, Standing], float]


def next_turn(seconds: float, edges: int) -> float:
    """The length of the next turn of a row that has had `seconds` so far, on a piece with so many edges.

    Turns grow with a row's age, so that a long race spends little of its time on switching between rows.
    """
    shortest = _SHORTEST_TURN_SECONDS + _SETUP_SECONDS_PER_EDGE * edges
    return max(seconds / 4, shortest)

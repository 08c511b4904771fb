"""A row of a race, and what is known of it between its turns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context

_SHORTEST_TURN, _SETTING_UP = 0.005, 1e-6  # seconds; and for each edge, since no engine is ready sooner


@dataclass(frozen=True)
class Row:
    """An engine, or a survey: that returns the rows to take its place, with its findings bound to them."""

    name: str  # in results and notes
    engine: Callable[[Graph, Context], "Answer | list[Row]"]
    share: float = 1.0  # of the time, beside the other rows, unless the race has a rule for shares
    seeded: bool = False  # another seed is another search, worth a spare core
    certifies: bool = False  # its refutations can come with a proof
    compiles: bool = False  # it cannot run in plain Python, so on a first run it lets the others go first
    variant: str = ""  # tells it from other rows of its name
    finding: float = 0.0  # from -2 to 2: what its survey says of its chances

    @property
    def title(self) -> str:
        return f"{self.name} {self.variant}".strip()


class Standing(NamedTuple):
    seconds: float = 0.0  # that it has had
    defects: float = math.inf  # the fewest that it has reported
    gained_at: float = 0.0  # its seconds when those last fell
    rivals: int = 0  # the rows that surveys have brought into the race

    def after(self, seconds: float, defects: float, rivals: int) -> "Standing":
        return Standing(seconds, defects, seconds if defects < self.defects else self.gained_at, rivals)


Shares = Callable[[Row, Standing], float]


def next_turn(seconds: float, edges: int) -> float:
    """For a row that has had so many seconds."""
    return max(seconds / 4, _SHORTEST_TURN + _SETTING_UP * edges)

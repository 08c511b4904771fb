"""The number of cycles of an undirected graph: on each piece, a DP races against counting one by one."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.problems.counting.ranks import Ranked
from hcma.problems.counting.small import count_small
from hcma.runtime.deadline import OutOfTime

_STEPS = 20_000  # before the reductions are worth their cost
MANY = 10_000  # cycles
_SETTLED = Answer("hamiltonian")  # ends a race; the count itself is in the piece's `Tallied`


class Count(NamedTuple):
    at_least: int
    exact: bool


@dataclass
class Tallied:
    piece: Graph
    at_least: int = 0
    exact: bool = False
    too_wide: bool = False
    ranked: Ranked | None = None  # if the tables gave the count


def total(graph: Graph, context: Context, enough: float) -> Count:
    """`graph` has 3 or more vertices. The count may be a lower bound, if time runs out or it is `enough`."""
    if (count := count_small(graph, _STEPS)) is not None:
        return Count(count, True)
    from hcma.problems.counting.tables import factors

    try:
        known, pieces = factors(graph, context)
    except OutOfTime:
        return Count(0, False)
    at_least, exact = product([Tallied(piece) for piece in pieces], context, enough)
    return Count(known * at_least, exact)


def product(parts: list[Tallied], context: Context, enough: float) -> Count:
    """Counts each part that is not exact yet."""
    with suppress(OutOfTime):
        for part, wanted in _agenda(parts, enough):
            if not part.exact:
                _race(part, wanted, context)
            if part.exact and not part.at_least:
                return Count(0, True)
    return Count(math.prod(part.at_least for part in parts), all(part.exact for part in parts))


def _agenda(parts: list[Tallied], enough: float) -> Iterator[tuple[Tallied, float]]:
    """One cycle of each piece comes first: a piece with none settles all, and until then the bound is 0."""
    if len(parts) > 1:
        yield from ((part, 1) for part in parts)
    yield from ((part, enough) for part in parts)


def _race(part: Tallied, enough: float, context: Context) -> None:
    from hcma.problems.counting.listing import batches
    from hcma.problems.counting.tables import by_tables
    from hcma.strategies.rows import Row, Standing
    from hcma.strategies.scheduler import race

    def from_tables(piece: Graph, own: Context) -> Answer:
        if (ranked := by_tables(piece, own)) is None:
            part.too_wide = True
            return undecided("too wide")
        part.at_least, part.exact, part.ranked = ranked.cycles, True, ranked
        return _SETTLED

    def one_by_one(piece: Graph, own: Context) -> Answer:
        met = 0
        for cycles in batches(piece, own, enough):
            met += len(cycles)
            part.at_least = max(part.at_least, met)
            if part.too_wide and met > MANY:
                own.note("the DP's tables would not fit in memory, so the cycles are counted one by one")
        part.exact = met < enough
        return _SETTLED

    def share(row: Row, standing: Standing) -> float:
        """Cycles that come by the thousand will seldom all be met. If none comes, `auto` needs the time."""
        if row.name == "tables":
            return 2 if part.at_least or standing.seconds < 0.5 else 0.3
        return 0.15 if part.at_least > MANY else 1

    race([Row("tables", from_tables), Row("search", one_by_one)], part.piece, context, share)

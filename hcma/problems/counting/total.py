"""The number of Hamiltonian cycles of an undirected graph.

The graph is split into pieces whose counts multiply. On each piece, a dynamic programme takes turns with
counting the cycles one by one. The first suits narrow or small pieces, and the second pieces with few cycles.
Most counts are of small graphs, so whatever those do not need is imported late.
"""

import itertools
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.problems.counting.ranks import Ranking
from hcma.problems.counting.small import count_small
from hcma.runtime.deadline import OutOfTime

# A piece with more cycles than this probably has far too many to meet them all.
MANY_CYCLES = 10_000

# A small graph gets this many steps before the reductions are worth their cost.
_STEPS_BEFORE_REDUCING = 20_000

# Any verdict ends a race. The count itself is in the piece's `PieceCount`.
_FINISHED = Answer("hamiltonian")


class Count(NamedTuple):
    """A lower bound on a number of cycles, and whether it is that number."""

    at_least: int
    exact: bool


@dataclass
class PieceCount:
    """What is known so far of the number of cycles of one piece."""

    piece: Graph
    at_least: int = 0
    exact: bool = False
    is_too_wide: bool = False  # whether the dynamic programmes have given up
    ranking: Ranking | None = None  # if one of them gave the count


def count_cycles(graph: Graph, context: Context, enough: float) -> Count:
    """Count on a graph of 3 or more vertices. It may stop at `enough` cycles, and stops at the deadline."""
    small_count = count_small(graph, _STEPS_BEFORE_REDUCING)
    if small_count is not None:
        return Count(small_count, exact=True)

    from hcma.problems.counting.tables import factors

    try:
        known_factor, pieces = factors(graph, context)
    except OutOfTime:
        return Count(0, exact=False)

    rest = count_pieces([PieceCount(piece) for piece in pieces], context, enough)
    return Count(known_factor * rest.at_least, rest.exact)


def count_pieces(counts: list[PieceCount], context: Context, enough: float) -> Count:
    """Complete each count that is not yet exact, and return the product of them all."""
    # Of several pieces, each is first searched for one cycle. A piece with none settles everything, and the
    # product's lower bound is 0 until each has one.
    goals = [1, enough] if len(counts) > 1 else [enough]

    with suppress(OutOfTime):
        for goal, count in itertools.product(goals, counts):
            if not count.exact:
                _race(count, goal, context)
            if count.exact and count.at_least == 0:
                return Count(0, exact=True)

    product = math.prod(count.at_least for count in counts)
    return Count(product, all(count.exact for count in counts))


def _race(count: PieceCount, enough: float, context: Context) -> None:
    """Let the two methods take turns on a piece, until its count is exact or has reached `enough`."""
    from hcma.problems.counting.listing import list_cycles
    from hcma.problems.counting.tables import rank_by_tables
    from hcma.strategies.rows import Row, Standing
    from hcma.strategies.scheduler import race

    def by_tables(piece: Graph, own: Context) -> Answer:
        count.ranking = rank_by_tables(piece, own)
        if count.ranking is None:
            count.is_too_wide = True
            return undecided("too wide")

        count.at_least = count.ranking.cycles
        count.exact = True
        return _FINISHED

    def one_by_one(piece: Graph, own: Context) -> Answer:
        met = 0
        for cycles in list_cycles(piece, own, enough):
            met += len(cycles)
            count.at_least = max(count.at_least, met)
            if count.is_too_wide and met > MANY_CYCLES:
                own.note("the DP's tables would not fit in memory, so the cycles are counted one by one")

        count.exact = met < enough
        return _FINISHED

    def share(row: Row, standing: Standing) -> float:
        if row.name == "search":
            return 0.15 if count.at_least > MANY_CYCLES else 1

        # If no cycle turns up soon there may be none, and the search needs the time to show that.
        is_stuck = count.at_least == 0 and standing.seconds >= 0.5
        return 0.3 if is_stuck else 2

    race([Row("tables", by_tables), Row("search", one_by_one)], count.piece, context, share)

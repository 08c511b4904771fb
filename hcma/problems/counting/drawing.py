"""Uniform draws. Each piece of the graph is counted, and then takes the cycle of a random rank.

The pieces choose independently of each other, so the cycle that they form together is uniform too.
"""

import math
import random
from collections.abc import Iterator
from functools import partial

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.engines.reduce.cycles import cycle_of
from hcma.problems.counting.directions import Restatement
from hcma.problems.counting.listing import list_cycles
from hcma.problems.counting.ranks import Ranking
from hcma.problems.counting.rejection import draw_by_shuffling
from hcma.problems.counting.small import count_small
from hcma.problems.counting.tables import STEPS_FOR_SMALL_PIECE, reduced
from hcma.problems.counting.total import MANY_CYCLES, PieceCount, count_pieces
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import OutOfTime

# One pass over the tables serves many draws. Their number times the number of edges is at most this.
_MAX_EDGE_MARKS = 2**25

# The cycles of one batch have about this many vertices in all. There is a stopping point after each batch.
_VERTICES_PER_BATCH = 2**16


def draw_uniformly(question: Question, context: Context, draws: int) -> Iterator[Ints]:
    """Return batches of answers, with `draws` rows in all. Raises `OutOfTime` and `MemoryError`."""
    shuffled = draw_by_shuffling(question, context, draws)
    if shuffled is not None:
        return shuffled

    restated = Restatement(question)
    coin = np.random.default_rng([context.seed, 2])  # The 2 keeps it apart from other uses of the seed.
    return (restated.random_answers(cycles, coin) for cycles in _by_ranks(restated.graph, context, draws))


def _by_ranks(graph: Graph, context: Context, draws: int) -> Iterator[Ints]:
    """Yield batches of random cycles of an undirected graph, or nothing if it has no cycle."""
    reduction = reduced(graph, context)
    if reduction is None:
        return

    counts = [_count_if_few(piece.graph) for piece in reduction.pieces]
    total = count_pieces(counts, context, math.inf)
    if not total.exact:
        raise OutOfTime
    if total.at_least == 0:
        return

    rankings = [_ranking_of(count, context) for count in counts]
    generator = random.Random(context.seed)  # Unlike numpy's, it draws integers of any size.
    draws_per_pass = 1 + _MAX_EDGE_MARKS // graph.m

    for done in range(0, draws, draws_per_pass):
        size = min(draws_per_pass, draws - done)

        # An edge that the reductions added has the row -1, which lands in a spare last column.
        is_used = np.zeros((size, graph.m + 1), np.bool_)
        for piece, ranking in zip(reduction.pieces, rankings, strict=True):
            is_used[:, piece.origin] = ranking.edges_at(_random_ranks(ranking, size, generator), context)
        for rows in reduction.taken:
            is_used[:, rows] = True

        yield from _as_cycles(graph, is_used[:, :-1], context)


def _random_ranks(ranking: Ranking, size: int, generator: random.Random) -> Array:
    ranks = [generator.randrange(ranking.cycles * ranking.copies) for _ in range(size)]
    return np.array(ranks, np.int64 if ranking.cycles < 2**62 else object)


def _as_cycles(graph: Graph, is_used: Bools, context: Context) -> Iterator[Ints]:
    """Turn each row, which marks the edges of a cycle, into the vertices along that cycle."""
    size = 1 + _VERTICES_PER_BATCH // graph.n
    for first in range(0, len(is_used), size):
        context.deadline.check()
        yield np.array([cycle_of(graph, np.flatnonzero(row)) for row in is_used[first : first + size]])


def _count_if_few(piece: Graph) -> PieceCount:
    """Count a small piece at once. With many cycles it is left to the tables, which can also rank them."""
    count = count_small(piece, STEPS_FOR_SMALL_PIECE)
    if count is None or count > MANY_CYCLES:
        return PieceCount(piece)
    return PieceCount(piece, count, exact=True)


def _ranking_of(count: PieceCount, context: Context) -> Ranking:
    """Rank the cycles of a piece whose count is exact.

    Each method ranks in its own order, and timing decides which one wins the race. So if the cycles are few
    they are sorted, and then a seed always gives the same draws.
    """
    piece = count.piece
    ranking = count.ranking or Ranking(count.at_least, partial(_edges_by_listing, piece))
    if ranking.cycles > MANY_CYCLES or ranking.cycles * piece.m > _MAX_EDGE_MARKS:
        return ranking

    all_ranks = np.arange(ranking.cycles * ranking.copies)
    packed = np.packbits(ranking.edges_at(all_ranks, context), axis=1)
    distinct = sorted({row.tobytes() for row in packed})
    table = np.array([bytearray(row) for row in distinct], np.uint8)

    def edges_at(ranks: Array, _: Context) -> Bools:
        return np.unpackbits(table[ranks], axis=1, count=piece.m) > 0

    return Ranking(len(table), edges_at)


def _edges_by_listing(piece: Graph, ranks: Array, context: Context) -> Bools:
    """Mark the edges of the cycles with these ranks, where a rank is a place in the listing."""
    is_used = np.zeros((len(ranks), piece.m), np.bool_)
    draws_by_rank = ranks.argsort()
    sorted_ranks = ranks[draws_by_rank]

    listed = 0
    for batch in list_cycles(piece, context, sorted_ranks[-1] + 1):
        first, last = sorted_ranks.searchsorted([listed, listed + len(batch)])
        draws = draws_by_rank[first:last]
        cycles = batch[ranks[draws] - listed]
        successors = np.roll(cycles, -1, axis=1)
        is_used[draws.repeat(piece.n), find_edges(piece, cycles.ravel(), successors.ravel())] = True
        listed += len(batch)
    return is_used

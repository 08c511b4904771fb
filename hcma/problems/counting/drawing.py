"""Uniform draws. The pieces choose independently, and each takes the cycle of a random rank."""

import math
import random
from collections.abc import Iterator
from functools import partial

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.engines.reduce.cycles import cycle_of
from hcma.problems.counting.listing import batches
from hcma.problems.counting.ranks import Ranked
from hcma.problems.counting.rejection import by_shuffling
from hcma.problems.counting.small import count_small
from hcma.problems.counting.tables import SMALL_STEPS, reduced
from hcma.problems.counting.total import MANY, Tallied, product
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import OutOfTime

_BATCH = 2**25  # draws times edges, for one pass over the tables
_SLICE = 2**16  # draws times vertices, between two stopping points


def drawn(question: Question, context: Context, draws: int) -> Iterator[Ints]:
    """Cycles of `question.undirected_cycle()`, some rows at a time. Raises `OutOfTime` and `MemoryError`."""
    return by_shuffling(question, context, draws) or by_ranks(question.undirected_cycle(), context, draws)


def by_ranks(graph: Graph, context: Context, draws: int) -> Iterator[Ints]:
    if (reduction := reduced(graph, context)) is None:
        return
    parts = [_if_few(piece.graph) for piece in reduction.pieces]
    count = product(parts, context, math.inf)
    if not count.exact:
        raise OutOfTime
    if not count.at_least:
        return
    ranked, rng = [_ranked(part, context) for part in parts], random.Random(context.seed)
    for done in range(0, draws, step := 1 + _BATCH // graph.m):
        used = np.zeros((min(step, draws - done), graph.m + 1), np.bool_)  # the last column takes the -1s
        for piece, (cycles, edges_at, copies) in zip(reduction.pieces, ranked, strict=True):
            ranks = [rng.randrange(cycles * copies) for _ in used]
            kind = np.int64 if cycles < 2**62 else object
            used[:, piece.origin] = edges_at(np.array(ranks, kind), context)
        for rows in reduction.taken:
            used[:, rows] = True
        for at in range(0, len(used), some := 1 + _SLICE // graph.n):
            context.deadline.check()
            yield np.array([cycle_of(graph, np.flatnonzero(row)) for row in used[at : at + some, :-1]])


def _if_few(piece: Graph) -> Tallied:
    count = count_small(piece, SMALL_STEPS)
    return Tallied(piece) if count is None or count > MANY else Tallied(piece, count, exact=True)


def _ranked(part: Tallied, context: Context) -> Ranked:
    """Few cycles are sorted, so that a seed gives the same draws whichever method has counted them."""
    ranked = part.ranked or Ranked(part.at_least, partial(_by_listing, part.piece))
    if ranked.cycles > MANY or ranked.cycles * part.piece.m > _BATCH:
        return ranked
    packed = np.packbits(ranked.edges_at(np.arange(ranked.cycles * ranked.copies), context), axis=1)
    every = np.array([*map(bytearray, sorted({row.tobytes() for row in packed}))], np.uint8)
    return Ranked(len(every), lambda ranks, _: np.unpackbits(every[ranks], axis=1, count=part.piece.m) > 0)


def _by_listing(piece: Graph, ranks: Array, context: Context) -> Bools:
    used, met = np.zeros((len(ranks), piece.m), np.bool_), 0
    ascending = ranks[order := ranks.argsort()]
    for cycles in batches(piece, context, ascending[-1] + 1):
        due = order[slice(*ascending.searchsorted([met, met + len(cycles)]))]
        tours = cycles[ranks[due] - met]
        used[due.repeat(piece.n), find_edges(piece, tours.ravel(), np.roll(tours, -1, axis=1).ravel())] = True
        met += len(cycles)
    return used

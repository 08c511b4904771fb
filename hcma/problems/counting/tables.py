"""Counting without meeting the cycles: the pieces whose counts multiply, and the choice of a DP for each."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.propagate import propagate
from hcma.engines.reduce.reduction import Reduction, reduce
from hcma.problems.counting.frontier.dp import by_frontier, choose_plan
from hcma.problems.counting.ranks import Ranked
from hcma.problems.counting.small import count_small
from hcma.problems.counting.subsets import by_subsets, subsets_cost
from hcma.runtime.arrays import Array, Bools
from hcma.runtime.stopping import unblocking

SMALL_STEPS = 300_000
_CHEAP = math.log(10**8)  # additions that take less time than looking for a better way


def reduced(graph: Graph, context: Context) -> Reduction | None:
    """None if there is no cycle.

    Propagation removes only edges that no cycle uses, and the two sides of a 2-vertex cut choose their paths
    independently, so neither changes the count.
    """
    try:
        return unblocking(partial(reduce, graph, context.deadline), graph.m, context.deadline)
    except NoCycle:
        return None


def factors(graph: Graph, context: Context) -> tuple[int, list[Graph]]:
    """The count is this number times the counts of these pieces."""
    if (reduction := reduced(graph, context)) is None:
        return 0, []
    known, pieces = 1, []
    for piece in reduction.pieces:
        context.deadline.check()
        if (count := count_small(piece.graph, SMALL_STEPS)) is None:
            pieces.append(piece.graph)
        elif not (known := known * count):
            return 0, []
    return known, pieces


def count_by_tables(piece: Graph, context: Context) -> int | None:
    return ranked.cycles if (ranked := by_tables(piece, context)) else None


def by_tables(piece: Graph, context: Context) -> Ranked | None:
    """For a connected piece. None if it is too wide, or no table fits in memory."""
    try:
        # Both DPs need at most one forced edge at a vertex, and the reductions skip the smallest pieces.
        taken, rest = propagate(Piece.whole(piece))
    except NoCycle:
        return Ranked(0, lambda *_: np.zeros((0, piece.m), np.bool_))

    def edges_at(ranks: Array, own: Context) -> Bools:
        used = np.zeros((len(ranks), piece.m + 1), np.bool_)  # the last column takes the -1s
        if rest and inner:
            used[:, rest.origin] = inner.edges_at(ranks, own)
        used[:, taken] = True
        return used[:, :-1]

    if rest is None:
        return Ranked(1, edges_at)
    inner = _by_cheapest(rest.graph, context)
    return inner and inner._replace(edges_at=edges_at)


def _by_cheapest(piece: Graph, context: Context) -> Ranked | None:
    cost = math.log(subsets_cost(piece))
    methods: list[tuple[float, Callable[[], Ranked]]] = [(cost, partial(by_subsets, piece, context))]
    if cost > _CHEAP:
        states, plan = choose_plan(piece, context.deadline, cost)
        if plan is not None:
            methods.append((states, partial(by_frontier, piece, plan, context)))
    for estimate, method in sorted(methods, key=lambda each: each[0]):
        try:
            if estimate < math.inf:
                return method()
        except MemoryError:
            continue
    return None

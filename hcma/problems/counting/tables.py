"""Counting cycles without meeting them: splitting a graph into pieces, and choosing a DP for each piece."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.propagate import propagate
from hcma.engines.reduce.reduction import Reduction, reduce
from hcma.problems.counting.frontier.dp import rank_by_frontier
from hcma.problems.counting.frontier.planning import choose_plan
from hcma.problems.counting.ranks import Ranking
from hcma.problems.counting.small import count_small
from hcma.problems.counting.subsets import rank_by_subsets, subsets_cost
from hcma.runtime.arrays import Array, Bools
from hcma.runtime.stopping import call_in_thread_if_large

# A small piece gets this many steps of `count_small` before the dynamic programmes are tried.
STEPS_FOR_SMALL_PIECE = 300_000

# The DP over subsets makes this many additions in less time than it takes to plan for the frontier.
_CHEAP_ADDITIONS = 10**8


def reduced(graph: Graph, context: Context) -> Reduction | None:
    """Apply the reductions that keep the number of cycles. Returns None if they show that there is none.

    Propagation removes only edges that no cycle uses. The two sides of a 2-vertex cut choose their paths
    independently, so their counts multiply.
    """
    try:
        return call_in_thread_if_large(partial(reduce, graph, context.deadline), graph.m, context.deadline)
    except NoCycle:
        return None


def factors(graph: Graph, context: Context) -> tuple[int, list[Graph]]:
    """Return a number and some pieces. The graph's count is that number times the counts of the pieces."""
    reduction = reduced(graph, context)
    if reduction is None:
        return 0, []

    known_factor = 1
    uncounted = []
    for piece in reduction.pieces:
        context.deadline.check()
        count = count_small(piece.graph, STEPS_FOR_SMALL_PIECE)
        if count is None:
            uncounted.append(piece.graph)
        elif count == 0:
            return 0, []
        else:
            known_factor *= count
    return known_factor, uncounted


def count_by_tables(piece: Graph, context: Context) -> int | None:
    """Do as `rank_by_tables` does, and return the count alone."""
    ranking = rank_by_tables(piece, context)
    return None if ranking is None else ranking.cycles


def rank_by_tables(piece: Graph, context: Context) -> Ranking | None:
    """Count and rank the cycles of a connected piece. Returns None if no DP's tables fit in memory."""
    # Both DPs need at most one forced edge at a vertex. Propagation ensures that, but the reductions skip it
    # on the smallest pieces.
    try:
        taken, rest = propagate(Piece.whole(piece))
    except NoCycle:
        return Ranking(0, lambda ranks, _: np.zeros((0, piece.m), np.bool_))

    of_rest = None
    if rest is not None:
        of_rest = _rank_by_cheapest(rest.graph, context)
        if of_rest is None:
            return None

    def edges_at(ranks: Array, own: Context) -> Bools:
        # An edge that propagation added has the row -1, which lands in a spare last column.
        is_used = np.zeros((len(ranks), piece.m + 1), np.bool_)
        if rest is not None and of_rest is not None:
            is_used[:, rest.origin] = of_rest.edges_at(ranks, own)
        is_used[:, taken] = True
        return is_used[:, :-1]

    if of_rest is None:  # Propagation has found the only cycle.
        return Ranking(1, edges_at)
    return of_rest._replace(edges_at=edges_at)


def _rank_by_cheapest(piece: Graph, context: Context) -> Ranking | None:
    """Try the DP that promises less work, and then the other one if the first runs out of memory."""
    additions = subsets_cost(piece)
    log_additions = math.log(additions)

    methods: list[tuple[float, Callable[[], Ranking]]] = []
    if additions < math.inf:
        methods.append((log_additions, partial(rank_by_subsets, piece, context)))
    if additions > _CHEAP_ADDITIONS:
        log_states, plan = choose_plan(piece, context.deadline, log_additions)
        if plan is not None:
            methods.append((log_states, partial(rank_by_frontier, piece, plan, context)))

    for _, method in sorted(methods, key=lambda each: each[0]):
        try:
            return method()
        except MemoryError:
            continue
    return None

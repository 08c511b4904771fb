"""Bounds from cut sets, by the argument behind Chvátal's toughness.

Removing k vertices cuts a cycle into at most k paths, and a path into at most k + 1. Each of those lies in
one component of what is left of the graph. So if there are more components, the answer misses the smallest
ones. The sets to remove come from the heuristic of the `cut-set` obstacle.
"""

from itertools import islice

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.core.protocol import Context
from hcma.engines.obstacles.cut_set import ascent_prices, put_back
from hcma.engines.obstacles.parts import parts
from hcma.problems.longest.part import Part
from hcma.runtime.arrays import Bools
from hcma.runtime.kernels import plain_if_small

_ROUNDS = 30


def bound_by_cut_sets(part: Part, context: Context) -> None:
    """Lower the part's bound by each set that the heuristic finds. Directions are ignored."""
    graph = Graph.from_edges(part.graph.n, part.graph.edges)
    rankings = ascent_prices(graph, np.random.default_rng(context.seed))

    for prices in islice(rankings, _ROUNDS):
        # The heuristic removes all vertices, and puts back each that joins at most so many components.
        for most_joined in (graph.n, 2):
            context.deadline.check()
            find_set = plain_if_small(put_back, graph.m)
            is_removed, _ = find_set(adjacency(graph), graph.forced, prices.argsort(), most_joined)

            part.limit(_bound_without(part, graph, is_removed))
            if not part.is_open:
                return


def _bound_without(part: Part, graph: Graph, is_removed: Bools) -> int:
    """Return the bound on the score that the removal of these vertices proves."""
    removed = int(is_removed.sum())
    remaining_edges = graph.edges[~is_removed[graph.edges].any(axis=1)]
    components = parts(graph.n, remaining_edges)[~is_removed]
    _, sizes = np.unique(components, return_counts=True)

    if part.is_cover:
        fewest_paths = len(sizes) - removed
        return graph.n - fewest_paths

    largest_first = np.sort(sizes)[::-1]
    if part.question.path:
        most_vertices = removed + int(largest_first[: removed + 1].sum())
        return most_vertices - 1
    return removed + int(largest_first[: max(removed, 1)].sum())

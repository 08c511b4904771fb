"""Checks the answers of `longest` and `cover`: cycles or paths that need not visit every vertex."""

from collections.abc import Sequence

import numpy as np

from hcma.check.cycles import check_fixed_edges, check_no_repeat, fewest_vertices, missing_edge
from hcma.core.graph import Graph, find_edges
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InvalidCycleError


def check_disjoint(graph: Graph, orders: Sequence[Sequence[int]], *, closed: bool) -> Ints:
    """Return the rows in `graph.edges` of the edges that some paths use, or with `closed` some cycles.

    Raise `InvalidCycleError` unless they follow edges, share no vertex, and together use every fixed edge.
    """
    shortest = min(map(len, orders), default=3)
    if shortest < fewest_vertices(graph, closed=closed):
        kind = "cycle" if closed else "path"
        raise InvalidCycleError(f"{shortest} vertices are too few for a {kind}")

    visited = np.array([v for order in orders for v in order], np.int64)
    check_no_repeat(graph, np.bincount(visited, minlength=1))

    # Step i leads to vertex i of its order. Only a cycle has a step 0, which comes from its last vertex.
    first_step = 0 if closed else 1
    steps = [(order[i - 1], order[i]) for order in orders for i in range(first_step, len(order))]
    tails, heads = np.array(steps, np.int64).reshape(-1, 2).T
    rows = find_edges(graph, tails, heads)
    if (rows < 0).any():
        raise missing_edge(graph, *steps[rows.argmin()])

    check_fixed_edges(graph, rows)
    return rows

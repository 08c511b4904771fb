"""From a set of edges to the cycles that they form."""

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import EngineError
from hcma.runtime.kernels import dual_kernel


def cycle_of(graph: Graph, rows: Ints) -> Ints:
    """The vertices in order along these rows of `graph.edges`, which must form one Hamiltonian cycle."""
    edges = graph.edges[rows]
    ends = edges.ravel()
    other_ends = edges[:, ::-1].ravel()

    if (np.bincount(ends, minlength=graph.n) == 2).all():
        mate = other_ends[np.argsort(ends)].reshape(-1, 2)
        order, _, bounds = trace(mate)
        if len(bounds) == 2:
            return order

    raise EngineError("the chosen edges are not one cycle; this is a bug in hcma")


@dual_kernel
def trace(mate: Ints) -> tuple[Ints, Ints, Ints]:
    """List the cycles of a 2-factor, in which `mate[v]` holds the two neighbours of v.

    Returns `order`, `cycle` and `bounds`. The vertices of cycle c are `order[bounds[c]:bounds[c + 1]]`, and
    vertex v lies on cycle `cycle[v]`.
    """
    n = len(mate)
    order = np.empty(n, np.int64)
    cycle = np.full(n, -1)
    bounds = np.zeros(n // 3 + 2, np.int64)  # a cycle has at least three vertices
    cycle_count = 0
    listed = 0

    for first in range(n):
        if cycle[first] >= 0:
            continue

        v = first
        previous = mate[first, 1]
        while cycle[v] < 0:
            order[listed] = v
            cycle[v] = cycle_count
            listed += 1
            following = mate[v, 0] + mate[v, 1] - previous
            previous = v
            v = following

        cycle_count += 1
        bounds[cycle_count] = listed

    return order, cycle, bounds[: cycle_count + 1]

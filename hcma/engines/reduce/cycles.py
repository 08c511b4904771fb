"""From a set of edges to the cycles that they form."""

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import EngineError
from hcma.runtime.kernels import dual_kernel


def cycle_of(graph: Graph, rows: Ints) -> Ints:
    """The vertices in order along the edges `rows`, which must form one Hamiltonian cycle."""
    ends = graph.edges[rows]
    if (np.bincount(ends.ravel(), minlength=graph.n) == 2).all():
        order, _, bounds = trace(ends[:, ::-1].ravel()[np.argsort(ends.ravel())].reshape(-1, 2))
        if len(bounds) == 2:
            return order
    raise EngineError("the chosen edges are not one cycle; this is a bug in hcma")


@dual_kernel
def trace(mate: Ints) -> tuple[Ints, Ints, Ints]:
    """Follow a 2-factor in which `mate[v]` holds v's two neighbours.

    Cycle c is `order[bounds[c]:bounds[c + 1]]`, and vertex v lies on cycle `cycle[v]`.
    """
    n = len(mate)
    order, cycle, bounds = np.empty(n, np.int64), np.full(n, -1), np.zeros(n // 3 + 2, np.int64)
    count = filled = 0
    for v in range(n):
        if cycle[v] < 0:
            previous = mate[v, 1]
            while cycle[v] < 0:
                order[filled], cycle[v] = v, count
                filled += 1
                previous, v = v, mate[v, 0] + mate[v, 1] - previous
            count += 1
            bounds[count] = filled
    return order, cycle, bounds[: count + 1]

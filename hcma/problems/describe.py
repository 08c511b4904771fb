"""The statistics of the paper's Table 2 for one graph, and a bound on its treewidth."""

from dataclasses import dataclass

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.engines.dp.decomposition import width_bound
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.kernels import dual_kernel, kernel, stopped
from hcma.runtime.stopping import stoppable

# Girth and diameter take a search from each vertex. Past this many steps along edges, they stay bounds.
SEARCH_STEPS = 1_000_000_000
_MOST_EDGES_FOR_WIDTH = 500_000


@dataclass(frozen=True)
class Description:
    """From `min_degree` on, a directed graph is described with its directions ignored."""

    name: str
    directed: bool
    vertices: int
    edges: int
    fixed_edges: int
    min_degree: int
    average_degree: float
    max_degree: int
    density: float
    components: int
    girth: int | None  # None if there is no cycle; an upper bound unless exact
    girth_exact: bool
    diameter: int | None  # None if the graph is not connected; a lower bound unless exact
    diameter_exact: bool
    width_bound: int | None


def describe(graph: Graph) -> Description:
    simple = Graph.from_edges(graph.n, graph.edges) if graph.directed else graph
    n, m, degree = simple.n, simple.m, degrees(simple)
    start, neighbour, _ = adjacency(simple)
    # A search to the end from each vertex costs too much in a large graph, so there only some get one.
    full = min(n, max(4, SEARCH_STEPS // (n + 2 * m + 1) // (1 if n < 50_000 else 10)))
    components, diameter, girth, searched = stoppable(
        _search, Deadline.after(np.inf), start, neighbour, full, SEARCH_STEPS // 10
    )
    return Description(
        name=graph.name,
        directed=graph.directed,
        vertices=n,
        edges=graph.m,
        fixed_edges=int(graph.forced.sum()),
        min_degree=int(degree.min()) if n else 0,
        average_degree=2 * m / max(n, 1),
        max_degree=int(degree.max(initial=0)),
        density=2 * m / max(n * (n - 1), 1),
        components=components,
        girth=girth if girth <= n else None,
        girth_exact=searched == n or m == n - components,
        diameter=diameter if components == 1 else None,
        diameter_exact=full == n or components != 1,
        width_bound=_width(simple),
    )


def _width(graph: Graph) -> int | None:
    try:
        return width_bound(graph) if graph.m <= _MOST_EDGES_FOR_WIDTH else None
    except OutOfTime:
        return None


@dual_kernel
def _search(start: Ints, neighbour: Ints, full: int, budget: int, stop: Array) -> tuple[int, int, int, int]:
    """The components, the greatest distance, the shortest cycle, and the roots that were tried for that."""
    n = len(start) - 1
    depth, queue, reached = np.full(n, -1), np.empty(n, np.int64), np.zeros(n, np.bool_)
    components, diameter, girth, far = 0, 0, n + 1, 0
    for root in range(n):
        if not reached[root]:
            components += 1
            size, cycle, _ = _visit(start, neighbour, root, n, depth, queue)
            reached[queue[:size]] = True
            depth[queue[:size]] = -1
            girth = min(girth, cycle)
    for root in range(full if components == 1 else 0):
        # A sample does better to go on from the farthest vertex, every other time.
        origin = root if full == n else far if root % 2 else root * (n // full)
        _visit(start, neighbour, origin, n, depth, queue)
        far = queue[n - 1]
        diameter = max(diameter, depth[far])
        depth[:] = -1
        if stopped(stop):
            break
    for root in range(n):
        if girth == 3 or girth > n:
            break
        if stopped(stop) or (budget < 0 and full < n):
            return components, diameter, girth, root
        size, cycle, steps = _visit(start, neighbour, root, girth // 2, depth, queue)
        depth[queue[:size]] = -1
        girth, budget = min(girth, cycle), budget - steps
    return components, diameter, girth, n


@kernel
def _visit(
    start: Ints, neighbour: Ints, root: int, radius: int, depth: Ints, queue: Ints
) -> tuple[int, int, int]:
    """Search by breadth from the vertices nearer than `radius`, filling `depth` and `queue`.

    Returns the number of vertices reached, the shortest closed walk that holds a cycle, and the steps taken.
    """
    depth[root], queue[0] = 0, root
    at, size, cycle, steps = 0, 1, len(depth) + 1, 0
    while at < size and depth[queue[at]] < radius:
        u = queue[at]
        at, steps = at + 1, steps + start[u + 1] - start[u]
        for i in range(start[u], start[u + 1]):
            v = neighbour[i]
            if depth[v] < 0:
                depth[v], queue[size] = depth[u] + 1, v
                size += 1
            elif depth[v] >= depth[u]:
                cycle = min(cycle, depth[u] + depth[v] + 1, len(depth))
    return size, cycle, steps

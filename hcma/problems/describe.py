"""Statistics of graphs: those of the paper's Table 2, the number of components, and a bound on the treewidth.

The girth is the length of a shortest cycle, and the diameter is the greatest distance between two vertices.
Each takes a breadth-first search from every vertex. On a graph that is too large for that, fewer searches are
made, and the result is marked as a bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from hcma.core.graph import Adjacency, Graph, adjacency, degrees
from hcma.engines.dp.decomposition import width_bound
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.kernels import dual_kernel, kernel, stopped
from hcma.runtime.stopping import stoppable

SEARCH_STEPS = 1_000_000_000  # The searches for the diameter may take about this many steps along edges.
_FEWEST_SEARCHES = 4
_LARGE_GRAPH_VERTICES = 50_000  # From this size on, steps miss the processor's cache, so fewer are allowed.
_MOST_EDGES_FOR_WIDTH = 500_000

# These are the fields of a `Description` that the paper's table summarises, in the table's order.
SUMMARISED = (
    "vertices",
    "edges",
    "min_degree",
    "average_degree",
    "max_degree",
    "girth",
    "diameter",
    "density",
)


@dataclass(frozen=True)
class Description:
    """The statistics of one graph. From `min_degree` on, the directions of a directed graph are ignored."""

    name: str
    directed: bool
    vertices: int
    edges: int
    fixed_edges: int
    min_degree: int
    average_degree: float
    max_degree: int
    density: float  # This is the share of all pairs of vertices that are edges.
    components: int
    girth: int | None  # It is None if there is no cycle, and an upper bound unless `girth_exact`.
    girth_exact: bool
    diameter: (
        int | None
    )  # It is None if the graph is disconnected, and a lower bound unless `diameter_exact`.
    diameter_exact: bool
    width_bound: int | None  # This upper bound on the treewidth is None if it was not computed.


@dataclass(frozen=True)
class Summary:
    """The values of one statistic over the `graphs` that have it. `exact` is false if any is only a bound."""

    minimum: float
    average: float
    median: float
    maximum: float
    graphs: int
    exact: bool


def describe(graph: Graph, with_width: bool = True) -> Description:
    """Compute the statistics of a graph."""
    undirected = Graph.from_edges(graph.n, graph.edges) if graph.directed else graph
    n = undirected.n
    m = undirected.m
    degree = degrees(undirected)

    searches = _affordable_searches(n, m)
    components, diameter, girth, girth_exact = stoppable(
        _search, Deadline.after(np.inf), adjacency(undirected), searches, SEARCH_STEPS // 10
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
        girth=int(girth) if girth <= n else None,
        girth_exact=girth_exact,
        diameter=int(diameter) if components == 1 else None,
        diameter_exact=searches == n or components != 1,
        width_bound=_width(undirected) if with_width else None,
    )


def summarise(descriptions: Sequence[Description]) -> dict[str, Summary | None]:
    """Summarise each statistic of the paper's table. A statistic that no graph has gets None."""
    summaries: dict[str, Summary | None] = {}
    for name in SUMMARISED:
        values = [getattr(each, name) for each in descriptions if getattr(each, name) is not None]
        exact = all(getattr(each, f"{name}_exact", True) for each in descriptions)
        if values:
            summaries[name] = Summary(
                min(values), fmean(values), median(values), max(values), len(values), exact
            )
        else:
            summaries[name] = None
    return summaries


def _affordable_searches(n: int, m: int) -> int:
    """Return how many searches of the whole graph fit in the budget of steps. At most n are needed."""
    steps_per_search = n + 2 * m + 1
    searches = SEARCH_STEPS // steps_per_search
    if n >= _LARGE_GRAPH_VERTICES:
        searches //= 10
    return min(n, max(_FEWEST_SEARCHES, searches))


def _width(graph: Graph) -> int | None:
    if graph.m > _MOST_EDGES_FOR_WIDTH:
        return None
    try:
        return width_bound(graph)
    except OutOfTime:
        return None


# The kernels share two arrays. `depth[v]` is the distance of v from the root of the current search, and is -1
# between searches. `queue` lists the vertices in the order in which the search reached them. A girth of
# n + 1 means that no cycle has been seen.


@dual_kernel
def _search(rows: Adjacency, searches: int, girth_steps: int, stop: Array) -> tuple[int, int, int, bool]:
    """Return the number of components, the diameter, the girth, and whether the girth is exact."""
    n = len(rows.start) - 1
    depth = np.full(n, -1)
    queue = np.empty(n, np.int64)

    components = 0
    girth = n + 1
    for root in range(n):
        if depth[root] < 0:
            components += 1
            _, cycle, _ = _breadth_first(rows, root, n, depth, queue)
            girth = min(girth, cycle)
    depth[:] = -1

    diameter = 0
    if components == 1 and searches == n:
        diameter = _exact_diameter(rows, depth, queue, stop)
    elif components == 1:
        diameter = _diameter_at_least(rows, searches, depth, queue, stop)

    if girth > n:
        return components, diameter, girth, True
    for root in range(n):
        if girth == 3:
            break
        if stopped(stop) or (girth_steps < 0 and searches < n):
            return components, diameter, girth, False
        # A shorter cycle through the root would lie within half the girth of it.
        reached, cycle, steps = _breadth_first(rows, root, girth // 2, depth, queue)
        depth[queue[:reached]] = -1
        girth = min(girth, cycle)
        girth_steps -= steps
    return components, diameter, girth, True


@kernel
def _exact_diameter(rows: Adjacency, depth: Ints, queue: Ints, stop: Array) -> int:
    """Return the diameter of a connected graph, which is the greatest eccentricity of a vertex.

    The eccentricity of v is its distance from the vertex farthest away. It is at most that of a root plus the
    distance from the root to v. So v needs no search of its own once that sum is within the diameter so far.
    """
    n = len(depth)
    eccentricity_at_most = np.full(n, n)
    diameter = 0
    for root in range(n):
        if eccentricity_at_most[root] <= diameter:
            continue
        _breadth_first(rows, root, n, depth, queue)
        eccentricity = depth[queue[n - 1]]
        diameter = max(diameter, eccentricity)
        for v in range(n):
            eccentricity_at_most[v] = min(eccentricity_at_most[v], eccentricity + depth[v])
            depth[v] = -1
        if stopped(stop):
            break
    return diameter


@kernel
def _diameter_at_least(rows: Adjacency, searches: int, depth: Ints, queue: Ints, stop: Array) -> int:
    """Return the greatest distance that a few searches find in a connected graph.

    Every second search starts at the farthest vertex of the one before, which is likely to be peripheral.
    """
    n = len(depth)
    diameter = 0
    farthest = 0
    for search in range(searches):
        root = farthest if search % 2 == 1 else search * (n // searches)
        _breadth_first(rows, root, n, depth, queue)
        farthest = queue[n - 1]
        diameter = max(diameter, depth[farthest])
        depth[:] = -1
        if stopped(stop):
            break
    return diameter


@kernel
def _breadth_first(rows: Adjacency, root: int, radius: int, depth: Ints, queue: Ints) -> tuple[int, int, int]:
    """Search the graph up to the distance `radius` from the root.

    Return the number of vertices reached, an upper bound on the girth, and the number of steps along edges.
    """
    n = len(depth)
    depth[root] = 0
    queue[0] = root
    reached = 1
    examined = 0
    cycle = n + 1
    steps = 0
    while examined < reached and depth[queue[examined]] < radius:
        u = queue[examined]
        examined += 1
        steps += rows.start[u + 1] - rows.start[u]
        for i in range(rows.start[u], rows.start[u + 1]):
            v = rows.neighbour[i]
            if depth[v] < 0:
                depth[v] = depth[u] + 1
                queue[reached] = v
                reached += 1
            elif depth[v] >= depth[u]:
                # This edge closes a walk through the root, and that walk contains a cycle.
                cycle = min(cycle, depth[u] + depth[v] + 1, n)
    return reached, cycle, steps

"""A first cover by paths and a bound on any other, both from one maximum flow.

The edges of a cover meet each vertex at most twice. If cycles and halves of edges are allowed too, the
largest such set is a maximum fractional 2-matching, which a flow finds. Its size bounds the score, and
rounding it gives a cover. For a forest the two meet.
"""

import numpy as np
from scipy.sparse import csgraph

from hcma.core.graph import Graph, tour_edges
from hcma.core.greedy_tour import greedy_tour
from hcma.problems.longest.structure import depth_first_forest, sparse_matrix
from hcma.runtime.arrays import Array, Ints


def half_edges(graph: Graph) -> Ints:
    """Return how many halves of each edge, from 0 to 2, a maximum fractional 2-matching takes.

    The network has a left copy v and a right copy n + v of each vertex. Flow runs from the source to the left
    copies, along the arcs to the right copies, and on to the sink. An edge counts as two opposite arcs.
    """
    n = graph.n
    source = 2 * n
    sink = 2 * n + 1

    arcs = graph.edges if graph.directed else np.concatenate([graph.edges, graph.edges[:, ::-1]])
    across = arcs + np.array([0, n])
    from_source = np.column_stack([np.full(n, source), np.arange(n)])
    to_sink = np.column_stack([n + np.arange(n), np.full(n, sink)])

    vertex_capacity = 1 if graph.directed else 2
    capacities = np.repeat(np.array([1, vertex_capacity], np.int32), [len(across), 2 * n])
    network = sparse_matrix(2 * n + 2, np.concatenate([across, from_source, to_sink]), capacities)

    flow = csgraph.maximum_flow(network, source, sink).flow
    on_arcs: Ints = np.asarray(flow[across[:, 0], across[:, 1]], np.int64).ravel()
    if graph.directed:
        return 2 * on_arcs
    return on_arcs[: graph.m] + on_arcs[graph.m :]


def greedy_paths(graph: Graph, values: Array) -> Ints:
    """Round a value from 0 to 1 for each edge to disjoint paths, and return the rows of their edges.

    Forced edges are tried first, and then the edges with larger values. Among the edges whose value is about
    a half, the deepest in a depth-first forest go first. In a tree, that order loses nothing.
    """
    is_half = np.abs(values - 0.5) < 0.25
    depth_of_vertex = depth_first_forest(graph.n, graph.edges[is_half]).depth
    depth_of_edge = depth_of_vertex[graph.edges].min(axis=1)

    preferred_first = np.lexsort((-depth_of_edge, -values.round(2), ~graph.forced))
    order = greedy_tour(graph.n, graph.edges[preferred_first], graph.directed)
    return edges_along(graph, order)


def edges_along(graph: Graph, order: Ints) -> Ints:
    """Return the rows of the edges between neighbours in an order of the vertices. They form a cover."""
    rows = tour_edges(graph, order)[:-1]
    return rows[rows >= 0]

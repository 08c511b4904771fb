"""A first cover and its bound, both from one flow."""

import numpy as np
from scipy.sparse import csgraph

from hcma.core.graph import Graph, tour_edges
from hcma.core.greedy_tour import chain
from hcma.problems.longest.structure import forest, matrix
from hcma.runtime.arrays import Array, Ints


def halves(graph: Graph) -> Ints:
    """How many halves to take of each edge, for the most that the degrees allow: a fractional 2-matching."""
    n, every = graph.n, np.arange(graph.n)
    arcs = np.concatenate([graph.edges, graph.edges[:, ::-1]][: 2 - graph.directed]) + np.array([0, n])
    outer = np.column_stack(
        [np.append(np.full(n, 2 * n), every + n), np.append(every, np.full(n, 2 * n + 1))]
    )
    room = np.repeat(np.array([1, 2 - graph.directed], np.int32), [len(arcs), 2 * n])
    flow = csgraph.maximum_flow(matrix(2 * n + 2, np.concatenate([arcs, outer]), room), 2 * n, 2 * n + 1).flow
    taken: Ints = np.asarray(flow[arcs[:, 0], arcs[:, 1]], np.int64).ravel()
    return 2 * taken if graph.directed else taken[: graph.m] + taken[graph.m :]


def greedy_paths(graph: Graph, shares: Array) -> Ints:
    """The rows of disjoint paths: forced edges first, then those with the larger share, from 0 to 1.

    Ties go from the leaves of the half edges upward, which loses nothing in a tree.
    """
    depth = forest(graph.n, graph.edges[np.abs(shares - 0.5) < 0.25]).depth[graph.edges]
    order = np.lexsort((-depth.min(axis=1), -shares.round(2), ~graph.forced))
    return along(graph, chain(graph.n, graph.edges[order], graph.directed))


def along(graph: Graph, order: Ints) -> Ints:
    """The rows of those steps of an open tour that are edges."""
    rows = tour_edges(graph, order)[:-1]
    return rows[rows >= 0]

"""Renumbers the vertices of a large graph in breadth-first order, so that neighbours lie close in memory."""

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import lean_kernel, plain_if_small


def breadth_first_order(graph: Graph) -> Ints:
    """The vertices that can be reached from vertex 0, the nearest first."""
    start, neighbour, _ = adjacency(graph)
    order = np.zeros(graph.n, np.int64)
    seen = np.zeros(graph.n, np.bool_)
    reached = plain_if_small(_fill_order, graph.m)(start, neighbour, order, seen)
    return order[:reached]


def renumbered(graph: Graph, order: Ints) -> tuple[Graph, Ints]:
    """The graph in which vertex k is `order[k]`, and for each of its edges the row in `graph.edges`."""
    new_number = np.empty_like(order)
    new_number[order] = np.arange(graph.n)

    edges = np.sort(new_number[graph.edges], axis=1)
    old_rows = np.argsort(edges[:, 0] * graph.n + edges[:, 1])
    return Graph(graph.n, edges[old_rows], graph.forced[old_rows], range(graph.n)), old_rows


@lean_kernel
def _fill_order(start: Ints, neighbour: Ints, order: Ints, seen: Bools) -> int:
    """Search from vertex 0, with `order` as the queue. Returns the number of vertices reached.

    The neighbours of a vertex of huge degree may lie anywhere, so the first pass does not go on from one.
    """
    n = len(order)
    seen[0] = True
    queued = 1
    for max_degree in (max(64, n // 16), n):
        visited = 0
        while visited < queued < n:
            v = order[visited]
            visited += 1
            if start[v + 1] - start[v] > max_degree:
                continue
            for i in range(start[v], start[v + 1]):
                w = neighbour[i]
                if not seen[w]:
                    seen[w] = True
                    order[queued] = w
                    queued += 1
    return queued

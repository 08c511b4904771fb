"""Vertex numbers that keep neighbours close in memory."""

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import lean_kernel, sized


def breadth_first(graph: Graph) -> Ints:
    """The vertices that can be reached from vertex 0, nearest first."""
    start, neighbour, _ = adjacency(graph)
    order, seen = np.zeros(graph.n, np.int64), np.zeros(graph.n, np.bool_)
    return order[: sized(_search, graph.m)(start, neighbour, order, seen)]


def renumbered(graph: Graph, order: Ints) -> tuple[Graph, Ints]:
    """The graph in which vertex k is `order[k]`, and each of its edges' old row."""
    place = np.empty_like(order)
    place[order] = np.arange(graph.n)
    edges = np.sort(place[graph.edges], axis=1)
    rows = np.argsort(edges[:, 0] * graph.n + edges[:, 1])
    return Graph(graph.n, edges[rows], graph.forced[rows], range(graph.n)), rows


@lean_kernel
def _search(start: Ints, neighbour: Ints, order: Ints, seen: Bools) -> int:
    """The first pass does not go on from a hub, whose neighbours may lie anywhere."""
    n, queued, seen[0] = len(order), 1, True
    for widest in (max(64, n // 16), n):
        done = 0
        while done < queued < n:
            v, done = order[done], done + 1
            if start[v + 1] - start[v] <= widest:
                for i in range(start[v], start[v + 1]):
                    if not seen[neighbour[i]]:
                        seen[neighbour[i]], order[queued] = True, neighbour[i]
                        queued += 1
    return queued

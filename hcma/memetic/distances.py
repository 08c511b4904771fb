"""The TC reduction from a graph to a cost matrix, and shortest paths."""

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, random_below


def transitive_closure(graph: Graph, deadline: Deadline) -> Array:
    """Distances in the graph, as uint16. Vertices with no path between them are n apart."""
    matrix = np.empty((graph.n, graph.n), np.uint16)
    for v in range(graph.n):
        deadline.check()
        matrix[v] = closure_row(graph, v)
    return matrix


def closure_row(graph: Graph, v: int) -> Ints:
    start, neighbour, _ = adjacency(graph)
    return _distances(start, neighbour, v, -1)


def shortest_path(graph: Graph, u: int, v: int, random: Array) -> Ints:
    """The rows in `graph.edges` of a random shortest path between two connected vertices."""
    start, neighbour, edge = adjacency(graph)
    return _descend(start, neighbour, edge, _distances(start, neighbour, v, u), u, random)


@kernel
def _distances(start: Ints, neighbour: Ints, source: int, goal: int) -> Ints:
    """Breadth-first search, until it meets `goal`. Vertices that it has not met get n."""
    n = len(start) - 1
    distance = np.empty(n, np.int64)
    queue = np.empty(n, np.int64)
    for v in range(n):
        distance[v] = n
    distance[source], queue[0] = 0, source
    head, tail = 0, 1
    while head < tail < n and queue[head] != goal:
        u = queue[head]
        head += 1
        for i in range(start[u], start[u + 1]):
            v = neighbour[i]
            if distance[v] == n:
                distance[v], queue[tail] = distance[u] + 1, v
                tail += 1
    return distance


@kernel
def _descend(start: Ints, neighbour: Ints, edge: Ints, distance: Ints, u: int, random: Array) -> Ints:
    path = np.empty(distance[u], np.int64)
    for step in range(len(path)):
        choice = ties = 0
        for i in range(start[u], start[u + 1]):
            if distance[neighbour[i]] < distance[u]:
                ties += 1
                if random_below(random, ties) == 0:
                    choice = i
        path[step], u = edge[choice], neighbour[choice]
    return path

"""Distances and shortest paths in a graph, by breadth-first search."""

from itertools import pairwise

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, random_below


def transitive_closure(graph: Graph, deadline: Deadline) -> Array:
    """The matrix of the paper's TC reduction: the distances between all vertices, as uint16."""
    matrix = np.empty((graph.n, graph.n), np.uint16)
    for v in range(graph.n):
        deadline.check()
        matrix[v] = distances_from(graph, v)
    return matrix


def distances_from(graph: Graph, source: int) -> Ints:
    """The number of edges from `source` to each vertex. A vertex that cannot be reached gets n."""
    start, neighbour, _ = adjacency(graph)
    return _breadth_first_distances(start, neighbour, source, -1)


def between(graph: Graph, pairs: Ints, deadline: Deadline) -> Ints:
    """The distance between the two vertices of each pair. It is quickest if the pairs are sorted."""
    distances = np.empty(len(pairs), np.int64)
    run_starts = np.flatnonzero(np.diff(pairs[:, 0], prepend=-1)).tolist()
    for first, last in pairwise([*run_starts, len(pairs)]):
        deadline.check()
        distances[first:last] = distances_from(graph, int(pairs[first, 0]))[pairs[first:last, 1]]
    return distances


def shortest_path(graph: Graph, u: int, v: int, random: Array) -> Ints:
    """The rows in `graph.edges` of a random shortest path between two vertices, which must be connected."""
    start, neighbour, edge = adjacency(graph)
    distance_to_v = _breadth_first_distances(start, neighbour, v, u)
    return _path_down(start, neighbour, edge, distance_to_v, u, random)


@kernel
def _breadth_first_distances(start: Ints, neighbour: Ints, source: int, goal: int) -> Ints:
    """The search stops at `goal`, which may be -1. Vertices that it has not reached by then get n."""
    n = len(start) - 1
    distance = np.empty(n, np.int64)
    for v in range(n):
        distance[v] = n
    distance[source] = 0

    queue = np.empty(n, np.int64)
    queue[0] = source
    head = 0
    tail = 1
    while head < tail < n and queue[head] != goal:
        u = queue[head]
        head += 1
        for i in range(start[u], start[u + 1]):
            v = neighbour[i]
            if distance[v] == n:
                distance[v] = distance[u] + 1
                queue[tail] = v
                tail += 1
    return distance


@kernel
def _path_down(start: Ints, neighbour: Ints, edge: Ints, distance: Ints, u: int, random: Array) -> Ints:
    """The edges from u to the vertex at distance 0. Each step goes to a random neighbour that is closer."""
    path = np.empty(distance[u], np.int64)
    for step in range(len(path)):
        choice = 0
        ties = 0
        for i in range(start[u], start[u + 1]):
            if distance[neighbour[i]] < distance[u]:
                ties += 1
                if random_below(random, ties) == 0:
                    choice = i
        path[step] = edge[choice]
        u = neighbour[choice]
    return path

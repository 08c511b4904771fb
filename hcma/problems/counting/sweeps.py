"""Orders that cross a graph from one side to the other, whatever its labels."""

import itertools
from collections.abc import Iterator

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.core.questions.constraints import restricted
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import kernel

_LANDMARKS = 4
_HUB = 3  # times the median degree


def sweeps(graph: Graph) -> Iterator[Ints]:
    """By distance from a landmark, or by the sum or difference for two: on a grid, those give the rows.

    A question about paths adds a hub, or a forced edge between the ends. Either is a short cut that would
    hide the graph's shape, so distances avoid hubs, which come last, and are also taken without forced edges.
    """
    hubs = degrees(graph) > _HUB * np.median(degrees(graph))
    spokes = hubs[graph.edges[:, 0]] | hubs[graph.edges[:, 1]]
    for left_out in [spokes, spokes | graph.forced] if graph.forced.any() else [spokes]:
        for a, b in itertools.permutations(_landmarks(graph, left_out), 2):
            for field, ties in [(a, b), (a + b, a), (a - b, a)]:
                yield np.lexsort((ties, field, hubs))


def _landmarks(graph: Graph, left_out: Bools) -> list[Ints]:
    """The distances from a few vertices that are far from each other, and have no neighbour further out."""
    if left_out.any():
        graph = restricted(graph, np.zeros(0, np.int64), np.flatnonzero(left_out))
    start, neighbour = adjacency(graph)[:2]
    nearest = _distances(start, neighbour, int(degrees(graph).argmax()))
    owner = np.repeat(np.arange(graph.n), degrees(graph))
    weight = np.full(graph.n, graph.n)
    weight[owner[nearest[neighbour] > nearest[owner]]] = 1
    far: list[Ints] = []
    for _ in range(_LANDMARKS):
        far.append(_distances(start, neighbour, int((nearest * weight).argmax())))
        nearest = np.minimum.reduce(far)
    return far


@kernel
def _distances(start: Ints, neighbour: Ints, source: int) -> Ints:
    """In edges; -1 where there is no path."""
    distance, queue = np.full(len(start) - 1, -1), np.empty(len(start) - 1, np.int64)
    distance[source], queue[0], head, tail = 0, source, 0, 1
    while head < tail:
        v = queue[head]
        head += 1
        for i in range(start[v], start[v + 1]):
            if distance[neighbour[i]] < 0:
                distance[neighbour[i]], queue[tail] = distance[v] + 1, neighbour[i]
                tail += 1
    return distance

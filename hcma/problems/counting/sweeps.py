"""Orders of the vertices that cross a graph from one side to the other, whatever its labels are.

A *landmark* is a vertex on the rim of the graph, such as a corner of a grid. A sweep sorts the vertices by
their distance from a landmark, or by the sum or the difference of their distances from two. On a grid, the
first gives the diagonals, and the others give the rows and the columns.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.core.questions.constraints import restricted
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import kernel

_LANDMARKS = 4

# A vertex counts as a hub if its degree is more than this many times the median.
_HUB_FACTOR = 3


def sweeps(graph: Graph) -> Iterator[Ints]:
    """Yield many sweeps.

    A question about paths adds a hub, or a forced edge between the ends. Either is a short cut that would
    hide the graph's shape. So distances avoid hubs, which come last, and are also taken without forced edges.
    """
    degree = degrees(graph)
    is_hub = degree > _HUB_FACTOR * np.median(degree)
    touches_hub = is_hub[graph.edges[:, 0]] | is_hub[graph.edges[:, 1]]

    short_cuts = [touches_hub]
    if graph.forced.any():
        short_cuts.append(touches_hub | graph.forced)

    for is_left_out in short_cuts:
        for first, second in itertools.permutations(_distances_from_landmarks(graph, is_left_out), 2):
            for key, tie_break in (first, second), (first + second, first), (first - second, first):
                yield np.lexsort((tie_break, key, is_hub))


def _distances_from_landmarks(graph: Graph, is_left_out: Bools) -> list[Ints]:
    """Choose landmarks that are far from each other, and return the distances from each."""
    if is_left_out.any():
        graph = restricted(graph, np.zeros(0, np.int64), np.flatnonzero(is_left_out))
    start, neighbour, _ = adjacency(graph)
    degree = degrees(graph)

    # A vertex is on the rim if no neighbour lies further from a vertex of the highest degree.
    distance = _distances(start, neighbour, int(degree.argmax()))
    vertex = np.repeat(np.arange(graph.n), degree)
    rim_bonus = np.full(graph.n, graph.n)
    rim_bonus[vertex[distance[neighbour] > distance[vertex]]] = 1

    # Each landmark is as far as possible from the nearest of those before it.
    from_landmarks: list[Ints] = []
    for _ in range(_LANDMARKS):
        landmark = int((distance * rim_bonus).argmax())
        from_landmarks.append(_distances(start, neighbour, landmark))
        distance = np.minimum.reduce(from_landmarks)
    return from_landmarks


@kernel
def _distances(start: Ints, neighbour: Ints, source: int) -> Ints:
    """Return each vertex's distance from the source, or -1. Importing scipy for this would slow a count."""
    n = len(start) - 1
    distance = np.full(n, -1)
    distance[source] = 0

    queue = np.empty(n, np.int64)
    queue[0] = source
    queued = 1
    done = 0
    while done < queued:
        vertex = queue[done]
        done += 1
        for i in range(start[vertex], start[vertex + 1]):
            if distance[neighbour[i]] < 0:
                distance[neighbour[i]] = distance[vertex] + 1
                queue[queued] = neighbour[i]
                queued += 1
    return distance

"""A depth-first tree with low points, which Tarjan (1972) calls a palm tree.

Every edge outside a depth-first tree is a *back edge*: it joins a vertex to one of its ancestors. The low
points of a vertex say how far up the back edges from its subtree reach. Cut vertices are read off the first
low point, and cuts of two vertices need the second as well.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Ints

# With up to this many edges, plain Python is done long before numba has loaded.
_PLAIN_EDGES = 1000


class PalmTree(NamedTuple):
    """Each array has an entry for each vertex. The root is vertex 0.

    Attributes
    ----------
    number
        The vertex's place in preorder, or -1 if the search did not reach it.
    parent, depth
        Its parent, which is -1 for the root, and its distance from the root.
    size
        The number of vertices in its subtree.
    low, second_low
        The lowest and the second lowest `number` that a back edge from its subtree leads to. Its own number
        stands in where there is no lower one.
    """

    number: Ints
    parent: Ints
    depth: Ints
    size: Ints
    low: Ints
    second_low: Ints


def palm_tree(graph: Graph) -> PalmTree:
    """Search an undirected graph depth first."""
    start, neighbour, _ = adjacency(graph)
    has_kernel = _search_as_kernel.cache_info().currsize > 0
    search = _search_as_kernel() if has_kernel or graph.m > _PLAIN_EDGES else _search
    return PalmTree(*search(start, neighbour).copy())


@cache
def _search_as_kernel() -> Callable[[Ints, Ints], Ints]:
    """`_search` is not marked as a kernel, so that a small graph need not import the kernels' machinery."""
    from hcma.runtime.kernels import dual_kernel

    return dual_kernel(_search)


def _search(start: Ints, neighbour: Ints) -> Ints:
    """Returns the fields of `PalmTree` as the rows of one array."""
    # The array is transposed, so that the six fields of a vertex lie together in memory.
    tree = np.full((len(start) - 1, 6), -1, np.int64).T
    number = tree[0]
    parent = tree[1]
    depth = tree[2]
    size = tree[3]
    low = tree[4]
    second_low = tree[5]

    number[0] = depth[0] = low[0] = second_low[0] = 0
    size[:] = 1
    next_place = start.copy()  # for each vertex, the place in `neighbour` that is looked at next
    visited = 1
    v = 0

    while v >= 0:
        if next_place[v] < start[v + 1]:
            w = neighbour[next_place[v]]
            next_place[v] += 1
            if number[w] < 0:  # go down to a new child
                number[w] = low[w] = second_low[w] = visited
                parent[w] = v
                depth[w] = depth[v] + 1
                visited += 1
                v = w
                continue
            if w == parent[v]:
                continue
            lowest = number[w]
            second_lowest = number[v]
        else:  # go back up from a finished child
            child = v
            v = parent[child]
            if v < 0:
                break
            size[v] += size[child]
            lowest = low[child]
            second_lowest = second_low[child]

        # Merge the two numbers that the back edge or the child reaches into the low points of v.
        if lowest < low[v]:
            second_low[v] = min(low[v], second_lowest)
            low[v] = lowest
        elif lowest == low[v]:
            second_low[v] = min(second_low[v], second_lowest)
        else:
            second_low[v] = min(second_low[v], lowest)

    return tree

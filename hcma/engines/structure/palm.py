"""A depth-first tree with low points, from which cut vertices and 2-vertex cuts are read."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Ints

_PLAIN_EDGES = 1000  # up to here, plain Python is done long before numba has loaded


class PalmTree(NamedTuple):
    """Indexed by vertex. The root is vertex 0; a vertex that it does not reach has `number` -1."""

    number: Ints  # in preorder
    parent: Ints
    depth: Ints
    size: Ints  # of the subtree
    low: Ints  # the lowest number that the subtree reaches by one back edge, or its own
    second_low: Ints


def palm_tree(graph: Graph) -> PalmTree:
    start, neighbour, _ = adjacency(graph)
    search = _search if graph.m <= _PLAIN_EDGES and not _compiled.cache_info().currsize else _compiled()
    return PalmTree(*search(start, neighbour).copy())


@cache
def _compiled() -> Callable[[Ints, Ints], Ints]:
    from hcma.runtime.kernels import dual_kernel

    return dual_kernel(_search)


def _search(start: Ints, neighbour: Ints) -> Ints:
    tree = np.full((len(start) - 1, 6), -1, np.int64).T  # a vertex's six fields share a cache line
    number, parent, depth, size, low, second = tree[0], tree[1], tree[2], tree[3], tree[4], tree[5]
    cursor = start.copy()
    number[0] = depth[0] = low[0] = second[0] = 0
    size[:] = 1
    v, count = 0, 1
    while v >= 0:
        if cursor[v] < start[v + 1]:
            w = neighbour[cursor[v]]
            cursor[v] += 1
            if number[w] < 0:
                number[w] = low[w] = second[w] = count
                parent[w], depth[w] = v, depth[v] + 1
                v, count = w, count + 1
                continue
            if w == parent[v]:
                continue
            lowest, runner_up = number[w], number[v]
        else:
            w, v = v, parent[v]
            if v < 0:
                break
            size[v] += size[w]
            lowest, runner_up = low[w], second[w]
        if lowest < low[v]:
            low[v], second[v] = lowest, min(low[v], runner_up)
        else:
            second[v] = min(second[v], runner_up if lowest == low[v] else lowest)
    return tree

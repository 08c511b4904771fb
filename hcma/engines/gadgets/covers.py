"""Lists the ways in which a Hamiltonian cycle can cross a small cluster of vertices.

Inside the cluster, the cycle is a *cover*: a set of disjoint paths through all the cluster's vertices, whose
ends have edges to the outside. The covers are found by backtracking over the inner edges, each of which is
first taken and then left out. Of the covers that pair up the same ends, only the first is kept.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import kernel

TOO_MANY = -1
_MAX_EDGES = 62  # a cover is a bit mask of inner edges
_MAX_COVERS = 64
_MAX_STEPS = 4000
_UNDECIDED, _TAKEN, _LEFT_OUT = range(3)


class Workspace(NamedTuple):
    """A graph in arrays, with the room in which kernels work on one cluster at a time.

    - `start`, `neighbour` and `edge` are the graph's `adjacency`, and `forced` marks its forced edges.
    - `position[v]` is v's position in the cluster at hand. Every kernel leaves it all -1.
    - `inner` and `covers` receive the results of `list_covers`. A row of `inner` holds the positions of an
      edge's two ends, and its row in the graph. Bit e of a cover says whether it uses `inner[e]`.
    """

    start: Ints
    neighbour: Ints
    edge: Ints
    forced: Bools
    position: Ints
    inner: Ints
    covers: Ints

    @classmethod
    def of(cls, graph: Graph) -> "Workspace":
        inner = np.empty((_MAX_EDGES, 3), np.int64)
        covers = np.empty(_MAX_COVERS, np.int64)
        return cls(*adjacency(graph), graph.forced, np.full(graph.n, -1), inner, covers)


@kernel
def list_covers(space: Workspace, cluster: Ints) -> tuple[int, int]:
    """Fill `space.inner` and `space.covers`, and return the length of each. The second may be TOO_MANY."""
    start, _, _, forced, _, inner, covers = space
    size = len(cluster)
    edges = _list_inner_edges(space, cluster)
    if edges > _MAX_EDGES:
        return edges, TOO_MANY

    available = np.empty(size, np.int64)  # at each vertex: the edges not left out, outer ones too
    committed = np.zeros(size, np.int64)  # the inner edges that are taken or forced
    far_end = np.arange(size)  # for the end of a path, its other end
    for i in range(size):
        available[i] = start[cluster[i] + 1] - start[cluster[i]]
    for e in range(edges):
        committed[inner[e, 0]] += forced[inner[e, 2]]
        committed[inner[e, 1]] += forced[inner[e, 2]]

    decision = np.full(edges + 1, _UNDECIDED)
    joined_ends = np.empty((edges, 2), np.int64)  # the ends of the path that taking each edge made
    pairings = np.empty((_MAX_COVERS, size), np.int8)  # for each cover: `far_end`, with -1 inside a path
    e = count = cover = 0
    for _ in range(_MAX_STEPS):
        if e < 0:
            return edges, count
        if e == edges:
            if count == _MAX_COVERS:
                break
            for i in range(size):
                pairings[count, i] = far_end[i] if committed[i] < 2 else -1
            covers[count] = cover
            count += _is_new(pairings, count)
            e -= 1
            continue

        u = inner[e, 0]
        v = inner[e, 1]
        is_free = 1 - np.int64(forced[inner[e, 2]])
        if decision[e] == _UNDECIDED:
            decision[e] = _TAKEN
            if max(committed[u], committed[v]) + is_free <= 2 and far_end[u] != v:
                a = joined_ends[e, 0] = far_end[u]
                b = joined_ends[e, 1] = far_end[v]
                far_end[a] = b
                far_end[b] = a
                committed[u] += is_free
                committed[v] += is_free
                cover |= 1 << e
                e += 1
        elif decision[e] == _TAKEN:
            decision[e] = _LEFT_OUT
            if cover >> e & 1:
                far_end[joined_ends[e, 0]] = u
                far_end[joined_ends[e, 1]] = v
                committed[u] -= is_free
                committed[v] -= is_free
                cover ^= 1 << e
            available[u] -= 1
            available[v] -= 1
            if is_free and min(available[u], available[v]) >= 2:
                e += 1
        else:
            decision[e] = _UNDECIDED
            available[u] += 1
            available[v] += 1
            e -= 1
    return edges, TOO_MANY


@kernel
def _list_inner_edges(space: Workspace, cluster: Ints) -> int:
    """Write as many of the cluster's inner edges as fit to `space.inner`, and return how many there are."""
    start, neighbour, edge, _, position, inner, _ = space
    count = 0
    for i, v in enumerate(cluster):
        for j in range(start[v], start[v + 1]):
            if position[neighbour[j]] >= 0:
                if count < _MAX_EDGES:
                    inner[count, 0] = position[neighbour[j]]
                    inner[count, 1] = i
                    inner[count, 2] = edge[j]
                count += 1
        position[v] = i
    for v in cluster:
        position[v] = -1
    return count


@kernel
def _is_new(rows: Array, last: int) -> bool:
    """Whether row `last` differs from every row before it."""
    for row in range(last):
        i = 0
        while i < rows.shape[1] and rows[row, i] == rows[last, i]:
            i += 1
        if i == rows.shape[1]:
            return False
    return True

"""Forced-edge propagation and path contraction.

A cycle has two edges at each vertex, so a vertex of degree 2 forces both of its own, and two forced
edges delete the rest. A cycle runs along a forced path whole, so the path acts as one forced edge, and
an edge between its ends would close it too early.
"""

import numpy as np

from hcma.core.graph import adjacency
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import dual_kernel, sized

_FREE, _FORCED, _DELETED = 0, 1, 2
_STARVED, _CROWDED, _CLOSED = 1, 2, 3
_FAULTS = {
    _STARVED: "forced edges leave vertex {!r} fewer than two usable edges",
    _CROWDED: "three edges are forced at vertex {!r}",
    _CLOSED: "forced edges close a short cycle through vertex {!r}",
}


def propagate(piece: Piece) -> tuple[Ints, Piece | None]:
    """The rows of the edges that every cycle uses, and what is left to solve, if anything.

    What is left has minimum degree 3, and at most one forced edge at each vertex.
    """
    graph = piece.graph
    state, far_end, fault, vertex = sized(_propagate, graph.m)(*adjacency(graph), graph.edges, graph.forced)
    if fault:
        raise NoCycle(_FAULTS[fault].format(graph.labels[vertex]), {"step": "forced_edges"})
    taken, free = np.flatnonzero(state == _FORCED), np.flatnonzero(state == _FREE)
    if len(taken) == graph.n:
        return taken, None
    ends = np.flatnonzero(far_end > np.arange(graph.n))
    if len(ends) + len(free) == graph.m:
        return taken, piece
    edges = np.concatenate([graph.edges[free], np.column_stack([ends, far_end[ends]])])
    return taken, piece.part(edges, np.concatenate([free, np.full(len(ends), -1)]), by_split=False)


@dual_kernel
def _propagate(
    start: Ints, neighbour: Ints, edge: Ints, ends: Ints, given: Bools
) -> tuple[Ints, Ints, int, int]:
    """`far_end[v]` is the other end of the forced path that ends at v, or -1 if v is inside a path."""
    n = len(start) - 1
    state = np.zeros(len(ends), np.int64)
    far_end = np.arange(n)
    live = start[1:] - start[:-1]
    held = np.zeros(n, np.int64)
    to_force = [e for e in range(len(ends)) if given[e]]
    to_delete = to_force[:0]
    to_check = [v for v in range(n) if live[v] <= 2]
    count = 0
    while to_force or to_delete or to_check:
        if to_force:
            e = to_force.pop()
            if state[e] == _FORCED:
                continue
            u, v = ends[e, 0], ends[e, 1]
            if held[u] == 2 or held[v] == 2:
                return state, far_end, _CROWDED, u if held[u] == 2 else v
            state[e] = _FORCED
            count += 1
            a, b = far_end[u], far_end[v]
            if a == v and count < n:
                return state, far_end, _CLOSED, u
            far_end[a], far_end[b] = b, a
            for w in (u, v):
                held[w] += 1
                if held[w] == 2:
                    far_end[w] = -1
                    for i in range(start[w], start[w + 1]):
                        to_delete.append(edge[i])
            i = start[a] + np.searchsorted(neighbour[start[a] : start[a + 1]], b)
            if count < n - 1 and i < start[a + 1] and neighbour[i] == b:
                to_delete.append(edge[i])
        elif to_delete:
            e = to_delete.pop()
            if state[e] == _FREE:
                state[e] = _DELETED
                for w in (ends[e, 0], ends[e, 1]):
                    live[w] -= 1
                    if live[w] <= 2:
                        to_check.append(w)
        else:
            v = to_check.pop()
            if live[v] < 2:
                return state, far_end, _STARVED, v
            for i in range(start[v], start[v + 1]):
                if state[edge[i]] == _FREE:
                    to_force.append(edge[i])
    return state, far_end, 0, 0

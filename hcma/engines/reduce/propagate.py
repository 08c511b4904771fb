"""Follows the consequences of forced edges, and contracts the paths that they form.

Three rules are applied until none applies, which takes linear time:

1. A vertex with only two edges left must use both, so they are forced.
2. A vertex with two forced edges can use no other, so the rest are deleted.
3. An edge between the two ends of a forced path would close a short cycle, so it is deleted.

A cycle runs along the whole of a forced path, so each such path is then replaced by one forced edge.
"""

import numpy as np

from hcma.core.graph import adjacency
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import dual_kernel, plain_if_small

# The states of an edge.
_FREE, _FORCED, _DELETED = range(3)

# The ways in which propagation can end.
_NO_CONTRADICTION, _TOO_FEW_EDGES, _TOO_MANY_EDGES, _SHORT_CYCLE = range(4)

_REASONS = {
    _TOO_FEW_EDGES: "forced edges leave vertex {!r} fewer than two usable edges",
    _TOO_MANY_EDGES: "three edges are forced at vertex {!r}",
    _SHORT_CYCLE: "forced edges close a short cycle through vertex {!r}",
}


def propagate(piece: Piece) -> tuple[Ints, Piece | None]:
    """The rows of the edges that every cycle uses, and the piece that is left, if those are not yet a cycle.

    In what is left, each vertex has at least three edges, and at most one of them is forced. It is `piece`
    itself if nothing changed. Raises `NoCycle` if the rules lead to a contradiction.
    """
    graph = piece.graph
    kernel = plain_if_small(_propagate, graph.m)
    state, far_end, outcome, vertex = kernel(*adjacency(graph), graph.edges, graph.forced)
    if outcome != _NO_CONTRADICTION:
        raise NoCycle(_REASONS[outcome].format(graph.labels[vertex]), {"step": "forced_edges"})

    taken = np.flatnonzero(state == _FORCED)
    if len(taken) == graph.n:
        return taken, None

    free = np.flatnonzero(state == _FREE)
    lower_ends = np.flatnonzero(far_end > np.arange(graph.n))
    paths = np.column_stack([lower_ends, far_end[lower_ends]])
    if len(free) + len(paths) == graph.m:
        return taken, piece

    edges = np.concatenate([graph.edges[free], paths])
    rows = np.concatenate([free, np.full(len(paths), -1)])
    return taken, piece.part(edges, rows, by_split=False)


@dual_kernel
def _propagate(
    start: Ints, neighbour: Ints, edge: Ints, ends: Ints, is_given: Bools
) -> tuple[Ints, Ints, int, int]:
    """Returns the state of each edge, `far_end`, the outcome, and the vertex of a contradiction.

    `far_end[v]` is the other end of the forced path that ends at v. It is v itself if v has no forced edge,
    and -1 if v is inside a path. `is_given` marks the edges that are forced from the start.
    """
    n = len(start) - 1
    state = np.full(len(ends), _FREE)
    far_end = np.arange(n)
    edges_left = start[1:] - start[:-1]
    forced_degree = np.zeros(n, np.int64)
    forced_count = 0

    # A later list is served only when the earlier ones are empty, so the counts that it reads are up to date.
    to_force = [e for e in range(len(ends)) if is_given[e]]
    to_delete = to_force[:0]  # a slice gives numba the type of this empty list
    to_check = [v for v in range(n) if edges_left[v] <= 2]

    while to_force or to_delete or to_check:
        if to_force:
            e = to_force.pop()
            if state[e] == _FORCED:
                continue

            u = ends[e, 0]
            v = ends[e, 1]
            if forced_degree[u] == 2 or forced_degree[v] == 2:
                return state, far_end, _TOO_MANY_EDGES, u if forced_degree[u] == 2 else v
            state[e] = _FORCED
            forced_count += 1

            # The edge joins the path from a to u and the path from v to b.
            a = far_end[u]
            b = far_end[v]
            if a == v and forced_count < n:
                return state, far_end, _SHORT_CYCLE, u
            far_end[a] = b
            far_end[b] = a

            for w in (u, v):  # rule 2
                forced_degree[w] += 1
                if forced_degree[w] == 2:
                    far_end[w] = -1
                    for i in range(start[w], start[w + 1]):
                        to_delete.append(edge[i])

            i = start[a] + np.searchsorted(neighbour[start[a] : start[a + 1]], b)
            are_adjacent = i < start[a + 1] and neighbour[i] == b
            if are_adjacent and forced_count < n - 1:  # rule 3
                to_delete.append(edge[i])

        elif to_delete:
            e = to_delete.pop()
            if state[e] == _FREE:
                state[e] = _DELETED
                for w in (ends[e, 0], ends[e, 1]):
                    edges_left[w] -= 1
                    if edges_left[w] <= 2:
                        to_check.append(w)

        else:  # rule 1
            v = to_check.pop()
            if edges_left[v] < 2:
                return state, far_end, _TOO_FEW_EDGES, v
            for i in range(start[v], start[v + 1]):
                if state[edge[i]] == _FREE:
                    to_force.append(edge[i])

    return state, far_end, _NO_CONTRADICTION, 0

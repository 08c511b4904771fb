"""The ways in which a cycle can cross a small cluster of vertices."""

import numpy as np

from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import kernel

MAX_EDGES = 62  # a cover is a bit mask of inner edges
MAX_COVERS = 64
_MAX_STEPS = 4000


@kernel
def list_covers(
    start: Ints,
    neighbour: Ints,
    edge: Ints,
    forced: Bools,
    cluster: Ints,
    place: Ints,
    edges: Ints,
    covers: Ints,
) -> tuple[int, int]:
    """Fill `edges` with the inner edges (two places in `cluster`, and a row), and `covers` with one cover
    of the cluster by paths for each way to choose and pair ends that have outer edges to go on with.

    Returns how many there are of each, with -1 covers if there are too many to list. `place` is all -1.
    """
    k, m = len(cluster), 0
    for i in range(k):
        place[cluster[i]] = i
    live, held, far_end = np.empty(k, np.int64), np.zeros(k, np.int64), np.arange(k)
    for i in range(k):
        live[i] = start[cluster[i] + 1] - start[cluster[i]]
        for j in range(start[cluster[i]], start[cluster[i] + 1]):
            if 0 <= place[neighbour[j]] < i:
                if m < MAX_EDGES:
                    edges[m, 0], edges[m, 1], edges[m, 2] = place[neighbour[j]], i, edge[j]
                m += 1
    for v in cluster:
        place[v] = -1
    if m > MAX_EDGES:
        return m, -1

    due = np.zeros(k, np.int64)  # forced edges yet to be taken
    for e in range(m):
        due[edges[e, 0]] += forced[edges[e, 2]]
        due[edges[e, 1]] += forced[edges[e, 2]]
    tried, undo = np.zeros(m + 1, np.int64), np.empty((m, 2), np.int64)  # tried: nothing, in, or out
    pairings = np.empty((MAX_COVERS, k), np.int8)
    e = count = used = 0
    for _ in range(_MAX_STEPS):
        if e < 0:
            return m, count
        if e == m:
            if count == MAX_COVERS:
                break
            for i in range(k):
                pairings[count, i] = far_end[i] if held[i] < 2 else -1
            covers[count] = used
            count, e = count + _is_new(pairings, count), e - 1
            continue
        u, v, must = edges[e, 0], edges[e, 1], np.int64(forced[edges[e, 2]])
        tried[e] += 1
        if tried[e] == 1:
            if max(held[u] + due[u], held[v] + due[v]) - must < 2 and far_end[u] != v:
                a, b = undo[e, 0], undo[e, 1] = far_end[u], far_end[v]
                far_end[a], far_end[b] = b, a
                held[u], held[v], due[u], due[v] = held[u] + 1, held[v] + 1, due[u] - must, due[v] - must
                used, e = used | 1 << e, e + 1
        elif tried[e] == 2:
            if used >> e & 1:
                far_end[undo[e, 0]], far_end[undo[e, 1]] = u, v
                held[u], held[v], due[u], due[v] = held[u] - 1, held[v] - 1, due[u] + must, due[v] + must
                used ^= 1 << e
            live[u], live[v] = live[u] - 1, live[v] - 1
            if not must and min(live[u], live[v]) >= 2:
                e += 1
        else:
            live[u], live[v] = live[u] + 1, live[v] + 1
            tried[e], e = 0, e - 1
    return m, -1


@kernel
def _is_new(rows: Array, last: int) -> bool:
    for row in range(last):
        i = 0
        while i < rows.shape[1] and rows[row, i] == rows[last, i]:
            i += 1
        if i == rows.shape[1]:
            return False
    return True

"""Min-fill elimination for `auto`. Unlike goatd's, it can pause, and it gives up as soon as it is too wide.

Eliminating a vertex joins its neighbours to each other, and its *fill* is the number of edges that this adds.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.dp.decomposition import Plan, plan_of_bags
from hcma.runtime.arrays import Array, Ints, stable_order
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import dual_kernel, inner_kernel, lean_kernel, stopped
from hcma.runtime.stopping import stoppable

_DEGREE, _FILL, _HEAD, _PLACE, _SALT = range(5)  # of a vertex; its place in the order is -1 until it goes
_FAR, _NEXT = range(2)  # of an edge's end, in its vertex's list
_NEVER = 2**62


class _State(NamedTuple):
    vertex: Ints
    end: Ints  # row 0 ends each list, and counts the rows in use
    pairs: Ints  # an open-addressed set of the edges
    best: Ints  # a tournament tree over the vertices' keys
    width: int


def narrow_plan(graph: Graph, width: int, seed: int, deadline: Deadline) -> Plan | None:
    """A plan of at most this width if the graph is connected, and the ties that `seed` breaks allow one."""
    n = graph.n
    if graph.m > width * n:  # no graph of that width has so many edges
        return None
    vertex = np.zeros((n, 5), np.int64)
    vertex[:, _PLACE], vertex[:, _SALT] = -1, np.random.default_rng(seed).permutation(n)
    bounds, members = stoppable(_eliminate, deadline, vertex, graph.edges, width)
    if not len(members) or np.diff(bounds[:-1]).min() < 2:  # each part ends with a lone vertex
        return None
    # A bag hangs on that of its next vertex to go.
    place = vertex[members, _PLACE]
    place[bounds[:-1]] = n
    parent = np.minimum.reduceat(place, bounds[:-1])[:-1]
    start = np.concatenate([[0], np.bincount(parent, minlength=n).cumsum()])
    return plan_of_bags(graph, bounds, members, start, stable_order(parent), stars=True)


@dual_kernel
def _eliminate(vertex: Ints, edges: Ints, width: int, stop: Array) -> tuple[Ints, Ints]:
    """Bag i is `members[bounds[i]:bounds[i + 1]]`, and starts with the vertex that goes. Empty on failure."""
    n, room = len(vertex), 3 * len(edges) + width * width
    bounds, by_salt = np.zeros(n + 1, np.int64), np.empty(n, np.int64)
    for v in range(n):
        by_salt[vertex[v, _SALT]] = v
    while True:  # once more if the edges outgrow their room
        buckets = 4
        while buckets < 2 * room:
            buckets *= 2
        state = _State(
            vertex, np.empty((2 * room + 1, 2), np.int64), np.full(buckets, -1), np.full(2 * n, _NEVER), width
        )
        members = np.empty(n + room, np.int64)
        gone = _run(state, edges, by_salt, bounds, members, stop)
        if gone >= 0:
            return bounds, members[: bounds[n] * (gone == n)]
        room *= 3


@lean_kernel
def _run(state: _State, edges: Ints, by_salt: Ints, bounds: Ints, members: Ints, stop: Array) -> int:
    """The number of vertices eliminated, or -1 for lack of room."""
    vertex, end, _, best, width = state
    n, end[0, 0] = len(vertex), 1
    for v in range(n):
        vertex[v, _DEGREE] = vertex[v, _FILL] = vertex[v, _HEAD] = 0
        vertex[v, _PLACE] = -1
    for e in range(len(edges)):
        if stopped(stop):
            return 0
        _add(state, edges[e, 0], edges[e, 1], False)
    for v in range(n):
        _rank(state, v)
    for i in range(n):
        if best[1] == _NEVER or stopped(stop):
            return i
        if end[0, 0] + width * width > len(end):
            return -1
        v, first = by_salt[best[1] & 0xFFFFFFFF], bounds[i] + 1
        members[first - 1], last, at = v, first, vertex[v, _HEAD]
        while at:
            if vertex[end[at, _FAR], _PLACE] < 0:
                members[last], last = end[at, _FAR], last + 1
            at = end[at, _NEXT]
        for a in range(first, last):
            for b in range(first, a if vertex[v, _FILL] else first):
                _add(state, members[a], members[b], True)
        vertex[v, _PLACE], bounds[i + 1] = i, last
        for a in range(first - 1, last):
            w = members[a]
            vertex[w, _FILL] -= vertex[w, _DEGREE] - (last - first)
            vertex[w, _DEGREE] -= 1
            _rank(state, w)
    return n


@inner_kernel
def _add(state: _State, u: int, v: int, ranked: bool) -> None:
    """Add an edge if it is new, and keep all fills right."""
    vertex, end, pairs = state.vertex, state.end, state.pairs
    bucket = _bucket(pairs, u, v)
    if pairs[bucket] >= 0:
        return
    pairs[bucket] = min(u, v) << 32 | max(u, v)
    if vertex[u, _DEGREE] > vertex[v, _DEGREE]:
        u, v = v, u
    common, before, at = 0, 0, vertex[u, _HEAD]
    while at:
        w = end[at, _FAR]
        if vertex[w, _PLACE] >= 0 and before:
            end[before, _NEXT] = end[at, _NEXT]
        else:
            before = at
            if vertex[w, _PLACE] < 0 and pairs[_bucket(pairs, w, v)] >= 0:
                common += 1
                vertex[w, _FILL] -= 1
                if ranked:
                    _rank(state, w)
        at = end[at, _NEXT]
    for near, far in (u, v), (v, u):
        at = end[0, 0]
        end[at, _FAR], end[at, _NEXT], end[0, 0] = far, vertex[near, _HEAD], at + 1
        vertex[near, _HEAD] = at
        vertex[near, _FILL] += vertex[near, _DEGREE] - common
        vertex[near, _DEGREE] += 1


@inner_kernel
def _bucket(pairs: Ints, u: int, v: int) -> int:
    key = min(u, v) << 32 | max(u, v)
    at = (key * 0x2545F4914F6CDD1D >> 32) & (len(pairs) - 1)
    while pairs[at] >= 0 and pairs[at] != key:
        at = (at + 1) & (len(pairs) - 1)
    return at


@inner_kernel
def _rank(state: _State, v: int) -> None:
    """The least fill goes first, then the least degree, then the least salt."""
    vertex, best = state.vertex, state.best
    key = (vertex[v, _FILL] << 8 | vertex[v, _DEGREE]) << 32 | vertex[v, _SALT]
    if vertex[v, _PLACE] >= 0 or vertex[v, _DEGREE] > state.width:
        key = _NEVER
    at = len(vertex) + v
    while at and best[at] != key:
        best[at] = key
        key, at = min(key, best[at ^ 1]), at >> 1

"""Tree decompositions by min-fill elimination, in a form that can pause and that gives up early.

To eliminate a vertex is to remove it and join its neighbours to each other. Its *fill* is the number of edges
that this adds. The heuristic always eliminates a vertex of least fill, and that vertex with its neighbours
is a bag (Bodlaender and Koster, "Treewidth computations I. Upper bounds", 2010).

The strategy `auto` uses this and not goatd's version, which can neither wait for its next turn nor stop as
soon as the decomposition is too wide.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.dp.decomposition import Bags, Plan, plan_of_bags
from hcma.runtime.arrays import Array, Ints, stable_order
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import dual_kernel, inner_kernel, lean_kernel, stopped
from hcma.runtime.stopping import stoppable

_DEGREE, _FILL, _FIRST_LINK, _POSITION, _TIE_BREAK = range(5)
_NEIGHBOUR, _NEXT_LINK = range(2)
_NOT_ELIGIBLE = 2**62
_OUT_OF_ROOM = -1


class _State(NamedTuple):
    """The graph as the elimination has left it so far.

    - `vertex[v]` holds v's degree, its fill, the first link of its list of neighbours, its position in the
      order of elimination (-1 while it remains), and a random number that no other vertex has.
    - `links[i]` holds a neighbour and the next link. Link 0 ends every list, and `links[0, 0]` counts the
      links in use. A list may still name eliminated vertices.
    - `edge_set` is a hash table of the edges, with open addressing and -1 for an empty bucket.
    - `queue` is a tournament tree: `queue[n + v]` is v's priority, and `queue[i]` is the lesser of
      `queue[2 * i]` and `queue[2 * i + 1]`. So `queue[1]` is the priority of the vertex that goes next.
    - `width` is the most neighbours that a vertex may have when it is eliminated.
    """

    vertex: Ints
    links: Ints
    edge_set: Ints
    queue: Ints
    width: int


def narrow_plan(graph: Graph, width: int, seed: int, deadline: Deadline) -> Plan | None:
    """Return a plan of at most this width, or None if none is found or the graph is disconnected.

    `seed` breaks the ties between vertices, so another seed may succeed.
    """
    n = graph.n
    if graph.m > width * n:  # no graph of that width has so many edges
        return None
    vertex = np.zeros((n, 5), np.int64)
    vertex[:, _TIE_BREAK] = np.random.default_rng(seed).permutation(n)
    bounds, members = stoppable(_eliminate, deadline, vertex, graph.edges, width)
    if len(members) == 0:
        return None
    if np.diff(bounds[:-1]).min() < 2:  # only the last vertex of a component is alone in its bag
        return None

    # The parent of a bag is the bag of whichever other member is eliminated first.
    position = vertex[members, _POSITION]
    position[bounds[:-1]] = n
    parent = np.minimum.reduceat(position, bounds[:-1])[:-1]
    start = np.concatenate([[0], np.bincount(parent, minlength=n).cumsum()])
    return plan_of_bags(graph, Bags(bounds, members, start, stable_order(parent)), edges_first=True)


@dual_kernel
def _eliminate(vertex: Ints, edges: Ints, width: int, stop: Array) -> tuple[Ints, Ints]:
    """Return the `bounds` and `members` of the bags. `members` is empty if the elimination did not finish.

    Each bag begins with the vertex that it eliminates.
    """
    n = len(vertex)
    bounds = np.zeros(n + 1, np.int64)
    by_tie_break = np.empty(n, np.int64)
    for v in range(n):
        by_tie_break[vertex[v, _TIE_BREAK]] = v

    most_edges = 3 * len(edges) + width * width
    while True:
        buckets = 4
        while buckets < 2 * most_edges:
            buckets *= 2
        links = np.empty((2 * most_edges + 1, 2), np.int64)
        state = _State(vertex, links, np.full(buckets, -1), np.full(2 * n, _NOT_ELIGIBLE), width)
        members = np.empty(n + most_edges, np.int64)
        eliminated = _eliminate_in(state, edges, by_tie_break, bounds, members, stop)
        if eliminated != _OUT_OF_ROOM:
            length = bounds[n] if eliminated == n else 0
            return bounds, members[:length]
        most_edges *= 3


@lean_kernel
def _eliminate_in(
    state: _State, edges: Ints, by_tie_break: Ints, bounds: Ints, members: Ints, stop: Array
) -> int:
    """Fill `bounds` and `members`. Return the number of vertices eliminated, or _OUT_OF_ROOM."""
    vertex, links, _, queue, width = state
    n = len(vertex)
    links[0, 0] = 1
    for v in range(n):
        vertex[v, _DEGREE] = vertex[v, _FILL] = vertex[v, _FIRST_LINK] = 0
        vertex[v, _POSITION] = -1
    for row in range(len(edges)):
        if stopped(stop):
            return 0
        _add_edge(state, edges[row, 0], edges[row, 1], False)
    for v in range(n):
        _update_priority(state, v)

    for position in range(n):
        if queue[1] == _NOT_ELIGIBLE or stopped(stop):
            return position
        if links[0, 0] + width * width > len(links):
            return _OUT_OF_ROOM

        # The bag is v, and then its remaining neighbours in `members[first:end]`.
        v = by_tie_break[queue[1] & 0xFFFFFFFF]
        members[bounds[position]] = v
        first = end = bounds[position] + 1
        link = vertex[v, _FIRST_LINK]
        while link:
            if vertex[links[link, _NEIGHBOUR], _POSITION] < 0:
                members[end] = links[link, _NEIGHBOUR]
                end += 1
            link = links[link, _NEXT_LINK]
        bounds[position + 1] = end

        for i in range(first, end):
            if vertex[v, _FILL]:
                for j in range(first, i):
                    _add_edge(state, members[i], members[j], True)

        # A neighbour's fill loses the pairs of v with a vertex outside the bag.
        vertex[v, _POSITION] = position
        for i in range(first - 1, end):
            w = members[i]
            vertex[w, _FILL] -= vertex[w, _DEGREE] - (end - first)
            vertex[w, _DEGREE] -= 1
            _update_priority(state, w)
    return n


@inner_kernel
def _add_edge(state: _State, u: int, v: int, update_queue: bool) -> None:
    """Add the edge u-v if it is new, and correct the fill of u, v and their common neighbours."""
    vertex, links, edge_set, _, _ = state
    bucket = _bucket_of(edge_set, u, v)
    if edge_set[bucket] >= 0:
        return
    edge_set[bucket] = min(u, v) << 32 | max(u, v)

    # Walk the shorter list of neighbours, and unlink eliminated vertices on the way.
    if vertex[u, _DEGREE] > vertex[v, _DEGREE]:
        u, v = v, u
    common = previous = 0
    link = vertex[u, _FIRST_LINK]
    while link:
        w = links[link, _NEIGHBOUR]
        is_eliminated = vertex[w, _POSITION] >= 0
        if is_eliminated and previous:
            links[previous, _NEXT_LINK] = links[link, _NEXT_LINK]
        else:
            previous = link
        if not is_eliminated and edge_set[_bucket_of(edge_set, w, v)] >= 0:
            common += 1
            vertex[w, _FILL] -= 1
            if update_queue:
                _update_priority(state, w)
        link = links[link, _NEXT_LINK]

    for near, far in (u, v), (v, u):
        link = links[0, 0]
        links[0, 0] += 1
        links[link, _NEIGHBOUR] = far
        links[link, _NEXT_LINK] = vertex[near, _FIRST_LINK]
        vertex[near, _FIRST_LINK] = link
        vertex[near, _FILL] += vertex[near, _DEGREE] - common
        vertex[near, _DEGREE] += 1


@inner_kernel
def _bucket_of(edge_set: Ints, u: int, v: int) -> int:
    """Return the bucket that holds the edge u-v, or the empty one where it belongs."""
    key = min(u, v) << 32 | max(u, v)
    mask = len(edge_set) - 1
    bucket = (key * 0x2545F4914F6CDD1D >> 32) & mask
    while edge_set[bucket] >= 0 and edge_set[bucket] != key:
        bucket = (bucket + 1) & mask
    return bucket


@inner_kernel
def _update_priority(state: _State, v: int) -> None:
    """Enter v's priority in the queue: the least fill goes first, then the least degree, then by chance."""
    vertex, _, _, queue, width = state
    priority = vertex[v, _FILL] << 8 | vertex[v, _DEGREE]
    priority = priority << 32 | vertex[v, _TIE_BREAK]
    if vertex[v, _POSITION] >= 0 or vertex[v, _DEGREE] > width:
        priority = _NOT_ELIGIBLE
    node = len(vertex) + v
    while node and queue[node] != priority:
        queue[node] = priority
        priority = min(priority, queue[node ^ 1])
        node >>= 1

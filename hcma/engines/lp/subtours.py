"""Finds the sets of vertices whose subtour cut a fractional point violates.

The point gives each edge a value x, and each vertex a value y that says how often the cycle visits it. For
a Hamiltonian cycle every y is 1. A cycle that visits a root and another vertex v crosses the boundary of
every set that holds v but not the root at least twice. So a set is *light*, and its cut may be violated, if
the x of the edges that leave it sum to less than 2 y[v].

Light sets are found by maximum flows with the capacities x. At first the root is the only sink. Each vertex
in turn tries to send 2 y[v] to the sinks along shortest augmenting paths. If it cannot, the vertices that it
still reaches are a light set. It then becomes a sink itself, as in Hao and Orlin's algorithm for a minimum
cut (Journal of Algorithms 17, 1994), so that the later paths are short.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Adjacency, Graph, adjacency
from hcma.engines.lp.highs import TOLERANCE
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import RUN, Deadline
from hcma.runtime.kernels import dual_kernel, inner_kernel, lean_kernel, stopped
from hcma.runtime.stopping import stoppable

# A cut that is violated by less than this is not worth a row of the programme.
MIN_VIOLATION = 0.02

# With at most this many edges, the flows end too soon to be worth a thread that the deadline can stop.
_BRIEF_EDGES = 20_000


class VertexSets(NamedTuple):
    """Sets of vertices, which may overlap. The vertex `member[i]` is in the set numbered `owner[i]`.

    The sets are numbered from 0 to `size` - 1, and `owner` is in ascending order.
    """

    owner: Ints
    member: Ints
    size: int


class Incidences(NamedTuple):
    """The edges at the members of some sets. An edge inside a set is listed from both of its ends.

    Entry i is the edge `edge[i]` from the member `vertex[i]` of the set `owner[i]` to `neighbour[i]`.
    """

    owner: Ints
    vertex: Ints
    neighbour: Ints
    edge: Ints
    is_inside: Bools


def incidences(graph: Graph, sets: VertexSets) -> Incidences:
    """List the edges at the members of each set, and say which of them stay inside it."""
    start, neighbours, edges = adjacency(graph)

    # `places` is the concatenation of the members' ranges in the adjacency arrays.
    first = start[sets.member]
    degree = start[sets.member + 1] - first
    listed_before = degree.cumsum() - degree
    places = np.arange(degree.sum()) + np.repeat(first - listed_before, degree)

    owner = np.repeat(sets.owner, degree)
    neighbour = neighbours[places]
    is_inside = np.isin(owner * graph.n + neighbour, sets.owner * graph.n + sets.member)
    return Incidences(owner, np.repeat(sets.member, degree), neighbour, edges[places], is_inside)


def light_sets(
    graph: Graph, x: Array, y: Array, root: int, sources: Ints, deadline: Deadline
) -> tuple[VertexSets, Ints]:
    """Light sets without the root, and for each the source v whose 2 y[v] cannot leave it.

    The sources are tried in the order given. If one of them lies in a light set, some light set is found.
    """
    start, neighbour, edge = adjacency(graph)
    is_used = x[edge] > TOLERANCE
    used_before = np.append(0, is_used.cumsum())
    support = Adjacency(used_before[start], neighbour[is_used], edge[is_used])

    flow = _Flow(
        capacity=x,
        amount=np.zeros(graph.m),
        source_of=np.full(graph.m, -1),
        is_sink=np.zeros(graph.n, np.bool_),
        queue=np.zeros(graph.n, np.int64),
        reached_in=np.zeros(graph.n, np.int64),
        parent=np.zeros(graph.n, np.int64),
        parent_edge=np.zeros(graph.n, np.int64),
    )

    arguments = (support, flow, y, root, sources)
    if graph.m <= _BRIEF_EDGES:
        owner, member, blocked = _light_sets(*arguments, np.full(1, RUN, np.int8))
    else:
        owner, member, blocked = stoppable(_light_sets, deadline, *arguments)

    return VertexSets(owner, member, len(blocked)), blocked


class _Flow(NamedTuple):
    """The flow from one source, and the breadth-first search for its next augmenting path."""

    capacity: Array  # of each edge, in either direction
    amount: Array  # on each edge, from its lower vertex to its higher one
    source_of: Ints  # the source that an edge's amount belongs to; for another source the amount is 0
    is_sink: Bools
    queue: Ints  # the vertices that the search has reached, in order
    reached_in: Ints  # for each vertex, the number of the last search that reached it
    parent: Ints  # the vertex from which it was reached,
    parent_edge: Ints  # and by which edge


@dual_kernel
def _light_sets(
    support: Adjacency, flow: _Flow, y: Array, root: int, sources: Ints, stop: Array
) -> tuple[Ints, Ints, Ints]:
    """Returns `owner` and `member` of the light sets, and the source that was blocked in each."""
    flow.is_sink[root] = True
    searches = 0

    # The comprehensions give numba the type of these empty lists.
    owner = [0 for _ in range(0)]
    member = [0 for _ in range(0)]
    blocked = [0 for _ in range(0)]
    is_in_a_set = np.zeros(len(y), np.bool_)

    for source in sources:
        if stopped(stop):
            break
        if flow.is_sink[source] or is_in_a_set[source]:  # a member would give much the same set again
            continue

        unsent = 2 * y[source]
        while unsent > MIN_VIOLATION:
            searches += 1
            sink, reached = _nearest_sink(support, flow, source, searches)
            if sink >= 0:
                unsent -= _augment(flow, source, sink, unsent)
                continue

            for v in flow.queue[:reached]:
                owner.append(len(blocked))
                member.append(v)
                is_in_a_set[v] = True
            blocked.append(source)
            break

        flow.is_sink[source] = True

    return np.array(owner, np.int64), np.array(member, np.int64), np.array(blocked, np.int64)


@lean_kernel
def _nearest_sink(support: Adjacency, flow: _Flow, source: int, search: int) -> tuple[int, int]:
    """Search along edges with spare capacity. Returns a sink or -1, and the number of vertices reached."""
    flow.queue[0] = source
    flow.reached_in[source] = search
    reached = 1
    done = 0
    sink = -1

    while done < reached and sink < 0:
        v = flow.queue[done]
        done += 1

        for i in range(support.start[v], support.start[v + 1]):
            w = support.neighbour[i]
            edge = support.edge[i]
            if flow.source_of[edge] != source:
                flow.source_of[edge] = source
                flow.amount[edge] = 0

            if flow.reached_in[w] != search and _spare_capacity(flow, edge, v, w) > TOLERANCE:
                flow.reached_in[w] = search
                flow.parent[w] = v
                flow.parent_edge[w] = edge
                flow.queue[reached] = w
                reached += 1
                if flow.is_sink[w]:
                    sink = w

    return sink, reached


@lean_kernel
def _augment(flow: _Flow, source: int, sink: int, wanted: float) -> float:
    """Send as much of `wanted` as fits along the path that the search found. Returns the amount sent."""
    sent = wanted
    v = sink
    while v != source:
        sent = min(sent, _spare_capacity(flow, flow.parent_edge[v], flow.parent[v], v))
        v = flow.parent[v]

    v = sink
    while v != source:
        flow.amount[flow.parent_edge[v]] += sent if flow.parent[v] < v else -sent
        v = flow.parent[v]

    return sent


@inner_kernel
def _spare_capacity(flow: _Flow, edge: int, tail: int, head: int) -> float:
    """How much more the edge can carry from `tail` to `head`."""
    carried = flow.amount[edge] if tail < head else -flow.amount[edge]
    return float(flow.capacity[edge] - carried)

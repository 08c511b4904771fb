"""Finds the edges whose use follows from that of another edge, and gives each such group one variable.

To *probe* an edge is to follow what it implies, first if it is used and then if it is not. The rules are
that each vertex has two edges, and that no edge closes a short cycle. They say nothing about a hub. Then:

- an edge that comes out differently in the two cases is equal or opposite to the probed one;
- an edge that comes out the same in both is settled;
- if one case is impossible, all that the other implies is settled.

This is probing as in the presolve of integer programming (Savelsbergh, 1994).
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Adjacency, adjacency
from hcma.engines.obstacles.parts import parts
from hcma.engines.presolve.hubs import Network
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import dual_kernel, inner_kernel, lean_kernel, stopped
from hcma.runtime.stopping import stoppable

# Probing may decide so many edges for each edge of the network, and so many more for each that it explains.
# So it ends early where it finds little.
_EFFORT_PER_EDGE = 10
_EFFORT_PER_FINDING = 25

_UNUSED = 0
_USED = 1
_OPEN = 2


class Substitution(NamedTuple):
    """Edge e has the value `offset[e] + sign[e] * x[variable[e]]`, where x holds the variables, each 0 or 1.

    The sign of a settled edge is 0. The variables are numbered from 0, in the order of their first edges, and
    each is equal to its first edge. `probes` are the edges whose probes showed all this.
    """

    variable: Ints
    sign: Ints
    offset: Ints
    size: int
    probes: Ints

    def edge_values(self, x: Array) -> Array:
        values: Array = self.offset + self.sign * x[self.variable]
        return values


def promising_edges(network: Network) -> Ints:
    """The edges that are worth a probe.

    To use an edge implies something only if an end then has both its edges, and to leave it out only if an
    end can then spare no other. A probe needs both, unless an end can spare no edge at all.
    """
    graph = network.graph
    state = _start(network)
    hubs = np.full(len(network.hubs), graph.m)  # a hub takes and spares any number of edges
    lacking = np.append(state.lacking, hubs)[graph.edges].min(axis=1)
    spare = np.append(state.spare, hubs)[graph.edges].min(axis=1)
    return np.flatnonzero(~graph.forced & (((lacking == 1) & (spare == 1)) | (spare == 0)))


def substitution(network: Network, edges: Ints, deadline: Deadline) -> Substitution | None:
    """Probe these edges. Returns None if the findings contradict each other, or leave no variable."""
    graph = network.graph
    states = (_start(network), _start(network), _start(network))
    arguments = (adjacency(graph), graph.edges, states, edges, _EFFORT_PER_EDGE * graph.m)
    probes, equal_pairs = stoppable(_probe_all, deadline, *arguments)

    # The statement 2e + 1 says that edge e is used, and 2e that it is not. "Edge" m is always used.
    always = 2 * graph.m + 1
    forced = 2 * np.flatnonzero(graph.forced) + 1
    forced_pairs = np.column_stack([forced, np.full_like(forced, always)])
    pairs = np.concatenate([equal_pairs.reshape(-1, 2), forced_pairs])
    group = parts(always + 1, np.concatenate([pairs, pairs ^ 1]))
    if (group[::2] == group[1::2]).any():
        return None

    first_of_group = np.full(len(group), always)
    np.minimum.at(first_of_group, group, np.arange(len(group)))
    group_of_edge = group[1:always:2]
    first_edge, is_equal = np.divmod(first_of_group[group_of_edge], 2)

    is_always_used = group_of_edge == group[always]
    is_open = ~is_always_used & (group_of_edge != group[always - 1])
    if not is_open.any():
        return None

    is_first = is_open & (first_edge == np.arange(graph.m))
    return Substitution(
        variable=np.where(is_open, is_first.cumsum()[first_edge] - 1, 0),
        sign=np.where(is_open, 2 * is_equal - 1, 0),
        offset=np.where(is_open, 1 - is_equal, is_always_used),
        size=int(is_first.sum()),
        probes=probes,
    )


class _State(NamedTuple):
    """What is known in one case of a probe. The used edges form paths, and a lone vertex is a path too."""

    value: Ints  # of each edge: _UNUSED, _USED or _OPEN
    lacking: Ints  # for each vertex but the hubs: how many more edges it needs,
    spare: Ints  # and how many of its open edges it can do without
    far_end: Ints  # for the end of a path: its other end, or -1 if that is a hub,
    length: Ints  # and the number of its vertices
    decided: Ints  # the edges that this case has decided, in order,
    decided_count: Ints  # and in its only entry, how many those are


def _start(network: Network) -> _State:
    """The state in which only the forced edges are decided."""
    graph = network.graph
    n = network.piece.n
    forced = graph.edges[graph.forced]
    forced_count = np.bincount(forced.ravel(), minlength=n)

    far_end = np.arange(n)
    far_end[forced] = forced[:, ::-1]
    return _State(
        value=np.where(graph.forced, _USED, _OPEN),
        lacking=2 - forced_count,
        spare=np.bincount(graph.edges.ravel(), minlength=n)[:n] - 2,
        far_end=far_end,
        length=1 + forced_count,
        decided=np.empty(graph.m, np.int64),
        decided_count=np.zeros(1, np.int64),
    )


@dual_kernel
def _probe_all(
    graph: Adjacency, ends: Ints, states: tuple[_State, _State, _State], edges: Ints, effort: int, stop: Array
) -> tuple[Ints, Ints]:
    """Returns the probes that showed something, and the pairs of equal statements as one flat array.

    The three states are alike at first. One stays as it is, and the others serve the two cases of a probe.
    """
    start, if_unused, if_used = states
    always = 2 * len(ends) + 1
    is_explained = start.value != _OPEN

    # The comprehensions give numba the type of these empty lists.
    probes = [0 for _ in range(0)]
    pairs = [0 for _ in range(0)]

    for probe in edges:
        if effort < 0 or stopped(stop):
            break
        if is_explained[probe]:
            continue

        can_be_unused = _follow(graph, ends, if_unused, probe, _UNUSED)
        can_be_used = _follow(graph, ends, if_used, probe, _USED)
        effort -= if_unused.decided_count[0] + if_used.decided_count[0]
        known = len(pairs)

        # The other case stands in for an impossible one. If both are, it is left to a search to show that.
        if can_be_used or can_be_unused:
            without = if_unused if can_be_unused else if_used
            within = if_used if can_be_used else if_unused
            for e in within.decided[: within.decided_count[0]]:
                is_settled = without.value[e] == within.value[e]
                if is_settled or (without.value[e] != _OPEN and e != probe):
                    pairs.append(2 * e + within.value[e])
                    pairs.append(always if is_settled else 2 * probe + 1)
                    if not is_explained[e]:
                        is_explained[e] = True
                        effort += _EFFORT_PER_FINDING

        if len(pairs) > known:
            probes.append(probe)
        _undo(ends, if_unused, start)
        _undo(ends, if_used, start)

    return np.array(probes, np.int64), np.array(pairs, np.int64)


@lean_kernel
def _follow(graph: Adjacency, ends: Ints, state: _State, probe: int, value: int) -> bool:
    """Give the probed edge a value, and decide all that follows. Returns False at a contradiction."""
    n = len(state.spare)
    _decide(state, probe, value)

    done = 0
    while done < state.decided_count[0]:
        e = state.decided[done]
        done += 1
        is_used = state.value[e] == _USED
        left = state.lacking if is_used else state.spare

        for v in (ends[e, 0], ends[e, 1]):
            if v < n:
                left[v] -= 1
                if left[v] < 0:
                    return False
                if left[v] == 0:
                    for i in range(graph.start[v], graph.start[v + 1]):
                        _decide(state, graph.edge[i], _UNUSED if is_used else _USED)

        if is_used and not _join_paths(graph, state, ends[e, 0], ends[e, 1]):
            return False

    return True


@inner_kernel
def _join_paths(graph: Adjacency, state: _State, u: int, v: int) -> bool:
    """Use an edge from u to v, of which only v may be a hub. Returns False if it closes a short cycle."""
    n = len(state.spare)
    a = state.far_end[u]
    if a == v:
        return bool(state.length[u] == n)

    b = state.far_end[v] if v < n else -1
    if a >= 0:
        state.far_end[a] = b
    if b >= 0:
        state.far_end[b] = a
    if a < 0 or b < 0:
        return True

    length = state.length[u] + state.length[v]
    state.length[a] = state.length[b] = length
    if length < n:
        # An edge between the two ends would close a short cycle. It is sought at the end with fewer edges.
        if graph.start[a + 1] - graph.start[a] > graph.start[b + 1] - graph.start[b]:
            a, b = b, a
        for i in range(graph.start[a], graph.start[a + 1]):
            if graph.neighbour[i] == b:
                _decide(state, graph.edge[i], _UNUSED)
    return True


@inner_kernel
def _decide(state: _State, e: int, value: int) -> None:
    if state.value[e] == _OPEN:
        state.value[e] = value
        state.decided[state.decided_count[0]] = e
        state.decided_count[0] += 1


@lean_kernel
def _undo(ends: Ints, state: _State, start: _State) -> None:
    """Return to the start. Only the ends of decided edges, and their forced neighbours, have changed."""
    for i in range(state.decided_count[0]):
        e = state.decided[i]
        state.value[e] = _OPEN
        for end in (ends[e, 0], ends[e, 1]):
            if end < len(start.spare):
                for v in (end, start.far_end[end]):
                    state.lacking[v] = start.lacking[v]
                    state.spare[v] = start.spare[v]
                    state.far_end[v] = start.far_end[v]
                    state.length[v] = start.length[v]
    state.decided_count[0] = 0

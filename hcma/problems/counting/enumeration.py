"""A depth-first search that meets each Hamiltonian cycle once, in memory that is linear in the graph.

Each edge is open, taken or dropped. The search chooses an open edge, and explores first the cycles that take
it and then those that drop it. After each choice it propagates three rules, as in Rubin's search (1974):

- a vertex with two taken edges drops its other edges;
- a vertex with only two edges left takes both;
- an edge that would close a path into a short cycle is dropped.

The *depth* is the number of choices whose second branch is still to come. *Level* k is the subproblem in
which the search made its choice number k, counting from 0. Each level lies within the one before.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.core.questions.constraints import restricted
from hcma.problems.counting.sweeps import sweeps
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import inner_kernel, lean_kernel

_OPEN, _TAKEN, _DROPPED = range(3)

# The columns of `_State.levels`, and the entries of `_State.counters`.
_TRAIL_BEFORE, _CHOSEN_EDGE, _FIRST_UNFINISHED, _FOUND_BEFORE = range(4)
_DEPTH, _TRAIL_SIZE, _TRAIL_TO_KEEP, _PENDING_SIZE, _TAKEN_EDGES, _BARREN_LEVEL, _FOUND = range(7)

# The search branches at one of this many vertices of the sweep, from the first unfinished one on.
_WINDOW = 128

# One call ends after about this many steps, or when its cycles have this many vertices in all.
_STEPS_PER_CALL = 400_000
_VERTICES_PER_BATCH = 2**17


class _State(NamedTuple):
    """All that the search knows.

    Attributes
    ----------
    start, neighbour, edge, ends
        The graph's `Adjacency`, and the two ends of each edge.
    sweep
        An order of the vertices from one side of the graph to the other. Choices follow it, and so stay near
        each other.
    taken_degree, open_degree
        For each vertex, the numbers of its taken and of its open edges.
    far_end
        For each end of a path of taken edges, the other end. A vertex on no path is its own far end.
    links
        For each vertex, the XOR of its neighbours along taken edges. One neighbour gives the other.
    place
        For each vertex, its place on the last cycle. The search tries the edges of that cycle first.
    status
        For each edge, whether it is open, taken or dropped.
    trail
        The decided edges, in order. A row has the edge, and the far ends that its two ends had before.
    levels
        A row for each level: the size of the trail before its choice, the chosen edge, the place in the sweep
        of the first vertex that lacks an edge, and the number of cycles found before the choice.
    pending
        A stack of decisions that are still to be made: e to take edge e, and ~e to drop it.
    counters
        What must last from one call to the next. A call first cuts the trail back to `_TRAIL_TO_KEEP`.
    """

    start: Ints
    neighbour: Ints
    edge: Ints
    ends: Ints
    sweep: Ints
    taken_degree: Ints
    open_degree: Ints
    far_end: Ints
    links: Ints
    place: Ints
    status: Ints
    trail: Ints
    levels: Ints
    pending: Ints
    counters: Ints


class Enumeration:
    """The search of one graph, which can be paused, inspected and helped.

    `subproblem`, `found_within`, `abandon` and `follow` may be used only after an `advance` that gave no
    cycle, and only for levels up to `barren_level`.
    """

    def __init__(self, graph: Graph, steps_per_call: int = _STEPS_PER_CALL) -> None:
        """Set up the search, with the forced edges and those at vertices of degree 2 waiting to be taken."""
        self._graph = graph
        self._steps_per_call = steps_per_call

        degree = degrees(graph)
        start, neighbour, edge = adjacency(graph)
        self._state = _State(
            start=start,
            neighbour=neighbour,
            edge=edge,
            ends=graph.edges,
            sweep=next(sweeps(graph)),
            taken_degree=np.zeros(graph.n, np.int64),
            open_degree=degree.copy(),
            far_end=np.arange(graph.n),
            links=np.zeros(graph.n, np.int64),
            place=np.zeros(graph.n, np.int64),
            status=np.full(graph.m, _OPEN),
            trail=np.zeros((graph.m, 3), np.int64),
            levels=np.zeros((graph.n + 1, 4), np.int64),
            pending=np.zeros(5 * graph.m + graph.n + 1, np.int64),
            counters=np.zeros(7, np.int64),
        )

        needed = np.flatnonzero(graph.forced | (degree[graph.edges] == 2).any(axis=1))
        self._state.pending[: len(needed)] = needed
        self._state.counters[_PENDING_SIZE] = len(needed)
        if degree.min() < 2:
            self._state.counters[_DEPTH] = -1

    @property
    def is_exhausted(self) -> bool:
        return bool(self._state.counters[_DEPTH] < 0)

    @property
    def barren_level(self) -> int:
        """The first level, and so the largest subproblem, that has given no cycle yet."""
        return int(self._state.counters[_BARREN_LEVEL])

    def advance(self, most: int) -> Ints:
        """Search for a few milliseconds, and return up to `most` new cycles, one in each row."""
        n = self._graph.n
        cycles = np.empty((min(most, 1 + _VERTICES_PER_BATCH // n), n), np.int64)
        found = _advance(self._state, cycles, self._steps_per_call)
        return cycles[:found]

    def subproblem(self, level: int) -> Graph:
        """Return a graph whose cycles are those of a level."""
        state = self._state
        if not state.counters[_FOUND]:
            # No branch that was left had a cycle. The whole graph shows structure that choices may hide.
            return self._graph

        decided = state.trail[: state.levels[level, _TRAIL_BEFORE], 0]
        is_taken = state.status[decided] == _TAKEN
        return restricted(self._graph, decided[is_taken], decided[~is_taken])

    def found_within(self, level: int) -> int:
        """Return how many cycles of a level have been found."""
        return int(self._state.counters[_FOUND] - self._state.levels[level, _FOUND_BEFORE])

    def abandon(self, level: int) -> None:
        """Leave a level that is known to have no more cycles, by dropping the edge that led to it."""
        state = self._state
        parent = level - 1
        state.counters[_DEPTH] = parent
        state.counters[_BARREN_LEVEL] = parent
        state.counters[_TRAIL_TO_KEEP] = state.levels[parent, _TRAIL_BEFORE]
        state.pending[0] = ~state.levels[parent, _CHOSEN_EDGE]
        state.counters[_PENDING_SIZE] = 1

    def follow(self, cycle: Ints) -> None:
        """Begin the barren level again, and go straight to this cycle of it."""
        state = self._state
        state.counters[_DEPTH] = self.barren_level
        state.counters[_TRAIL_TO_KEEP] = state.levels[self.barren_level, _TRAIL_BEFORE]
        state.counters[_PENDING_SIZE] = 0
        state.place[cycle] = np.arange(len(cycle))


@lean_kernel
def _advance(state: _State, cycles: Ints, step_limit: int) -> int:
    """Search until `cycles` is full, the steps are used up or the search is over. Returns the rows filled."""
    counters = state.counters
    levels = state.levels
    n = len(state.sweep)

    # These are kept in variables during the call, which is faster.
    depth = counters[_DEPTH]
    trail_size = counters[_TRAIL_SIZE]
    trail_to_keep = counters[_TRAIL_TO_KEEP]
    pending_size = counters[_PENDING_SIZE]
    taken = counters[_TAKEN_EDGES]

    found = 0
    steps = 0
    while depth >= 0 and found < len(cycles):
        taken -= _undo(state, trail_size, trail_to_keep)
        is_alive, trail_size, taken, decisions = _propagate(state, pending_size, trail_to_keep, taken)
        steps += 4 * decisions

        if is_alive and taken < n:  # Choose an edge, and take it.
            first = levels[depth - 1, _FIRST_UNFINISHED] if depth else 0
            while state.taken_degree[state.sweep[first]] == 2:
                first += 1
            vertex, vertices_seen = _choose_vertex(state, first)
            steps += vertices_seen
            edge = _choose_edge(state, vertex)

            levels[depth, _TRAIL_BEFORE] = trail_size
            levels[depth, _CHOSEN_EDGE] = edge
            levels[depth, _FIRST_UNFINISHED] = first
            levels[depth, _FOUND_BEFORE] = counters[_FOUND]
            depth += 1

            trail_to_keep = trail_size
            state.pending[0] = edge
            pending_size = 1
            if steps > step_limit:
                break
            continue

        if is_alive:
            _write_cycle(state, cycles[found])
            found += 1
            counters[_FOUND] += 1
            counters[_BARREN_LEVEL] = depth

        # Go back to the last choice, and drop its edge.
        depth -= 1
        counters[_BARREN_LEVEL] = min(counters[_BARREN_LEVEL], depth)
        trail_to_keep = levels[depth, _TRAIL_BEFORE]
        state.pending[0] = ~levels[depth, _CHOSEN_EDGE]
        pending_size = 1

    counters[_DEPTH] = depth
    counters[_TRAIL_SIZE] = trail_size
    counters[_TRAIL_TO_KEEP] = trail_to_keep
    counters[_PENDING_SIZE] = pending_size
    counters[_TAKEN_EDGES] = taken
    return found


@inner_kernel
def _undo(state: _State, trail_size: int, trail_to_keep: int) -> int:
    """Open the edges at the end of the trail again. Returns how many of them were taken."""
    released = 0
    for row in range(trail_size - 1, trail_to_keep - 1, -1):
        edge = state.trail[row, 0]
        was_taken = state.status[edge] == _TAKEN
        for side in range(2):
            vertex = state.ends[edge, side]
            state.open_degree[vertex] += 1
            if was_taken:
                state.taken_degree[vertex] -= 1
                state.links[vertex] ^= state.ends[edge, 1 - side]
                state.far_end[state.trail[row, 1 + side]] = vertex
        released += was_taken
        state.status[edge] = _OPEN
    return released


@inner_kernel
def _propagate(state: _State, pending_size: int, trail_size: int, taken: int) -> tuple[bool, int, int, int]:
    """Make the pending decisions, and all that follow from them.

    Returns whether a cycle is still possible, the size of the trail, the number of taken edges, and the
    number of decisions that were looked at.
    """
    n = len(state.sweep)
    decisions = 0
    is_alive = True

    while pending_size and is_alive:
        pending_size -= 1
        decisions += 1
        decision = state.pending[pending_size]
        take = decision >= 0
        edge = decision if take else ~decision
        if state.status[edge] != _OPEN:
            is_alive = take == (state.status[edge] == _TAKEN)
            continue

        u = state.ends[edge, 0]
        v = state.ends[edge, 1]
        far_u = state.far_end[u]
        far_v = state.far_end[v]
        closes_early = far_u == v and taken < n - 1
        if take and (state.taken_degree[u] == 2 or state.taken_degree[v] == 2 or closes_early):
            is_alive = False
            continue

        state.status[edge] = _TAKEN if take else _DROPPED
        state.trail[trail_size, 0] = edge
        state.trail[trail_size, 1] = far_u
        state.trail[trail_size, 2] = far_v
        trail_size += 1

        if take:
            taken += 1
            state.far_end[far_u] = far_v
            state.far_end[far_v] = far_u
            if taken < n - 1:
                pending_size = _drop_edge_between(state, far_u, far_v, pending_size)

        for vertex in (u, v):
            state.open_degree[vertex] -= 1
            if take:
                state.taken_degree[vertex] += 1
                state.links[vertex] ^= u ^ v ^ vertex

            edges_left = state.taken_degree[vertex] + state.open_degree[vertex]
            is_alive &= edges_left >= 2
            is_settled = state.taken_degree[vertex] == 2 if take else edges_left == 2
            if is_settled and state.open_degree[vertex]:
                pending_size = _decide_open_edges(state, vertex, not take, pending_size)

    return is_alive, trail_size, taken, decisions


@inner_kernel
def _drop_edge_between(state: _State, u: int, v: int, pending_size: int) -> int:
    """If an open edge joins two vertices, push the decision to drop it. Returns the stack's new size."""
    start = state.start
    if start[u + 1] - start[u] > start[v + 1] - start[v]:
        u, v = v, u

    for i in range(start[u], start[u + 1]):
        if state.neighbour[i] == v and state.status[state.edge[i]] == _OPEN:
            state.pending[pending_size] = ~state.edge[i]
            pending_size += 1
    return pending_size


@inner_kernel
def _decide_open_edges(state: _State, vertex: int, take: bool, pending_size: int) -> int:
    """Push a decision for each open edge of a vertex. Returns the stack's new size."""
    for i in range(state.start[vertex], state.start[vertex + 1]):
        edge = state.edge[i]
        if state.status[edge] == _OPEN:
            state.pending[pending_size] = edge if take else ~edge
            pending_size += 1
    return pending_size


@inner_kernel
def _choose_vertex(state: _State, first: int) -> tuple[int, int]:
    """Return the vertex of the window with the fewest ways to get its two edges, and how many were seen."""
    n = len(state.sweep)
    best = 0
    fewest_ways = n * n
    seen = 0

    for place in range(first, min(n, first + _WINDOW)):
        seen += 1
        vertex = state.sweep[place]
        taken = state.taken_degree[vertex]
        options = state.open_degree[vertex]
        ways = options if taken else options * (options - 1) // 2
        if taken < 2 and ways < fewest_ways:
            best = vertex
            fewest_ways = ways
            if ways == 2:  # Propagation leaves no vertex with fewer.
                break
    return best, seen


@inner_kernel
def _choose_edge(state: _State, vertex: int) -> int:
    """Return an open edge of the last cycle, or else the one to the neighbour with the fewest open edges."""
    n = len(state.sweep)
    best = 0
    lowest_cost = n

    for i in range(state.start[vertex], state.start[vertex + 1]):
        neighbour = state.neighbour[i]
        apart = abs(state.place[vertex] - state.place[neighbour])
        is_on_last_cycle = apart == 1 or apart == n - 1
        cost = 0 if is_on_last_cycle else state.open_degree[neighbour]
        if state.status[state.edge[i]] == _OPEN and cost < lowest_cost:
            best = state.edge[i]
            lowest_cost = cost
    return best


@inner_kernel
def _write_cycle(state: _State, cycle: Ints) -> None:
    """Write the vertices along the taken edges, from vertex 0 on, and remember their places."""
    i = state.start[0]
    while state.status[state.edge[i]] != _TAKEN:
        i += 1

    vertex = 0
    following = state.neighbour[i]
    for place in range(len(cycle)):
        cycle[place] = vertex
        state.place[vertex] = place
        vertex, following = following, state.links[following] ^ vertex

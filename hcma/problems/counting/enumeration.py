"""A depth-first search over edges, with propagation, that meets each cycle once and holds O(m) numbers."""

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.core.questions.constraints import restricted
from hcma.problems.counting.sweeps import sweeps
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import lean_kernel

_OPEN, _TAKEN, _DROPPED = range(3)
# Of a vertex: its taken and open edges, the far end of its path, the XOR of its neighbours on that path,
# and its place on the last cycle, which the search tries to follow.
_HELD, _FREE, _FAR, _LINKS, _PLACE = range(5)
# Of a level: the length of the trail before it, the edge that it takes first and drops later, the place
# in the sweep of its first unfinished vertex, and the number of cycles found before it.
_MARK, _EDGE, _FIRST, _BEFORE = range(4)
# What lasts between calls. The trail is to be cut to _KEEP entries before anything else is done.
_DEPTH, _TRAIL, _KEEP, _PENDING, _LENGTH, _FRESH, _FOUND = range(7)

_WINDOW = 128  # vertices of the sweep among which it branches
_SLICE = 400_000  # steps in one call
_BATCH = 2**17  # vertices of all the cycles of one call


class Search:
    """Each level is a subproblem of the one before. From level `fresh` on, none has given a cycle yet."""

    def __init__(self, graph: Graph, steps: int = _SLICE) -> None:
        self._graph, self._steps, degree = graph, steps, degrees(graph)
        self._sweep = next(sweeps(graph))
        self._vertices = np.zeros((graph.n, 5), np.int64)
        self._vertices[:, _FREE], self._vertices[:, _FAR] = degree, np.arange(graph.n)
        self._state = np.zeros(graph.m, np.int64)
        self._trail = np.zeros(
            (graph.m, 3), np.int64
        )  # an edge, and the far ends of the paths that it joined
        self._levels = np.zeros((graph.n + 1, 4), np.int64)
        self._pending = np.zeros(5 * graph.m + graph.n + 1, np.int64)  # e to take an edge, and ~e to drop it
        self._at = np.zeros(7, np.int64)
        needed = np.flatnonzero(graph.forced | (degree[graph.edges] == 2).any(axis=1))
        self._pending[: len(needed)], self._at[_PENDING] = needed, len(needed)
        self._at[_DEPTH] = 0 if degree.min() >= 2 else -1

    @property
    def exhausted(self) -> bool:
        return bool(self._at[_DEPTH] < 0)

    @property
    def fresh(self) -> int:
        return int(self._at[_FRESH])

    def advance(self, most: int) -> Ints:
        """Search for a few milliseconds, and return up to `most` new cycles, one a row."""
        cycles = np.empty((min(most, 1 + _BATCH // self._graph.n), self._graph.n), np.int64)
        tables = self._vertices, self._state, self._trail, self._levels, self._pending, self._at
        return cycles[
            : _advance(*adjacency(self._graph), self._graph.edges, self._sweep, *tables, cycles, self._steps)
        ]

    # The rest is for a search whose last `advance` gave no cycle, and for levels up to `fresh`.

    def subproblem(self, level: int) -> Graph:
        if not self._at[_FOUND]:  # it has the same cycles, and structure that decisions may have hidden
            return self._graph
        rows = self._trail[: self._levels[level, _MARK], 0]
        return restricted(self._graph, rows[self._state[rows] == _TAKEN], rows[self._state[rows] == _DROPPED])

    def found_within(self, level: int) -> int:
        return int(self._at[_FOUND] - self._levels[level, _BEFORE])

    def abandon(self, level: int) -> None:
        """Leave a subproblem that is known to have no more cycles."""
        self._at[_DEPTH] = self._at[_FRESH] = level - 1
        self._at[_KEEP], self._at[_PENDING] = self._levels[level - 1, _MARK], 1
        self._pending[0] = ~self._levels[level - 1, _EDGE]

    def follow(self, cycle: Ints) -> None:
        """Begin the fresh subproblem again, and go straight to this cycle of it."""
        self._at[_DEPTH], self._at[_KEEP], self._at[_PENDING] = self.fresh, self._levels[self.fresh, _MARK], 0
        self._vertices[cycle, _PLACE] = np.arange(len(cycle))


@lean_kernel
def _advance(
    start: Ints,
    neighbour: Ints,
    edge: Ints,
    ends: Ints,
    sweep: Ints,
    vertex: Ints,
    state: Ints,
    trail: Ints,
    levels: Ints,
    pending: Ints,
    at: Ints,
    cycles: Ints,
    most_steps: int,
) -> int:
    n, found, steps = len(vertex), 0, 0
    depth, size, keep, waiting, length = at[_DEPTH], at[_TRAIL], at[_KEEP], at[_PENDING], at[_LENGTH]
    while depth >= 0 and found < len(cycles):
        while size > keep:
            size -= 1
            e = trail[size, 0]
            for side in range(2):
                v = ends[e, side]
                vertex[v, _FREE] += 1
                if state[e] == _TAKEN:
                    vertex[v, _HELD] -= 1
                    vertex[v, _LINKS] ^= ends[e, 1 - side]
                    vertex[trail[size, 1 + side], _FAR] = v
            length -= state[e] == _TAKEN
            state[e] = _OPEN

        alive = True
        while waiting and alive:
            waiting -= 1
            steps += 4
            take = pending[waiting] >= 0
            e = pending[waiting] if take else ~pending[waiting]
            if state[e] != _OPEN:
                alive = take == (state[e] == _TAKEN)
                continue
            u, v = ends[e, 0], ends[e, 1]
            a, b = vertex[u, _FAR], vertex[v, _FAR]
            if take and (vertex[u, _HELD] == 2 or vertex[v, _HELD] == 2 or (a == v and length < n - 1)):
                alive = False
                continue
            state[e] = _TAKEN if take else _DROPPED
            trail[size, 0], trail[size, 1], trail[size, 2] = e, a, b
            size += 1
            if take:
                length += 1
                vertex[a, _FAR], vertex[b, _FAR] = b, a
                if start[a + 1] - start[a] > start[b + 1] - start[b]:
                    a, b = b, a
                for i in range(start[a], start[a + 1] if length < n - 1 else 0):
                    if neighbour[i] == b and state[edge[i]] == _OPEN:  # it would close a short cycle
                        pending[waiting] = ~edge[i]
                        waiting += 1
            for w in (u, v):
                vertex[w, _FREE] -= 1
                if take:
                    vertex[w, _HELD] += 1
                    vertex[w, _LINKS] ^= u ^ v ^ w
                usable = vertex[w, _HELD] + vertex[w, _FREE]
                alive &= usable >= 2
                if vertex[w, _FREE] and (vertex[w, _HELD] if take else usable) == 2:
                    for i in range(start[w], start[w + 1]):
                        if state[edge[i]] == _OPEN:
                            pending[waiting] = ~edge[i] if take else edge[i]
                            waiting += 1

        if alive and length < n:
            first = levels[depth - 1, _FIRST] if depth else 0
            while vertex[sweep[first], _HELD] == 2:
                first += 1
            v, fewest = 0, n * n
            for i in range(first, min(n, first + _WINDOW)):
                held, free = vertex[sweep[i], _HELD], vertex[sweep[i], _FREE]
                choices = free if held else free * (free - 1) // 2
                steps += 1
                if held < 2 and choices < fewest:
                    v, fewest = sweep[i], choices
                    if choices == 2:
                        break
            e, fewest = 0, n
            for i in range(start[v], start[v + 1]):
                apart = abs(vertex[v, _PLACE] - vertex[neighbour[i], _PLACE])
                choices = 0 if apart == 1 or apart == n - 1 else vertex[neighbour[i], _FREE]
                if state[edge[i]] == _OPEN and choices < fewest:
                    e, fewest = edge[i], choices
            levels[depth, _MARK], levels[depth, _EDGE] = size, e
            levels[depth, _FIRST], levels[depth, _BEFORE] = first, at[_FOUND]
            depth, keep, pending[0], waiting = depth + 1, size, e, 1
            if steps > most_steps:
                break
            continue

        if alive:
            i = 0
            while state[edge[i]] != _TAKEN:
                i += 1
            u, v = 0, neighbour[i]
            for i in range(n):
                cycles[found, i], vertex[u, _PLACE] = u, i
                u, v = v, vertex[v, _LINKS] ^ u
            found += 1
            at[_FOUND] += 1
            at[_FRESH] = depth
        depth -= 1
        at[_FRESH] = min(at[_FRESH], depth)
        keep, pending[0], waiting = levels[depth, _MARK], ~levels[depth, _EDGE], 1
    at[_DEPTH], at[_TRAIL], at[_KEEP], at[_PENDING], at[_LENGTH] = depth, size, keep, waiting, length
    return found

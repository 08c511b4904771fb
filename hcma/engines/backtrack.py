"""An exact search in plain Python, which answers small and easy graphs before a kernel could have loaded.

The search grows many paths at once, as in Kocay's multi-path method (1992). It chooses an edge, takes every
edge that has thereby become forced, and at a dead end goes back and does without the last edge that it chose.
Its luck varies widely, so it restarts after ever more dead ends.

A set of vertices is an integer with a bit for each member. `hcma/problems/streams/search.py` is the same
idea, compiled, for sets that fit in one machine word.
"""

from random import Random
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, found, refuted, undecided

# The first attempt may meet this many dead ends, and each later attempt this factor more.
_FIRST_DEAD_END_LIMIT = 10
_DEAD_END_LIMIT_GROWTH = 1.3

# This takes the place of a set of vertices when the paths cannot be completed.
_DEAD_END = -1


def backtrack(piece: Graph, steps: int, seed: int = 0) -> Answer:
    """Search for at most so many steps. A step is a look at one vertex, so no clock affects the outcome."""
    paths = _Paths(piece, steps)
    forced = piece.edges[piece.forced].tolist()
    is_possible = all(paths.force(u, v) for u, v in forced) and paths.propagate(paths.unfinished)

    has_cycle = is_possible and _Search(paths, Random(seed)).run()
    if has_cycle is None:
        return undecided("backtracking ran out of steps")
    if has_cycle:
        return found("backtrack", np.array(paths.cycle()))
    return refuted("backtrack", "an exhaustive search with propagation finds no cycle")


class _Snapshot(NamedTuple):
    """The fields of `_Paths` at one moment. Of the edges that were taken, it keeps only the number."""

    options: list[int]
    far_end: list[int]
    unfinished: int
    taken_count: int


class _Paths:
    """Disjoint paths, and the edges that may still extend them. A lone vertex counts as a path.

    Attributes
    ----------
    taken
        The edges of the paths, in the order in which they were taken.
    unfinished
        The set of the vertices that have fewer than two of those edges.
    options
        For each vertex, the set of the neighbours whose edge to it is neither taken nor ruled out. Only the
        unfinished ones among them count.
    far_end
        For the end of a path, its other end. For any other vertex, the vertex itself.
    tip
        An end of the path that grew last. The search goes on from there.
    """

    def __init__(self, piece: Graph, steps: int) -> None:
        bits = [1 << v for v in range(piece.n)]
        options = [0] * piece.n
        for u, v in piece.edges.tolist():
            options[u] |= bits[v]
            options[v] |= bits[u]

        self.n = piece.n
        self.steps_left = steps
        self.taken: list[tuple[int, int]] = []
        self.unfinished = (1 << piece.n) - 1
        self.options = options
        self.far_end = list(range(piece.n))
        self.tip = 0

    def snapshot(self) -> _Snapshot:
        return _Snapshot(self.options.copy(), self.far_end.copy(), self.unfinished, len(self.taken))

    def restore(self, snapshot: _Snapshot) -> None:
        self.options = snapshot.options.copy()
        self.far_end = snapshot.far_end.copy()
        self.unfinished = snapshot.unfinished
        del self.taken[snapshot.taken_count :]

    def is_complete(self) -> bool:
        return len(self.taken) == self.n

    def force(self, u: int, v: int) -> bool:
        """Take one of the piece's forced edges. Returns False if that is impossible."""
        if self.is_complete():  # the edges before this one have closed the cycle, perhaps with this very edge
            return {u, v} == set(self.taken[-1])

        are_unfinished = self.unfinished >> u & 1 and self.unfinished >> v & 1
        is_option = self.options[u] >> v & 1
        return bool(are_unfinished and is_option) and self.take(u, v) != _DEAD_END

    def take(self, u: int, v: int) -> int:
        """Join two paths by the edge u-v. Returns the set of the vertices that have lost an option.

        If one path then holds all vertices, it is closed at once, or else the result is `_DEAD_END`.
        """
        options = self.options
        far_end = self.far_end
        a = far_end[u]
        b = far_end[v]

        self.taken.append((u, v))
        if len(self.taken) == self.n - 1:
            self.taken.append((a, b))
            return 0 if options[a] >> b & 1 else _DEAD_END

        affected = self.rule_out(u, v)
        for end, joint in ((a, u), (b, v)):
            if end != joint:  # the joint had an edge already, and is now inside the path
                self.unfinished ^= 1 << joint
                affected |= options[joint]
                far_end[joint] = joint

        far_end[a] = b
        far_end[b] = a
        self.tip = b
        if options[a] >> b & 1:  # this edge would close a short cycle
            affected |= self.rule_out(a, b)
        return affected

    def rule_out(self, u: int, v: int) -> int:
        """Remove the edge u-v from the options. Returns the set of its ends."""
        self.options[u] ^= 1 << v
        self.options[v] ^= 1 << u
        return 1 << u | 1 << v

    def propagate(self, affected: int) -> bool:
        """Take all edges that are forced, beginning at these vertices. Returns False at a dead end."""
        if affected == _DEAD_END:
            return False

        affected &= self.unfinished
        while affected and len(self.taken) < self.n:
            self.steps_left -= 1
            u = affected.bit_length() - 1
            affected ^= 1 << u

            usable = self.options[u] & self.unfinished
            needed = 2 if self.far_end[u] == u else 1
            spare = usable.bit_count() - needed
            if spare < 0:
                return False
            if spare == 0:
                more = self.take(u, usable.bit_length() - 1)
                if more == _DEAD_END:
                    return False
                affected = (affected | more) & self.unfinished

        return True

    def with_fewest_options(self, vertices: int, random: Random) -> int:
        """The member with the fewest options left, as in Warnsdorff's rule. Ties are broken at random."""
        best = 0
        fewest = float("inf")
        while vertices:
            self.steps_left -= 1
            v = vertices.bit_length() - 1
            vertices ^= 1 << v

            count = (self.options[v] & self.unfinished).bit_count() + random.random()
            if count < fewest:
                best = v
                fewest = count
        return best

    def cycle(self) -> list[int]:
        """The vertices in order, once the paths are complete."""
        # Given one neighbour of a vertex on the cycle, the XOR of both gives the other.
        both_neighbours = [0] * self.n
        for u, v in self.taken:
            both_neighbours[u] ^= v
            both_neighbours[v] ^= u

        order = list(self.taken[0])
        while len(order) < self.n:
            order.append(both_neighbours[order[-1]] ^ order[-2])
        return order


class _Search:
    """The choices and the restarts.

    Whether paths can be completed depends only on their ends and on the vertices inside them. So the search
    remembers each failure, across restarts too. On a narrow graph that comes close to dynamic programming.
    """

    def __init__(self, paths: _Paths, random: Random) -> None:
        self._paths = paths
        self._random = random
        self._failures: dict[int, set[tuple[int, ...]]] = {}  # values of `far_end`, by that of `unfinished`

    def run(self) -> bool | None:
        """Whether the paths can be completed, or None if the steps run out first."""
        start = self._paths.snapshot()
        dead_end_limit = float(_FIRST_DEAD_END_LIMIT)

        while True:
            has_cycle = self._attempt(dead_end_limit)
            if has_cycle is not None or self._paths.steps_left <= 0:
                return has_cycle
            self._paths.restore(start)
            dead_end_limit *= _DEAD_END_LIMIT_GROWTH

    def _attempt(self, dead_end_limit: float) -> bool | None:
        """Search depth first. Returns None at the limit of dead ends or of steps."""
        paths = self._paths
        failures = self._failures
        trail: list[_Snapshot] = []  # the paths before each choice on the way here
        choices: list[tuple[int, int, int]] = []  # a place in the trail, and an edge not yet done without
        dead_ends = 0

        paths.tip = paths.with_fewest_options(paths.unfinished, self._random)
        while not paths.is_complete():
            is_alive = (
                paths.unfinished not in failures or tuple(paths.far_end) not in failures[paths.unfinished]
            )
            if is_alive:
                u = paths.tip
                v = paths.with_fewest_options(paths.options[u] & paths.unfinished, self._random)
                choices.append((len(trail), u, v))
                trail.append(paths.snapshot())
                is_alive = paths.propagate(paths.take(u, v))

            while not is_alive:
                if not choices:
                    return False
                dead_ends += 1
                if dead_ends > dead_end_limit or paths.steps_left < 0:
                    return None

                # The later choices have now failed both with their edge and without it.
                place, u, v = choices.pop()
                for snapshot in trail[place + 1 :]:
                    failures.setdefault(snapshot.unfinished, set()).add(tuple(snapshot.far_end))
                del trail[place + 1 :]

                paths.restore(trail[place])
                paths.tip = u
                is_alive = paths.propagate(paths.rule_out(u, v))

        return True

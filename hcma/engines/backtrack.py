"""An exact search in plain Python, which answers small and easy graphs before a kernel could have loaded.

It grows many paths at once, and after each choice takes every edge that has become forced. Vertex sets are
bit masks. `streams.search` is the same idea, compiled, for one machine word.
"""

from random import Random
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, found, refuted, undecided

_FIRST_PATIENCE = 10  # dead ends before the search begins again, since its luck varies widely
_GROWTH = 1.3


def backtrack(piece: Graph, steps: int, seed: int = 0) -> Answer:
    """A step is a look at one vertex, so the outcome does not depend on the clock."""
    paths = _Paths(piece, steps)
    forced = piece.edges[piece.forced].tolist()
    possible = all(paths.force(u, v) for u, v in forced) and paths.follow(paths.open)
    verdict = possible and _Search(paths, Random(seed)).run()
    if verdict is None:
        return undecided("backtracking ran out of steps")
    if verdict:
        return found("backtrack", np.array(paths.cycle()))
    return refuted("backtrack", "an exhaustive search with propagation finds no cycle")


class _State(NamedTuple):
    options: list[int]
    far: list[int]
    open: int
    taken: int


class _Paths:
    """Disjoint paths, and the edges that may still extend them."""

    def __init__(self, piece: Graph, steps: int) -> None:
        self.n, self.steps = piece.n, steps
        self.options = options = [0] * piece.n
        bits = [1 << v for v in range(piece.n)]
        for u, v in piece.edges.tolist():
            options[u] |= bits[v]
            options[v] |= bits[u]
        self.far = list(range(piece.n))  # the other end of the path that ends here, or else the vertex itself
        self.open = (1 << piece.n) - 1  # the vertices that are not inside a path
        self.taken: list[tuple[int, int]] = []
        self.tip = 0  # an end of the path that grew last

    def state(self) -> _State:
        return _State(self.options.copy(), self.far.copy(), self.open, len(self.taken))

    def restore(self, state: _State) -> None:
        self.options, self.far, self.open = state.options.copy(), state.far.copy(), state.open
        del self.taken[state.taken :]

    def complete(self) -> bool:
        return len(self.taken) == self.n

    def force(self, u: int, v: int) -> bool:
        if self.complete():
            return {u, v} == set(self.taken[-1])
        usable = self.open >> u & 1 and (self.options[u] & self.open) >> v & 1
        return bool(usable) and self.take(u, v) >= 0

    def take(self, u: int, v: int) -> int:
        """The vertices that have lost an option, or -1 if the last edge is missing."""
        options, far = self.options, self.far
        a, b = far[u], far[v]
        self.taken.append((u, v))
        if len(self.taken) == self.n - 1:
            self.taken.append((a, b))
            return 0 if options[a] >> b & 1 else -1
        doubtful = self.drop(u, v)
        for end, inside in ((a, u), (b, v)):
            if end != inside:
                self.open ^= 1 << inside
                doubtful |= options[inside]
                far[inside] = inside
        far[a], far[b], self.tip = b, a, b
        return doubtful | self.drop(a, b) if options[a] >> b & 1 else doubtful  # no short cycle

    def drop(self, u: int, v: int) -> int:
        self.options[u] ^= 1 << v
        self.options[v] ^= 1 << u
        return 1 << u | 1 << v

    def follow(self, doubtful: int) -> bool:
        """Take all that is forced, from the `doubtful` vertices on. False at a dead end."""
        if doubtful < 0:
            return False
        while (doubtful := doubtful & self.open) and len(self.taken) < self.n:
            self.steps -= 1
            u = doubtful.bit_length() - 1
            doubtful ^= 1 << u
            usable = self.options[u] & self.open
            spare = usable.bit_count() - 1 - (self.far[u] == u)
            if spare <= 0:
                if spare < 0 or (more := self.take(u, usable.bit_length() - 1)) < 0:
                    return False
                doubtful |= more
        return True

    def scarcest(self, among: int, rng: Random) -> int:
        """A vertex with the fewest options left: Warnsdorff's rule."""
        best, fewest = 0, float("inf")
        while among:
            self.steps -= 1
            v = among.bit_length() - 1
            among ^= 1 << v
            count = (self.options[v] & self.open).bit_count() + rng.random()
            if count < fewest:
                best, fewest = v, count
        return best

    def cycle(self) -> list[int]:
        links = [0] * self.n  # the XOR of each vertex's two neighbours
        for u, v in self.taken:
            links[u] ^= v
            links[v] ^= u
        order = list(self.taken[0])
        while len(order) < self.n:
            order.append(links[order[-1]] ^ order[-2])
        return order


class _Search:
    """Whether paths can be completed depends only on their ends and on the vertices inside them.

    So each failure is remembered, across restarts too. On a narrow graph that comes close to a DP.
    """

    def __init__(self, paths: _Paths, rng: Random) -> None:
        self._paths, self._rng = paths, rng
        self._failed: dict[int, set[tuple[int, ...]]] = {}  # `far`, by `open`

    def run(self) -> bool | None:
        """None once the steps have run out."""
        start, patience = self._paths.state(), float(_FIRST_PATIENCE)
        while (verdict := self._attempt(patience)) is None and self._paths.steps > 0:
            self._paths.restore(start)
            patience *= _GROWTH
        return verdict

    def _attempt(self, patience: float) -> bool | None:
        paths = self._paths
        trail: list[_State] = []  # before each choice on the way here
        untried: list[tuple[int, int, int]] = []  # a choice's place in the trail, and the edge to do without
        paths.tip = paths.scarcest(paths.open, self._rng)
        while not paths.complete():
            if alive := paths.open not in self._failed or tuple(paths.far) not in self._failed[paths.open]:
                u = paths.tip
                v = paths.scarcest(paths.options[u] & paths.open, self._rng)
                untried.append((len(trail), u, v))
                trail.append(paths.state())
                alive = paths.follow(paths.take(u, v))
            while not alive:
                if not untried:
                    return False
                patience -= 1
                if patience < 0 or paths.steps < 0:
                    return None
                place, u, v = untried.pop()
                for state in trail[place + 1 :]:
                    self._failed.setdefault(state.open, set()).add(tuple(state.far))
                del trail[place + 1 :]
                paths.restore(trail[place])
                paths.tip = u
                alive = paths.follow(paths.drop(u, v))
        return True

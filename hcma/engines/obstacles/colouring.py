"""A Hamiltonian cubic graph has a 3-edge-colouring: two colours in turn along the cycle, one for the rest.

A region of the graph has a table of the colourings of its boundary that extend inside. Regions begin as
vertices, and are joined, narrowest boundary first, until a table is empty or all are too wide. A region that
only hands one edge's colour on to another falls in two, which undoes a dot product.
Forced edges play no part.
"""

import heapq
from collections.abc import Callable
from itertools import combinations, count, permutations
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.structure.palm import palm_tree
from hcma.runtime.arrays import Array

T = TypeVar("T")

_WIDEST = 10  # edges on a boundary; a table has 3 ** edges places
_LOOKAHEAD = 12  # regions that may be joined at once
_NARROW = 6  # a wider boundary hardly ever falls in two
_TURNS_PER_LOOK = 500  # at the memory

_EQUAL = np.eye(3, dtype=np.bool_)
_DIFFERENT = np.zeros((3, 3, 3), np.bool_)
_DIFFERENT[tuple(zip(*permutations(range(3)), strict=True))] = True


def colouring(piece: Graph, context: Context) -> Answer:
    if (degrees(piece) != 3).any():
        return undecided("it is not cubic")
    odd = palm_tree(piece).depth[piece.edges] % 2
    if (odd[:, 0] != odd[:, 1]).all():
        return undecided("it is bipartite, so it has a 3-edge-colouring")
    regions = _Regions(piece, context)
    if not regions.refute():
        return undecided("it may have a 3-edge-colouring")
    reason = "the graph is cubic and has no 3-edge-colouring, which a Hamiltonian cycle would give it"
    return refuted("colouring", reason, {"step": "colouring", "moves": regions.moves})


class _Region(NamedTuple):
    boundary: list[int]  # rows of edges
    table: Array  # with an axis for each of them


class _Lazy(dict[int, T]):
    """A vertex gets its entry when it is first looked at, so memory grows only as work is done."""

    def __init__(self, first: Callable[[int], T]) -> None:
        self._first = first

    def __missing__(self, v: int) -> T:
        return self.setdefault(v, self._first(v))


class _Regions:
    """Region v is vertex v, and each later one takes the next number."""

    def __init__(self, piece: Graph, context: Context) -> None:
        self.moves: list[list[Any]] = []
        self._piece, self._context = piece, context
        _, neighbour, edge = adjacency(piece)
        self._regions = _Lazy(lambda v: _Region(edge[3 * v : 3 * v + 3].tolist(), _DIFFERENT))
        self._near: dict[int, list[int]] = _Lazy(lambda v: neighbour[3 * v : 3 * v + 3].tolist())  # by edge
        self._gone: set[int] = set()
        self._numbers = count(piece.n)

    def refute(self) -> bool:
        # A width is only a guess until its turn comes. The newest region goes first, to finish what it began.
        waiting: list[tuple[int, int]] = []
        unseen = self._piece.n
        for turn in count(1):
            if unseen and not (waiting and waiting[0][0] == 0):
                unseen -= 1
                heapq.heappush(waiting, (0, -unseen))
            if not waiting or (turn % _TURNS_PER_LOOK == 0 and self._context.memory_left() < 0):
                break
            guess, seed = heapq.heappop(waiting)
            if -seed in self._gone:
                continue
            self._context.deadline.check()
            width, group = self._best_group(-seed)
            if group and width > guess:
                heapq.heappush(waiting, (width, seed))
            elif group:
                joined = group[0]
                for other in group[1:]:
                    joined = self._join(joined, other)
                if not self._regions[joined].table.any():
                    return True
                changed = set(self._split(joined))
                for _ in range(2):
                    changed.update(*[self._near[region] for region in changed])
                for region in changed:
                    heapq.heappush(waiting, (0, -region))
        return False

    def _best_group(self, seed: int) -> tuple[int, list[int]]:
        """Grow a group greedily. Returns the width of its best stage, 0 if it is no loss, and that stage."""
        near = self._near
        group, shared = [seed], dict.fromkeys(near[seed], 0)
        for region in near[seed]:
            shared[region] += 1
        width = widest = len(near[seed])
        best, size, closed = _WIDEST + 1, 0, False
        while shared and len(group) < _LOOKAHEAD:
            newest = max(shared, key=shared.__getitem__)
            edges = shared.pop(newest)
            width += len(near[newest]) - 2 * edges
            if width > _WIDEST:
                break
            group.append(newest)
            widest, closed = max(widest, len(near[newest])), closed or edges > 1
            if width <= widest:
                return 0, group
            if closed and width < best:  # joining along a tree would learn nothing
                best, size = width, len(group)
            for region in near[newest]:
                if region not in group:
                    shared[region] = shared.get(region, 0) + 1
        return best, group[:size]

    def _join(self, first: int, second: int) -> int:
        self.moves.append([first, second])
        (a, near_a), (b, near_b) = self._remove(first), self._remove(second)
        inner = [e for e in a.boundary if e in b.boundary]
        axes = [a.boundary.index(e) for e in inner], [b.boundary.index(e) for e in inner]
        table = np.tensordot(a.table.astype(np.float32), b.table.astype(np.float32), axes) > 0
        near = [r for r in near_a + near_b if r not in (first, second)]
        return self._add(_Region([e for e in a.boundary + b.boundary if e not in inner], table), near)

    def _split(self, whole: int) -> list[int]:
        """The region, or its two halves if two edges have equal colours that the others do not depend on."""
        boundary, table = self._regions[whole]
        if not 2 < len(boundary) <= _NARROW:
            return [whole]
        colours = np.argwhere(table).T
        for pair in combinations(range(len(boundary)), 2):
            if (colours[pair[0]] == colours[pair[1]]).all():
                rest = table.max(axis=pair)
                if 3 * rest.sum() == table.sum():
                    self.moves.append([whole, self._piece.edges[[boundary[i] for i in pair]].tolist()])
                    near, others = self._remove(whole)[1], [i for i in range(len(boundary)) if i not in pair]
                    return [
                        self._add(_Region([boundary[i] for i in places], half), [near[i] for i in places])
                        for places, half in ((pair, _EQUAL), (others, rest))
                    ]
        return [whole]

    def _remove(self, number: int) -> tuple[_Region, list[int]]:
        removed = self._regions[number], self._near[number]
        del self._regions[number], self._near[number]
        self._gone.add(number)
        return removed

    def _add(self, region: _Region, near: list[int]) -> int:
        number = next(self._numbers)
        self._regions[number], self._near[number] = region, near
        for e, other in zip(region.boundary, near, strict=True):
            self._near[other][self._regions[other].boundary.index(e)] = number
        return number

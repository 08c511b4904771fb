"""The DP of Bellman, Held and Karp, for small dense pieces.

A cycle runs along a forced edge whole, so the sets are of units: a forced edge, or a vertex on none. That
makes a digraph cost what its own vertices do, and not twice as many.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.core.protocol import Context
from hcma.problems.counting.ranks import Ranked, backwards
from hcma.runtime.arrays import Array, Bools, Ints

_MOST_UNITS = 32
_MACHINE_WORD = 2**63 // (2 * _MOST_UNITS)  # below this, one sum over a vertex's neighbours cannot overflow
_INTEGER_BYTES = 48  # of a Python integer and the pointer to it


def subsets_cost(piece: Graph) -> float:
    """About how many additions it takes."""
    units = piece.n - int(piece.forced.sum())
    return math.inf if units > _MOST_UNITS else 2.0**units * (piece.m + 4 * piece.n)


class _Layer(NamedTuple):
    """`ways[v][i]` counts the paths from home that cover the units in `sets[i]`, and leave the last by v."""

    sets: Ints
    ways: dict[int, Array]


def by_subsets(piece: Graph, context: Context) -> Ranked:
    """`piece` has at most one forced edge at a vertex. Raises `MemoryError` if the tables would not fit."""
    dp = _Subsets(piece, context)
    layer = dp.first
    for size in dp.sizes:
        layer = dp.longer(context, layer, size)
    closed = sum(int(row[0]) for last, row in layer.ways.items() if dp.joined[last, dp.mate[dp.home]])
    copies = 1 if piece.forced.any() else 2  # a forced edge at home fixes the direction
    return Ranked(closed // copies, lambda ranks, own: _Subsets(piece, own).edges_at(ranks, own), copies)


class _Subsets:
    def __init__(self, piece: Graph, context: Context) -> None:
        (u, v), (a, b) = piece.edges[~piece.forced].T, piece.edges[piece.forced].T
        self._piece, self.joined = piece, np.zeros((piece.n, piece.n), np.bool_)
        self.joined[u, v] = self.joined[v, u] = True
        self.mate = np.arange(piece.n)  # a path that leaves a unit by v came into it by mate[v]
        self.mate[a], self.mate[b] = b, a
        self.home = int(a[0]) if len(a) else 0
        names = np.minimum(self.mate, np.arange(piece.n))
        self._units = [
            np.flatnonzero(names == name).tolist() for name in np.unique(names) if name != self.home
        ]
        k = len(self._units)
        _need(context, 2 ** (k + 1) + 16 * math.comb(k, k // 2) * (k + 2))
        self._size_of = np.zeros(1, np.uint8)
        for _ in range(k):
            self._size_of = np.concatenate([self._size_of, self._size_of + 1])
        self.first, self.sizes = (
            _Layer(np.zeros(1, np.int64), {self.home: np.ones(1, np.int64)}),
            range(1, k + 1),
        )

    def longer(self, context: Context, layer: _Layer, size: int) -> _Layer:
        sets, ways = layer
        if not ways:
            return layer
        kind = next(iter(ways.values())).dtype
        if kind.kind != "O" and max(row.max() for row in ways.values()) >= _MACHINE_WORD:
            _need(context, _INTEGER_BYTES * len(sets) * len(ways))
            kind, ways = np.dtype(object), {end: row.astype(object) for end, row in ways.items()}
        larger, longer = np.flatnonzero(self._size_of == size), {}
        for bit, ends in enumerate(self._units):
            for end in ends:
                if before := [row for last, row in ways.items() if self.joined[last, self.mate[end]]]:
                    _need(context, (_INTEGER_BYTES if kind.kind == "O" else 8) * 3 * len(larger))
                    total = np.zeros(len(sets), kind)
                    for row in before:
                        context.deadline.check()
                        total += row
                    # Adding one unit to the sets that lack it keeps them in ascending order.
                    longer[end] = np.zeros(len(larger), kind)
                    longer[end][larger & 1 << bit != 0] = total[sets & 1 << bit == 0]
        return _Layer(larger, longer)

    def edges_at(self, ranks: Array, context: Context) -> Bools:
        """Each path is undone from its end. Its rank says which unit came last, and then ranks the rest."""
        piece, draws = self._piece, np.arange(len(ranks))
        used, bits = np.tile(piece.forced, (len(ranks), 1)), np.zeros(piece.n, np.int64)
        for bit, unit in enumerate(self._units):
            bits[unit] = 1 << bit
        left, last = np.full(len(ranks), 2 ** len(self._units) - 1), np.full(len(ranks), self.home)
        for (sets, ways), _ in backwards(self.first, [*self.sizes, 0], partial(self.longer, context)):
            entry, at, ends = self.mate[last], sets.searchsorted(left), np.array([*ways])
            weights = np.array([row[at] * self.joined[end, entry] for end, row in ways.items()], ranks.dtype)
            passed = weights.cumsum(axis=0) <= ranks
            ranks, last = ranks - (weights * passed).sum(axis=0), ends[passed.sum(axis=0)]
            used[draws, find_edges(piece, last, entry)] = True
            left ^= bits[last]
        return used


def _need(context: Context, size: int) -> None:
    if size > 2**20 and size > context.memory_left():
        raise MemoryError

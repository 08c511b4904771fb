"""Counts the cycles of a small dense piece by the dynamic programme of Bellman, and of Held and Karp (1962).

For each set of vertices and each last vertex, it counts the paths that start at a fixed vertex, visit exactly
that set, and end there. The sets are taken in layers of one size.

A cycle that enters a forced edge at one end must leave it at the other. So the sets are made of *units*: a
unit is a forced edge, or a vertex on no forced edge. That way a digraph, whose vertices have each been split
into a forced edge, costs no more than its own vertices do.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.core.protocol import Context
from hcma.problems.counting.ranks import Ranking, backwards
from hcma.runtime.arrays import Array, Bools, Ints

_MAX_UNITS = 32

# Below this, a sum over a vertex's neighbours fits an int64. Larger counts are kept as Python's integers.
_MAX_MACHINE_COUNT = 2**63 // (2 * _MAX_UNITS)
_PYTHON_INTEGER_BYTES = 48  # with the pointer to it


def subsets_cost(piece: Graph) -> float:
    """Estimate the number of additions. It is infinite if the piece has too many units."""
    units = piece.n - int(piece.forced.sum())
    if units > _MAX_UNITS:
        return math.inf
    return 2.0**units * (piece.m + 4 * piece.n)


def rank_by_subsets(piece: Graph, context: Context) -> Ranking:
    """Count on a piece with at most one forced edge at a vertex. Raises `MemoryError` if it would not fit."""
    closed_paths = _SubsetsDp(piece, context).count_closed_paths(context)

    # A cycle is counted in both directions, unless the unit where it starts is a forced edge.
    copies = 1 if piece.forced.any() else 2

    def edges_at(ranks: Array, own: Context) -> Bools:
        return _SubsetsDp(piece, own).edges_at(ranks, own)  # It is made again, to free its memory meanwhile.

    return Ranking(closed_paths // copies, edges_at, copies)


class _Layer(NamedTuple):
    """The paths through a certain number of units, besides the home unit where they all start.

    `sets` holds the sets of that size as bit masks, in ascending order. `ways[v][i]` counts the paths that
    visit the units in `sets[i]` and leave the last one by vertex v.
    """

    sets: Ints
    ways: dict[int, Array]


class _SubsetsDp:
    """The DP for one piece. A path that leaves a unit by vertex v has entered it by `_other_end[v]`."""

    def __init__(self, piece: Graph, context: Context) -> None:
        """Find the units, and check that the largest layers will fit in memory."""
        self._piece = piece

        u, v = piece.edges[~piece.forced].T
        self._is_joined = np.zeros((piece.n, piece.n), np.bool_)
        self._is_joined[u, v] = True
        self._is_joined[v, u] = True

        forced = piece.edges[piece.forced]
        self._other_end = np.arange(piece.n)
        self._other_end[forced] = forced[:, ::-1]

        # Paths leave the home unit by the vertex `_home`. The other units are listed by their vertices.
        self._home = int(forced[0, 0]) if len(forced) else 0
        unit_of = np.minimum(self._other_end, np.arange(piece.n))
        others = [unit for unit in np.unique(unit_of) if unit != self._home]
        self._units = [np.flatnonzero(unit_of == unit).tolist() for unit in others]

        count = len(self._units)
        largest_layer = math.comb(count, count // 2)
        _check_memory(context, 2 ** (count + 1) + 16 * largest_layer * (count + 2))

        # This gives the number of units in each set.
        self._size_of_set = np.zeros(1, np.uint8)
        for _ in range(count):
            self._size_of_set = np.concatenate([self._size_of_set, self._size_of_set + 1])

    def count_closed_paths(self, context: Context) -> int:
        """Count the paths through all units that an edge leads back home from."""
        layer = self._first_layer()
        for size in range(1, len(self._units) + 1):
            layer = self._next_layer(context, layer, size)

        way_home = self._other_end[self._home]
        return sum(int(ways[0]) for last, ways in layer.ways.items() if self._is_joined[last, way_home])

    def edges_at(self, ranks: Array, context: Context) -> Bools:
        """Undo each ranked path from its end. Its rank says which unit came last, and then ranks the rest."""
        piece = self._piece
        draws = np.arange(len(ranks))
        is_used = np.tile(piece.forced, (len(ranks), 1))

        bit_of_vertex = np.zeros(piece.n, np.int64)
        for place, unit in enumerate(self._units):
            bit_of_vertex[unit] = 1 << place

        # For each draw, these are the units that are still to be undone, and the exit of the unit after them.
        units_left = np.full(len(ranks), 2 ** len(self._units) - 1)
        exits = np.full(len(ranks), self._home)

        # `backwards` gives the layer before each step, so one step more is asked for to get the last layer.
        sizes = range(1, len(self._units) + 2)
        for layer, _ in backwards(self._first_layer(), sizes, partial(self._next_layer, context)):
            entries = self._other_end[exits]
            rows = layer.sets.searchsorted(units_left)
            ways_by_exit = np.array(
                [ways[rows] * self._is_joined[vertex, entries] for vertex, ways in layer.ways.items()],
                ranks.dtype,
            )

            # Each possible exit owns a range of the ranks, as long as its number of ways.
            is_passed = ways_by_exit.cumsum(axis=0) <= ranks
            ranks = ranks - (ways_by_exit * is_passed).sum(axis=0)
            exits = np.array(list(layer.ways))[is_passed.sum(axis=0)]

            is_used[draws, find_edges(piece, exits, entries)] = True
            units_left ^= bit_of_vertex[exits]
        return is_used

    def _first_layer(self) -> _Layer:
        return _Layer(sets=np.zeros(1, np.int64), ways={self._home: np.ones(1, np.int64)})

    def _next_layer(self, context: Context, layer: _Layer, size: int) -> _Layer:
        """Extend the paths of a layer by one unit, to `size` units."""
        if not layer.ways:
            return layer

        old_ways = _safe_to_add(layer, context)
        dtype = next(iter(old_ways.values())).dtype
        bytes_per_count = _PYTHON_INTEGER_BYTES if dtype.hasobject else 8

        sets = np.flatnonzero(self._size_of_set == size)
        ways = {}
        for place, unit in enumerate(self._units):
            bit = 1 << place
            for exit_vertex in unit:
                entry = self._other_end[exit_vertex]
                arriving = [counts for last, counts in old_ways.items() if self._is_joined[last, entry]]
                if not arriving:
                    continue

                _check_memory(context, 3 * bytes_per_count * len(sets))
                total = np.zeros(len(layer.sets), dtype)
                for counts in arriving:
                    context.deadline.check()
                    total += counts

                # Adding one unit to the sets that lack it keeps them in ascending order.
                ways[exit_vertex] = np.zeros(len(sets), dtype)
                ways[exit_vertex][sets & bit != 0] = total[layer.sets & bit == 0]
        return _Layer(sets, ways)


def _safe_to_add(layer: _Layer, context: Context) -> dict[int, Array]:
    """Return the counts of a layer, as Python's integers if their sums might overflow an int64."""
    columns = layer.ways.values()
    if all(counts.dtype.hasobject or counts.max() < _MAX_MACHINE_COUNT for counts in columns):
        return layer.ways

    _check_memory(context, _PYTHON_INTEGER_BYTES * len(layer.sets) * len(columns))
    return {last: counts.astype(object) for last, counts in layer.ways.items()}


def _check_memory(context: Context, size: int) -> None:
    """Raise `MemoryError` if so many more bytes would not fit. A small size is not worth the question."""
    if size > 2**20 and size > context.memory_left():
        raise MemoryError

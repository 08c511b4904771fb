"""Tries to show that a cubic graph has no 3-edge-colouring, which a Hamiltonian cycle would give it.

A *region* is a set of vertices, and its *boundary* is the edges that leave it. The number of those is its
*width*. Each region has a table of the colourings of its boundary that extend to its inside. At first each
vertex is a region. Neighbouring regions are then joined, the narrowest result first, until some table is
empty or every join would be too wide.

Sometimes a table says that two boundary edges have the same colour, and that this colour is independent of
all the others. The region is then split into that pair and the rest, which keeps the regions narrow. This
undoes Isaacs' dot product, from which many snarks are built.

The joins and splits are the moves of the certificate, which `hcma/check/steps/colouring.py` replays. Forced
edges play no part.
"""

import heapq
from collections.abc import Callable, Sequence
from itertools import combinations, count, permutations
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.structure.palm import palm_tree
from hcma.runtime.arrays import Array

T = TypeVar("T")

_MAX_WIDTH = 10  # A region's table has 3 ** width entries.
_MAX_GROUP_SIZE = 12  # At most this many regions are joined in one turn.
_MAX_WIDTH_TO_SPLIT = 6  # A wider region can hardly ever be split, so it is not tested.
_TURNS_BETWEEN_MEMORY_CHECKS = 500

_EQUAL_COLOURS = np.eye(3, dtype=np.bool_)
_DIFFERENT_COLOURS = np.zeros((3, 3, 3), np.bool_)
for _colours in permutations(range(3)):
    _DIFFERENT_COLOURS[_colours] = True


def colouring(piece: Graph, context: Context) -> Answer:
    """Refute a cubic piece that has no 3-edge-colouring, or give up."""
    if (degrees(piece) != 3).any():
        return undecided("it is not cubic")
    side_of_ends = palm_tree(piece).depth[piece.edges] % 2
    if (side_of_ends[:, 0] != side_of_ends[:, 1]).all():
        return undecided("it is bipartite, so it has a 3-edge-colouring")

    regions = _Regions(piece, context)
    if not regions.find_empty_table():
        return undecided("it may have a 3-edge-colouring")
    reason = "the graph is cubic and has no 3-edge-colouring, which a Hamiltonian cycle would give it"
    return refuted("colouring", reason, {"step": "colouring", "moves": regions.moves})


class _Region(NamedTuple):
    boundary: list[int]  # These are rows of the piece's edges.
    table: Array  # It has an axis for each boundary edge, and is true for the colourings that extend inside.


class _FilledOnDemand(dict[int, T]):
    """A dict that makes a vertex's entry when it is first read, so that memory grows only with the work."""

    def __init__(self, make_entry: Callable[[int], T]) -> None:
        self._make_entry = make_entry

    def __missing__(self, v: int) -> T:
        return self.setdefault(v, self._make_entry(v))


class _Regions:
    """The regions of a piece. Region v is vertex v, and each new region takes the next number.

    `_neighbours[r]` holds the region at the far end of each boundary edge of r, in the boundary's order.
    """

    def __init__(self, piece: Graph, context: Context) -> None:
        rows = adjacency(piece)
        edges_at = rows.edge.reshape(-1, 3)
        neighbours_of = rows.neighbour.reshape(-1, 3)

        self.moves: list[list[Any]] = []
        self._piece = piece
        self._context = context
        self._regions = _FilledOnDemand(lambda v: _Region(edges_at[v].tolist(), _DIFFERENT_COLOURS))
        self._neighbours: dict[int, list[int]] = _FilledOnDemand(lambda v: neighbours_of[v].tolist())
        self._removed: set[int] = set()
        self._new_numbers = count(piece.n)

    def find_empty_table(self) -> bool:
        """Join and split regions, and say whether that leads to a table with no colouring."""
        # The heap holds pairs (width, -region). The width is that of the best join from the region, and is 0
        # until it has been computed. Among equals the newest region comes first, so that the work stays in
        # one place. A vertex enters the heap only when nothing of width 0 is waiting.
        heap: list[tuple[int, int]] = []
        vertices_to_enter = self._piece.n

        for turn in count(1):
            if vertices_to_enter and (not heap or heap[0][0] > 0):
                vertices_to_enter -= 1
                heapq.heappush(heap, (0, -vertices_to_enter))
            if not heap:
                break
            if turn % _TURNS_BETWEEN_MEMORY_CHECKS == 0 and self._context.memory_left() < 0:
                break

            expected_width, negated_region = heapq.heappop(heap)
            region = -negated_region
            if region in self._removed:
                continue
            self._context.deadline.check()
            width, group = self._best_group(region)
            if not group:
                continue
            if width > expected_width:
                heapq.heappush(heap, (width, -region))
                continue

            joined = group[0]
            for other in group[1:]:
                joined = self._join(joined, other)
            if not self._regions[joined].table.any():
                return True
            for affected in self._within_two_steps(self._split(joined)):
                heapq.heappush(heap, (0, -affected))
        return False

    def _within_two_steps(self, regions: list[int]) -> set[int]:
        reached = set(regions)
        for _ in range(2):
            reached.update(*[self._neighbours[region] for region in reached])
        return reached

    def _best_group(self, first: int) -> tuple[int, list[int]]:
        """Choose regions to join with `first`. Return the width of their union, and the regions in order.

        The group grows one region at a time, by the neighbour that shares most edges with it. Of the groups
        on the way, the narrowest is returned. One that is no wider than its widest member makes no table
        larger, so it is returned at once, with the width 0. The list is empty if no group is worth joining.
        """
        neighbours = self._neighbours
        group = [first]
        edges_to_group: dict[int, int] = {}
        for region in neighbours[first]:
            edges_to_group[region] = edges_to_group.get(region, 0) + 1

        width = len(neighbours[first])
        widest_member = width
        has_cycle = False
        best_width = _MAX_WIDTH + 1
        best_size = 0
        while edges_to_group and len(group) < _MAX_GROUP_SIZE:
            newest = max(edges_to_group, key=edges_to_group.__getitem__)
            shared_edges = edges_to_group.pop(newest)
            width += len(neighbours[newest]) - 2 * shared_edges
            if width > _MAX_WIDTH:
                break
            group.append(newest)
            widest_member = max(widest_member, len(neighbours[newest]))
            if width <= widest_member:
                return 0, group

            # Regions that are connected like a tree can always be coloured, so their join would show nothing.
            has_cycle = has_cycle or shared_edges > 1
            if has_cycle and width < best_width:
                best_width = width
                best_size = len(group)

            for region in neighbours[newest]:
                if region not in group:
                    edges_to_group[region] = edges_to_group.get(region, 0) + 1
        return best_width, group[:best_size]

    def _join(self, first: int, second: int) -> int:
        """Replace two regions by their union, and return its number."""
        self.moves.append([first, second])
        left, left_neighbours = self._remove(first)
        right, right_neighbours = self._remove(second)

        # Summing the product of the tables over the shared edges counts the ways to colour those edges.
        shared = [e for e in left.boundary if e in right.boundary]
        left_axes = [left.boundary.index(e) for e in shared]
        right_axes = [right.boundary.index(e) for e in shared]
        ways = np.tensordot(
            left.table.astype(np.float32), right.table.astype(np.float32), (left_axes, right_axes)
        )

        boundary = [e for e in left.boundary + right.boundary if e not in shared]
        neighbours = [r for r in left_neighbours + right_neighbours if r not in (first, second)]
        return self._add(_Region(boundary, ways > 0), neighbours)

    def _split(self, number: int) -> list[int]:
        """Split off a pair of boundary edges, if that loses nothing. Return the resulting regions."""
        boundary, table = self._regions[number]
        if not 2 < len(boundary) <= _MAX_WIDTH_TO_SPLIT:
            return [number]
        pair = _independent_equal_pair(table)
        if pair is None:
            return [number]

        split_edges = self._piece.edges[[boundary[axis] for axis in pair]]
        self.moves.append([number, split_edges.tolist()])
        _, neighbours = self._remove(number)

        def add_part(axes: Sequence[int], part_table: Array) -> int:
            part = _Region([boundary[axis] for axis in axes], part_table)
            return self._add(part, [neighbours[axis] for axis in axes])

        other_axes = [axis for axis in range(len(boundary)) if axis not in pair]
        return [add_part(pair, _EQUAL_COLOURS), add_part(other_axes, table.max(axis=pair))]

    def _remove(self, number: int) -> tuple[_Region, list[int]]:
        region = self._regions[number]
        neighbours = self._neighbours[number]
        del self._regions[number], self._neighbours[number]
        self._removed.add(number)
        return region, neighbours

    def _add(self, region: _Region, neighbours: list[int]) -> int:
        """Give a new region its number, and tell its neighbours that their edges now lead to it."""
        number = next(self._new_numbers)
        self._regions[number] = region
        self._neighbours[number] = neighbours
        for e, neighbour in zip(region.boundary, neighbours, strict=True):
            position = self._regions[neighbour].boundary.index(e)
            self._neighbours[neighbour][position] = number
        return number


def _independent_equal_pair(table: Array) -> tuple[int, int] | None:
    """Find two axes whose colours are always equal, and can be any of the three whatever the others are."""
    colours_on_axis = np.argwhere(table).T
    for i, j in combinations(range(table.ndim), 2):
        if (colours_on_axis[i] == colours_on_axis[j]).all():
            colourings_of_others = table.max(axis=(i, j)).sum()
            if 3 * colourings_of_others == table.sum():
                return i, j
    return None

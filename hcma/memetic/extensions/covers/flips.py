"""Flips an alternating cycle of a 2-factor, unless that would add too many cycles.

The edges of an alternating cycle are in turn inside and outside the 2-factor. A flip removes the first kind
and adds the second, which gives another 2-factor. The alternating cycle is an array `move` of its vertices:
the edges (move[0], move[1]), (move[2], move[3]), ... are removed, and (move[1], move[2]), ... are added.

The effect of a flip is known before it is made. The removed edges cut the cycles into segments. Sorting the
removed edges along their cycles shows which two vertices of the move bound each segment, and following
segments and added edges in turn then counts the new cycles. For this there is an array `scratch` of three
rows:

    POSITION    for each removed edge, a number that orders the edges by cycle, and then along the cycle
    EARLIER     for each removed edge, the index in `move` of its end that comes earlier along the cycle
    OTHER_END   for each index in `move`, the index at the other end of its segment
"""

import numpy as np

from hcma.memetic.extensions.covers.edges import add_edge, is_closing_edge, rebuild, remove_edge
from hcma.memetic.extensions.covers.layout import (
    CYCLE_START,
    LEFT,
    LINK,
    REVERSED,
    SECOND_LINK,
    SIZE,
    count_defects,
)
from hcma.memetic.extensions.covers.splay_trees import side_of, splay
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import inner_kernel, lean_kernel

POSITION = 0
EARLIER = 1
OTHER_END = 2

# The work for each vertex of a move that is only judged, and of one that is also made.
WORK_IF_REFUSED = 3
WORK_IF_MADE = 8


def new_scratch(n: int) -> Ints:
    """The array `scratch` for a cover of n vertices. It has room for the longest move that needs it."""
    return np.zeros((3, n // 16 + 66), np.int64)


@lean_kernel
def try_flip(cover: Array, move: Ints, max_added_cycles: int, scratch: Ints) -> int:
    """Flip an alternating cycle unless that adds more than so many cycles. Returns the work done."""
    if len(move) > 64 + len(cover) // 16:
        _try_long_flip(cover, move, max_added_cycles)
        return len(cover)

    _locate_removed_edges(cover, move, scratch)
    _sort_removed_edges(scratch, len(move) // 2)
    cycles_before = _pair_segment_ends(scratch, len(move) // 2, len(cover))
    cycles_after = _count_new_cycles(scratch, len(move))
    if cycles_after - cycles_before > max_added_cycles:
        return WORK_IF_REFUSED * len(move)

    for i in range(0, len(move), 2):
        remove_edge(cover, move[i], move[i + 1])
    for i in range(0, len(move), 2):
        add_edge(cover, move[i - 1], move[i])
    return WORK_IF_MADE * len(move)


@lean_kernel
def _try_long_flip(cover: Array, move: Ints, max_added_cycles: int) -> None:
    """For a long move it is quicker to change the links, rebuild all trees, and undo that if need be."""
    max_cycles = count_defects(cover) + max_added_cycles

    for i in range(len(move)):
        _replace_link(cover, move[i], move[_across_removed_edge(i)], move[_across_added_edge(i, len(move))])
    rebuild(cover)

    if count_defects(cover) > max_cycles:
        for i in range(len(move)):
            _replace_link(
                cover, move[i], move[_across_added_edge(i, len(move))], move[_across_removed_edge(i)]
            )
        rebuild(cover)


@lean_kernel
def _locate_removed_edges(cover: Array, move: Ints, scratch: Ints) -> None:
    """Fill in the rows POSITION and EARLIER."""
    for edge in range(len(move) // 2):
        u = move[2 * edge]
        v = move[2 * edge + 1]
        splay(cover, u)
        cycle_start = cover[u, CYCLE_START]
        side_before = LEFT ^ cover[u, REVERSED]

        # The tree lists the last vertex after the first, but along the cycle it comes just before.
        v_is_listed_before = side_of(cover, u, v) == side_before
        v_is_earlier = v_is_listed_before != is_closing_edge(cover, cycle_start, u, v)

        rank = cover[cover[u, side_before], SIZE]  # of u at first, and then of the earlier end
        scratch[EARLIER, edge] = 2 * edge
        if v_is_earlier:
            rank = rank - 1 if rank > 0 else cover[u, SIZE] - 1
            scratch[EARLIER, edge] = 2 * edge + 1
        scratch[POSITION, edge] = cycle_start * len(cover) + rank


@lean_kernel
def _sort_removed_edges(scratch: Ints, edges: int) -> None:
    """Sort the rows POSITION and EARLIER by position. Shellsort needs no memory, and suits short moves."""
    gap = edges
    while gap > 1:
        gap = gap // 3 + 1 if gap > 8 else 1
        for i in range(gap, edges):
            position = scratch[POSITION, i]
            earlier = scratch[EARLIER, i]
            j = i
            while j >= gap and scratch[POSITION, j - gap] > position:
                scratch[POSITION, j] = scratch[POSITION, j - gap]
                scratch[EARLIER, j] = scratch[EARLIER, j - gap]
                j -= gap
            scratch[POSITION, j] = position
            scratch[EARLIER, j] = earlier


@lean_kernel
def _pair_segment_ends(scratch: Ints, edges: int, positions_per_cycle: int) -> int:
    """Fill in the row OTHER_END from the sorted edges. Returns the number of cycles that the move cuts."""
    cycles = 0
    first_on_cycle = 0
    for edge in range(edges):
        cycle = scratch[POSITION, edge] // positions_per_cycle
        next_edge = edge + 1
        if next_edge == edges or scratch[POSITION, next_edge] // positions_per_cycle != cycle:
            next_edge = first_on_cycle
            first_on_cycle = edge + 1
            cycles += 1

        segment_start = _across_removed_edge(scratch[EARLIER, edge])
        segment_end = scratch[EARLIER, next_edge]
        scratch[OTHER_END, segment_start] = segment_end
        scratch[OTHER_END, segment_end] = segment_start
    return cycles


@lean_kernel
def _count_new_cycles(scratch: Ints, length: int) -> int:
    """The number of cycles that the segments form with the added edges. It erases OTHER_END as it goes."""
    cycles = 0
    for first in range(0, length, 2):
        if scratch[OTHER_END, first] >= 0:
            cycles += 1
        entry = first
        while scratch[OTHER_END, entry] >= 0:
            far_end = scratch[OTHER_END, entry]
            scratch[OTHER_END, entry] = -1
            scratch[OTHER_END, far_end] = -1
            entry = _across_added_edge(far_end, length)
    return cycles


@inner_kernel
def _across_removed_edge(i: int) -> int:
    """The index in the move of the vertex from which vertex i is parted."""
    return i ^ 1


@inner_kernel
def _across_added_edge(i: int, length: int) -> int:
    """The index in the move of the vertex to which vertex i is joined."""
    if i % 2 == 1:
        return i + 1 if i + 1 < length else 0
    return i - 1 if i > 0 else length - 1


@inner_kernel
def _replace_link(cover: Array, v: int, old: int, new: int) -> None:
    column = LINK if cover[v, LINK] == old else SECOND_LINK
    cover[v, column] = new

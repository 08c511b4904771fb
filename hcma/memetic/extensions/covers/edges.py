"""Adding an edge to a cover and removing one, each in O(log n) amortised time.

These operations keep the links, the trees and the list of defects in step. `layout.py` explains all three.
"""

from hcma.memetic.extensions.covers.layout import (
    CYCLE_START,
    DEFECT,
    DEFECT_INDEX,
    SECOND_LINK,
    SIZE,
    SPARE_ROW,
    add_defect,
    add_link,
    is_end,
    remove_defect,
    remove_link,
)
from hcma.memetic.extensions.covers.splay_trees import build_tree, concatenate, splay, split
from hcma.runtime.arrays import Array
from hcma.runtime.kernels import lean_kernel


@lean_kernel
def add_edge(cover: Array, u: int, v: int) -> None:
    """Add an edge between two ends. It joins two paths, or closes one path into a cycle."""
    add_link(cover, u, v)
    add_link(cover, v, u)
    for end in (u, v):
        if not is_end(cover, end):
            remove_defect(cover, end)

    were_two_paths = concatenate(cover, u, v)
    if not were_two_paths:
        cover[v, CYCLE_START] = v
        add_defect(cover, v)


@lean_kernel
def remove_edge(cover: Array, u: int, v: int) -> None:
    """Remove an edge. That splits a path in two, or opens a cycle into a path."""
    splay(cover, u)
    cycle_start = cover[u, CYCLE_START]
    cover[u, CYCLE_START] = -1

    if cycle_start < 0:
        split(cover, u, v)
    else:
        # A cycle's tree lists it as a path without the closing edge. If another edge goes, it must be added.
        if not is_closing_edge(cover, cycle_start, u, v):
            split(cover, u, v)
            concatenate(cover, cycle_start, cover[cycle_start, SECOND_LINK])
        remove_defect(cover, cycle_start)

    remove_link(cover, u, v)
    remove_link(cover, v, u)
    add_defect(cover, u)
    add_defect(cover, v)


@lean_kernel
def is_closing_edge(cover: Array, cycle_start: int, u: int, v: int) -> bool:
    """Whether u-v joins the last vertex of a cycle to its first."""
    cycle_end = cover[cycle_start, SECOND_LINK]
    return bool((u == cycle_start and v == cycle_end) or (v == cycle_start and u == cycle_end))


@lean_kernel
def rebuild(cover: Array) -> None:
    """Make the trees and the list of defects anew from the links, in linear time."""
    n = len(cover) - 1
    cover[SPARE_ROW, DEFECT] = 0
    for v in range(n):
        cover[v, SIZE] = 0  # this marks a vertex that is in no tree yet
        cover[v, DEFECT_INDEX] = -1

    for first in range(n):
        if cover[first, SIZE] == 0 and is_end(cover, first):
            root, last = build_tree(cover, first)
            cover[root, CYCLE_START] = -1
            add_defect(cover, first)
            add_defect(cover, last)

    # Every vertex that is left lies on a cycle.
    for first in range(n):
        if cover[first, SIZE] == 0:
            root, _ = build_tree(cover, first)
            cover[root, CYCLE_START] = first
            add_defect(cover, first)

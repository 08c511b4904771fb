"""The array that holds a cover, and the simplest operations on it.

A cover of n vertices is an int32 array of n + 1 rows. It is one array so that all the data of a vertex share
a cache line. It holds three structures, each in its own columns. In all of them, -1 means "no vertex".

The links say which edges the cover has. The other two structures can be rebuilt from them.

    LINK, SECOND_LINK   the neighbours of v in the cover; a single neighbour is always in LINK
    FORCED              how many of these two, counted from LINK, are forced edges

Each path or cycle is also a splay tree, which lists its vertices in order (see `splay_trees.py`).

    LEFT, RIGHT         the children of v
    PARENT              the parent of v
    REVERSED            1 if the subtree of v is to be read backwards in its parent's order, and else 0
    SIZE                the number of vertices in the subtree of v
    HASH                the sum of the hashes of those vertices
    CYCLE_START         at a root only: -1 for a path, and for a cycle its first vertex. The SECOND_LINK
                        of that vertex is the cycle's last vertex.

The defects are what keeps the cover from being a Hamiltonian cycle: the ends of the paths, and the first
vertex of each cycle. They are kept in a list, so that they can be counted and drawn at random.

    DEFECT              row k holds the k-th defect
    DEFECT_INDEX        the k for which v is the k-th defect, or -1

The last row is spare, and the index -1 refers to it. Its SIZE and HASH are 0, so a missing child needs no
special case. Its DEFECT column holds the number of defects.
"""

import numpy as np

from hcma.runtime.arrays import Array
from hcma.runtime.kernels import inner_kernel, lean_kernel

LEFT = 0
RIGHT = 1
PARENT = 2
REVERSED = 3
SIZE = 4
HASH = 5
CYCLE_START = 6
LINK = 7
SECOND_LINK = 8
FORCED = 9
DEFECT_INDEX = 10
DEFECT = 11
COLUMNS = 12

SPARE_ROW = -1


def links_in(cover: Array) -> Array:
    """A view of the two link columns, with a row for each vertex."""
    return cover[:SPARE_ROW, LINK : SECOND_LINK + 1]


@inner_kernel
def is_end(cover: Array, v: int) -> bool:
    """Whether v has room for another edge: it is the end of a path, or alone."""
    return bool(cover[v, SECOND_LINK] < 0)


@inner_kernel
def are_linked(cover: Array, u: int, v: int) -> bool:
    """Whether the cover has the edge u-v."""
    return bool(cover[u, LINK] == v or cover[u, SECOND_LINK] == v)


@inner_kernel
def other_link(cover: Array, v: int, known: int) -> int:
    """The link of v that is not `known`. Either may be -1. XOR cancels the known one without a branch."""
    return int(np.int64(cover[v, LINK] ^ cover[v, SECOND_LINK] ^ known))


@inner_kernel
def add_link(cover: Array, v: int, neighbour: int) -> None:
    """Record a new neighbour of v. The neighbour's own row, the trees and the defects do not change."""
    column = LINK if cover[v, LINK] < 0 else SECOND_LINK
    cover[v, column] = neighbour


@inner_kernel
def remove_link(cover: Array, v: int, neighbour: int) -> None:
    """Forget a neighbour of v. The neighbour's own row, the trees and the defects do not change."""
    cover[v, LINK] = other_link(cover, v, neighbour)
    cover[v, SECOND_LINK] = -1


@inner_kernel
def count_defects(cover: Array) -> int:
    """The number of defects. In a 2-factor that is the number of cycles."""
    return int(np.int64(cover[SPARE_ROW, DEFECT]))


@inner_kernel
def defect_at(cover: Array, index: int) -> int:
    """The vertex at a place in the list of defects."""
    return int(np.int64(cover[index, DEFECT]))


@lean_kernel
def add_defect(cover: Array, v: int) -> None:
    """Append v to the list of defects, unless it is there already."""
    if cover[v, DEFECT_INDEX] < 0:
        count = count_defects(cover)
        cover[count, DEFECT] = v
        cover[v, DEFECT_INDEX] = count
        cover[SPARE_ROW, DEFECT] = count + 1


@lean_kernel
def remove_defect(cover: Array, v: int) -> None:
    """Take v off the list of defects, if it is there. The last defect fills the gap."""
    index = cover[v, DEFECT_INDEX]
    if index >= 0:
        count = count_defects(cover)
        last = defect_at(cover, count - 1)
        cover[index, DEFECT] = last
        cover[last, DEFECT_INDEX] = index
        cover[v, DEFECT_INDEX] = -1
        cover[SPARE_ROW, DEFECT] = count - 1

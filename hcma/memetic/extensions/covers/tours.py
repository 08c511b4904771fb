"""Between tours and covers.

A tour without its conflicting edges is a set of paths, and one whose ends are adjacent counts as a cycle.
"""

import numpy as np

from hcma.memetic.costs import Costs, Table, cost
from hcma.memetic.extensions.covers.cover import DEFECT, FIXED, LINK, RING, cut, link, plant, splay
from hcma.memetic.paper.nearest_neighbour import join_strings
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import lean_kernel


def links_of(costs: Costs, tour: Ints | None) -> Ints:
    """A cover with links but no trees: those of a tour, or with no tour the forced edges."""
    fixed = costs.table.fixed
    cover = np.zeros((len(fixed) + 1, DEFECT + 1), np.int32)
    cover[:-1, LINK : LINK + 2] = fixed
    cover[:-1, FIXED] = (fixed[:, 0] >= 0).astype(np.int32) + (fixed[:, 1] >= 0)
    if tour is not None:
        _lay(costs.table, cover, tour)
    return cover


def cover_of(costs: Costs, tour: Ints) -> Ints:
    plant(cover := links_of(costs, tour))
    return cover


def tour_of(table: Table, cover: Ints, random: Array) -> Ints:
    """Cut the cover's cycles open, and join its paths by nearest neighbour."""
    _open(cover, cover[: cover[-1, DEFECT], DEFECT].astype(np.int64))
    return join_strings(table, cover[:-1, LINK : LINK + 2].astype(np.int64), random)


@lean_kernel
def _lay(table: Table, cover: Array, tour: Ints) -> None:
    n, first = len(tour), 0
    while first < n and cost(table, tour[first - 1], tour[first]) == 1:
        first += 1
    head = tour[first % n]
    for k in range(first, first + n):
        u, v = tour[k % n], tour[(k + 1) % n]
        if cost(table, u, v) > 1:
            v, head = head, v
        if u != v and v != cover[u, LINK] and v != cover[u, LINK + 1] and cost(table, u, v) == 1:
            link(cover, u, v)


@lean_kernel
def _open(cover: Array, defects: Ints) -> None:
    for v in defects:
        splay(cover, v)
        if cover[v, RING] >= 0:
            previous = cover[v, LINK]
            while cover[v, FIXED] == 2:
                previous, v = v, cover[v, LINK] ^ cover[v, LINK + 1] ^ previous
            cut(cover, v, int(np.int64(cover[v, LINK + 1])))

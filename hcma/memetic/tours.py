"""Between tours and covers. A tour without its conflicting edges is a cover by paths."""

import numpy as np

from hcma.memetic.costs import Costs, Table
from hcma.memetic.cover import DEFECT, FIXED, LINK, RING, cut, plant, splay
from hcma.memetic.nearest_neighbour import join_strings
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import lean_kernel


def paths_of(costs: Costs, tour: Ints | None) -> Ints:
    """The links of a tour's active edges, or with no tour those of the forced edges. `plant` comes next."""
    fixed = costs.table.fixed
    cover = np.zeros((len(fixed) + 1, DEFECT + 1), np.int32)
    cover[:-1, LINK : LINK + 2] = fixed
    cover[:-1, FIXED] = (fixed[:, 0] >= 0).astype(np.int32) + (fixed[:, 1] >= 0)
    if tour is not None:
        _lay(cover, tour, costs.steps(tour) == 1)
    return cover


def cover_of(costs: Costs, tour: Ints) -> Ints:
    plant(cover := paths_of(costs, tour))
    return cover


def tour_of(table: Table, cover: Ints, random: Array) -> Ints:
    """Cut the cover's cycles open, and join its paths by nearest neighbour."""
    _open(cover, cover[: cover[-1, DEFECT], DEFECT].astype(np.int64))
    return join_strings(table, cover[:-1, LINK : LINK + 2].astype(np.int64), random)


@lean_kernel
def _lay(cover: Array, tour: Ints, kept: Bools) -> None:
    for k in range(len(tour)):
        u, v = tour[k - 1], tour[k]
        if kept[k - 1] and cover[u, LINK] != v and cover[u, LINK + 1] != v:
            cover[u, LINK + (cover[u, LINK] >= 0)] = v
            cover[v, LINK + (cover[v, LINK] >= 0)] = u


@lean_kernel
def _open(cover: Array, defects: Ints) -> None:
    for v in defects:
        splay(cover, v)
        if cover[v, RING] >= 0:
            previous = cover[v, LINK]
            while cover[v, FIXED] == 2:
                previous, v = v, cover[v, LINK] ^ cover[v, LINK + 1] ^ previous
            cut(cover, v, np.int64(cover[v, LINK + 1]))

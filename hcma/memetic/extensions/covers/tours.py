"""Conversions between tours and covers.

A tour without its steps of cost above 1 is a set of paths. A path whose two ends are joined by an edge is
closed into a cycle, so that a cover keeps its cycles when it is turned into a tour and back.
"""

import numpy as np

from hcma.memetic.costs import CostTable, step_cost
from hcma.memetic.extensions.covers.edges import rebuild, remove_edge
from hcma.memetic.extensions.covers.layout import (
    COLUMNS,
    CYCLE_START,
    DEFECT,
    FORCED,
    LINK,
    SECOND_LINK,
    SPARE_ROW,
    add_link,
    are_linked,
    links_in,
    other_link,
)
from hcma.memetic.extensions.covers.splay_trees import splay
from hcma.memetic.paper.nearest_neighbour import join_strings
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import lean_kernel


def links_of(table: CostTable, tour: Ints | None) -> Array:
    """A cover with links, but no trees yet. It has the forced edges, and those of the tour, if any."""
    is_forced = table.forced >= 0
    cover = np.zeros((len(table.forced) + 1, COLUMNS), np.int32)
    links_in(cover)[:] = table.forced
    cover[:SPARE_ROW, FORCED] = is_forced[:, 0].astype(np.int32) + is_forced[:, 1]

    if tour is not None:
        _link_tour(table, cover, tour)
    return cover


def cover_of(table: CostTable, tour: Ints) -> Array:
    """The cover that a tour's edges form."""
    cover = links_of(table, tour)
    rebuild(cover)
    return cover


def tour_of(table: CostTable, cover: Array, random: Array) -> Ints:
    """Cut the cover's cycles open, in place, and join its paths into a tour by nearest neighbour."""
    defect_count = cover[SPARE_ROW, DEFECT]
    defects = cover[:defect_count, DEFECT].astype(np.int64)
    _open_cycles(cover, defects)
    return join_strings(table, links_in(cover).astype(np.int64), random)


@lean_kernel
def _link_tour(table: CostTable, cover: Array, tour: Ints) -> None:
    """Add the links of the tour's paths, and close each path whose ends are adjacent."""
    n = len(tour)

    # Begin where a path begins, so that none wraps round the end of the loop below.
    first = 0
    while first < n and step_cost(table, tour[first - 1], tour[first]) == 1:
        first += 1

    path_start = tour[first % n]
    for position in range(first, first + n):
        u = tour[position % n]
        following = tour[(position + 1) % n]
        if step_cost(table, u, following) == 1:
            v = following
        else:
            v = path_start
            path_start = following
            if u == v or step_cost(table, u, v) > 1:
                continue

        if not are_linked(cover, u, v):
            add_link(cover, u, v)
            add_link(cover, v, u)


@lean_kernel
def _open_cycles(cover: Array, defects: Ints) -> None:
    """Remove one edge that is not forced from each cycle."""
    for v in defects:
        splay(cover, v)
        if cover[v, CYCLE_START] < 0:
            continue

        previous = cover[v, LINK]
        while cover[v, FORCED] == 2:
            following = other_link(cover, v, previous)
            previous = v
            v = following
        remove_edge(cover, v, int(np.int64(cover[v, SECOND_LINK])))

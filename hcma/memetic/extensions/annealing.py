"""A local search that the paper does not have: annealing over 2-factors.

The cost is the number of cycles. A move flips an alternating cycle near one of the smaller ones. It is made
if it adds no cycle, and one time in `odds` for each cycle that it adds.
"""

from typing import NamedTuple

import numpy as np

from hcma.memetic.costs import Table
from hcma.memetic.extensions.covers.alternating_cycles import bridge, wander
from hcma.memetic.extensions.covers.cover import DEFECT, SIZE, splay, vertex_at
from hcma.memetic.extensions.covers.flips import try_flip
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

_TRY_WORK = 16  # of choosing where a move begins
_STAY, _SMALL = 8, 256  # so many moves in a row go to a cycle of up to this size, while it is in the cache
_FRONT = 1024  # only the last cycles of the list are drawn, which lie near each other
_DROUGHT = 20_000  # work without a merge


class _Room(NamedTuple):
    """The working arrays of `loops` and `flips`."""

    trail: Ints
    met: Ints
    tree: Ints
    scratch: Ints


def anneal(table: Table, cover: Ints, patience: int, odds: int, random: Array, deadline: Deadline) -> int:
    """Improve a 2-factor in place, while each `patience` of work removes a quarter of its cycles.

    Returns the work done.
    """
    n = len(cover) - 1
    room = _Room(
        trail=np.zeros(2 * n + 4, np.int64),
        met=np.arange(2 * n) % 2,
        tree=np.zeros((n + 1, 4), np.int64),
        scratch=np.zeros((3, n // 16 + 66), np.int64),
    )
    return stoppable(_anneal, deadline, table.start, table.neighbour, cover, room, patience, odds, random)


@lean_kernel
def _anneal(
    start: Ints,
    neighbour: Ints,
    cover: Array,
    room: _Room,
    patience: int,
    odds: int,
    random: Array,
    stop: Array,
) -> int:
    n = len(cover) - 1
    work, goal, end = 0, n, 0
    share = owed = 0.0  # of the work, for `bridge`: it follows the merges, and tends to half without any
    focus = stay = 0
    while cover[-1, DEFECT] > 1 and not stopped(stop):
        count = cover[-1, DEFECT]
        if count <= goal:
            goal, end = 3 * count // 4, work + patience
        if work > end:
            break
        if stay == 0:
            focus, stay = _small_cycle(cover, random), _STAY
        splay(cover, focus)
        v, stay = vertex_at(cover, focus, random_below(random, cover[focus, SIZE])), stay - 1
        if cover[v, SIZE] > _SMALL:
            stay = 0
        limit = 64 * n // (1 + random_below(random, n))  # each doubling of the limit gets the same time
        bridging = int(owed > 0)
        if bridging:
            first, last, spent = bridge(start, neighbour, cover, v, 16 * limit, room.trail, room.tree, random)
        else:
            if random_below(random, 4) == 0:  # what blocks a merge may lie beside the cycle
                while random_below(random, 16):
                    v = neighbour[start[v] + random_below(random, start[v + 1] - start[v])]
            limit = min(limit, 2 * n)
            first, last, spent = wander(start, neighbour, cover, v, limit, room.trail, room.met, random)
        if first < last:
            allowed = 0
            while random_below(random, odds) == 0:
                allowed += 1
            spent += try_flip(cover, room.trail[first:last], allowed, room.scratch)
        work += spent + _TRY_WORK
        owed += (share - bridging) * (spent + _TRY_WORK)
        if cover[-1, DEFECT] < count:
            share, stay = share + (bridging - share) / 8, 0
        share += (0.5 - share) * spent / (spent + _DROUGHT)
    return work


@lean_kernel
def _small_cycle(cover: Array, random: Array) -> int:
    """A vertex of the smaller of two random cycles."""
    v, size, count = -1, len(cover), cover[-1, DEFECT]
    for _ in range(2):
        first = int(np.int64(cover[count - 1 - random_below(random, min(count, _FRONT)), DEFECT]))
        splay(cover, first)
        if cover[first, SIZE] <= size:
            v, size = first, cover[first, SIZE]
    return v

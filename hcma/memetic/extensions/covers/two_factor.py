"""From paths to a 2-factor. From the forced edges alone this gives a random one.

Greedy paths would leave fewer cycles, but on Barnette graphs the annealing then stalls with dozens.
"""

import numpy as np

from hcma.engines.rotation.cover import close_paths as search_for_ends
from hcma.memetic.costs import Table
from hcma.memetic.extensions.covers.cover import FIXED, LINK
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

_PASSES = 500  # over the edges, before it gives up: there may be no 2-factor
_LARGE = 50_000  # vertices
_FIRST_PASSES = 5
_BLOCK = 2**16  # ends are shuffled only so many at a time, to stay in the cache


def close_paths(table: Table, cover: Ints, random: Array, deadline: Deadline) -> int:
    """Change a cover's links, but not its trees, until no path is left. Returns the work done.

    Every vertex must have three or more edges, and at most one that is forced.
    """
    graph, links, work = (table.start, table.neighbour), cover[:-1, LINK : LINK + 2], 0

    def drift(passes: int) -> int:
        ends = np.flatnonzero(links.ravel() < 0) // 2  # a lone vertex is two ends
        return stoppable(_drift, deadline, *graph, cover, ends, passes * len(table.neighbour) // 2, random)

    if len(links) > _LARGE:  # the last ends lie far apart, and a search finds the way sooner than chance
        work = drift(_FIRST_PASSES) + len(table.neighbour)
        mate, fixed = links.astype(np.int64), cover[:-1, FIXED].astype(np.int64)
        stoppable(
            search_for_ends, deadline, *graph, mate, fixed, _FIRST_PASSES * len(table.neighbour), random
        )
        links[:] = np.where(mate[:, :1] < 0, mate[:, ::-1], mate)
    return work + drift(_PASSES)


@lean_kernel
def _drift(
    start: Ints, neighbour: Ints, cover: Array, ends: Ints, effort: int, random: Array, stop: Array
) -> int:
    """Rotate each end at random until it meets another, for twice as long in each round."""
    count, reach, work = len(ends), 1, 0
    for k in range(count):
        other = k - random_below(random, k % _BLOCK + 1)
        ends[k], ends[other] = ends[other], ends[k]
    while count:
        waiting, count, reach = count, 0, 2 * reach
        for k in range(waiting):
            v, pivot, left = ends[k], -1, reach
            while left and v >= 0 and cover[v, LINK + 1] < 0:
                if work > effort or stopped(stop):
                    return work
                work, left = work + start[v + 1] - start[v], left - 1
                v, pivot = _rotate(start, neighbour, cover, v, pivot, random)
            if left == 0 and v >= 0:
                ends[count] = v
                count += 1
    return work


@lean_kernel
def _rotate(start: Ints, neighbour: Ints, cover: Array, v: int, last: int, random: Array) -> tuple[int, int]:
    """Tie an end to another, or else to a random pivot. Returns whom that lets go or -1, and the pivot.

    It never goes back to the `last` pivot: along a chain with no choice, that would square the time.
    """
    degree = start[v + 1] - start[v]
    low, high = min(cover[v, LINK], last), max(cover[v, LINK], last)
    i = start[v] + random_below(random, degree - (low >= 0) - (high >= 0))
    i += 0 <= low <= neighbour[i]  # rows are sorted, so this steps over the two
    i += 0 <= high <= neighbour[i]
    pivot, loser = neighbour[i], -1
    for _ in range(degree):
        if cover[neighbour[i], LINK + 1] < 0 and neighbour[i] != cover[v, LINK]:
            pivot = neighbour[i]
            break
        i = i + 1 if i + 1 < start[v + 1] else start[v]
    slot = LINK + (cover[pivot, LINK] >= 0)
    if cover[pivot, LINK + 1] >= 0:
        slot = LINK + (cover[pivot, FIXED] or random_below(random, 2))
        loser = cover[pivot, slot]
        cover[loser, LINK], cover[loser, LINK + 1] = cover[loser, LINK] ^ cover[loser, LINK + 1] ^ pivot, -1
    cover[pivot, slot] = v
    cover[v, LINK + (cover[v, LINK] >= 0)] = pivot
    return loser, pivot

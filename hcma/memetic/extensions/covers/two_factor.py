"""Turns the paths of a cover into cycles, which gives a 2-factor.

The end of a path takes an edge to a random neighbour, the pivot. If the pivot has two edges already, it gives
one up, and the vertex that it releases becomes the new end. This is a rotation. Each end rotates until it
meets another end.

Started from the forced edges alone, this gives a random 2-factor. Greedy paths would leave fewer cycles, but
on Barnette graphs the annealing then stalls with dozens of them.
"""

import numpy as np

from hcma.engines.rotation.cover import close_paths as close_paths_by_search
from hcma.memetic.costs import CostTable
from hcma.memetic.extensions.covers.layout import (
    FORCED,
    LINK,
    SECOND_LINK,
    SPARE_ROW,
    add_link,
    is_end,
    links_in,
    remove_link,
)
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import inner_kernel, lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

# The graph may have no 2-factor, so the rotations give up after the work of this many passes over the edges.
MAX_PASSES = 500

# In a graph with more vertices than this, the last ends lie far apart. After a few passes of random
# rotations, a breadth-first search brings them together sooner than chance would.
LARGE_GRAPH = 50_000
PASSES_BEFORE_SEARCH = 5

# The ends are shuffled only within blocks of this size, so that consecutive ends lie close in memory.
SHUFFLE_BLOCK = 2**16


def close_paths(table: CostTable, cover: Array, random: Array, deadline: Deadline) -> int:
    """Change a cover's links, but not its trees, until no path is left. Returns the work done.

    Every vertex must have three or more edges, of which at most one is forced.
    """
    work = 0
    if len(table.forced) > LARGE_GRAPH:
        work += _close_at_random(table, cover, PASSES_BEFORE_SEARCH, random, deadline)
        work += _close_by_search(table, cover, random, deadline)
    return work + _close_at_random(table, cover, MAX_PASSES, random, deadline)


def _close_at_random(table: CostTable, cover: Array, passes: int, random: Array, deadline: Deadline) -> int:
    """Rotate at random for at most so many passes. Returns the work done."""
    ends = np.flatnonzero(links_in(cover).ravel() < 0) // 2  # a vertex with no link counts as two ends
    max_work = passes * len(table.neighbour) // 2
    return stoppable(_rotate_ends, deadline, table.start, table.neighbour, cover, ends, max_work, random)


def _close_by_search(table: CostTable, cover: Array, random: Array, deadline: Deadline) -> int:
    """Use the search of the rotation engine. Returns an estimate of the work done."""
    links = links_in(cover).astype(np.int64)
    forced = cover[:SPARE_ROW, FORCED].astype(np.int64)
    max_work = PASSES_BEFORE_SEARCH * len(table.neighbour)
    stoppable(close_paths_by_search, deadline, table.start, table.neighbour, links, forced, max_work, random)

    # That search may leave a single link in the second column, and a cover has it in the first.
    first_is_empty = links[:, :1] < 0
    links_in(cover)[:] = np.where(first_is_empty, links[:, ::-1], links)
    return len(table.neighbour)


@lean_kernel
def _rotate_ends(
    start: Ints, neighbour: Ints, cover: Array, ends: Ints, max_work: int, random: Array, stop: Array
) -> int:
    """Rotate each end until it meets another, for twice as long in each round. Returns the work done."""
    for k in range(len(ends)):
        other = k - random_below(random, k % SHUFFLE_BLOCK + 1)
        ends[k], ends[other] = ends[other], ends[k]

    work = 0
    rotations_per_end = 1
    open_ends = len(ends)  # ends[:open_ends] have not met another yet
    while open_ends > 0:
        rotations_per_end *= 2
        still_open = 0
        for k in range(open_ends):
            end = ends[k]
            pivot = -1
            rotations_left = rotations_per_end
            while rotations_left > 0 and end >= 0 and is_end(cover, end):
                if work > max_work or stopped(stop):
                    return work
                work += start[end + 1] - start[end]
                rotations_left -= 1
                end, pivot = _rotate(start, neighbour, cover, end, pivot, random)

            if rotations_left == 0 and end >= 0:
                ends[still_open] = end
                still_open += 1
        open_ends = still_open
    return work


@lean_kernel
def _rotate(
    start: Ints, neighbour: Ints, cover: Array, end: int, last_pivot: int, random: Array
) -> tuple[int, int]:
    """Link an end to a pivot. Returns the new end, or -1 if the pivot was an end too, and the pivot."""
    pivot = _choose_pivot(start, neighbour, cover, end, last_pivot, random)

    released = -1
    if is_end(cover, pivot):
        add_link(cover, pivot, end)
    else:
        column = SECOND_LINK if cover[pivot, FORCED] else LINK + random_below(random, 2)
        released = cover[pivot, column]
        remove_link(cover, released, pivot)
        cover[pivot, column] = end

    add_link(cover, end, pivot)
    return released, pivot


@inner_kernel
def _choose_pivot(
    start: Ints, neighbour: Ints, cover: Array, end: int, last_pivot: int, random: Array
) -> int:
    """A neighbour that is an end itself, or else a random one.

    It is never the last pivot. Along a chain with no choice, going back would square the time.
    """
    linked = cover[end, LINK]
    degree = start[end + 1] - start[end]

    # Draw among the other neighbours. The row is sorted, so the index can step over the two that are barred.
    lower = min(linked, last_pivot)
    higher = max(linked, last_pivot)
    barred = int(lower >= 0) + int(higher >= 0)
    i = start[end] + random_below(random, degree - barred)
    if 0 <= lower <= neighbour[i]:
        i += 1
    if 0 <= higher <= neighbour[i]:
        i += 1
    drawn = int(neighbour[i])

    for _ in range(degree):
        if is_end(cover, neighbour[i]) and neighbour[i] != linked:
            return int(neighbour[i])
        i = i + 1 if i + 1 < start[end + 1] else start[end]
    return drawn

"""Rotations, searched breadth first.

A rotation gives a path's end a new edge, and takes an old one from the vertex that it reaches; the vertex
that loses it is the new end. A chain of rotations is an alternating path.

Throughout this package, the chosen edges are `mate`: row v holds v's two neighbours on them, with -1 for
none. The first `fixed[v]` of them are forced and never change. `start` and `neighbour` are the graph's
adjacency. A `tree` has the rows below, indexed by vertex but for the queue.
"""

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import dual_kernel, kernel, random_below

# The last search to visit it; which root it grew from, or 0 for a pivot; whose edge it lost; the end before.
SEEN, SIDE, PIVOT, PREVIOUS, QUEUE = range(5)


def forced_mates(graph: Graph) -> tuple[Ints, Ints]:
    """`mate` and `fixed` for the forced edges alone, of which no vertex may have three."""
    forced = graph.edges[graph.forced]
    return mates(graph.n, forced), np.bincount(forced.ravel(), minlength=graph.n)


@dual_kernel
def mates(n: int, ends: Ints) -> Ints:
    mate = np.full((n, 2), -1)
    for i in range(len(ends)):
        relink(mate, ends[i, 0], -1, ends[i, 1])
        relink(mate, ends[i, 1], -1, ends[i, 0])
    return mate


@kernel
def relink(mate: Ints, v: int, old: int, new: int) -> None:
    mate[v, 0 if mate[v, 0] == old else 1] = new


@kernel
def grow(
    start: Ints,
    neighbour: Ints,
    mate: Ints,
    fixed: Ints,
    tree: Ints,
    stamp: int,
    end: int,
    queued: int,
    sides: tuple[int, int],
    random: Array,
) -> tuple[int, int]:
    """Queue the ends that one rotation at `end` gives. Returns the queue's length, and a vertex or -1.

    That vertex is a neighbour which can simply take a new edge: one that lacks one, or an end on the second
    of `sides`. New ends are on the first.
    """
    degree = start[end + 1] - start[end]
    offset, reached = random_below(random, 2 * degree), -1
    for i in range(degree):
        pivot = neighbour[start[end] + (i + offset // 2) % degree]
        if pivot == mate[end, 0] or pivot == mate[end, 1]:
            continue
        if tree[SEEN, pivot] == stamp:
            reached = pivot if tree[SIDE, pivot] == sides[1] else reached
        elif min(mate[pivot, 0], mate[pivot, 1]) < 0:
            reached = pivot
        else:
            for side in (offset % 2, 1 - offset % 2):
                loser = mate[pivot, side]
                if side >= fixed[pivot] and tree[SEEN, loser] != stamp:
                    tree[SEEN, pivot] = tree[SEEN, loser] = stamp
                    tree[SIDE, pivot], tree[SIDE, loser] = 0, sides[0]
                    tree[PIVOT, loser], tree[PREVIOUS, loser], tree[QUEUE, queued] = pivot, end, loser
                    queued += 1
    return queued, reached


@kernel
def rotate(mate: Ints, tree: Ints, end: int, partner: int, root: int, lost: int) -> None:
    """Make the rotations from `root` to `end`. The root gives up `lost`, and the end gets `partner`."""
    while end != root:
        pivot, previous = tree[PIVOT, end], tree[PREVIOUS, end]
        relink(mate, end, pivot, partner)
        relink(mate, pivot, end, previous)
        end, partner = previous, pivot
    relink(mate, root, lost, partner)

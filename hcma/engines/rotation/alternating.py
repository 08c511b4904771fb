"""Rotations (Posa, 1976), searched breadth first.

A *rotation* gives the end of a path a new edge to some vertex, the *pivot*. The pivot then has three edges,
and gives up one of its old ones. The vertex that loses that edge is the new end. A chain of rotations adds
and removes edges in turn, so it is an alternating path.

All kernels in this folder share these arrays:

- `start` and `neighbour` are the graph's adjacency lists.
- `mate[v]` holds the two neighbours of v on the chosen edges, with -1 for each that it lacks.
- `fixed[v]` says how many of those edges are forced. They come first in `mate[v]`, and never change.
- `tree` holds a search of the rotations from one or two ends, its *roots*. Its rows are named below. Each
  search has a number of its own, its `stamp`, so that the tree never has to be cleared.
"""

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import dual_kernel, kernel, random_below

# The rows of a tree. All but the queue have an entry for each vertex.
SEEN = 0  # the stamp of the last search that reached it
SIDE = 1  # for an end, the root that it grew from, which is 1 or 2; for a pivot, 0
PIVOT = 2  # for an end, the pivot whose edge it lost
PREVIOUS = 3  # for an end, the end before that rotation
QUEUE = 4  # the ends in the order in which they were reached


def forced_mates(graph: Graph) -> tuple[Ints, Ints]:
    """`mate` and `fixed` for the forced edges alone, of which no vertex may have three."""
    forced = graph.edges[graph.forced]
    return mates(graph.n, forced), np.bincount(forced.ravel(), minlength=graph.n)


@dual_kernel
def mates(n: int, ends: Ints) -> Ints:
    """`mate` for these edges. At each vertex, the earlier of its edges comes first."""
    mate = np.full((n, 2), -1)
    for i in range(len(ends)):
        relink(mate, ends[i, 0], -1, ends[i, 1])
        relink(mate, ends[i, 1], -1, ends[i, 0])
    return mate


@kernel
def relink(mate: Ints, v: int, old: int, new: int) -> None:
    """Replace one of the two neighbours of v. Either `old` or `new` may be -1."""
    slot = 0 if mate[v, 0] == old else 1
    mate[v, slot] = new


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
    """Add to the queue the ends that one rotation at `end` gives. `sides` are its own side and the other.

    Returns the new length of the queue, and a neighbour that can take an edge from `end` without giving one
    up, or else -1. Such a neighbour lacks an edge, or is an end on the other side.
    """
    own_side, other_side = sides
    degree = start[end + 1] - start[end]
    draw = random_below(random, 2 * degree)
    first_neighbour = draw // 2
    first_slot = draw % 2
    partner = -1

    for i in range(degree):
        pivot = neighbour[start[end] + (first_neighbour + i) % degree]
        if pivot == mate[end, 0] or pivot == mate[end, 1]:
            continue

        if tree[SEEN, pivot] == stamp:
            if tree[SIDE, pivot] == other_side:
                partner = pivot
        elif min(mate[pivot, 0], mate[pivot, 1]) < 0:
            partner = pivot
        else:
            for slot in (first_slot, 1 - first_slot):
                new_end = mate[pivot, slot]
                if slot >= fixed[pivot] and tree[SEEN, new_end] != stamp:
                    tree[SEEN, pivot] = stamp
                    tree[SIDE, pivot] = 0

                    tree[SEEN, new_end] = stamp
                    tree[SIDE, new_end] = own_side
                    tree[PIVOT, new_end] = pivot
                    tree[PREVIOUS, new_end] = end
                    tree[QUEUE, queued] = new_end
                    queued += 1

    return queued, partner


@kernel
def rotate(mate: Ints, tree: Ints, end: int, partner: int, root: int, lost: int) -> None:
    """Make the rotations that lead from `root` to `end`.

    The end gets `partner` as a neighbour, and the root gives up its neighbour `lost`. Either may be -1.
    """
    while end != root:
        pivot = tree[PIVOT, end]
        previous = tree[PREVIOUS, end]
        relink(mate, end, pivot, partner)
        relink(mate, pivot, end, previous)
        end = previous
        partner = pivot
    relink(mate, root, lost, partner)

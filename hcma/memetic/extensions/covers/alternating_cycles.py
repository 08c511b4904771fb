"""Two ways to find an alternating cycle of a 2-factor: a random walk, and a search between two cycles.

Both write the alternating cycle into the array `trail`, in the form that `flips.py` describes. Both return
`first`, `last` and the work done: the alternating cycle is `trail[first:last]`, which is empty if they found
none. Every vertex must have three or more edges, of which at most one is forced.

The random walk has an array `visits`. `visits[2 * v + t % 2]` is the last step t of that parity at which a
walk was at v. It is never cleared, so an entry counts only if `trail[t]` is still v.

The search has an array `tree`, with a row for each vertex and a spare last row:

    MARK        the search's `stamp` for a pivot, and stamp + 1 or stamp + 2 for an end that descends from the
                first or the second cycle. A lower mark is left from an earlier search. The spare row holds
                the stamp.
    PIVOT       the pivot that released this end
    PREVIOUS    the end that was joined to that pivot, or -1 at the start
    QUEUE       row k holds the k-th end that was reached
"""

import numpy as np

from hcma.memetic.extensions.covers.layout import (
    FORCED,
    LINK,
    SECOND_LINK,
    SIZE,
    SPARE_ROW,
    are_linked,
    other_link,
)
from hcma.memetic.extensions.covers.splay_trees import side_of
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import inner_kernel, lean_kernel, random_below

MARK = 0
PIVOT = 1
PREVIOUS = 2
QUEUE = 3

# A vertex is a hub to a neighbour if its degree is this many times as high. The vertex that is added to turn
# a path into a cycle is one. Hubs would draw nearly all moves away from the cycle that they are to merge.
HUB_RATIO = 16


def new_trail(n: int) -> Ints:
    """The array `trail` for a graph of n vertices."""
    return np.zeros(2 * n + 4, np.int64)


def new_visits(n: int) -> Ints:
    """The array `visits` for a graph of n vertices. Each entry starts as a step of the right parity."""
    return np.arange(2 * n) % 2


def new_tree(n: int) -> Ints:
    """The array `tree` for a graph of n vertices."""
    return np.zeros((n + 1, 4), np.int64)


@lean_kernel
def find_by_random_walk(
    start: Ints,
    neighbour: Ints,
    cover: Array,
    v: int,
    max_work: int,
    trail: Ints,
    visits: Ints,
    random: Array,
) -> tuple[int, int, int]:
    """Walk from v along edges inside and outside the 2-factor in turn, until the walk closes."""
    avoids_hubs = random_below(random, 8) > 0  # one walk in eight may pass through a hub
    hub_ratio = HUB_RATIO if avoids_hubs else len(cover)

    t = 0  # the walk so far is trail[: t + 1]
    trail[0] = v
    visits[2 * v] = 0
    for work in range(max_work):
        v = trail[t]
        if t % 2 == 0:
            w = _random_free_link(cover, v, random)
            is_hub = False
        else:
            w = _random_unlinked_neighbour(start, neighbour, cover, v, random)
            is_hub = _degree(start, w) >= hub_ratio * _degree(start, v)

        # An odd cycle can lead the walk back along one of its own edges. Then it retreats a few steps.
        at_w = visits[2 * w + t % 2]
        repeats_edge = at_w < t and trail[at_w] == w and trail[at_w + 1] == v
        if is_hub or repeats_edge:
            longest_retreat = 3 if random_below(random, 4) > 0 else 12
            t = max(0, t - 1 - random_below(random, longest_retreat))
            continue

        t += 1
        trail[t] = w
        parity = t % 2
        earlier = visits[2 * w + parity]
        if earlier < t and trail[earlier] == w:
            return earlier + parity, t + parity, work  # a move must begin with an edge of the 2-factor
        visits[2 * w + parity] = t
    return 0, 0, max_work


@lean_kernel
def find_between_cycles(
    start: Ints,
    neighbour: Ints,
    cover: Array,
    root: int,
    max_work: int,
    trail: Ints,
    tree: Ints,
    random: Array,
) -> tuple[int, int, int]:
    """Search breadth first for an alternating cycle through an edge that leaves the cycle of `root`.

    Taking that edge releases a vertex on each of the two cycles, and these two ends are rotated until they
    meet. A rotation joins an end to a pivot, and the vertex that the pivot releases is the next end.
    """
    inside, outside, work = _edge_to_another_cycle(start, neighbour, cover, root, random)
    if outside < 0:
        return 0, 0, work
    max_work += work

    stamp = tree[SPARE_ROW, MARK] + 3
    tree[SPARE_ROW, MARK] = stamp
    for side in range(2):
        pivot = inside if side == 0 else outside
        end = _random_free_link(cover, pivot, random)
        tree[pivot, MARK] = stamp
        _enqueue(tree, side, end, stamp + 1 + side, pivot, -1)

    visited = 0
    queued = 2
    while visited < queued and work < max_work:
        end = tree[visited, QUEUE]
        visited += 1
        own_mark = tree[end, MARK]
        if own_mark == stamp:  # it has become a pivot since it was queued
            continue

        degree = _degree(start, end)
        work += degree
        i = start[end] + random_below(random, degree)
        for _ in range(degree):
            i = i + 1 if i + 1 < start[end + 1] else start[end]
            pivot = neighbour[i]
            mark = tree[pivot, MARK]
            if are_linked(cover, end, pivot):
                continue

            if mark > stamp and mark != own_mark:  # an end from the other cycle
                middle = len(cover)
                before_first = _write_rotations(tree, end, trail, middle - 1, -1)
                last = _write_rotations(tree, pivot, trail, middle, 1)
                return before_first + 1, last, work

            # Two adjacent ends of one pivot would block each other, so the later one may become a pivot.
            is_next_end = visited < queued and tree[visited, QUEUE] == pivot
            is_sibling = is_next_end and mark == own_mark and tree[pivot, PIVOT] == tree[end, PIVOT]
            if mark >= stamp and not is_sibling:
                continue

            link = random_below(random, 2)
            for _ in range(2):
                link = 1 - link
                released = cover[pivot, LINK + link]
                if link >= cover[pivot, FORCED] and tree[released, MARK] < stamp:
                    tree[pivot, MARK] = stamp
                    _enqueue(tree, queued, released, own_mark, pivot, end)
                    queued += 1
    return 0, 0, work


@lean_kernel
def _edge_to_another_cycle(
    start: Ints, neighbour: Ints, cover: Array, root: int, random: Array
) -> tuple[int, int, int]:
    """Go round the cycle of `root` to the first edge v-w that leads to another cycle, but not to a hub.

    Returns v, w and the work done. If there is no such edge, w is -1.
    """
    work = 0
    previous = cover[root, LINK + random_below(random, 2)]
    v = root
    for _ in range(cover[root, SIZE]):
        following = other_link(cover, v, previous)
        degree = _degree(start, v)
        i = start[v] + random_below(random, degree)
        for _ in range(degree):
            i = i + 1 if i + 1 < start[v + 1] else start[v]
            w = neighbour[i]
            # numba cannot test `w in (...)` here, since the three have different integer types.
            if w == previous or w == following or w == root:  # noqa: SIM109
                continue
            if _degree(start, w) < HUB_RATIO * degree:
                work += 3
                if side_of(cover, root, w) < 0:
                    return v, w, work
        previous = v
        v = following
    return root, -1, work


@inner_kernel
def _enqueue(tree: Ints, index: int, end: int, mark: int, pivot: int, previous: int) -> None:
    """Record that `pivot` released `end` when it was joined to the end `previous`."""
    tree[index, QUEUE] = end
    tree[end, MARK] = mark
    tree[end, PIVOT] = pivot
    tree[end, PREVIOUS] = previous


@lean_kernel
def _write_rotations(tree: Ints, end: int, trail: Ints, index: int, direction: int) -> int:
    """Write the ends and pivots from `end` back to the start into `trail`. Returns the next free index."""
    while end >= 0:
        trail[index] = end
        trail[index + direction] = tree[end, PIVOT]
        index += 2 * direction
        end = tree[end, PREVIOUS]
    return index


@inner_kernel
def _random_free_link(cover: Array, v: int, random: Array) -> int:
    """A neighbour of v in the 2-factor, by an edge that is not forced."""
    column = SECOND_LINK if cover[v, FORCED] else LINK + random_below(random, 2)
    return int(np.int64(cover[v, column]))


@inner_kernel
def _random_unlinked_neighbour(start: Ints, neighbour: Ints, cover: Array, v: int, random: Array) -> int:
    """A neighbour of v in the graph, by an edge outside the 2-factor."""
    i = start[v] + random_below(random, _degree(start, v) - 2)

    # The row is sorted, so the index can step over the two links. Sums avoid two unpredictable branches.
    i += int(neighbour[i] >= min(cover[v, LINK], cover[v, SECOND_LINK]))
    i += int(neighbour[i] >= max(cover[v, LINK], cover[v, SECOND_LINK]))
    return int(neighbour[i])


@inner_kernel
def _degree(start: Ints, v: int) -> int:
    return int(start[v + 1] - start[v])

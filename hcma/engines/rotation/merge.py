"""Merges the cycles of a 2-factor, by trading some of its edges for others along an alternating cycle.

`alternating.py` explains rotations and the arrays.
"""

import numpy as np

from hcma.engines.reduce.cycles import trace
from hcma.engines.rotation.alternating import PIVOT, PREVIOUS, QUEUE, SEEN, SIDE, grow, relink, rotate
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import dual_kernel, kernel, random_below, stopped
from hcma.runtime.union_find import find

# The first search for a trade rotates at most this many ends. Each failure allows four times as many.
_FIRST_SEARCH_ENDS = 32

# After this many failed searches, a trade that merges nothing is accepted too, so that the cycles change.
_FAILURES_BEFORE_NEUTRAL_TRADE = 8


@dual_kernel
def merge_by_two_opt(start: Ints, neighbour: Ints, mate: Ints, fixed: Ints) -> None:
    """Join two cycles wherever their edges u-a and v-b can be traded for u-v and a-b."""
    _, cycle, bounds = trace(mate)
    leader = np.arange(len(bounds))  # cycles that have been merged share a leader

    for u in range(len(mate)):
        for v in neighbour[start[u] : start[u + 1]]:
            for slots in range(4):
                one = find(leader, cycle[u])
                other = find(leader, cycle[v])
                if one == other:
                    break

                slot_of_u = slots // 2
                slot_of_v = slots % 2
                if slot_of_u < fixed[u] or slot_of_v < fixed[v]:
                    continue

                a = mate[u, slot_of_u]
                b = mate[v, slot_of_v]
                i = start[a] + np.searchsorted(neighbour[start[a] : start[a + 1]], b)
                if i < start[a + 1] and neighbour[i] == b:
                    relink(mate, u, a, v)
                    relink(mate, v, b, u)
                    relink(mate, a, u, b)
                    relink(mate, b, v, a)
                    leader[one] = other


@dual_kernel
def merge_by_rotations(
    start: Ints, neighbour: Ints, mate: Ints, fixed: Ints, effort: int, random: Array, stop: Array
) -> bool:
    """Open a cycle at a random edge, and rotate both its ends until they meet with fewer cycles left. Repeat.

    Returns whether one cycle is left. It gives up after looking at `effort` edges.
    """
    n = len(mate)
    tree = np.zeros((n, 5), np.int64).T  # transposed, so that the entries of a vertex lie together
    place = np.empty(n, np.int64)  # of each vertex in `order`
    stamp = 0
    effort_left = effort

    while True:
        order, cycle, bounds = trace(mate)
        cycle_count = len(bounds) - 1
        for i in range(n):
            place[order[i]] = i
        effort_left -= n // 2

        failures = 0
        has_traded = False
        while not has_traded:
            if cycle_count == 1 or effort_left < 0 or stopped(stop):
                return cycle_count == 1

            # The roots are the two ends of a random edge that is not forced.
            chosen = random_below(random, cycle_count)
            length = bounds[chosen + 1] - bounds[chosen]
            root = order[bounds[chosen] + random_below(random, length)]
            slot = max(fixed[root], random_below(random, 2))
            effort_left -= 1
            if slot == 2:
                continue

            roots = (root, mate[root, slot])
            stamp += 1
            for i in range(2):
                tree[SEEN, roots[i]] = stamp
                tree[SIDE, roots[i]] = i + 1
                tree[QUEUE, i] = roots[i]

            most_ends = _FIRST_SEARCH_ENDS << 2 * min(failures, 20)
            queued = 2
            done = 0
            while done < min(queued, most_ends) and not has_traded:
                end = tree[QUEUE, done]
                done += 1
                effort_left -= start[end + 1] - start[end]

                side = tree[SIDE, end]
                sides = (side, 3 - side)
                queued, partner = grow(start, neighbour, mate, fixed, tree, stamp, end, queued, sides, random)
                if partner < 0:
                    continue

                own_root = roots[side - 1]
                other_root = roots[2 - side]
                trade = _chain(tree, end, own_root) + _chain(tree, partner, other_root)[::-1]
                effort_left -= 4 * len(trade)

                change = _change_in_cycles(trade, place, cycle)
                if change < 0 or (change == 0 and failures >= _FAILURES_BEFORE_NEUTRAL_TRADE):
                    rotate(mate, tree, end, partner, own_root, other_root)
                    rotate(mate, tree, partner, end, other_root, own_root)
                    has_traded = True

            failures += 1


@kernel
def _chain(tree: Ints, end: int, root: int) -> list[int]:
    """The alternating path from `end` back to its root."""
    chain = [end]
    while end != root:
        chain.append(tree[PIVOT, end])
        end = tree[PREVIOUS, end]
        chain.append(end)
    return chain


@kernel
def _change_in_cycles(trade: list[int], place: Ints, cycle: Ints) -> int:
    """By how much a trade raises the number of cycles.

    `trade` is an alternating cycle. The vertices at its positions 2i and 2i + 1 lose their edge, and those at
    2i + 1 and 2i + 2 gain one. What stays of the old cycles is stretches between the lost edges.
    """
    k = len(trade)
    by_place = np.argsort(np.array([place[v] for v in trade]))  # the positions, in order along the old cycles
    other_end = np.empty(k, np.int64)  # for each position, the one at the other end of its stretch
    change = 0

    # The positions `by_place[first:last]` lie on one old cycle, which the trade breaks up.
    first = 0
    while first < k:
        old_cycle = cycle[trade[by_place[first]]]
        last = first
        while last < k and cycle[trade[by_place[last]]] == old_cycle:
            last += 1

        count = last - first
        begins_with_lost_edge = by_place[first] // 2 == by_place[first + 1] // 2
        for i in range(1 if begins_with_lost_edge else 0, count, 2):
            a = by_place[first + i]
            b = by_place[first + (i + 1) % count]
            other_end[a] = b
            other_end[b] = a

        change -= 1
        first = last

    # Each new cycle runs along a stretch and a gained edge in turn.
    for first in range(k):
        if other_end[first] >= 0:
            change += 1
        i = first
        while other_end[i] >= 0:
            j = other_end[i]
            other_end[i] = other_end[j] = -1
            step = 1 if j % 2 == 1 else k - 1
            i = (j + step) % k

    return change

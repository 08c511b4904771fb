"""Merging the cycles of a 2-factor."""

import numpy as np

from hcma.engines.reduce.cycles import trace
from hcma.engines.rotation.alternating import PIVOT, PREVIOUS, QUEUE, SEEN, SIDE, grow, relink, rotate
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import dual_kernel, kernel, random_below, stopped
from hcma.runtime.union_find import find

_PATIENCE = 8  # failed searches before a move that merges nothing is made, to change the cycles


@dual_kernel
def merge_by_two_opt(start: Ints, neighbour: Ints, mate: Ints, fixed: Ints) -> None:
    """Where edges u-a and v-b of two cycles can be traded for u-v and a-b, the two become one."""
    _, cycle, bounds = trace(mate)
    leader = np.arange(len(bounds))
    for u in range(len(mate)):
        for v in neighbour[start[u] : start[u + 1]]:
            for sides in range(4):
                one, other = find(leader, cycle[u]), find(leader, cycle[v])
                if one == other:
                    break
                if sides // 2 < fixed[u] or sides % 2 < fixed[v]:
                    continue
                a, b = mate[u, sides // 2], mate[v, sides % 2]
                i = start[a] + np.searchsorted(neighbour[start[a] : start[a + 1]], b)
                if i < start[a + 1] and neighbour[i] == b:
                    for vertex, old, new in ((u, a, v), (v, b, u), (a, u, b), (b, v, a)):
                        relink(mate, vertex, old, new)
                    leader[one] = other


@dual_kernel
def merge_by_rotations(
    start: Ints, neighbour: Ints, mate: Ints, fixed: Ints, effort: int, random: Array, stop: Array
) -> bool:
    """Open a cycle at one edge, and rotate both ends until they meet with fewer cycles left.

    Returns whether one cycle is left. Gives up after looking at `effort` edges.
    """
    n = len(mate)
    tree = np.zeros((n, 5), np.int64).T
    place = np.empty(n, np.int64)
    stamp, left = 0, effort
    while True:
        order, cycle, bounds = trace(mate)
        count = len(bounds) - 1
        for i in range(n):
            place[order[i]] = i
        left -= n // 2
        failures, moved = 0, False
        while not moved:
            if count == 1 or left < 0 or stopped(stop):
                return count == 1
            c = random_below(random, count)
            root = order[bounds[c] + random_below(random, bounds[c + 1] - bounds[c])]
            side = max(fixed[root], random_below(random, 2))
            left -= 1
            if side == 2:
                continue
            roots = (root, mate[root, side])
            stamp += 1
            for i in range(2):
                tree[SEEN, roots[i]], tree[SIDE, roots[i]], tree[QUEUE, i] = stamp, i + 1, roots[i]
            done, queued = 0, 2
            while done < queued and done < 32 << min(2 * failures, 40) and not moved:
                end = tree[QUEUE, done]
                done += 1
                left -= start[end + 1] - start[end]
                own = tree[SIDE, end]
                queued, met = grow(
                    start, neighbour, mate, fixed, tree, stamp, end, queued, (own, 3 - own), random
                )
                if met >= 0:
                    near, far = roots[own - 1], roots[2 - own]
                    ring = _chain(tree, end, near) + _chain(tree, met, far)[::-1]
                    left -= 4 * len(ring)
                    change = _change(ring, place, cycle)
                    if change < 0 or (change == 0 and failures >= _PATIENCE):
                        rotate(mate, tree, end, met, near, far)
                        rotate(mate, tree, met, end, far, near)
                        moved = True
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
def _change(ring: list[int], place: Ints, cycle: Ints) -> int:
    """By how much the number of cycles grows if the edges of an alternating cycle are traded.

    In `ring`, vertices 2i and 2i + 1 lose their edge, and 2i + 1 and 2i + 2 gain one.
    """
    k = len(ring)
    by_place = np.argsort(np.array([place[v] for v in ring]))

    # What stays of a cycle is stretches between lost edges; `across` joins the two ends of each.
    across = np.empty(k, np.int64)
    first = change = 0
    while first < k:
        last = first
        while last < k and cycle[ring[by_place[last]]] == cycle[ring[by_place[first]]]:
            last += 1
        shift = 1 if by_place[first] ^ 1 == by_place[first + 1] else 0
        for i in range(shift, last - first, 2):
            a, b = by_place[first + i], by_place[first + (i + 1) % (last - first)]
            across[a], across[b] = b, a
        first, change = last, change - 1
    for i in range(k):
        if across[i] >= 0:
            change += 1
            while across[i] >= 0:
                j = across[i]
                across[i] = across[j] = -1
                i = (j + 1 if j % 2 else j - 1 + k) % k
    return change

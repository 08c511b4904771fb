"""Edmonds' blossom algorithm, to give each vertex exactly the free edges that it needs.

That is a perfect matching in a larger graph, which is never built. Its nodes 2e and 2e + 1 are the two ends
of edge e, and are adjacent. Node 2m + 2v + k is vertex v's k-th slot, and is adjacent to all ends at v. An
edge is unused while its ends are matched to each other, and used once both are matched to slots.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Adjacency, Graph, adjacency, degrees
from hcma.runtime.arrays import Array, Bools, Ints, stable_order
from hcma.runtime.deadline import RUN, Deadline
from hcma.runtime.kernels import dual_kernel, kernel, sized, stopped
from hcma.runtime.stopping import stoppable
from hcma.runtime.union_find import find

_BRIEF_EDGES = 200  # such a search is over sooner than a thread has started
_ODD, _EVEN = 1, 2


class _Tree(NamedTuple):
    """The alternating tree from one empty slot. All but the queue are indexed by node."""

    mate: Ints  # or -1
    label: Ints  # _ODD, _EVEN, or 0 outside the tree
    link: Ints  # the next node towards the root, by an unmatched edge
    base: Ints  # a union-find whose leaders are the bases of the blossoms
    mark: Ints  # the last walk towards the root that came by
    queue: Ints  # of the even nodes


def barrier(graph: Graph, need: Ints, deadline: Deadline) -> tuple[Bools, Bools] | None:
    """None if every vertex v can have `need[v]` free edges. Else Tutte's sets: the needy, and the supply."""
    slots, nodes = 2 * graph.m, 2 * (graph.m + graph.n)
    tree = _Tree(np.arange(nodes) ^ 1, *np.zeros((5, nodes), np.int64))
    tree.mate[slots:] = -1
    order = stable_order(degrees(graph))  # those with the least choice choose first
    arguments = adjacency(graph), graph.edges.ravel(), graph.forced, need, order, tree
    if graph.m <= _BRIEF_EDGES:
        filled = sized(_fill, graph.m)(*arguments, np.full(1, RUN, np.int8))
    else:
        filled = stoppable(_fill, deadline, *arguments)
    if filled:
        return None
    label = tree.label[slots:].reshape(-1, 2)
    needy = (label == _EVEN).any(axis=1)
    needy[graph.edges.ravel()[tree.label[:slots] == _EVEN]] = False  # these lie in blossoms
    return needy, (label == _ODD).any(axis=1) | (need == 0)


@dual_kernel
def _fill(
    rows: Adjacency, owner: Ints, forced: Bools, need: Ints, order: Ints, tree: _Tree, stop: Array
) -> bool:
    """Fill slot after slot. If one cannot be filled, its tree is left standing."""
    mate, label, link, base, _, queue = tree
    slots, walks = len(owner), 0
    for turn in range(2 * len(order)):
        root = slots + 2 * order[turn // 2] + turn % 2
        if turn % 2 >= need[order[turn // 2]] or mate[root] >= 0:
            continue
        label[root], base[root], queue[0] = _EVEN, root, root
        done, queued, empty = 0, 1, -1
        while empty < 0:
            if done == queued or (done % 64 == 0 and stopped(stop)):
                return False
            x = queue[done]
            done += 1
            v = owner[x] if x < slots else (x - slots) // 2
            for k in range(need[v] + 1 if x < slots else rows.start[v + 1] - rows.start[v]):
                if x < slots:
                    y = slots + 2 * v + k if k < need[v] else x ^ 1
                else:
                    e = rows.edge[rows.start[v] + k]
                    if forced[e]:
                        continue
                    y = 2 * e if owner[2 * e] == v else 2 * e + 1
                if label[y] == 0:
                    link[y], z = x, mate[y]
                    if z < 0:
                        empty = y
                        break
                    label[y], label[z], base[y], base[z], queue[queued] = _ODD, _EVEN, y, z, z
                    queued += 1
                elif label[y] == _EVEN and find(base, x) != find(base, y):
                    walks += 1
                    queued = _shrink(tree, x, y, walks, queued)
        for i in range(queued):
            label[queue[i]] = label[mate[queue[i]] if i else root] = 0
        while empty >= 0:
            x = link[empty]
            freed = mate[x]
            mate[x], mate[empty], empty = empty, x, freed
    return True


@kernel
def _shrink(tree: _Tree, x: int, y: int, walk: int, queued: int) -> int:
    """Make one blossom of the odd cycle that the edge x-y closes. Returns the queue's new length."""
    mate, label, link, base, mark, queue = tree
    top, other = find(base, x), find(base, y)
    while top < 0 or mark[top] != walk:  # climb from both in turn, until one meets the other's track
        if top >= 0:
            mark[top] = walk
            top = find(base, link[mate[top]]) if mate[top] >= 0 else -1
        top, other = other, top
    for side in range(2):
        a, b = (x, y) if side else (y, x)
        while find(base, a) != top:
            link[a], b = b, mate[a]
            if label[b] == _ODD:
                label[b], queue[queued] = _EVEN, b
                queued += 1
            for node in (a, b):
                if base[node] == node:
                    base[node] = top
            a = link[b]
    return queued

"""Finds the cuts of three edges in nearly linear time (Nadara, Radecki, Smulewicz and Sokolowski, 2021).

Take a depth-first tree. Each edge outside it is a *back edge*, which leads from a vertex to an ancestor and
*covers* the tree edges between the two. Give each back edge a random *code*, and each tree edge the XOR of
the codes of the back edges that cover it. The codes of the edges of any cut then XOR to 0. So two edges of a
3-edge cut give the code of the third, and it remains to list a few pairs of edges that meet every cut.

If a cut has a back edge, then one of its back edges is extreme among those that cover one of its tree edges:
it has the deepest head, the first tail in preorder, or the last. A cut of three tree edges survives when all
back edges are contracted. That leaves a smaller graph, which is searched in the same way.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import dual_kernel
from hcma.runtime.union_find import find


class _Forest(NamedTuple):
    """A depth-first forest of a multigraph. Each array has an entry for each vertex."""

    number: Ints  # its place in preorder
    size: Ints  # the number of vertices in its subtree
    parent: Ints  # -1 for a root
    parent_edge: Ints  # -1 for a root
    component: Ints

    @classmethod
    def of(cls, n: int, ends: Ints) -> "_Forest":
        ends.flags.writeable = (
            False  # as the edges of a `Graph` are, so that the kernel is compiled only once
        )
        return cls(*_depth_first_forest(n, ends))


def small_sides(graph: Graph, deadline: Deadline, most: float = math.inf) -> Iterator[Ints]:
    """The smaller sides of the 3-edge cuts that have 2 to `most` vertices, the largest first.

    A side within an earlier one is passed over. All others are found if the graph is 3-edge-connected. Codes
    may agree by chance, so the caller must check each side.
    """
    tree = _Forest.of(graph.n, graph.edges)
    if tree.component.any():
        return
    cuts = _cuts(graph, tree, deadline)

    # One side of a cut holds the vertices that are below an odd number of its tree edges. In preorder, the
    # vertices below one edge are an interval. So that side is every second interval between six bounds.
    interval_below = np.zeros((graph.m, 2), np.int64)
    is_child = tree.parent >= 0
    subtrees = np.column_stack([tree.number, tree.number + tree.size])
    interval_below[tree.parent_edge[is_child]] = subtrees[is_child]
    bounds = np.sort(interval_below[cuts].reshape(-1, 6), axis=1)
    odd_side_size = (bounds[:, 1::2] - bounds[:, ::2]).sum(axis=1)

    size = np.minimum(odd_side_size, graph.n - odd_side_size)
    largest_first = np.argsort(-size, kind="stable")
    is_wanted = (size > 1) & (size <= most)

    preorder = np.argsort(tree.number)
    is_taken = np.zeros(graph.n, np.bool_)
    for i in largest_first[is_wanted[largest_first]]:
        deadline.check()
        marks = bounds[i].tolist()
        if odd_side_size[i] != size[i]:
            marks = [0, *marks, graph.n]

        intervals = [preorder[a:b] for a, b in zip(marks[::2], marks[1::2], strict=True) if a < b]
        if not is_taken[intervals[0][0]]:
            side = np.sort(np.concatenate(intervals))
            is_taken[side] = True
            yield side


def _cuts(graph: Graph, tree: _Forest, deadline: Deadline) -> Ints:
    """Triples of edges whose codes XOR to 0. A cut may be listed more than once."""
    code = _codes(graph, tree)
    pairs = np.concatenate([np.empty((0, 2), np.int64), *_likely_pairs(graph, deadline)])
    wanted = code[pairs[:, 0]] ^ code[pairs[:, 1]]

    by_code = np.argsort(code)
    place = np.searchsorted(code[by_code], wanted)
    third = by_code[np.minimum(place, graph.m - 1)]
    cuts: Ints = np.column_stack([pairs, third])[code[third] == wanted]
    return cuts


def _codes(graph: Graph, tree: _Forest) -> Ints:
    is_child = tree.parent >= 0
    tree_edges = tree.parent_edge[is_child]
    code = np.random.default_rng(0).integers(2**63, size=graph.m)
    code[tree_edges] = 0

    # A back edge covers a tree edge if just one of its ends is in the subtree below. One with both ends there
    # cancels out. `before[k]` becomes the XOR of the codes at the first k vertices in preorder.
    before = np.zeros(graph.n + 1, np.int64)
    np.bitwise_xor.at(before, 1 + tree.number[graph.edges], code[:, None])
    before = np.bitwise_xor.accumulate(before)

    in_subtree = before[tree.number + tree.size] ^ before[tree.number]
    code[tree_edges] = in_subtree[is_child]
    return code


def _likely_pairs(graph: Graph, deadline: Deadline) -> Iterator[Ints]:
    """Arrays of pairs of edges. Each 3-edge cut holds one of the pairs."""
    n = graph.n
    ends = graph.edges
    rows = np.arange(graph.m)  # for each edge of the contracted graph, its row in `graph.edges`

    while len(rows) >= 3:
        tree = _Forest.of(n, ends)
        is_back_edge = np.ones(len(rows), np.bool_)
        is_back_edge[tree.parent_edge[tree.parent >= 0]] = False
        back = np.flatnonzero(is_back_edge)
        if len(back) == 0:
            return

        numbers = tree.number[ends[back]]
        tail = ends[back, numbers.argmax(axis=1)]
        head_number = numbers.min(axis=1)
        for key in (-head_number, tree.number[tail], -tree.number[tail]):
            deadline.check()
            extreme = _first_to_cover(tree.number, tree.parent, tail, head_number, np.argsort(key))
            pairs = np.column_stack([tree.parent_edge, back[extreme]])
            yield rows[pairs[extreme >= 0]]

        contracted = _Forest.of(n, ends[back]).component
        survives = contracted[ends[:, 0]] != contracted[ends[:, 1]]
        n = int(contracted.max()) + 1
        ends = contracted[ends[survives]]
        rows = rows[survives]


@dual_kernel
def _depth_first_forest(n: int, ends: Ints) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Returns the fields of `_Forest`."""
    # The half-edge 2e + i is edge e at its end `ends[e, i]`. Those at each vertex form a linked list.
    next_at_vertex = np.full(n, -1)
    following = np.full(2 * len(ends), -1)
    for half in range(2 * len(ends)):
        v = ends[half // 2, half % 2]
        following[half] = next_at_vertex[v]
        next_at_vertex[v] = half

    number = np.full(n, -1)
    size = np.full(n, -1)
    parent = np.full(n, -1)
    parent_edge = np.full(n, -1)
    component = np.full(n, -1)
    visited = 0
    component_count = 0

    for root in range(n):
        if number[root] >= 0:
            continue
        number[root] = visited
        visited += 1

        v = root
        while v >= 0:
            half = next_at_vertex[v]
            if half < 0:
                size[v] = visited - number[v]
                component[v] = component_count
                v = parent[v]
                continue

            next_at_vertex[v] = following[half]
            w = ends[half // 2, 1 - half % 2]
            if number[w] < 0:
                number[w] = visited
                parent[w] = v
                parent_edge[w] = half // 2
                visited += 1
                v = w

        component_count += 1

    return number, size, parent, parent_edge, component


@dual_kernel
def _first_to_cover(number: Ints, parent: Ints, tail: Ints, head_number: Ints, order: Ints) -> Ints:
    """For each vertex, the first back edge in `order` that covers the edge to its parent, or -1.

    A vertex that has its answer is merged with its parent, so that later back edges skip it.
    """
    first = np.full(len(number), -1)
    leader = np.arange(len(number))
    for e in order:
        v = find(leader, tail[e])
        while number[v] > head_number[e]:
            first[v] = e
            leader[v] = parent[v]
            v = find(leader, v)
    return first

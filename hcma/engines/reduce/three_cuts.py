"""The 3-edge cuts of a graph, in nearly linear time (Nadara, Radecki, Smulewicz and Sokolowski, 2021).

Give each edge outside a spanning tree a random number, and each tree edge the XOR of those whose cycles pass
it. The numbers of a cut's edges then XOR to 0, so two edges of a 3-edge cut name the third. In a depth-first
tree, a cut with a back edge holds one that is extreme among those over one of its tree edges. A cut with none
survives the contraction of all back edges, which leaves a smaller graph to search again.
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
    """Depth first, and indexed by vertex. A root has no `parent` or `above`: both are -1."""

    number: Ints  # in preorder
    size: Ints  # of the subtree
    parent: Ints
    above: Ints  # the edge to the parent
    component: Ints


def small_sides(graph: Graph, deadline: Deadline, most: float = math.inf) -> Iterator[Ints]:
    """The smaller side of each 3-edge cut, if it is not one vertex or part of an earlier side; largest first.

    Sides of over `most` vertices are passed over. All others are found if the graph is 3-edge-connected.
    Chance may add a false one, so the caller must check.
    """
    tree = _Forest(*_forest(graph.n, graph.edges))
    if tree.component.any():
        return
    code = _codes(graph, tree)
    by_code = np.argsort(code)
    pairs = np.concatenate([np.empty((0, 2), np.int64), *_likely_pairs(graph, deadline)])
    wanted = code[pairs[:, 0]] ^ code[pairs[:, 1]]
    third = by_code[np.minimum(np.searchsorted(code[by_code], wanted), graph.m - 1)]
    cuts = np.column_stack([pairs, third])[code[third] == wanted]

    # A side is the vertices below an odd number of the cut's tree edges: up to three spans of the preorder.
    spans, below = np.zeros((graph.m, 2), np.int64), np.flatnonzero(tree.parent >= 0)
    spans[tree.above[below]] = np.column_stack([tree.number, tree.number + tree.size])[below]
    bounds = np.sort(spans[cuts].reshape(-1, 6), axis=1)
    odd = (bounds[:, 1::2] - bounds[:, ::2]).sum(axis=1)
    sizes = np.minimum(odd, graph.n - odd)
    preorder, taken = np.argsort(tree.number), np.zeros(graph.n, np.bool_)
    for i in np.argsort(-sizes, kind="stable")[np.count_nonzero(sizes > most) : np.count_nonzero(sizes > 1)]:
        deadline.check()
        marks = bounds[i].tolist() if odd[i] == sizes[i] else [0, *bounds[i].tolist(), graph.n]
        parts = [preorder[a:b] for a, b in zip(marks[::2], marks[1::2], strict=True) if a < b]
        if not taken[parts[0][0]]:
            side = np.sort(np.concatenate(parts))
            taken[side] = True
            yield side


def _codes(graph: Graph, tree: _Forest) -> Ints:
    below = np.flatnonzero(tree.parent >= 0)
    code = np.random.default_rng(0).integers(2**63, size=graph.m)
    code[tree.above[below]] = 0
    sums = np.zeros(graph.n + 1, np.int64)
    np.bitwise_xor.at(sums, 1 + tree.number[graph.edges], code[:, None])
    sums = np.bitwise_xor.accumulate(sums)
    code[tree.above[below]] = (sums[tree.number + tree.size] ^ sums[tree.number])[below]
    return code


def _likely_pairs(graph: Graph, deadline: Deadline) -> Iterator[Ints]:
    """Pairs of edges, among them two of each 3-edge cut."""
    n, ends, rows = graph.n, graph.edges, np.arange(graph.m)
    while len(rows) >= 3:
        tree = _Forest(*_forest(n, _frozen(ends)))
        back = np.flatnonzero(np.bincount(tree.above[tree.above >= 0], minlength=len(rows)) == 0)
        if len(back) == 0:
            return
        numbers = tree.number[ends[back]]
        tail, head = ends[back, numbers.argmax(axis=1)], numbers.min(axis=1)
        for key in (-head, tree.number[tail], -tree.number[tail]):
            deadline.check()
            first = _first_over(tree.number, tree.parent, tail, head, np.argsort(key))
            yield rows[np.column_stack([tree.above, back[first]])[first >= 0]]
        merged = _Forest(*_forest(n, _frozen(ends[back]))).component
        kept = merged[ends[:, 0]] != merged[ends[:, 1]]
        n, ends, rows = int(merged.max()) + 1, merged[ends[kept]], rows[kept]


def _frozen(ends: Ints) -> Ints:
    """As a graph's own edges are, so that the kernel compiles once."""
    ends.flags.writeable = False
    return ends


@dual_kernel
def _forest(n: int, ends: Ints) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Half-edge 2e + i is edge e at `ends[e, i]`; `unseen` and `following` list each vertex's."""
    unseen, following = np.full(n, -1), np.full(2 * len(ends), -1)
    for half in range(2 * len(ends)):
        v = ends[half >> 1, half & 1]
        following[half], unseen[v] = unseen[v], half
    number, size, parent, above = np.full(n, -1), np.full(n, -1), np.full(n, -1), np.full(n, -1)
    component = np.full(n, -1)
    count = components = 0
    for root in range(n):
        if number[root] >= 0:
            continue
        v, number[root], count = root, count, count + 1
        while v >= 0:
            half = unseen[v]
            if half < 0:
                size[v], component[v] = count - number[v], components
                v = parent[v]
                continue
            unseen[v], w = following[half], ends[half >> 1, 1 - (half & 1)]
            if number[w] < 0:
                number[w], parent[w], above[w] = count, v, half >> 1
                v, count = w, count + 1
        components += 1
    return number, size, parent, above, component


@dual_kernel
def _first_over(number: Ints, parent: Ints, tail: Ints, head: Ints, order: Ints) -> Ints:
    """For each vertex, the first back edge in `order` that passes the edge above it. Heads are numbers."""
    first, leader = np.full(len(number), -1), np.arange(len(number))
    for e in order:
        v = find(leader, tail[e])
        while number[v] > head[e]:
            first[v], leader[v] = e, parent[v]
            v = find(leader, v)
    return first

"""Gives each vertex exactly as many free edges as it needs, or shows that this is impossible.

That is the search for a perfect matching in a larger graph, which is never built. Its *nodes* are these:

- The nodes 2e and 2e + 1 are the two *ends* of edge e, and are adjacent to each other.
- The node 2m + 2v + k is *slot* k of vertex v, which has one slot for each edge that it needs. A slot is
  adjacent to the end at v of each free edge.

An edge is unused while its two ends are matched to each other, and is used once both are matched to slots.
At first all edges are unused. The slots are then filled one at a time by the blossom algorithm: Edmonds,
"Paths, trees, and flowers", 1965. It grows a tree of alternating paths from an empty slot until it reaches
another. A node is *even* or *odd* by its distance from the root. An edge between two even nodes closes an odd
cycle, called a *blossom*, all of whose nodes then count as one even node.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Adjacency, Graph, adjacency, degrees
from hcma.runtime.arrays import Array, Bools, Ints, stable_order
from hcma.runtime.deadline import RUN, Deadline
from hcma.runtime.kernels import dual_kernel, inner_kernel, kernel, plain_if_small, stopped
from hcma.runtime.stopping import stoppable
from hcma.runtime.union_find import find

_SMALL_GRAPH_EDGES = 200  # A search of such a graph ends sooner than a thread to watch it would start.
_NODES_BETWEEN_STOPS = 64

_NONE = -1

# These are the labels of the nodes.
_OUTSIDE = 0
_ODD = 1
_EVEN = 2


class _Tree(NamedTuple):
    """The matching, and the alternating tree from one empty slot. All but `queue` are indexed by node."""

    mate: Ints  # This is the node to which a node is matched, or _NONE.
    label: Ints
    link: Ints  # This is the next node towards the root along an unmatched edge.
    base: Ints  # In this union-find, each blossom's leader is its base, the node nearest to the root.
    visited_by: Ints  # This is the number of the last blossom whose search for a base passed the node.
    queue: Ints  # This lists the even nodes in the order in which they were found, beginning with the root.


def barrier(graph: Graph, need: Ints, deadline: Deadline) -> tuple[Bools, Bools] | None:
    """Return None if each vertex v can have `need[v]` free edges, and else Tutte's sets (needy, supply)."""
    first_slot = 2 * graph.m
    nodes = first_slot + 2 * graph.n
    mate = np.arange(nodes) ^ 1
    mate[first_slot:] = _NONE
    tree = _Tree(mate, *np.zeros((5, nodes), np.int64))

    vertex_at_end = graph.edges.ravel()
    order = stable_order(degrees(graph))  # The vertices with the least choice choose first.
    arguments = (adjacency(graph), vertex_at_end, graph.forced, need, order, tree)
    if graph.m <= _SMALL_GRAPH_EDGES:
        is_filled = plain_if_small(_fill_slots, graph.m)(*arguments, np.full(1, RUN, np.int8))
    else:
        is_filled = stoppable(_fill_slots, deadline, *arguments)
    if is_filled:
        return None

    # The tree that found no empty slot gives the sets. A vertex with an even slot is needy, unless it lies
    # in a blossom, where it has an even end as well. A vertex with an odd slot belongs to the supply.
    slot_labels = tree.label[first_slot:].reshape(-1, 2)
    is_even_end = tree.label[:first_slot] == _EVEN
    is_needy = (slot_labels == _EVEN).any(axis=1)
    is_needy[vertex_at_end[is_even_end]] = False
    is_supply = (slot_labels == _ODD).any(axis=1) | (need == 0)
    return is_needy, is_supply


@dual_kernel
def _fill_slots(
    rows: Adjacency, vertex_at_end: Ints, forced: Bools, need: Ints, order: Ints, tree: _Tree, stop: Array
) -> bool:
    """Say whether all slots can be filled. If one cannot, its tree is left in place for the caller."""
    first_slot = len(vertex_at_end)
    blossoms = 0
    for v in order:
        for root in range(first_slot + 2 * v, first_slot + 2 * v + need[v]):
            if tree.mate[root] != _NONE:
                continue
            empty_slot, queued, blossoms = _grow(
                rows, vertex_at_end, forced, need, tree, root, blossoms, stop
            )
            if empty_slot == _NONE:
                return False
            _clear_labels(tree, queued)
            _augment(tree, empty_slot)
    return True


@inner_kernel
def _grow(
    rows: Adjacency,
    vertex_at_end: Ints,
    forced: Bools,
    need: Ints,
    tree: _Tree,
    root: int,
    blossoms: int,
    stop: Array,
) -> tuple[int, int, int]:
    """Grow the tree from an empty slot by breadth-first search.

    Return the empty slot that it reaches or _NONE, the queue's length, and the number of blossoms so far.
    """
    mate, label, link, base, _, queue = tree
    first_slot = len(vertex_at_end)
    label[root] = _EVEN
    base[root] = root
    queue[0] = root
    queued = 1
    examined = 0

    while examined < queued:
        if examined % _NODES_BETWEEN_STOPS == 0 and stopped(stop):
            break
        node = queue[examined]
        examined += 1

        # An end is adjacent to its vertex's slots, and to its edge's other end. A slot is adjacent to the
        # ends of the free edges at its vertex.
        is_end = node < first_slot
        v = vertex_at_end[node] if is_end else (node - first_slot) // 2
        neighbour_count = need[v] + 1 if is_end else rows.start[v + 1] - rows.start[v]
        for k in range(neighbour_count):
            if is_end:
                neighbour = first_slot + 2 * v + k if k < need[v] else node ^ 1
            else:
                e = rows.edge[rows.start[v] + k]
                if forced[e]:
                    continue
                neighbour = 2 * e if vertex_at_end[2 * e] == v else 2 * e + 1

            if label[neighbour] == _OUTSIDE:
                link[neighbour] = node
                partner = mate[neighbour]
                if partner == _NONE:
                    return neighbour, queued, blossoms
                label[neighbour] = _ODD
                label[partner] = _EVEN
                base[neighbour] = neighbour
                base[partner] = partner
                queue[queued] = partner
                queued += 1
            elif label[neighbour] == _EVEN and find(base, node) != find(base, neighbour):
                blossoms += 1
                queued = _shrink_blossom(tree, node, neighbour, blossoms, queued)
    return _NONE, queued, blossoms


@inner_kernel
def _clear_labels(tree: _Tree, queued: int) -> None:
    """Take all nodes out of the tree. Each one is in the queue, or is matched to a node that is."""
    tree.label[tree.queue[0]] = _OUTSIDE
    for i in range(1, queued):
        node = tree.queue[i]
        tree.label[node] = _OUTSIDE
        tree.label[tree.mate[node]] = _OUTSIDE


@inner_kernel
def _augment(tree: _Tree, empty_slot: int) -> None:
    """Exchange the matched and the unmatched edges on the path from an empty slot back to the root."""
    node = empty_slot
    while node != _NONE:
        partner = tree.link[node]
        displaced = tree.mate[partner]
        tree.mate[partner] = node
        tree.mate[node] = partner
        node = displaced


@kernel
def _shrink_blossom(tree: _Tree, x: int, y: int, blossom: int, queued: int) -> int:
    """Make one blossom of the odd cycle that the edge from x to y closes. Return the queue's new length."""
    mate, label, link, base, visited_by, queue = tree

    # Climb from x and from y in turn. The first node that both climbs visit is the new base.
    climber = find(base, x)
    other_climber = find(base, y)
    while climber == _NONE or visited_by[climber] != blossom:
        if climber != _NONE:
            visited_by[climber] = blossom
            is_root = mate[climber] == _NONE
            climber = _NONE if is_root else find(base, link[mate[climber]])
        climber, other_climber = other_climber, climber
    new_base = climber

    # Go up each side of the cycle. Its even nodes get links that lead round the other side, so that an
    # alternating path to the root can start from any node. Its odd nodes become even.
    for start, across in ((y, x), (x, y)):
        node = start
        previous = across
        while find(base, node) != new_base:
            link[node] = previous
            partner = mate[node]
            if label[partner] == _ODD:
                label[partner] = _EVEN
                queue[queued] = partner
                queued += 1
            for member in (node, partner):
                if base[member] == member:
                    base[member] = new_base
            previous = partner
            node = link[partner]
    return queued

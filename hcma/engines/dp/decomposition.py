"""Turns a tree decomposition into a plan, which is the order in which the DP joins its tables.

A tree decomposition is a tree of *bags* of vertices, in which the bags that hold any one vertex are
connected, and the two ends of every edge share a bag. Its width is the size of its largest bag, less one.
The plan works from the leaves to the root, so a table needs to remember only the vertices of one bag.
"""

import math
from typing import NamedTuple

import goatd
import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import dual_kernel, kernel, plain_if_small
from hcma.runtime.stopping import call_in_thread

JOIN = -1


class Plan(NamedTuple):
    """The order of the DP's work.

    `program` is for a stack machine. A row of `graph.edges` pushes the table of that edge, and JOIN replaces
    the top two tables by their join. A state keeps vertex v at position `slot[v]`. Vertices that are ever in
    one join have different slots.
    """

    program: Ints
    slot: Ints


class Bags(NamedTuple):
    """A tree decomposition in arrays. The last bag is the root.

    Bag i holds `members[bounds[i]:bounds[i + 1]]`. Its children are among `neighbour[start[i]:start[i + 1]]`,
    which may also list its parent.
    """

    bounds: Ints
    members: Ints
    start: Ints
    neighbour: Ints


def width_bound(graph: Graph) -> int:
    """Return an upper bound on the treewidth."""
    if graph.n == 0:
        return 0
    return decompose(graph, Deadline(math.inf)).treewidth


def decompose(
    graph: Graph, deadline: Deadline, seed: int = 0, patience: float = 1
) -> goatd.TreeDecomposition:
    """Find a tree decomposition by min-fill elimination.

    On a very wide graph, goatd finishes with a cheaper rule once its time is up. `patience` scales that time.
    """
    milliseconds = min(patience * (250 + graph.m / 50), 1200 * deadline.remaining())
    budget = max(1, int(milliseconds))
    pairs = list(zip(*graph.edges.T.tolist(), strict=True))
    return call_in_thread(
        lambda: goatd.decompose(goatd.Graph(graph.n, pairs), order="minfill", seed=seed, budget_ms=budget),
        deadline,
    )


def plan(graph: Graph, decomposition: goatd.TreeDecomposition) -> Plan:
    """Return the plan for a decomposition of a connected graph."""
    bags = decomposition.bags
    bounds = np.cumsum([0, *map(len, bags)])
    members = np.array([v for bag in bags for v in bag], np.int64)
    start, neighbour, _ = adjacency(Graph.from_edges(len(bags), decomposition.edges))
    return plan_of_bags(graph, Bags(bounds, members, start, neighbour), edges_first=False)


def plan_of_bags(graph: Graph, bags: Bags, edges_first: bool) -> Plan:
    """Return the plan for a decomposition in arrays.

    With `edges_first`, the edges of a bag are joined to each other before they meet the table of the bag's
    children. That table may be large, and is then passed over once and not once for each edge.
    """
    program, slot = plain_if_small(_plan, graph.m)(graph.n, graph.edges, bags, edges_first)
    return Plan(program, slot)


@dual_kernel
def _plan(n: int, edges: Ints, bags: Bags, edges_first: bool) -> tuple[Ints, Ints]:
    """Return a plan's program and slots."""
    order, parent = _preorder(bags)
    slot, top = _assign_slots(n, bags, order)

    # An edge enters at the highest bag that holds both its ends, which is the lower of the ends' top bags.
    # Within a bag, the edges of a vertex follow each other, so that its slot is cleared as early as can be.
    key = np.empty(len(edges), np.int64)
    for row in range(len(edges)):
        u, v = edges[row]
        key[row] = max(top[u] * n + u, top[v] * n + v)
    rows = np.argsort(key, kind="mergesort")
    waiting = len(rows)

    program = [0][:0]  # numba needs an example to know the type of an empty list
    has_table = np.zeros(len(order), np.bool_)
    for position in range(len(order) - 1, -1, -1):
        bag = order[position]
        has_edges = False
        while waiting and key[rows[waiting - 1]] // n == position:
            waiting -= 1
            program.append(rows[waiting])
            if has_edges or (has_table[bag] and not edges_first):
                program.append(JOIN)
            has_edges = True
        if edges_first and has_edges and has_table[bag]:
            program.append(JOIN)
        has_table[bag] |= has_edges

        if has_table[bag] and position > 0:
            if has_table[parent[bag]]:
                program.append(JOIN)
            has_table[parent[bag]] = True
    return np.array(program), slot


@kernel
def _preorder(bags: Bags) -> tuple[Ints, Ints]:
    """Return the bags in depth-first order from the root, and the parent of each."""
    count = len(bags.bounds) - 1
    order = np.zeros(count, np.int64)
    parent = np.full(count, -1)
    stack = [count - 1]
    for position in range(count):
        bag = stack.pop()
        order[position] = bag
        for child in bags.neighbour[bags.start[bag] : bags.start[bag + 1]]:
            if child != parent[bag]:
                parent[child] = bag
                stack.append(child)
    return order, parent


@kernel
def _assign_slots(n: int, bags: Bags, order: Ints) -> tuple[Ints, Ints]:
    """Give each vertex the lowest slot that is free in its top bag, the one nearest the root.

    Returns the slots, and for each vertex the position of its top bag in `order`.
    """
    slot = np.full(n, -1)
    top = np.zeros(n, np.int64)
    used_in = np.full(n, -1)  # for each slot, the latest bag in which it is in use
    for position, bag in enumerate(order):
        members = bags.members[bags.bounds[bag] : bags.bounds[bag + 1]]
        for v in members:
            if slot[v] >= 0:
                used_in[slot[v]] = bag
        free = 0
        for v in members:
            if slot[v] < 0:
                while used_in[free] == bag:
                    free += 1
                slot[v] = free
                top[v] = position
                used_in[free] = bag
    return slot, top

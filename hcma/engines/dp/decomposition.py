"""Tree decompositions, and the order of work that one gives the DP."""

import math
from typing import NamedTuple

import goatd
import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import dual_kernel, sized
from hcma.runtime.stopping import watched

JOIN = -1


class Plan(NamedTuple):
    """`program` is postfix: an edge's row pushes that edge's table, and JOIN joins the top two tables.

    Vertex v is kept in `slot[v]` of a state. Vertices that share a bag have different slots.
    """

    program: Ints
    slot: Ints


def width_bound(graph: Graph) -> int:
    """An upper bound on the treewidth."""
    return decompose(graph, Deadline(math.inf)).treewidth if graph.n else 0


def decompose(
    graph: Graph, deadline: Deadline, seed: int = 0, patience: float = 1
) -> goatd.TreeDecomposition:
    """By min-fill elimination, which cuts its work short on a graph so wide that it runs long."""
    budget = max(1, int(min(patience * (250 + graph.m / 50), 1200 * deadline.remaining())))  # milliseconds
    pairs = list(zip(*graph.edges.T.tolist(), strict=True))
    return watched(
        lambda: goatd.decompose(goatd.Graph(graph.n, pairs), order="minfill", seed=seed, budget_ms=budget),
        deadline,
    )


def plan(graph: Graph, decomposition: goatd.TreeDecomposition) -> Plan:
    """`graph` must be connected."""
    bags = decomposition.bags
    bounds = np.cumsum([0, *map(len, bags)])
    members = np.array([v for bag in bags for v in bag], np.int64)
    tree = Graph.from_edges(len(bags), decomposition.edges)
    return plan_of_bags(graph, bounds, members, *adjacency(tree)[:2], stars=False)


def plan_of_bags(
    graph: Graph, bounds: Ints, members: Ints, start: Ints, neighbour: Ints, stars: bool
) -> Plan:
    """Bag i is `members[bounds[i]:bounds[i + 1]]`. The last bag is the root, and `neighbour` leads down.

    With `stars`, a bag's edges are joined to each other first, which spares a large table for each of them.
    """
    return Plan(*sized(_plan, graph.m)(graph.n, graph.edges, bounds, members, start, neighbour, stars))


@dual_kernel
def _plan(
    n: int, ends: Ints, bounds: Ints, members: Ints, start: Ints, neighbour: Ints, stars: bool
) -> tuple[Ints, Ints]:
    bags = len(bounds) - 1
    order, parent = np.zeros(bags, np.int64), np.full(bags, -1)
    slot, home = np.full(n, -1), np.zeros(n, np.int64)  # home: the place in `order` of a vertex's top bag
    taken = np.full(n, -1)
    stack = [bags - 1]
    for place in range(bags):
        bag = order[place] = stack.pop()
        for child in neighbour[start[bag] : start[bag + 1]]:
            if child != parent[bag]:
                parent[child] = bag
                stack.append(child)
        for v in members[bounds[bag] : bounds[bag + 1]]:
            if slot[v] >= 0:
                taken[slot[v]] = bag
        free = 0
        for v in members[bounds[bag] : bounds[bag + 1]]:
            if slot[v] < 0:
                while taken[free] == bag:
                    free += 1
                slot[v], home[v], taken[free] = free, place, bag

    # An edge enters in the last bag that holds both ends. Edges of one vertex follow each other, so that
    # it is finished, and its slot cleared, as early as can be.
    leaving = np.empty(len(ends), np.int64)
    for e in range(len(ends)):
        u, v = ends[e, 0], ends[e, 1]
        leaving[e] = max(home[u] * n + u, home[v] * n + v)
    edges = np.argsort(leaving, kind="mergesort")
    program, has_table = [0][:0], np.zeros(bags, np.bool_)
    left = len(edges)
    for place in range(bags - 1, -1, -1):
        bag = order[place]
        has_star = False
        while left and leaving[edges[left - 1]] // n == place:
            left -= 1
            program.append(edges[left])
            if has_star or (has_table[bag] and not stars):
                program.append(JOIN)
            has_star = True
        if stars and has_star and has_table[bag]:
            program.append(JOIN)
        has_table[bag] |= has_star
        if has_table[bag] and place:
            if has_table[parent[bag]]:
                program.append(JOIN)
            has_table[parent[bag]] = True
    return np.array(program), slot

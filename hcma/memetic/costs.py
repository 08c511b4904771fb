"""The TSP that the agents see: a reduction of the graph, in which only the active edges cost 1."""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees, find_edges, tour_edges
from hcma.memetic.distances import distances_from, transitive_closure
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel

HIGH_DEGREE = 16


class CostTable(NamedTuple):
    """The costs in the form that kernels take.

    `start` and `neighbour` are the graph's sorted rows, and `live[i]` says that the edge to `neighbour[i]`
    is active. `matrix` holds every cost under TC. Under SR it is empty, and all but active edges cost 2.
    `fixed[v]` holds v's forced neighbours and `nearest[v]` its nearest cities, both padded with -1.
    """

    start: Ints
    neighbour: Ints
    active: Bools
    matrix: Array
    forced: Ints
    nearest: Ints


class Costs:
    def __init__(self, graph: Graph, reduction: str, neighbours: int, deadline: Deadline) -> None:
        self.graph = graph
        self.version = 0  # counts changes, so that whoever copies the costs knows when to do so again
        start, neighbour, _ = adjacency(graph)
        matrix = transitive_closure(graph, deadline) if reduction == "tc" else np.empty((0, 0), np.uint16)
        nearest = np.empty((graph.n, min(neighbours, graph.n - 1)), np.int64)
        live = np.ones(len(neighbour), np.bool_)
        self.table = CostTable(start, neighbour, live, matrix, _forced_neighbours(graph), nearest)
        self.active = np.ones(graph.m, np.bool_)
        self._barred: dict[tuple[int, int], int] = {}  # conflicting edges that cost n, and their distances
        self._rank(np.arange(graph.n), deadline)

    def sparsify(self, active: Bools, tour: Ints, deadline: Deadline, *, reset: bool) -> None:
        """From the whole graph to `active`, which came from `tour`. The tour's conflicting edges cost n.

        So do the dropped edges, but after a reset these cost the distance between their ends. That must
        mean the distance over active edges, since in the graph it is 1.
        """
        self.activate(active, deadline)
        matrix, n = self.table.matrix, self.graph.n
        if not matrix.size:
            return
        conflicts = np.column_stack([tour, np.roll(tour, -1)])[tour_edges(self.graph, tour) < 0]
        for u, v in conflicts.tolist():
            self._barred[u, v] = int(matrix[u, v])
            matrix[u, v] = matrix[v, u] = n
        changed = np.unique(conflicts)
        if reset:
            sparse = Graph.from_edges(n, self.graph.edges[active])
            start, neighbour, _ = adjacency(self.graph)
            changed = np.union1d(changed, self.graph.edges[~active])
            for u in changed.tolist():
                deadline.check()
                around = neighbour[start[u] : start[u + 1]]
                matrix[u, around] = distances_from(sparse, u)[around]
        self.version += 1
        self._rank(changed, deadline)

    def restore(self, deadline: Deadline) -> None:
        """Back to the costs of the whole graph."""
        barred, self._barred = self._barred, {}
        for (u, v), distance in barred.items():
            self.table.matrix[u, v] = self.table.matrix[v, u] = distance
        if barred:
            self.version += 1
            self._rank(np.unique(list(barred)), deadline)
        self.activate(np.ones(self.graph.m, np.bool_), deadline)

    def activate(self, active: Bools, deadline: Deadline) -> None:
        """Make exactly these edges active. Under TC, one that this drops costs n, more than any detour."""
        changed = np.flatnonzero(active != self.active)
        if len(changed) == 0:
            return
        self.active, self.version = active, self.version + 1
        self.table.active[:] = active[adjacency(self.graph).edge]
        u, v = self.graph.edges[changed].T
        if self.table.matrix.size:
            self.table.matrix[u, v] = self.table.matrix[v, u] = np.where(active[changed], 1, self.graph.n)
        self._rank(np.union1d(u, v), deadline)

    def steps(self, tour: Ints) -> Ints:
        """The cost of each step of a closed tour."""
        return self.between(tour, np.roll(tour, -1))

    def between(self, u: Ints, v: Ints) -> Ints:
        if self.table.matrix.size:
            return self.table.matrix[u, v].astype(np.int64)
        rows = find_edges(self.graph, u, v)
        return np.where((rows >= 0) & self.active[rows], 1, 2)

    def candidates(self) -> Ints:
        """For LKH under TC: each city's two nearest, and its other near ones if an active edge leads there.

        A city of high degree gets three: among many equal edges, LKH's moves branch without gaining.
        A repeat of the first, which LKH skips, fills each gap.
        """
        nearest = self.table.nearest
        wanted = self.table.matrix[np.arange(self.graph.n)[:, None], nearest] == 1
        wanted[:, :2] = True
        wanted[degrees(self.graph) > HIGH_DEGREE, 3:] = False
        return np.where(wanted, nearest, nearest[:, :1])

    def _rank(self, cities: Ints, deadline: Deadline) -> None:
        step = 1024 if self.table.matrix.size else 65536
        for first in range(0, len(cities) if self.table.nearest.size else 0, step):
            deadline.check()
            _rank(self.table, degrees(self.graph), cities[first : first + step])


def _forced_neighbours(graph: Graph) -> Ints:
    start, neighbour, edge = adjacency(graph)
    slots = np.flatnonzero(graph.forced[edge])
    owner = start.searchsorted(slots, "right") - 1
    fixed = np.full((graph.n, 2), -1, np.int64)
    fixed[owner, np.arange(len(owner)) - owner.searchsorted(owner)] = neighbour[slots]
    return fixed


@kernel
def step_cost(table: CostTable, u: int, v: int) -> int:
    if len(table.matrix):
        return int(np.int64(table.matrix[u, v]))
    low, high = table.start[u], table.start[u + 1] - 1
    while low < high:
        middle = (low + high) // 2
        if table.neighbour[middle] < v:
            low = middle + 1
        else:
            high = middle
    return 1 if table.neighbour[low] == v and table.active[low] else 2


@kernel
def _rank(table: CostTable, degree: Ints, cities: Ints) -> None:
    """Fill in `nearest`. Ties go to low degree, whose edges are the likeliest to be in a cycle."""
    n, width = table.nearest.shape
    keys = np.empty(width, np.int64)
    dense = len(table.matrix) > 0
    for u in cities:
        row = table.nearest[u]
        for k in range(width):
            row[k], keys[k] = -1, 2**62
        first, count = table.start[u], table.start[u + 1] - table.start[u]
        for i in range(n if dense else count):
            # Each city starts its scan elsewhere, or all would break their last ties the same way.
            v = (u + i if u + i < n else u + i - n) if dense else table.neighbour[first + (u + i) % count]
            key = (np.int64(table.matrix[u, v]) if dense else step_cost(table, u, v)) * n + degree[v]
            if v != u and key < keys[width - 1]:
                k = width - 1
                while k > 0 and key < keys[k - 1]:
                    row[k], keys[k] = row[k - 1], keys[k - 1]
                    k -= 1
                row[k], keys[k] = v, key

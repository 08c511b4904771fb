"""The agents' costs: a reduction of the graph to the TSP, in which only the active edges cost 1.

Under the transitive closure reduction (TC), a pair of vertices costs their distance in the graph. Under the
standard reduction (SR), a pair that is no edge costs 2. TC needs a matrix. SR needs none, but "sr-matrix" has
one all the same, so that an experiment can compare the two reductions with nothing else changed.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees, find_edges
from hcma.lkh.problem import Problem
from hcma.memetic.distances import transitive_closure
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, lean_kernel
from hcma.runtime.limits import check_matrix_size

# A city of higher degree than this gets only three candidates.
HIGH_DEGREE = 16


class CostTable(NamedTuple):
    """The graph and the agents' costs, as arrays that a compiled operator can take. Do not change them.

    Attributes
    ----------
    start, neighbour : array of int
        The neighbours of v are `neighbour[start[v] : start[v + 1]]`, in ascending order.
    active : array of bool
        Whether the edge to `neighbour[i]` is active, and so costs 1.
    matrix : array of shape (n, n)
        The cost of every pair. Under the reduction "sr" it is empty, and all but active edges cost 2.
    forced : array of shape (n, 2)
        The neighbours to which forced edges join each vertex, padded with -1.
    nearest : array of shape (n, k)
        The five or fewer nearest cities of each city, the nearest first, padded with -1.

    Examples
    --------
    >>> import hcma
    >>> degrees = set()
    >>> def look(tour, search):
    ...     degrees.add(int(search.table.start[1] - search.table.start[0]))
    ...     return tour
    >>> _ = hcma.solve(hcma.read("instances/gp-33-2.hcp"), "guided", local_search=look)
    >>> degrees
    {3}
    """

    start: Ints
    neighbour: Ints
    active: Bools
    matrix: Array
    forced: Ints
    nearest: Ints


class Costs:
    """Keeps a `CostTable` up to date. `active` is the mask of active edges over `graph.edges`."""

    def __init__(self, graph: Graph, reduction: str, neighbours: int, deadline: Deadline) -> None:
        self.graph = graph
        self.reduction = reduction
        self.active: Bools = np.ones(graph.m, np.bool_)

        start, neighbour, _ = adjacency(graph)
        self.table = CostTable(
            start,
            neighbour,
            active=np.ones(len(neighbour), np.bool_),
            matrix=_matrix_of(graph, reduction, deadline),
            forced=_forced_neighbours(graph),
            nearest=np.empty((graph.n, min(neighbours, graph.n - 1)), np.int64),
        )
        self._has_matrix = self.table.matrix.size > 0
        self._problem: Problem | None = None

        # These are the entries of the matrix that `change` has set, and their costs in the whole graph.
        self._changed_pairs: Ints = np.empty((0, 2), np.int64)
        self._original_costs: Ints = np.empty(0, np.int64)

        self._find_nearest(np.arange(graph.n), deadline)

    def change(self, active: Bools, pairs: Ints, costs: Ints, deadline: Deadline) -> None:
        """Make exactly these edges active. In a matrix the others cost n, unless they are among `pairs`."""
        affected = self.graph.edges[active != self.active]
        self.active = active
        self.table.active[:] = active[adjacency(self.graph).edge]

        if self._has_matrix:
            dropped = self.graph.edges[~active]
            all_pairs = np.sort(np.concatenate([dropped, pairs]), axis=1)
            all_costs = np.concatenate([np.full(len(dropped), self.graph.n), costs])
            affected = self._change_matrix(all_pairs, all_costs)

        if len(affected):
            self._problem = None
            self._find_nearest(np.unique(affected), deadline)

    def between(self, u: Ints, v: Ints) -> Ints:
        """The cost of each pair `u[i]`, `v[i]`."""
        if self._has_matrix:
            return self.table.matrix[u, v].astype(np.int64)
        rows = find_edges(self.graph, u, v)
        return np.where((rows >= 0) & self.active[rows], 1, 2)

    def steps(self, tour: Ints) -> Ints:
        """The cost of the step from each city of a closed tour to the next."""
        costs = np.empty(len(tour), np.int64)
        _price_steps(self.table, tour, costs)
        return costs

    def conflicts(self, tour: Ints, steps: Ints | None = None) -> Ints:
        """The steps of a tour that are no edges of the graph, as pairs. `steps` are its costs, if known."""
        dear = np.flatnonzero((self.steps(tour) if steps is None else steps) != 1)
        pairs = np.column_stack([tour[dear], tour[dear + 1 - len(tour)]])
        conflicting: Ints = pairs[find_edges(self.graph, *pairs.T) < 0]
        return conflicting

    def problem(self) -> Problem:
        """These costs as a problem for LKH. It shares the matrix, and is valid until a change."""
        if self._problem is None and self._has_matrix:
            self._problem = Problem(matrix=_read_only(self.table.matrix), candidates=self.candidates())
        elif self._problem is None:
            self._problem = Problem(active=_read_only(self.active))
        return self._problem

    def candidates(self) -> Ints:
        """LKH's candidates: each city's two nearest, and other near ones if an active edge leads there.

        A city of high degree gets only three, because among many equal edges LKH's moves branch without
        gaining. Each gap is filled by a repeat of the first candidate, which LKH skips.
        """
        nearest = self.table.nearest
        wanted = self.table.matrix[np.arange(self.graph.n)[:, None], nearest] == 1
        wanted[:, :2] = True
        wanted[degrees(self.graph) > HIGH_DEGREE, 3:] = False
        return _read_only(np.where(wanted, nearest, nearest[:, :1]))

    def _change_matrix(self, pairs: Ints, costs: Ints) -> Ints:
        """Undo the last change, and make this one. Returns the pairs whose cost differs from before."""
        touched = np.concatenate([self._changed_pairs, pairs])
        costs_before = self.between(*touched.T)

        self._set_entries(self._changed_pairs, self._original_costs)
        self._changed_pairs = pairs
        self._original_costs = self.between(*pairs.T)
        self._set_entries(pairs, costs)

        differing: Ints = touched[self.between(*touched.T) != costs_before]
        return differing

    def _set_entries(self, pairs: Ints, costs: Ints) -> None:
        u, v = pairs.T
        self.table.matrix[u, v] = costs
        self.table.matrix[v, u] = costs

    def _find_nearest(self, cities: Ints, deadline: Deadline) -> None:
        if self.table.nearest.size == 0:
            return
        batch = 1024 if self._has_matrix else 65536
        for first in range(0, len(cities), batch):
            deadline.check()
            _fill_nearest(self.table, degrees(self.graph), cities[first : first + batch])


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view


def _matrix_of(graph: Graph, reduction: str, deadline: Deadline) -> Array:
    if reduction == "sr":
        return np.empty((0, 0), np.uint16)

    check_matrix_size(graph.n, f"the {reduction.upper()} reduction")
    if reduction == "tc":
        return transitive_closure(graph, deadline)

    matrix = np.full((graph.n, graph.n), 2, np.uint16)
    u, v = graph.edges.T
    matrix[u, v] = 1
    matrix[v, u] = 1
    np.fill_diagonal(matrix, 0)
    return matrix


def _forced_neighbours(graph: Graph) -> Ints:
    start, neighbour, edge = adjacency(graph)
    slots = np.flatnonzero(graph.forced[edge])
    vertices = start.searchsorted(slots, "right") - 1

    # The vertices are sorted, so a vertex's second forced edge comes right after its first.
    columns = np.arange(len(vertices)) - vertices.searchsorted(vertices)
    forced = np.full((graph.n, 2), -1, np.int64)
    forced[vertices, columns] = neighbour[slots]
    return forced


@kernel
def step_cost(table: CostTable, u: int, v: int) -> int:
    """The agents' cost of a step, for compiled operators. It does not check its arguments.

    Parameters
    ----------
    table : CostTable
        The search's `table`.
    u, v : int
        Two vertex numbers.

    Returns
    -------
    int
        The cost, which is 1 for an active edge.

    Examples
    --------
    >>> import hcma
    >>> costs = set()
    >>> def look(tour, search):
    ...     costs.add(hcma.operators.step_cost(search.table, *search.graph.edges[0]))
    ...     return tour
    >>> _ = hcma.solve(hcma.read("instances/gp-33-2.hcp"), "guided", local_search=look)
    >>> costs
    {1}
    """
    if len(table.matrix):
        return int(np.int64(table.matrix[u, v]))

    # Find v among the neighbours of u by bisection.
    low = table.start[u]
    high = table.start[u + 1] - 1
    while low < high:
        middle = (low + high) // 2
        if table.neighbour[middle] < v:
            low = middle + 1
        else:
            high = middle
    return 1 if table.neighbour[low] == v and table.active[low] else 2


@lean_kernel
def _price_steps(table: CostTable, tour: Ints, costs: Ints) -> None:
    for position in range(len(tour)):
        costs[position - 1] = step_cost(table, tour[position - 1], tour[position])


@kernel
def _fill_nearest(table: CostTable, degree: Ints, cities: Ints) -> None:
    """Fill in some rows of `nearest`. Ties go to low degree, whose edges are the likeliest in a cycle."""
    n, width = table.nearest.shape
    has_matrix = len(table.matrix) > 0
    keys = np.empty(width, np.int64)  # The row is kept sorted by these, by insertion.

    for u in cities:
        row = table.nearest[u]
        for k in range(width):
            row[k] = -1
            keys[k] = 2**62

        # Each city starts its scan elsewhere, or all would break their last ties the same way.
        for i in range(n if has_matrix else degree[u]):
            if has_matrix:
                v = u + i if u + i < n else u + i - n
                cost = np.int64(table.matrix[u, v])
            else:
                v = table.neighbour[table.start[u] + (u + i) % degree[u]]
                cost = np.int64(step_cost(table, u, v))

            key = cost * n + degree[v]
            if v == u or key >= keys[width - 1]:
                continue
            k = width - 1
            while k > 0 and key < keys[k - 1]:
                row[k] = row[k - 1]
                keys[k] = keys[k - 1]
                k -= 1
            row[k] = v
            keys[k] = key

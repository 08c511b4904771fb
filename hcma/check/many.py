"""Checks many Hamiltonian cycles of one graph at once, for the commands that list cycles by the million.

A whole batch is looked up in the graph's adjacency matrix. Only if that finds a fault, or if the graph is too
large for a matrix, does each cycle go through `check_order`, which names the fault.
"""

import numpy as np

from hcma.check.cycles import check_order
from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints

_MOST_MATRIX_VERTICES = 2048

# These are the entries of the adjacency matrix. A pair that is not an edge has 0.
_FREE_EDGE = 1
_FORCED_EDGE = 2


class Checker:
    """Checks batches of Hamiltonian cycles of one graph, or with `path` batches of Hamiltonian paths."""

    def __init__(self, graph: Graph, path: bool) -> None:
        self._graph = graph
        self._path = path
        self._matrix = None
        if 3 <= graph.n <= _MOST_MATRIX_VERTICES:
            tails, heads = graph.edges.T
            entries = np.where(graph.forced, _FORCED_EDGE, _FREE_EDGE)
            self._matrix = np.zeros((graph.n, graph.n), np.int8)
            self._matrix[tails, heads] = entries
            if not graph.directed:
                self._matrix[heads, tails] = entries

    def check(self, orders: Ints) -> None:
        """Raise `InvalidCycleError` for the first row of `orders` that is not a Hamiltonian cycle or path."""
        if not self._matrix_accepts(orders):
            for order in orders:
                check_order(self._graph, order, path=self._path)

    def _matrix_accepts(self, orders: Ints) -> bool:
        """Return True only if every row is valid. False may also mean that there is no matrix to ask."""
        n = self._graph.n
        if self._matrix is None or orders.shape[1] != n or not 0 <= orders.min() <= orders.max() < n:
            return False

        # The entry r * n + v says whether row r visits the vertex v.
        visited = np.zeros(orders.size, np.bool_)
        row_offsets = np.arange(0, orders.size, n)
        visited[orders + row_offsets[:, None]] = True

        successors = np.roll(orders, -1, axis=1)
        steps = self._matrix.take(orders * n + successors)
        if self._path:
            steps = steps[:, :-1]

        # A row that visits each vertex once uses no edge twice. So the total is right only if each row's is.
        forced_steps = np.count_nonzero(steps == _FORCED_EDGE)
        uses_forced_edges = forced_steps == len(orders) * self._graph.forced.sum()
        return bool(visited.all() and steps.all() and uses_forced_edges)

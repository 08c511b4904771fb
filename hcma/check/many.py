"""`check_order` for many cycles of one graph at once."""

import numpy as np

from hcma.check.cycles import check_order
from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints

_MATRIX_VERTICES = 2048
_EDGE, _FORCED = 1, 2


class Checker:
    def __init__(self, graph: Graph, path: bool) -> None:
        self._graph, self._path, self._matrix = graph, path, None
        if 3 <= graph.n <= _MATRIX_VERTICES:
            self._matrix = np.zeros((graph.n, graph.n), np.int8)
            for u, v in [graph.edges.T] if graph.directed else [graph.edges.T, graph.edges.T[::-1]]:
                self._matrix[u, v] = np.where(graph.forced, _FORCED, _EDGE)

    def check(self, orders: Ints) -> None:
        """Raises `InvalidCycleError` for the first row that is not a Hamiltonian cycle (or path)."""
        if not self._surely_valid(orders):
            for order in orders:
                check_order(self._graph, order, path=self._path)

    def _surely_valid(self, orders: Ints) -> bool:
        n = self._graph.n
        if self._matrix is None or orders.shape[1] != n or not 0 <= orders.min() <= orders.max() < n:
            return False
        visited = np.zeros(orders.size, np.bool_)
        visited[orders + np.arange(0, orders.size, n)[:, None]] = True
        steps = self._matrix.take(orders * n + np.roll(orders, -1, axis=1))[:, : n - self._path]
        forced = np.count_nonzero(steps == _FORCED)
        return bool(visited.all() and steps.all() and forced == len(orders) * self._graph.forced.sum())

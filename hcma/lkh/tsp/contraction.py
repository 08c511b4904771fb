"""Contracting the fixed steps of an asymmetric problem.

A path of fixed steps acts as one city, which is entered at the path's first city and left from its last. LKH
has a section for fixed edges, but several of its versions lose those of an asymmetric problem.
"""

import numpy as np

from hcma.lkh.fixed_edges import with_fixed_edges
from hcma.lkh.tsp.route import Route
from hcma.runtime.arrays import Ints


class Contraction:
    """The nodes of LKH's problem. With symmetric costs nothing is contracted, and each city is a node.

    Attributes
    ----------
    size
        The number of nodes.
    firsts, lasts
        The city at which each node is entered, and the one from which it is left.
    fixed
        The pairs of nodes that LKH must still keep together.
    """

    def __init__(self, route: Route) -> None:
        no_pairs = np.empty((0, 2), np.int64)
        symmetric = route.costs.symmetric
        self._contracted = no_pairs if symmetric else route.cycle_fixed
        self.fixed = route.cycle_fixed if symmetric else no_pairs

        self._is_first = np.ones(route.cycle_size, np.bool_)
        self._is_first[self._contracted[:, 1]] = False
        self.firsts = np.flatnonzero(self._is_first)
        self.size = len(self.firsts)

        # With the nodes in the order of their numbers, each node's last city precedes the next one's first.
        cycle = self.expand(np.arange(self.size))
        predecessor = np.empty_like(cycle)
        predecessor[cycle] = np.roll(cycle, 1)
        self.lasts = predecessor[np.roll(self.firsts, -1)]

    def contract(self, cycle: Ints) -> Ints:
        """The tour of nodes for a cycle that has the fixed steps."""
        return np.searchsorted(self.firsts, cycle[self._is_first[cycle]])

    def expand(self, tour: Ints) -> Ints:
        """The cycle for a tour of nodes."""
        cities = np.concatenate([self.firsts[tour], np.flatnonzero(~self._is_first)])
        return with_fixed_edges(cities, self._contracted, directed=True)

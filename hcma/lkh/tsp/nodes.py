"""The nodes of the problem that LKH gets, each of which stands for one or more cities."""

import numpy as np

from hcma.lkh.fixed_edges import with_fixed_edges
from hcma.lkh.tsp.costs import PointCosts
from hcma.lkh.tsp.first_tour import along_hilbert_curve
from hcma.lkh.tsp.route import Route
from hcma.runtime.arrays import Bools, Ints

_FEWEST_POINTS = 8  # So many cities stay nodes of their own, even if all are at one place.


class Nodes:
    """Groups of cities that are visited one after the other.

    Attributes
    ----------
    size
        The number of nodes.
    firsts, lasts
        The city at which each node is entered, and the one from which it is left.
    node_of
        The node of each city.
    fixed
        The pairs of nodes that LKH must keep together.
    """

    def __init__(self, cities: Ints, begins_node: Bools, fixed_cities: Ints) -> None:
        """`cities` lists all cities, node by node, and `begins_node` marks the first of each node."""
        self._cities = cities
        self.firsts = cities[begins_node]
        self.lasts = cities[np.roll(begins_node, -1)]
        self.size = len(self.firsts)

        self.node_of = np.empty_like(cities)
        self.node_of[cities] = np.cumsum(begins_node) - 1
        self.fixed = self.node_of[fixed_cities]

    @classmethod
    def of_route(cls, route: Route) -> "Nodes":
        """With symmetric costs each city is a node. Otherwise each path of fixed steps is one.

        LKH has a section for fixed edges, but several of its versions lose those of an asymmetric problem.
        """
        cities = np.arange(route.cycle_size)
        begins_node = np.ones(route.cycle_size, np.bool_)
        if route.costs.symmetric:
            return cls(cities, begins_node, route.cycle_fixed)

        cycle = with_fixed_edges(cities, route.cycle_fixed, directed=True)
        begins_node[route.cycle_fixed[:, 1]] = False
        first = int(begins_node[cycle].argmax())
        cycle = np.roll(cycle, -first)
        begins_node[cycle[0]] = True  # If all steps are fixed, any city can be the first.
        return cls(cycle, begins_node[cycle], np.empty((0, 2), np.int64))

    @classmethod
    def of_points(cls, route: Route) -> "Nodes":
        """Nodes are numbered along a curve, so that close ones are close in LKH's memory too.

        Cities at one place become one node, since they would take up all of each other's candidates. A
        rounded metric may break the triangle inequality, and then it could pay to visit a place twice.
        """
        costs = route.costs
        assert isinstance(costs, PointCosts)
        cities = along_hilbert_curve(costs.points)
        points = costs.points[cities]

        stays_alone = np.full(costs.n, costs.metric.whole)
        stays_alone[:_FEWEST_POINTS] = True
        stays_alone[route.cycle_fixed.ravel()] = True
        is_alone = stays_alone[cities]

        begins_node = np.ones(costs.n, np.bool_)
        is_elsewhere = (points[1:] != points[:-1]).any(axis=1)
        begins_node[1:] = is_elsewhere | is_alone[1:] | is_alone[:-1]
        return cls(cities, begins_node, route.cycle_fixed)

    def contract(self, cycle: Ints) -> Ints:
        """The tour of nodes for a cycle of cities."""
        nodes = self.node_of[cycle]
        return nodes.compress(self.firsts[nodes] == cycle)

    def expand(self, tour: Ints) -> Ints:
        """The cycle of cities for a tour of nodes."""
        position = np.empty_like(tour)
        position[tour] = np.arange(self.size)
        return self._cities[np.argsort(position[self.node_of[self._cities]], kind="stable")]

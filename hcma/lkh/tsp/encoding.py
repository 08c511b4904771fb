"""Writing a route as a problem file, in the small whole numbers that LKH needs.

The numbers in the file are called weights, to tell them from the user's costs. A weight is a cost less the
least cost, times a factor. All tours have the same number of steps, so neither changes which is the best.
Whole costs keep the factor 1 if they fit, and then nothing is rounded. Fixed steps weigh 0.

A few huge costs, such as 1e18 for "never", would round all others to 0. So costs are cut off at a ceiling.
No step that is dearer than a whole known tour is in a better one, so a ceiling above that loses nothing.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, Literal

import numpy as np

from hcma.lkh import files
from hcma.lkh.posing import problem_file
from hcma.lkh.tsp.costs import PointCosts, SparseCosts
from hcma.lkh.tsp.nodes import Nodes
from hcma.lkh.tsp.route import Route
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline

# The limit on a weight times PRECISION. LKH adds two penalties to that, and then several such, in 32 bits.
MAX_WEIGHT = 2**28

# Fractions are scaled up to this. The wheel reads coordinates in single precision, which holds no more.
_RESOLUTION = 2**24

# A forbidden step weighs more than any allowed tour of up to this many cities.
_FORBIDDEN_FACTOR = 64

_MAX_LISTED_WEIGHT = files.UNLISTED // 10
_MAX_ANGULAR_WEIGHT = 21_000_000  # Half of the equator, in metres.
_CEILING_RATIO = 16  # Each new ceiling needs a new file, so ceilings fall only by powers of this.

Form = Literal["matrix", "edge list", "coordinates"]


@dataclass(frozen=True)
class Encoding:
    """How a route is put to LKH. Its ceiling is the range of the costs, lowered `cuts` times."""

    route: Route
    form: Form
    cuts: int = 0

    @cached_property
    def nodes(self) -> Nodes:
        return Nodes.of_points(self.route) if self.form == "coordinates" else Nodes.of_route(self.route)

    @property
    def stem(self) -> str:
        """The name of the problem file, without its ending."""
        name = "points" if self.form == "coordinates" else "problem"
        return f"{name}-{self.cuts}" if self.cuts else name

    @property
    def is_exact(self) -> bool:
        """Whether the factor is 1, so that LKH sees differences of cost just as they are."""
        return self.route.costs.whole and self._ceiling <= self._room

    @property
    def unit(self) -> float:
        """The difference of cost that a weight of 1 stands for."""
        return 1.0 if self.is_exact or not self._ceiling else self._ceiling / self._top_weight

    @property
    def max_precision(self) -> int:
        """The largest value of LKH's PRECISION at which nothing overflows."""
        if self.form == "edge list":
            return MAX_WEIGHT // files.UNLISTED
        costs = self.route.costs
        if self.form == "coordinates" and isinstance(costs, PointCosts) and costs.metric.angular:
            return MAX_WEIGHT // _MAX_ANGULAR_WEIGHT
        return MAX_WEIGHT // max(self._top_weight * self._forbidden_factor, 1)

    def refined_for(self, order: Ints) -> "Encoding":
        """This encoding, or one with a lower ceiling if that is still above the whole of a known tour."""
        if self.is_exact or self.form == "coordinates":
            return self

        excess = self.free_excess(order)
        refined = self
        while not refined.is_exact and 0 < 2 * excess < refined._ceiling / _CEILING_RATIO:
            refined = Encoding(self.route, self.form, refined.cuts + 1)
        return refined

    def free_excess(self, order: Ints) -> float:
        """By how much the steps of a tour that are not fixed cost more than the least cost."""
        route = self.route
        steps = route.step_costs(order) - route.costs.least
        fixed = route.costs.between(*route.fixed.T) - route.costs.least
        return math.fsum([*steps.tolist(), *(-fixed).tolist()])

    def length_of(self, cost: float) -> int:
        """The length that LKH reports for a tour of this cost. The encoding must be exact."""
        route = self.route
        step_count = route.costs.n - (route.ends is not None)
        fixed_cost = float(route.costs.between(*route.fixed.T).sum())
        return round(cost - fixed_cost - (step_count - len(route.fixed)) * route.costs.least)

    def write(self, path: Path, deadline: Deadline, full_matrix: bool) -> None:
        """Write the problem file. `full_matrix` is for an LKH that cannot read a triangle."""
        route = self.route
        kind = "TSP" if route.costs.symmetric else "ATSP"
        with problem_file(path, self.nodes.fixed, deadline) as out:
            if self.form == "matrix":
                full = full_matrix or kind == "ATSP"
                files.write_matrix(out, self._rows(deadline), self.nodes.size, full=full, kind=kind)
            elif self.form == "edge list":
                files.write_weighted_edges(out, self.nodes.size, *self._edges(), deadline, kind=kind)
            else:
                self._write_points(out, deadline)

    def write_nearest(self, path: Path, count: int, deadline: Deadline) -> None:
        """Write a file of candidates with the nearest nodes. Not every LKH can find them in a matrix.

        LKH splits each node v of an asymmetric problem in two. Steps leave from v, and arrive at v + size.
        """
        size = self.nodes.size
        count = min(count, size - 2)
        candidates = self._nearest(count, deadline, incoming=False)
        if not self.route.costs.symmetric:
            candidates = np.concatenate([candidates + size, self._nearest(count, deadline, incoming=True)])
        with files.fresh(path) as out:
            files.write_candidates(out, candidates, deadline)

    def _nearest(self, count: int, deadline: Deadline, incoming: bool) -> Ints:
        """For each node, the nodes of its cheapest outgoing or incoming steps, cheapest first."""
        costs = self.route.costs
        nodes = self.nodes
        own_cities, other_cities = (nodes.firsts, nodes.lasts) if incoming else (nodes.lasts, nodes.firsts)

        nearest = np.empty((nodes.size, count), np.int64)
        for node, city in enumerate(own_cities.tolist()):
            deadline.check()
            by_city = np.full(self.route.cycle_size, costs.least)  # The dummy is as near as can be.
            if city < costs.n:
                by_city[: costs.n] = costs.column(city) if incoming else costs.row(city)
            by_node = by_city[other_cities]
            by_node[node] = np.nan  # This sorts last, even after infinity.

            cheapest = np.argpartition(by_node, count)[:count]
            nearest[node] = cheapest[np.argsort(by_node[cheapest])]
        return nearest

    @property
    def _ceiling(self) -> float:
        costs = self.route.costs
        return math.ldexp(costs.most - costs.least, -self.cuts * int(math.log2(_CEILING_RATIO)))

    @property
    def _forbidden_factor(self) -> int:
        return 1 if self.route.costs.complete else min(self.route.cycle_size + 1, _FORBIDDEN_FACTOR)

    @property
    def _room(self) -> int:
        """The largest weight that an allowed step could have."""
        return _MAX_LISTED_WEIGHT if self.form == "edge list" else MAX_WEIGHT // self._forbidden_factor

    @property
    def _top_weight(self) -> int:
        """The weight of a step at the ceiling."""
        if self.is_exact:
            return max(math.ceil(self._ceiling), 1)
        if self.route.costs.whole and self.form != "coordinates":
            return self._room
        return min(self._room, _RESOLUTION)

    def _weights(self, costs: Array) -> Ints:
        excess = np.minimum(costs - self.route.costs.least, self._ceiling)
        weights = np.rint(excess / self.unit).astype(np.int32)
        weights[np.isinf(costs)] = self._top_weight * self._forbidden_factor
        return weights

    def _rows(self, deadline: Deadline) -> Iterator[Ints]:
        """The rows of the matrix of weights, one at a time."""
        costs = self.route.costs
        nodes = self.nodes

        weightless: list[list[int]] = [[node] for node in range(nodes.size)]
        for u, v in nodes.fixed.tolist():
            weightless[u].append(v)
            weightless[v].append(u)

        for node, city in enumerate(nodes.lasts.tolist()):
            deadline.check()
            to_cities = np.zeros(self.route.cycle_size, np.int32)  # The dummy's steps keep these zeros.
            if city < costs.n:
                to_cities[: costs.n] = self._weights(costs.row(city))
            row = to_cities[nodes.firsts]
            row[weightless[node]] = 0
            yield row

    def _edges(self) -> tuple[Ints, Ints]:
        """The allowed steps between nodes, and their weights. LKH adds the fixed steps itself."""
        costs = self.route.costs
        nodes = self.nodes
        assert isinstance(costs, SparseCosts)

        steps = np.column_stack([costs.tails, costs.heads])
        weights = self._weights(costs.values)
        if self.route.has_dummy:
            to_dummy = np.column_stack([np.arange(costs.n), np.full(costs.n, costs.n)])
            steps = np.concatenate([steps, to_dummy, to_dummy[:, ::-1]])
            weights = np.concatenate([weights, np.zeros(2 * costs.n, weights.dtype)])

        tails, heads = nodes.node_of[steps].T
        listed = (nodes.lasts[tails] == steps[:, 0]) & (nodes.firsts[heads] == steps[:, 1]) & (tails != heads)
        if costs.symmetric:
            low, high = np.sort(nodes.fixed, axis=1).T
            is_fixed = np.isin(tails * nodes.size + heads, low * nodes.size + high)
            listed &= (tails < heads) & ~is_fixed
        return np.column_stack([tails, heads])[listed], weights[listed]

    def _write_points(self, out: BinaryIO, deadline: Deadline) -> None:
        costs = self.route.costs
        assert isinstance(costs, PointCosts)

        points = costs.points[self.nodes.firsts]
        if not costs.metric.angular and self.is_exact:
            points = points - np.floor(points.min(axis=0))
        elif not costs.metric.angular:
            points = np.rint((points - points.min(axis=0)) / self.unit)
        files.write_coordinates(out, points, costs.metric.lkh_type, deadline)

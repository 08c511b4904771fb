"""What the user asks of a tour, and how that becomes a question about closed tours, which LKH can answer.

A path whose ends are both given is a closed tour in which the step from the last city to the first is fixed.
A path with a free end is a closed tour through one more city, the dummy, which is next to both ends. Every
step to or from the dummy is free, and the step between it and a given end is fixed.

In this folder an *order* lists the cities as the user gets them, and a *cycle* is LKH's closed tour.
"""

import math
import operator
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hcma.core.graph import permutation
from hcma.lkh.fixed_edges import fault_in_fixed_edges, with_fixed_edges
from hcma.lkh.tsp.costs import Cities, Costs, SparseCosts
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.errors import InputError

Ends = tuple[int | None, int | None]


@dataclass(frozen=True, eq=False)
class Route:
    """Costs, the distinct steps that are fixed, and the ends of a path. `ends` is None for a closed tour."""

    costs: Costs
    fixed: Ints
    ends: Ends | None

    @classmethod
    def of(cls, cities: Cities, fixed: Any, ends: Any) -> "Route":
        """Check the user's `fixed` and `ends`."""
        names = CityNames(cities)
        costs = cities.costs

        pairs = np.array([*cities.fixed, *_read_fixed(fixed, names)], np.int64).reshape(-1, 2)
        if costs.symmetric:
            pairs = np.sort(pairs, axis=1)
        route = cls(costs, np.unique(pairs, axis=0), _read_ends(ends, names))

        fault = route.fault(names.labels)
        if fault:
            asked = "tour has the fixed steps" if ends is None else "path has the fixed steps and the ends"
            raise InputError(f"no {asked}: {fault}")

        for u, v in route.fixed[np.isinf(costs.between(*route.fixed.T))]:
            raise InputError(
                f"the step from {names.labels[u]!r} to {names.labels[v]!r} is fixed but forbidden"
            )
        return route

    @property
    def has_dummy(self) -> bool:
        """Whether a cycle has the dummy, whose number is n."""
        return self.ends is not None and None in self.ends

    @property
    def cycle_size(self) -> int:
        return self.costs.n + self.has_dummy

    @cached_property
    def cycle_fixed(self) -> Ints:
        """The steps that a cycle must have."""
        if self.ends is None:
            return self.fixed
        if self.has_dummy:
            return self._fixed_with_dummy()
        first, last = self.ends
        return np.concatenate([self.fixed, np.array([(last, first)], np.int64)])

    def fault(self, labels: Sequence[Hashable] | None = None) -> str | None:
        """Why the fixed steps and the ends contradict each other, or None if they do not."""
        n = self.costs.n
        directed = not self.costs.symmetric
        if self.ends is None:
            return fault_in_fixed_edges(n, self.fixed, directed=directed, labels=labels)
        if n == 1 and not len(self.fixed):
            return None

        # The steps to the dummy come first, so that a fault is reported at one of the user's cities.
        pairs = self._fixed_with_dummy()[::-1]
        return fault_in_fixed_edges(n + 1, pairs, directed=directed, labels=labels)

    def stranded_city(self) -> int | None:
        """A city whose allowed steps are too few for any tour, if counting them shows one."""
        costs = self.costs
        if not isinstance(costs, SparseCosts) or costs.n <= 3:
            return None

        leaving = np.bincount(costs.tails, minlength=costs.n)
        entering = np.bincount(costs.heads, minlength=costs.n)
        if costs.symmetric:
            missing = np.maximum(2 - leaving, 0)
        else:
            missing = (leaving == 0).astype(np.int64) + (entering == 0)

        # Each end of a path can do without one step.
        if missing.max() == 2 or missing.sum() > (0 if self.ends is None else 2):
            return int(missing.argmax())
        return None

    def cycle_of(self, order: Ints) -> Ints:
        """The cycle of any order of the cities, changed as far as needed to have the fixed steps and ends."""
        cycle = np.append(order, self.costs.n) if self.has_dummy else order
        return with_fixed_edges(cycle, self.cycle_fixed, directed=not self.costs.symmetric)

    def order_of(self, cycle: Ints) -> Ints:
        """The order of a cycle that has the fixed steps. A closed tour begins at city 0."""
        if self.ends is None:
            return _beginning_at(0, cycle)

        first, last = self.ends
        if first is not None and last is not None:
            order = _beginning_at(first, cycle)
            return order if order[-1] == last else _beginning_at(first, cycle[::-1])

        order = _beginning_at(self.costs.n, cycle)[1:]
        is_backward = first not in (None, order[0]) or last not in (None, order[-1])
        return order[::-1] if is_backward else order

    def conforming(self, order: Ints) -> Ints:
        """Any order of the cities, changed as far as needed to have the fixed steps and ends."""
        return self.order_of(self.cycle_of(order))

    def step_costs(self, order: Ints) -> Array:
        if self.ends is not None or len(order) == 1:
            return self.costs.between(order[:-1], order[1:])
        return self.costs.between(order, np.roll(order, -1))

    def rank(self, order: Ints) -> tuple[int, float]:
        """How many forbidden steps an order has, and the cost of its other steps. Lower is better."""
        steps = self.step_costs(order)
        allowed = steps[np.isfinite(steps)].tolist()
        cost = sum(map(int, allowed)) if self.costs.whole else math.fsum(allowed)
        return len(steps) - len(allowed), cost

    def _fixed_with_dummy(self) -> Ints:
        assert self.ends is not None
        first, last = self.ends
        dummy = self.costs.n
        steps = [step for step in ((dummy, first), (last, dummy)) if None not in step]
        return np.concatenate([self.fixed, np.array(steps, np.int64).reshape(-1, 2)])


class CityNames:
    """Finds the cities that the user names. Labels come first, and numbers serve where they are no labels."""

    def __init__(self, cities: Cities) -> None:
        self.n = cities.costs.n
        self.labels: Sequence[Hashable] = range(self.n) if cities.labels is None else cities.labels
        self._labelled = cities.labels is not None

    @cached_property
    def _number_of(self) -> dict[Hashable, int | None]:
        """A label that several cities share maps to None."""
        number_of: dict[Hashable, int | None] = {}
        for number, label in enumerate(self.labels if self._labelled else ()):
            number_of[label] = None if label in number_of else number
        return number_of

    @cached_property
    def _numbers_are_ambiguous(self) -> bool:
        return any(hasattr(label, "__index__") for label in self._number_of)

    def number(self, city: Any, argument: str) -> int:
        """The number of a city that the user has named in `argument`."""
        try:
            if city in self._number_of:
                number = self._number_of[city]
                if number is None:
                    raise InputError(f"{argument} names {city!r}, which is the label of several cities")
                return number
            if not self._numbers_are_ambiguous and not isinstance(city, bool) and 0 <= city < self.n:
                return operator.index(city)
        except TypeError:
            pass

        expected = "one of the labels" if self._labelled else f"a whole number from 0 to {self.n - 1}"
        shown = city.item() if isinstance(city, np.generic) else city
        raise InputError(f"{argument} names {shown!r}, but a city is {expected}")

    def order(self, given: Any) -> Ints:
        """A starting tour, which is a `Tour.order` or else a `Tour.labels`."""
        if isinstance(given, Iterable):
            cities = list(given)
            order = permutation(cities, self.n)
            if order is None and all(isinstance(city, Hashable) for city in cities):
                order = permutation([self._number_of.get(city, -1) for city in cities], self.n)
            if order is not None:
                return order

        labels_too = ", or each label" if self._labelled else ""
        raise InputError(f"the starting tour must list each number from 0 to {self.n - 1} once{labels_too}")


def _read_fixed(given: Any, names: CityNames) -> list[tuple[int, int]]:
    if given is None:
        return []
    pairs = [_as_pair(step) for step in given] if isinstance(given, Iterable) else [None]

    steps = []
    for pair in pairs:
        if pair is None:
            raise InputError("fixed must be a list of pairs of cities, such as [(2, 6)]")
        steps.append((names.number(pair[0], "fixed"), names.number(pair[1], "fixed")))
    return steps


def _read_ends(given: Any, names: CityNames) -> Ends | None:
    if given is None:
        return None
    pair = _as_pair(given)
    if pair is None:
        raise InputError("ends must be a pair of the first city and the last, with None for a free end")

    first, last = (None if end is None else names.number(end, "ends") for end in pair)
    if first is not None and first == last and names.n > 1:
        raise InputError("the ends of a path must differ; for a tour that returns to its start, omit ends")
    return first, last


def _as_pair(given: Any) -> list[Any] | None:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return None
    items = list(given)
    return items if len(items) == 2 else None


def _beginning_at(city: int, cycle: Ints) -> Ints:
    return np.roll(cycle, -int(np.flatnonzero(cycle == city)[0]))

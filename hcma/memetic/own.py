"""The user's own operators: what they see of the search, and the check of what they return."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hcma.core.graph import Graph, keeps, permutation
from hcma.core.greedy_tour import chain, steps_of
from hcma.memetic.costs import Costs
from hcma.memetic.plan import Operator, Plan
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError, OperatorFailed

if TYPE_CHECKING:
    from hcma.memetic import search


class Search:
    """What an operator of your own gets as its last argument. hcma makes it.

    Tours are arrays of the vertex numbers of `graph`. That is the graph being searched: for a path or a
    directed graph, and once forced edges are followed, it is not the input. A tour must keep the edges
    `graph.edges[graph.forced]`. `random` is a numpy generator that follows from the seed.
    """

    def __init__(self, costs: Costs, seed: int) -> None:
        self.graph: Graph = costs.graph
        self.random: np.random.Generator = np.random.default_rng(seed)
        self._costs, self._fixed = costs, self.graph.edges[self.graph.forced]

    def costs(self, u: ArrayLike, v: ArrayLike) -> Ints:
        """The current cost of a step from u to v, for numbers or arrays. An active edge costs 1."""
        first, second = np.broadcast_arrays(np.asarray(u, np.int64), np.asarray(v, np.int64))
        return self._costs.between(first.ravel(), second.ravel()).reshape(first.shape)[()]

    def cost(self, tour: ArrayLike) -> int:
        """The current cost of a closed tour."""
        return int(self._costs.steps(np.asarray(tour, np.int64)).sum())

    def repair(self, tour: ArrayLike) -> Ints:
        """A tour with every forced edge, and as many of this one's steps as fit, edges first."""
        order = np.asarray(tour, np.int64)
        if keeps(order, self._fixed):
            return order
        steps = steps_of(order)[np.argsort(self._costs.steps(order), kind="stable")]
        return chain(self.graph.n, np.concatenate([self._fixed, steps]))


def with_own(plan: Plan, functions: Mapping[str, Callable[..., Any]]) -> Plan:
    """A crossover replaces the plan's, and makes every offspring. A local search takes the place of RAI."""
    if "crossover" in functions:
        plan = replace(plan, crossovers=(_operator(functions["crossover"]),), copies=0)
    if "local_search" in functions:
        plan = replace(plan, polish=(_operator(functions["local_search"]),))
    return plan


def _operator(function: Callable[..., Iterable[int]]) -> Operator[Any]:
    name = getattr(function, "__name__", None) or getattr(getattr(function, "func", 0), "__name__", None)
    name = name or type(function).__name__

    def apply(*arguments: Any) -> Ints:
        running: search.Search = arguments[-1]
        assert running.view is not None
        try:
            returned = function(*(tour.copy() for tour in arguments[:-1]), running.view)
            tour = permutation(returned, n := running.graph.n)
            if tour is None:
                raise InputError(f"{name} must return a tour that lists each number from 0 to {n - 1} once")
            if not keeps(tour, running.view._fixed):
                raise InputError(f"{name} dropped a forced edge; `search.repair(tour)` puts such edges back")
        except Exception as error:
            raise OperatorFailed(error) from None
        return tour

    return Operator(name, apply, switched=False)

"""The costs that LKH sees, and how they change between generations. These are the paper's."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

import numpy as np

from hcma.lkh.driver import Call, Driver, open_driver
from hcma.memetic import population
from hcma.memetic.paper import sparsification
from hcma.memetic.population import Agent, Solution
from hcma.runtime.errors import EngineError
from hcma.runtime.kernels import random_below

if TYPE_CHECKING:
    from hcma.memetic.search import Search


class Steering:
    """Sparsify, augment and reset. With `sparsification` off, the costs stay those of the whole graph."""

    def __init__(self, search: "Search") -> None:
        self.search, self.plan = search, search.plan
        self.resources = ExitStack()
        self.failed = False
        self._driver: Driver | None = None  # opened at the first call, which may never come
        self._posed = -1  # the version of the costs that LKH has

    def begin(self) -> None:
        """The paper's initialSparsification: LKH improves the leader, and that tour's edges stay active."""
        search, graph, reset = self.search, self.search.graph, self.search.generation > 0
        if not (self.plan.sparsification or search.lkh_is_due()):
            return
        population.structure(search.agents)
        search.costs.restore(search.deadline)
        pocket, trials = search.priced(search.agents[0].pocket.tour), self.plan.opening(graph.n)
        (leader,) = self.lkh([pocket], "leader", trials, "reset" if reset else "opening call")
        search.agents[0].pocket = leader
        if self.plan.sparsification:
            active = sparsification.sparsify(
                graph, leader.tour, self.plan.repairs, search.random, search.deadline
            )
            search.costs.sparsify(active, leader.tour, search.deadline, reset=reset)
            search.reprice()

    def optimize(self, agents: Sequence[Agent]) -> list[Solution]:
        """What LKH makes of each agent's current."""
        return self.lkh([agent.current for agent in agents], "agent", self.plan.trials, "lkh")

    def advance(self) -> None:
        """Augment the active edges, or reset them."""
        if not self.plan.sparsification:
            return
        search, before = self.search, self.search.costs.active
        # The leader's pocket seldom changes, and would name the same conflicting edges again and again.
        (leader,) = self.lkh([search.agents[0].current], "leader", self.plan.trials, "augmentation")
        search.agents[0].current = leader
        active = sparsification.augment(search.graph, before, leader.tour, search.random, search.deadline)
        if active.all() or np.array_equal(active, before):
            search.context.tally.statistics["resets"] += 1
            self.begin()
        else:
            search.costs.activate(active, search.deadline)
            search.reprice()

    def lkh(self, solutions: Sequence[Solution], role: str, trials: int, maker: str) -> list[Solution]:
        """LKH from each solution; a result that is worse is dropped."""
        if not (solutions and self.search.lkh_is_due()):
            return list(solutions)
        calls = [Call(f"{role}-{k}", self.seed(), trials, each.tour) for k, each in enumerate(solutions, 1)]
        results = self.results(calls, solutions, maker)
        return [min(pair, key=lambda each: each.cost) for pair in zip(results, solutions, strict=True)]

    def seed(self) -> int:
        """Seeds are drawn before any call is made, so the number of jobs changes nothing."""
        return random_below(self.search.random, 2**31)

    def results(self, calls: Sequence[Call], starts: Sequence[Solution], maker: str) -> list[Solution]:
        """Each call's tour, or its start if it gave none."""
        try:
            return list(self._results(calls, starts, maker))
        except EngineError as error:
            if self.plan.needs_lkh:
                raise
            self.search.context.note(f"the search goes on without LKH: {error}")
            self.failed = True
            return list(starts)

    def _results(self, calls: Sequence[Call], starts: Sequence[Solution], maker: str) -> Iterator[Solution]:
        search = self.search
        if self._driver is None:
            opening = open_driver(search.graph, search.context, self.plan.preset)
            self._driver = self.resources.enter_context(opening)
        self.pose(self._driver)
        with closing(self._driver.run(calls)) as tours:
            for before, tour in zip(starts, tours, strict=True):
                yield before if tour is None else search.gained("lkh", before.cost, tour, maker)

    def pose(self, driver: Driver) -> None:
        costs = self.search.costs
        if self._posed < 0 or (self.plan.sparse_lkh and self._posed != costs.version):
            self._posed = costs.version
            if costs.table.matrix.size:
                driver.pose_matrix(costs.table.matrix, costs.candidates())
            else:
                driver.pose_edges(costs.graph.edges[costs.active])

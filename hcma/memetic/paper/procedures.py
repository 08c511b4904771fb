"""The procedures of Algorithm 1 that act on the whole population, each with its own parameters.

structurePop is `Population.structure`, and the two sparsification procedures are in `sparsification.py`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from hcma.memetic.extensions.operator_selection import OperatorSelection
from hcma.memetic.paper.nearest_neighbour import nearest_neighbour_tour
from hcma.memetic.population import Agent, Solution, best_of
from hcma.memetic.search import Operator, Search, name_of
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import random_below


def nearest_neighbour_solution(search: Search) -> Solution:
    tour = nearest_neighbour_tour(search.table, search.random_state)
    return search.evaluate(tour, "restart" if search.generation else "initial population")


def nearest_neighbour_agent(search: Search) -> Agent:
    return Agent(pocket=nearest_neighbour_solution(search), current=nearest_neighbour_solution(search))


@dataclass
class Initialization:
    """initializePop. A tour from the user becomes the first agent of the first population."""

    agents: int
    make_agent: Callable[[Search], Agent]
    initial_tour: Ints | None = None
    after_each_agent: Callable[[Search], None] | None = None

    def __call__(self, search: Search) -> None:
        population = search.population
        population.clear()
        if self.initial_tour is not None and search.generation == 0:
            given = search.evaluate(self.initial_tour, "initial tour")
            population.append(Agent(pocket=given, current=given))

        while len(population) < self.agents:
            population.append(self.make_agent(search))
            if self.after_each_agent is not None:
                self.after_each_agent(search)


class LocalSearch:
    """The local searches that every offspring, mutant and current goes through. In the paper that is RAI."""

    def __init__(self, *operators: Operator) -> None:
        self.operators = operators

    def improve(self, solution: Solution, search: Search) -> Solution:
        """Search from the cities that the last crossover or mutation has left critical."""
        for operator in self.operators:
            solution = search.improve(operator, solution)
        return solution

    def improve_everywhere(self, solution: Solution, search: Search) -> Solution:
        """Search with all cities critical."""
        for operator in self.operators:
            search.critical = solution.tour
            solution = search.improve(operator, solution)
        return solution

    def of_each_agent(self, search: Search) -> None:
        """The first half of optimizePop."""
        for agent in search.population:
            agent.current = self.improve_everywhere(agent.current, search)


def call_lkh(search: Search) -> None:
    """The second half of optimizePop. LKH's tour replaces each current, unless it is worse."""
    currents = {number: agent.current for number, agent in enumerate(search.population)}
    for number, result in search.lkh_round(currents).items():
        search.population[number].current = best_of(result, currents[number])


class Recombination:
    """recombinePop. Every agent gets a new current, from the parents that the paper assigns to it.

    The paper has one crossover. If there are several, `shares` says how often each is used, and `copies` how
    often the offspring is just its first parent. With no crossover at all, it always is.
    """

    def __init__(
        self, shares: Mapping[Operator, float], local_search: LocalSearch, copies: float = 0
    ) -> None:
        self.local_search = local_search

        # None stands for a copy.
        all_shares: dict[Operator | None, float] = dict(shares.items())
        all_shares[None] = copies if shares else 1
        self.crossovers = OperatorSelection(all_shares)

    def __call__(self, search: Search) -> None:
        population = search.population
        for number, leader in enumerate(population):
            team = population.supporters(number)
            if not team:
                break
            one, two, three = (team.pop(random_below(search.random_state, left)) for left in (3, 2, 1))

            if number == 0:
                leader.current = self.offspring(one.pocket, two.current, search)
            else:
                leader.current = self.offspring(two.pocket, three.pocket, search)

            # Supporters who lead others get their new currents when their own turn comes.
            supporters_are_leaves = not population.supporters(3 * number + 1)
            if supporters_are_leaves:
                one.current = self.offspring(leader.pocket, two.current, search)
                two.current = self.offspring(one.pocket, three.current, search)
                three.current = self.offspring(two.pocket, one.current, search)

    def offspring(self, first: Solution, second: Solution, search: Search) -> Solution:
        """The paper's Algorithm 2: a crossover, and then the local search."""
        crossover = self.crossovers.choose()
        cost_to_beat = min(first.cost, second.cost)

        child = first
        if crossover is not None:
            tour = search.vary(crossover, first, second)
            child = search.credit(name_of(crossover), cost_to_beat, tour)
            child = self.local_search.improve(child, search)

        self.crossovers.charge(crossover, work=1)
        self.crossovers.judge(crossover, won=child.cost < cost_to_beat)
        return child


@dataclass
class Mutation:
    """mutatePop, which is the paper's Algorithm 4. A mutant replaces a current only if it is better."""

    operator: Operator
    local_search: LocalSearch
    rate: float = 0.05

    def __call__(self, search: Search) -> None:
        for agent in search.population:
            chance = random_below(search.random_state, 2**30) / 2**30
            if chance >= self.rate:
                continue

            mutant = self.mutant(agent.current, search)
            gain = max(agent.current.cost - mutant.cost, 0)
            search.count(f"{name_of(self.operator)}_gain", gain)
            if gain > 0:
                agent.current = mutant

    def mutant(self, solution: Solution, search: Search) -> Solution:
        """A mutation, and then the local search."""
        tour = search.vary(self.operator, solution)
        return self.local_search.improve(search.evaluate(tour, name_of(self.operator)), search)


class Restart:
    """restartPop, which is the paper's Algorithm 5. It is due `after` so many generations with no gain."""

    def __init__(self, initialization: Initialization, mutation: Mutation, after: int) -> None:
        self.initialization = initialization
        self.mutation = mutation
        self.after = after
        self._record: float = math.inf  # the least cost of the root's pocket since the last restart
        self._generation_of_record = 0

    def is_due(self, search: Search) -> bool:
        cost = search.population[0].pocket.cost
        if cost < self._record:
            self._set_record(cost, search)
        return search.generation - self._generation_of_record >= self.after

    def __call__(self, search: Search) -> None:
        best = search.population.best()
        self.initialization(search)
        for agent in search.population:
            agent.pocket = self.mutation.mutant(agent.pocket, search)
            agent.current = self.mutation.mutant(agent.current, search)

        search.population[0].pocket = best
        self._set_record(best.cost, search)
        search.count("restarts")

    def _set_record(self, cost: int, search: Search) -> None:
        self._record = cost
        self._generation_of_record = search.generation

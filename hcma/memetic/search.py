"""The one generation loop: the memetic half of the paper's Algorithm 1. A `Plan` says what it runs."""

from collections import Counter

import numpy as np

from hcma.core.graph import Graph, find_edges, tour_edges
from hcma.core.greedy_tour import chain
from hcma.core.protocol import Context
from hcma.memetic import own, population
from hcma.memetic.costs import Costs
from hcma.memetic.extensions.breakout import Breakout
from hcma.memetic.extensions.merging import merge
from hcma.memetic.extensions.operator_selection import Ledger
from hcma.memetic.paper.mutation import mutate
from hcma.memetic.plan import Plan
from hcma.memetic.population import Agent, Solution
from hcma.runtime.arrays import Ints
from hcma.runtime.events import Generation
from hcma.runtime.kernels import random_below, random_state

_FIRST_MERGE = 4  # agents


class CycleFound(Exception):
    """Ends the search from whichever procedure first holds a Hamiltonian cycle."""

    def __init__(self, cycle: Ints, stage: str) -> None:
        self.cycle, self.stage = cycle, stage


class Search:
    def __init__(self, graph: Graph, plan: Plan, context: Context) -> None:
        plan = own.with_own(plan, context.operators)
        self.graph, self.plan, self.context, self.deadline = graph, plan, context, context.deadline
        self.random = random_state(context.seed)
        neighbours = plan.neighbours if plan.rai or plan.reduction == "tc" else 0
        self.costs = Costs(graph, plan.reduction, neighbours, self.deadline)
        self.breakout = Breakout(self.costs, plan.breakout, self.random)
        self.crossovers, self.local_searches = plan.on(plan.crossovers), plan.on(plan.local_searches)
        self.crossings = Ledger({each.name: each.share for each in self.crossovers.values()})
        self.crossings.admit("copy", plan.copies)
        self.searches = Ledger({each.name: each.share for each in self.local_searches.values()})
        self.steering = plan.steering(self)
        self.view = own.Search(self.costs, context.seed) if context.operators else None
        self.agents: list[Agent] = []
        self.critical: Ints = np.arange(0)  # the cities around the last change, where a polish should look
        self.uses: Counter[str] = Counter()  # of each operator
        self.generation = self.work = 0
        self.record, self.record_generation = np.inf, 0  # of the root's pocket, since the last restart

    def run(self) -> CycleFound | None:
        """A cycle with its stage, or None after the last generation. The third way to stop is `OutOfTime`."""
        try:
            self.initialize_population()
            self.steering.begin()  # in the paper, the initial sparsification
            self.report(self.best())
            while self.generation < self.plan.generations(self.graph.n):
                self.generation += 1
                self.context.tally.generations += 1
                population.structure(self.agents)
                self.recombine_population()
                self.mutate_population()
                if self.diversity_is_lost():
                    self.restart_population()
                self.optimize_population()
                self.steering.advance()  # in the paper, the augmentation or a reset
                self.report(self.best())
        except CycleFound as success:
            self.report(Solution(success.cycle, self.graph.n))
            return success
        finally:
            self.steering.resources.close()
        return None

    def initialize_population(self) -> None:
        self.agents, founders = [], self.plan.founders[-1 if self.generation else 0 :]
        if not self.generation and (start := self.context.tally.tours.start(self.graph)) is not None:
            edges = self.graph.edges
            tour = chain(self.graph.n, np.concatenate([edges[self.graph.forced], edges[start]]))
            self.agents.append(Agent(given := self.evaluate(tour, "initial tour"), given))
        for k in range(len(self.agents), self.plan.agents):
            self.agents.append(founders[min(k, len(founders) - 1)](self))
            if len(self.agents) == _FIRST_MERGE:
                self.merge()

    def recombine_population(self) -> None:
        if self.generation.bit_count() == 1:  # ever more seldom, since it costs as much as a generation
            self.merge()
        population.recombine(self.agents, self.offspring, self.random)

    def mutate_population(self) -> None:
        for agent in self.agents:
            if random_below(self.random, 2**30) < self.plan.mutation_rate * 2**30:
                mutant = self.mutant(agent.current)
                self.credit("mutation", agent.current.cost - mutant.cost)
                if mutant.cost < agent.current.cost:
                    agent.current = mutant

    def diversity_is_lost(self) -> bool:
        if (cost := self.agents[0].pocket.cost) < self.record:
            self.record, self.record_generation = cost, self.generation
        return self.generation - self.record_generation >= self.plan.restart_after

    def restart_population(self) -> None:
        best = self.best()
        self.initialize_population()
        for agent in self.agents:
            agent.pocket, agent.current = self.mutant(agent.pocket), self.mutant(agent.current)
        self.agents[0].pocket = best
        self.record, self.record_generation = best.cost, self.generation
        self.context.tally.statistics["restarts"] += 1

    def optimize_population(self) -> None:
        """LKH's calls come last and together, so that they can share jobs."""
        waiting, for_all = [], self.lkh_is_due() and self.plan.lkh_share is None
        for agent in self.agents:
            if (name := self.searches.next()) == "lkh":  # an estimate: starting a process, and its trials
                self.searches.charge(name, 100_000 + 500 * self.graph.n * self.plan.trials)
            elif name:
                agent.current = self.improve(name, agent.current)
            agent.current = self.polished(agent.current, agent.current.tour)
            if for_all or name == "lkh":
                waiting.append(agent)
        record = self.best().cost
        for agent, after in zip(waiting, self.steering.optimize(waiting), strict=True):
            self.searches.judge("lkh", after.cost < agent.current.cost and after.cost <= record)
            agent.current = after

    def offspring(self, first: Solution, second: Solution) -> Solution:
        """A crossover wins if it beats both parents."""
        name, child, least = self.crossings.next(), first, min(first.cost, second.cost)
        if crossover := self.crossovers.get(name):
            child = self.gained(name, least, crossover.apply(first.tour, second.tour, self))
            child = self.polished(child, child.tour)
        self.crossings.charge(name, 1)
        self.crossings.judge(name, child.cost < least)
        return child

    def mutant(self, solution: Solution) -> Solution:
        tour, critical = mutate(solution.tour, self.costs.table.forced, self.random)
        return self.polished(self.evaluate(tour, "mutation"), critical)

    def improve(self, name: str, before: Solution, *rivals: Solution) -> Solution:
        """These searches never stand still, so one wins if it ends as low as the population's best."""
        work = self.work
        after = self.gained(name, before.cost, self.local_searches[name].apply(before.tour, self))
        self.searches.charge(name, self.work - work)
        self.searches.judge(name, after.cost <= self.best(*rivals).cost)
        return after

    def polished(self, solution: Solution, critical: Ints) -> Solution:
        self.critical = critical
        for name, polish in self.plan.on(self.plan.polish).items():
            solution = self.gained(name, solution.cost, polish.apply(solution.tour, self))
        return solution

    def merge(self) -> None:
        if self.plan.merging:
            self.credit("merging", 0)
            tours = [each.tour for each in self.solutions()]
            if (cycle := merge(self.graph, tours, self.context)) is not None:
                self.gained("merging", self.best().cost, cycle)

    def lkh_is_due(self) -> bool:
        """Where LKH has a share, it joins the local searches once the others have had their chance."""
        if self.steering.failed:
            self.searches.drop("lkh")
        elif self.plan.lkh_share is None:
            return True
        elif self.work >= self.plan.lkh_delay or not self.local_searches:
            self.searches.admit("lkh", self.plan.lkh_share)
        return "lkh" in self.searches

    def reprice(self) -> None:
        for agent in self.agents:
            agent.pocket, agent.current = self.priced(agent.pocket.tour), self.priced(agent.current.tour)

    def priced(self, tour: Ints) -> Solution:
        return Solution(tour, int(self.costs.steps(tour).sum()))

    def evaluate(self, tour: Ints, maker: str) -> Solution:
        """Every new tour passes here. A cycle of the graph is an answer even if it uses a dropped edge."""
        steps = self.costs.steps(tour)
        dear = np.flatnonzero(steps > 1)
        conflicts = int(np.count_nonzero(find_edges(self.graph, tour[dear], tour[dear + 1 - len(tour)]) < 0))
        self.context.tally.tours.offer(self.graph, tour, conflicts)
        self.context.progress.reach(conflicts)
        if not conflicts:
            in_loop = self.generation > 0 and maker != "reset"
            raise CycleFound(tour, f"generation {self.generation}: {maker}" if in_loop else maker)
        self.deadline.check()
        return Solution(tour, int(steps.sum()))

    def gained(self, operator: str, before: int, tour: Ints, maker: str = "") -> Solution:
        """Evaluate an operator's tour, and credit it with the cost that it removed."""
        self.uses[operator] += 1
        try:
            after = self.evaluate(tour, maker or operator)
        except CycleFound:
            self.credit(operator, before - self.graph.n)
            raise
        self.credit(operator, before - after.cost)
        return after

    def credit(self, operator: str, gain: int) -> None:
        self.context.tally.statistics[f"{operator}_gain"] += max(gain, 0)

    def solutions(self) -> list[Solution]:
        return [solution for agent in self.agents for solution in (agent.pocket, agent.current)]

    def best(self, *others: Solution) -> Solution:
        return min([*self.solutions(), *others], key=lambda solution: solution.cost)

    def report(self, best: Solution) -> None:
        conflicts = int(np.count_nonzero(tour_edges(self.graph, best.tour) < 0))
        self.context.emit(Generation(self.generation, best.cost, conflicts, int(self.costs.active.sum())))

"""The state of one run of the memetic algorithm, which every operator and steering receives."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcma.core.graph import Graph, has_steps, tour_edges
from hcma.core.greedy_tour import greedy_tour, steps_of
from hcma.core.protocol import Context
from hcma.lkh.driver import Call
from hcma.lkh.problem import CheckedProblem, Problem
from hcma.memetic import arguments, distances
from hcma.memetic.costs import Costs, CostTable
from hcma.memetic.lkh_caller import LkhCaller
from hcma.memetic.population import Population, Solution
from hcma.memetic.steering import Steering
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import InputError, OperatorFailed
from hcma.runtime.events import Generation
from hcma.runtime.kernels import random_below, random_state

# A mutation or a local search is called as `operator(tour, search)`, and a crossover with two tours.
Operator = Callable[..., Any]


class CycleFound(BaseException):
    """Ends the search from wherever it first holds a Hamiltonian cycle.

    It is no `Exception`, so that an `except Exception` in a user's operator lets it pass.
    """

    def __init__(self, cycle: Ints, stage: str) -> None:
        self.cycle = cycle
        self.stage = stage


def name_of(operator: object) -> str:
    """The name under which an operator appears in messages, and in a result's stage and statistics."""
    wrapped = getattr(operator, "func", None)  # `functools.partial` keeps its function there.
    name = getattr(operator, "__name__", None) or getattr(wrapped, "__name__", None)
    return str(name or type(operator).__name__)


class Search:
    """One run of the memetic algorithm. hcma makes it, and passes it to every operator and steering.

    A tour is an array that lists each vertex number of `graph` once, and keeps its forced edges. A
    *conflicting edge* is a step of a tour that is no edge of the graph.

    There are two sets of costs. The *agents' costs* are a reduction of the graph to the TSP. They rank the
    population, and the built-in operators use them. The steering decides the costs that *LKH* sees, which
    may be the same.

    Attributes
    ----------
    graph : Graph
        The graph being searched. It differs from the input for a path, for a directed graph, and once forced
        edges have been followed. Every tour must keep the edges `graph.edges[graph.forced]`.
    generation : int
        The number of the generation that is running, or 0 before the first.
    population : list of agents
        Agent k leads the agents 3k + 1 to 3k + 3. Each has two solutions, `pocket` and `current`, and a
        solution has a read-only `tour` and its `cost` under the agents' costs. To replace one, assign a
        result of `evaluate`. `population.best()` is the best solution, and `population.structure()` moves it
        into the pocket of agent 0.
    agent : int
        In a steering's `problem` and `observe`, the number of the agent that calls LKH.
    critical : array of int
        The cities at which a local search should look. They are all cities, unless the crossover or the
        mutation that made the tour has set them.
    random : numpy.random.Generator
        A source of random numbers that follows from the seed.
    deadline : object
        `deadline.check()` ends the search if its time is over. Call it often in a long loop. Under `auto`,
        other engines take their turns during that call.
    reduction : {"tc", "sr", "sr-matrix"}
        The reduction from which the agents' costs start.
    has_lkh : bool
        Whether calls reach LKH now. Only under `auto` can this be False.
    table : hcma.operators.CostTable
        The agents' costs as arrays, for compiled operators.
    random_state : array
        The state for `hcma.operators.random_below`. Unlike `random`, it works in compiled operators.

    Examples
    --------
    A local search that reverses a random stretch of the tour, if that lowers its cost:

    >>> import hcma
    >>> def reversal(tour, search):
    ...     begin, end = sorted(search.random.integers(len(tour), size=2))
    ...     changed = tour.copy()
    ...     changed[begin:end] = tour[begin:end][::-1]
    ...     return min(tour, search.repair(changed), key=search.cost)
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> "reversal_gain" in hcma.solve(graph, "guided", local_search=reversal).statistics
    True
    """

    def __init__(self, costs: Costs, steering: Steering, lkh: LkhCaller, context: Context) -> None:
        self.graph: Graph = costs.graph
        self.generation: int = 0
        self.population: Population = Population()
        self.agent: int = 0
        self.deadline: Deadline = context.deadline
        self.reduction: str = costs.reduction
        self.table: CostTable = costs.table
        self.random_state: Array = random_state(context.seed)

        self._costs = costs
        self._steering = steering
        self._lkh = lkh
        self._context = context
        self._forced_pairs = self.graph.edges[self.graph.forced]
        self._critical: Ints | None = None  # None stands for all cities.
        self._lkh_problem: CheckedProblem | None = None  # This is None again after `set_costs`.

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self._context.seed)

    @property
    def critical(self) -> Ints:
        return np.arange(self.graph.n) if self._critical is None else self._critical

    @critical.setter
    def critical(self, cities: ArrayLike) -> None:
        self._critical = arguments.vertices(cities, self.graph.n, "search.critical").ravel()

    @property
    def has_lkh(self) -> bool:
        return self._lkh.is_available

    # Questions about tours and the graph

    def conflicts(self, tour: ArrayLike) -> Ints:
        """The conflicting edges of a tour, in its order, as an array with a row of two vertices for each."""
        return self._costs.conflicts(arguments.vertices(tour, self.graph.n, "a tour").ravel())

    def edge_rows(self, tour: ArrayLike) -> Ints:
        """For the step from each city of a tour to the next, its row in `graph.edges`, or else -1."""
        return tour_edges(self.graph, arguments.vertices(tour, self.graph.n, "a tour").ravel())

    def repair(self, tour: ArrayLike) -> Ints:
        """A new tour with every forced edge, and as many steps of this order as fit, the cheapest first."""
        order = arguments.permutation(tour, self.graph.n, "search.repair must get")
        if self._keeps_forced_edges(order):
            return order

        cheapest_first = np.argsort(self._costs.steps(order), kind="stable")
        wanted_steps = np.concatenate([self._forced_pairs, steps_of(order)[cheapest_first]])
        return greedy_tour(self.graph.n, wanted_steps)

    def shortest_path(self, u: int, v: int) -> Ints:
        """The rows in `graph.edges` of a shortest path from u to v. Ties are broken at random."""
        first, last = arguments.vertices((u, v), self.graph.n, "the ends of a path").tolist()
        self.deadline.check()
        return distances.shortest_path(self.graph, first, last, self.random_state)

    def distances(self, pairs: ArrayLike, active: ArrayLike) -> Ints:
        """The distance between the two vertices of each pair, or n where there is no path.

        Only the edges that the mask `active` marks in `graph.edges` are used.
        """
        edges = self.graph.edges[arguments.edge_mask(active, self.graph)]
        subgraph = Graph.from_edges(self.graph.n, edges)
        return distances.between(subgraph, arguments.pairs(pairs, self.graph.n), self.deadline)

    # Costs

    def costs(self, u: ArrayLike, v: ArrayLike) -> Ints:
        """The cost of a step from u to v, for numbers or arrays, as LKH saw it in its latest call.

        Before the first call, and from `set_costs` until the next one, these are the agents' costs.
        """
        n = self.graph.n
        first, second = np.broadcast_arrays(arguments.vertices(u, n, "u"), arguments.vertices(v, n, "v"))
        current = self._lkh_problem or self._costs
        return current.between(first.ravel(), second.ravel()).reshape(first.shape)[()]

    def cost(self, tour: ArrayLike) -> int:
        """The sum of `costs` over the steps of a closed tour."""
        return int(self.costs(tour, np.roll(tour, -1)).sum())

    def problem(self) -> Problem:
        """The agents' costs as a `Problem`. It is valid until the next `set_costs`."""
        return self._costs.problem()

    def set_costs(
        self, active: ArrayLike | None = None, pairs: ArrayLike = (), costs: ArrayLike = ()
    ) -> None:
        """Change the agents' costs, and price the population anew. Each call starts from the whole graph.

        Parameters
        ----------
        active : array of bool, optional
            A mask over `graph.edges` of the edges that cost 1. By default all do, and forced edges always
            do. The other edges cost n, or 2 under the reduction "sr".
        pairs : array of shape (k, 2), optional
            Pairs of vertices, other than active edges, that get costs of their own. The reduction "sr" has
            no matrix to hold them, and ignores them.
        costs : int or array of int
            The cost of each of those pairs, from 2 to 65,535.
        """
        is_active = np.ones(self.graph.m, np.bool_)
        if active is not None:
            is_active = arguments.edge_mask(active, self.graph) | self.graph.forced
        checked_pairs = arguments.pairs(pairs, self.graph.n)
        pair_costs = arguments.pair_costs(costs, checked_pairs, self.graph, is_active)

        self._costs.change(is_active, checked_pairs, pair_costs, self.deadline)
        self._lkh_problem = None
        for agent in self.population:
            agent.pocket = self._solution(agent.pocket.tour.copy())
            agent.current = self._solution(agent.current.tour.copy())

    # New tours

    def evaluate(self, tour: ArrayLike, stage: str = "steering") -> Solution:
        """Price a tour under the agents' costs, and return it as a solution for the population.

        Every new tour passes here. A Hamiltonian cycle ends the search, even if it uses edges that are not
        active, and the result then names `stage`.
        """
        order = self.checked(tour, "search.evaluate must get", "the tour for search.evaluate")
        steps = self._costs.steps(order)
        conflicts = len(self._costs.conflicts(order, steps))
        self._context.tally.tours.offer(self.graph, order, conflicts)
        self._context.progress.reach(conflicts)

        if conflicts == 0:
            self._emit(self.graph.n, conflicts=0)
            is_numbered = self.generation > 0 and stage != "reset"  # A reset repeats the opening call.
            raise CycleFound(order, f"generation {self.generation}: {stage}" if is_numbered else stage)

        self.deadline.check()
        return Solution.of(order, steps)

    def count(self, name: str, amount: int = 1) -> None:
        """Add to a counter, which the result will show in its `statistics`."""
        self._context.tally.statistics[str(name)] += int(amount)

    def lkh(
        self,
        tour: ArrayLike,
        problem: Problem | None = None,
        *,
        trials: int | None = None,
        stage: str = "lkh",
    ) -> Ints:
        """Call LKH once, starting from a tour. If it finds a Hamiltonian cycle, the search ends.

        Parameters
        ----------
        tour : array of int
            The tour to start from.
        problem : Problem, optional
            The costs for this call. Without it the steering is asked, as if for agent 0, and then observes
            the result.
        trials : int, optional
            LKH's MAX_TRIALS, unless the parameter file sets that. The default is the strategy's.
        stage : str, default "lkh"
            What the result names as its stage, if this call finds the cycle.

        Returns
        -------
        array of int
            LKH's tour, which may be worse than `tour` under the agents' costs.
        """
        if trials is not None and not (isinstance(trials, Integral) and 0 < trials < 2**31):
            raise InputError(f"trials must be a whole number from 1, not {trials!r}")
        start = self._solution(self.checked(tour, "search.lkh must get", "the tour for search.lkh"))
        results = self._call_lkh({0: start}, "leader", problem, trials, stage)
        return results[0].tour.copy()

    # The rest serves the procedures of the loop. An operator has no need of it.

    def checked(self, tour: Any, demand: str, culprit: str) -> Ints:
        """The tour as a new array. The message of an error begins with `demand` or `culprit`."""
        order = arguments.permutation(tour, self.graph.n, demand)
        if not self._keeps_forced_edges(order):
            raise InputError(f"{culprit} dropped a forced edge; `search.repair(tour)` puts such edges back")
        return order

    def vary(self, operator: Operator, *parents: Solution) -> Ints:
        """Call a crossover or a mutation. All cities of its tour become critical, unless it names some."""
        self._critical = None
        tour = np.asarray(operator(*(parent.tour.copy() for parent in parents), self))
        if self._critical is None:
            self._critical = tour.copy()
        return tour

    def improve(self, local_search: Operator, solution: Solution) -> Solution:
        """Call a local search, and credit it with its gain."""
        tour = local_search(solution.tour.copy(), self)
        return self.credit(name_of(local_search), solution.cost, tour)

    def credit(self, operator: str, cost_before: int, tour: Ints, stage: str = "") -> Solution:
        """Evaluate an operator's tour, and add the cost that it removed to the statistics."""
        try:
            solution = self.evaluate(tour, stage or operator)
        except CycleFound:
            self.count(f"{operator}_gain", max(cost_before - self.graph.n, 0))
            raise
        self.count(f"{operator}_gain", max(cost_before - solution.cost, 0))
        return solution

    def lkh_round(self, starts: Mapping[int, Solution]) -> dict[int, Solution]:
        """Call LKH once for each of some agents, given by their numbers. The calls share the jobs."""
        return self._call_lkh(starts, "agent", None, None, "lkh")

    def begin_generation(self) -> None:
        self.generation += 1
        self._context.tally.generations += 1

    def report(self) -> None:
        """Tell the user's `progress` function about the best solution."""
        best = self.population.best()
        self._emit(best.cost, len(self.conflicts(best.tour)))

    def _emit(self, cost: int, conflicts: int) -> None:
        self._context.emit(Generation(self.generation, cost, conflicts, int(self._costs.active.sum())))

    def _keeps_forced_edges(self, tour: Ints) -> bool:
        return len(self._forced_pairs) == 0 or has_steps(tour, self._forced_pairs)

    def _solution(self, tour: Ints) -> Solution:
        return Solution.of(tour, self._costs.steps(tour))

    def _call_lkh(
        self,
        starts: Mapping[int, Solution],
        role: str,
        problem: Problem | None,
        trials: int | None,
        stage: str,
    ) -> dict[int, Solution]:
        """An agent whose call gives no tour keeps its start."""
        results = dict(starts)
        if not starts or not self.has_lkh:
            return results

        # All problems and seeds are fixed before any call is made, so the number of jobs changes nothing.
        calls = []
        for number, (agent, start) in enumerate(starts.items(), 1):
            self.agent = agent
            if problem is None:
                self._lkh_problem = self._ask_steering(start)
            else:
                self._lkh_problem = self._checked_problem(problem, "the problem for search.lkh")
            seed = random_below(self.random_state, 2**31)
            call_trials = int(trials or self._lkh.setup.trials)
            calls.append(
                Call(f"{role}-{number}", seed, call_trials, start.tour.copy(), problem=self._lkh_problem)
            )

        with closing(self._lkh.run(calls)) as tours:
            for tour, agent in zip(tours, starts, strict=False):
                if tour is not None:
                    results[agent] = self.credit("lkh", starts[agent].cost, tour, stage)

        if problem is None:
            self._let_steering_observe(results, calls)
        return results

    def _ask_steering(self, start: Solution) -> CheckedProblem:
        problem = self._steering.problem(start.tour.copy(), self)
        try:
            return self._checked_problem(problem, f"the steering {name_of(self._steering)}")
        except InputError as error:
            raise OperatorFailed(error) from None

    def _checked_problem(self, problem: Problem, source: str) -> CheckedProblem:
        return CheckedProblem.of(problem, self.graph, source, previous=self._lkh_problem)

    def _let_steering_observe(self, results: Mapping[int, Solution], calls: Iterable[Call]) -> None:
        for (agent, result), call in zip(results.items(), calls, strict=True):
            assert isinstance(call.problem, CheckedProblem)
            self.agent = agent
            self._lkh_problem = call.problem
            self._steering.observe(result.tour.copy(), self)

"""optimizePop for the strategy `guided`: an agent calls LKH many times, and goes on from each result.

A steering gets LKH out of a local optimum by making it accept a tour that is worse under the agents' costs.
If the agent went back to its best tour after every call, as in the paper, that work would be undone. So the
calls form a chain, which we call a *walk*. A walk goes on from one generation to the next, and its agent's
current is the best tour that it met in the latest.

On one core, several walks are no quicker than one. So not every agent needs a walk. The others keep good
tours for the crossovers.
"""

from dataclasses import dataclass, field

from hcma.memetic.population import Agent, Solution, best_of
from hcma.memetic.search import Search

# By default the walks share this many calls in a generation, but each makes at least LEAST_CALLS.
CALLS_PER_GENERATION = 40
LEAST_CALLS = 10


@dataclass
class Walk:
    """One agent's chain of calls."""

    latest: Solution  # where the next call starts
    best: Solution  # of the latest generation
    record: int  # the least cost that the walk has ever had

    @classmethod
    def starting_at(cls, solution: Solution) -> "Walk":
        return cls(solution, solution, solution.cost)


@dataclass
class Walks:
    """The last `count` agents have a walk, and each of them makes so many `calls` in a generation.

    They are the last, because the currents of the tree's leaves serve as parents and that of its root does
    not. With `exchange`, an agent leaves its walk for an offspring, a mutant or another walk's tour that
    beats its record.
    """

    count: int = 1
    calls: int | None = None
    exchange: bool = True
    _walks: dict[Agent, Walk] = field(default_factory=dict)

    def __call__(self, search: Search) -> None:
        population = search.population
        numbers = range(len(population))[-self.count :]
        walks = {number: self._walk_of(population[number], search) for number in numbers}

        for call in range(self.calls or max(CALLS_PER_GENERATION // len(walks), LEAST_CALLS)):
            starts = {number: walk.latest for number, walk in walks.items()}
            for number, result in search.lkh_round(starts).items():
                walk = walks[number]
                walk.latest = result
                walk.record = min(walk.record, result.cost)
                if call == 0 or result.cost <= walk.best.cost:
                    walk.best = result

        for number, walk in walks.items():
            population[number].current = walk.best
        self._walks = {population[number]: walk for number, walk in walks.items()}

    def _walk_of(self, agent: Agent, search: Search) -> Walk:
        """The walk that an agent goes on with. A restart makes new agents, and these begin new walks."""
        walk = self._walks.get(agent)
        if walk is None:
            # One walk of the first generation starts from the best tour, which may be the user's.
            takes_best = search.generation == 1 and agent is search.population[-1]
            return Walk.starting_at(search.population.best() if takes_best else agent.current)

        if self.exchange:
            # Pockets are left out. After a restart one of them holds the tour at which the search had
            # stalled.
            currents = [other.current for other in search.population]
            rival = best_of(*currents, *(other.best for other in self._walks.values()))
            if rival.cost < walk.record:
                return Walk.starting_at(rival)
        return walk

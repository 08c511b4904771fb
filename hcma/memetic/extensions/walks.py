"""optimizePop for the strategy `guided`: each agent calls LKH many times, and goes on from each result.

A steering gets LKH out of a local optimum by making it accept a tour that is worse under the agents' costs.
If the agent went back to its best tour after every call, as in the paper, that work would be undone. So each
agent has a *walk*, which is the chain of its calls. The walk goes on from one generation to the next, and the
agent's current is the best tour that it met in the latest.
"""

from dataclasses import dataclass, field

from hcma.memetic.population import Agent, Solution, best_of
from hcma.memetic.search import Search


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
    """Each agent makes so many `calls` in a generation.

    With `exchange`, an agent leaves its walk for a tour that beats the walk's record. That may be its own
    offspring or mutant, or the best tour of the leading walk.
    """

    calls: int = 10
    exchange: bool = True
    _walks: dict[Agent, Walk] = field(default_factory=dict)

    def __call__(self, search: Search) -> None:
        walks = self._walks_to_continue(search)

        for call in range(self.calls):
            starts = {number: walk.latest for number, walk in enumerate(walks)}
            for walk, result in zip(walks, search.lkh_round(starts).values(), strict=True):
                walk.latest = result
                walk.record = min(walk.record, result.cost)
                if call == 0 or result.cost <= walk.best.cost:
                    walk.best = result

        for agent, walk in zip(search.population, walks, strict=True):
            agent.current = walk.best
        self._walks = dict(zip(search.population, walks, strict=True))

    def _walks_to_continue(self, search: Search) -> list[Walk]:
        """A walk for each agent. A restart makes new agents, and these begin new walks."""
        leading = min(self._walks.values(), key=lambda walk: (walk.record, walk.best.cost), default=None)

        walks = []
        for agent in search.population:
            walk = self._walks.get(agent) or Walk.starting_at(agent.current)
            if self.exchange and leading is not None and agent in self._walks:
                rival = best_of(agent.current, leading.best)
                if rival.cost < walk.record:
                    walk = Walk.starting_at(rival)
            walks.append(walk)
        return walks

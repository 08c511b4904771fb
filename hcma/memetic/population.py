"""The ternary tree of agents. Agent 0 is the root, and agent k leads the agents 3k + 1 to 3k + 3."""

from dataclasses import dataclass

from hcma.runtime.arrays import Ints


@dataclass(frozen=True, eq=False)
class Solution:
    """A read-only tour, with its length under the agents' costs. `Search.evaluate` makes one."""

    tour: Ints
    cost: int

    @classmethod
    def of(cls, tour: Ints, step_costs: Ints) -> "Solution":
        read_only = tour.view()
        read_only.flags.writeable = False
        return cls(read_only, int(step_costs.sum()))


@dataclass(eq=False)
class Agent:
    """The pocket remembers a good solution, while the operators work on the current one."""

    pocket: Solution
    current: Solution


def best_of(*solutions: Solution) -> Solution:
    """The solution of least cost. Of equal ones, it is the first."""
    return min(solutions, key=lambda solution: solution.cost)


class Population(list[Agent]):
    """The list of agents, read as a ternary tree."""

    def supporters(self, leader: int) -> list[Agent]:
        """The three agents that an agent leads, or none if it is a leaf."""
        return self[3 * leader + 1 : 3 * leader + 4]

    def solutions(self) -> list[Solution]:
        """The pocket and the current of every agent."""
        return [solution for agent in self for solution in (agent.pocket, agent.current)]

    def best(self) -> Solution:
        """The solution of least cost."""
        return best_of(*self.solutions())

    def structure(self) -> None:
        """Swap solutions until no pocket is worse than its current or its supporters' pockets."""
        self._update_pockets()
        while self._propagate_pockets():
            self._update_pockets()

    def _update_pockets(self) -> None:
        for agent in self:
            if agent.current.cost < agent.pocket.cost:
                agent.pocket, agent.current = agent.current, agent.pocket

    def _propagate_pockets(self) -> bool:
        """Make one sweep up the tree. Returns whether a pocket moved."""
        moved = False
        for k in range(len(self) - 1, 0, -1):
            agent = self[k]
            leader = self[(k - 1) // 3]
            if agent.pocket.cost < leader.pocket.cost:
                agent.pocket, leader.pocket = leader.pocket, agent.pocket
                moved = True
        return moved

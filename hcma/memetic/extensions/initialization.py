"""How the strategy `memetic` makes an agent.

Each agent is searched in full before the next is made, because on most graphs the first one finds a cycle.
"""

from dataclasses import dataclass

from hcma.memetic.extensions.annealing import Annealing
from hcma.memetic.extensions.covers.layout import DEFECT, SPARE_ROW
from hcma.memetic.extensions.partition import cross_with_opposite, partition
from hcma.memetic.extensions.shared_search import SharedSearch
from hcma.memetic.paper.procedures import nearest_neighbour_solution
from hcma.memetic.population import Agent, Solution, best_of
from hcma.memetic.search import Search


@dataclass
class SearchedAgents:
    """Anneals a random 2-factor, crosses it with the best tour so far, and gives the breakout walk its share.

    With `lkh_first`, the very first agent comes from LKH and not from the annealing.
    """

    searches: SharedSearch
    uses_partition: bool
    lkh_first: bool

    def __call__(self, search: Search) -> Agent:
        is_very_first = search.generation == 0 and not search.population
        if self.lkh_first and is_very_first:
            solution = self._by_lkh(search)
        elif self.searches.annealing is not None:
            solution = self._by_annealing(self.searches.annealing, search)
        else:
            solution = nearest_neighbour_solution(search)

        if self.uses_partition:
            solution = _crossed(solution, search)

        names = list(self.searches.operators)
        if "breakout" not in names or self.searches.selection.choose(*names) != "breakout":
            return Agent(pocket=solution, current=solution)

        best = best_of(*search.population.solutions(), solution)
        return Agent(pocket=solution, current=self.searches.improve("breakout", best, search))

    def _by_lkh(self, search: Search) -> Solution:
        start = nearest_neighbour_solution(search)
        self.searches.admit_lkh(search)

        # The steering has not started yet, so LKH gets the agents' costs.
        tour = search.lkh(start.tour, search.problem(), stage="opening call")
        return best_of(search.evaluate(tour), start)

    def _by_annealing(self, annealing: Annealing, search: Search) -> Solution:
        work_before = annealing.work
        cover = annealing.two_factor(None, search)
        cost_before = search.graph.n + int(cover[SPARE_ROW, DEFECT])

        solution = search.credit("annealing", cost_before, annealing.anneal(cover, search))
        self.searches.selection.charge("annealing", annealing.work - work_before)
        return solution


def _crossed(solution: Solution, search: Search) -> Solution:
    """The partition crossover with the best tour so far. The first agent has no such mate."""
    if not search.population:
        return search.credit("partition", solution.cost, cross_with_opposite(solution.tour, search))

    mate = search.population.best()
    return search.credit(
        "partition", min(solution.cost, mate.cost), partition(solution.tour, mate.tour, search)
    )

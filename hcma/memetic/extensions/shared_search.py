"""optimizePop for the strategy `memetic`: each agent gets one of annealing, the breakout walk and LKH.

The three share the work by `operator_selection.py`, so the one that suits the graph gets most of it.
"""

from hcma.memetic.extensions.annealing import Annealing
from hcma.memetic.extensions.breakout import Breakout
from hcma.memetic.extensions.operator_selection import OperatorSelection
from hcma.memetic.paper.procedures import LocalSearch
from hcma.memetic.population import Solution, best_of
from hcma.memetic.search import Search

LKH_SHARE = 1 / 4  # The other two have a share of 1 each.

# LKH cannot count its work, so it is estimated: this much to start a process, and this much for each vertex.
LKH_WORK_PER_CALL = 100_000
LKH_WORK_PER_VERTEX = 500


class SharedSearch:
    """Either of our two searches may be None. LKH joins them once they have done `lkh_delay` work."""

    def __init__(
        self,
        annealing: Annealing | None,
        breakout: Breakout | None,
        local_search: LocalSearch,
        lkh_delay: int,
    ) -> None:
        self.annealing = annealing
        self.local_search = local_search
        self.lkh_delay = lkh_delay
        self.operators = {each.__name__: each for each in (annealing, breakout) if each is not None}
        self.selection = OperatorSelection(dict.fromkeys(self.operators, 1.0))

    def lkh_is_due(self) -> bool:
        work = sum(operator.work for operator in self.operators.values())
        return work >= self.lkh_delay or not self.operators

    def __call__(self, search: Search) -> None:
        self.admit_lkh(search)

        # LKH's calls come last and together, so that they can share the jobs.
        waiting_for_lkh = {}
        for number, agent in enumerate(search.population):
            chosen = self.selection.choose() if self.selection else None
            if chosen in self.operators:
                agent.current = self.improve(chosen, agent.current, search)
            agent.current = self.local_search.improve_everywhere(agent.current, search)

            if chosen == "lkh":
                self.selection.charge("lkh", LKH_WORK_PER_CALL + LKH_WORK_PER_VERTEX * search.graph.n)
                waiting_for_lkh[number] = agent.current

        least_cost = search.population.best().cost
        for number, result in search.lkh_round(waiting_for_lkh).items():
            start = waiting_for_lkh[number]
            self.selection.judge("lkh", won=result.cost < start.cost and result.cost <= least_cost)
            search.population[number].current = best_of(result, start)

    def admit_lkh(self, search: Search) -> None:
        """Give LKH its share if it can be called, and else none."""
        if search.has_lkh:
            self.selection.admit("lkh", LKH_SHARE)
        else:
            self.selection.drop("lkh")

    def improve(self, name: str, start: Solution, search: Search) -> Solution:
        """Run annealing or the breakout walk.

        These never stand still, even at a local optimum. So a call wins if it ends as low as any solution is.
        """
        operator = self.operators[name]
        work_before = operator.work
        result = search.improve(operator, start)

        least_cost = best_of(start, *search.population.solutions()).cost
        self.selection.charge(name, operator.work - work_before)
        self.selection.judge(name, won=result.cost <= least_cost)
        return result

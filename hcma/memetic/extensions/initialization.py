"""Ways to make an agent. Each may look at the agents that were made before it."""

from typing import TYPE_CHECKING

from hcma.memetic import operators
from hcma.memetic.extensions.covers.layout import DEFECT
from hcma.memetic.paper.nearest_neighbour import nearest_neighbour_tour
from hcma.memetic.population import Agent, Solution

if TYPE_CHECKING:
    from hcma.memetic.search import Search


def nearest_neighbours(search: "Search") -> Agent:
    """The paper's initializePop."""
    return Agent(_fresh(search), _fresh(search))


def annealed(search: "Search") -> Agent:
    """From a random 2-factor. It is fully searched at once, since on most graphs the first finds a cycle."""
    if not search.plan.annealing:
        return _searched(_fresh(search), search)
    before, cover = search.work, operators.two_factor(None, search)
    cost = search.graph.n + int(cover[-1, DEFECT])
    founder = search.gained("annealing", cost, operators.annealed(cover, search))
    search.searches.charge("annealing", search.work - before)
    return _searched(founder, search)


def by_lkh(search: "Search") -> Agent:
    (founder,) = search.steering.lkh([_fresh(search)], "leader", search.plan.trials, "opening call")
    return _searched(founder, search)


def _fresh(search: "Search") -> Solution:
    tour = nearest_neighbour_tour(search.costs.table, search.random)
    return search.evaluate(tour, "restart" if search.generation else "initial population")


def _searched(founder: Solution, search: "Search") -> Agent:
    if search.plan.partition:
        mate = search.best() if search.agents else founder
        child = operators.partition(founder.tour, mate.tour if search.agents else None, search)
        founder = search.gained("partition", min(founder.cost, mate.cost), child)
    if search.searches.next("annealing", "breakout") != "breakout":
        return Agent(founder, founder)
    return Agent(founder, search.improve("breakout", search.best(founder), founder))

import random

from hcma.graphs.generate.classic import petersen
from hcma.memetic.paper.procedures import LocalSearch, Recombination
from hcma.memetic.population import Agent, Population, Solution


def test_structuring_orders_the_tree_and_loses_nothing():
    costs = random.Random(0).sample(range(26), 26)
    agents = Population(Agent(Solution(None, costs[k]), Solution(None, costs[k + 13])) for k in range(13))
    agents.structure()
    assert all(agent.pocket.cost < agent.current.cost for agent in agents)
    assert all(agents[(k - 1) // 3].pocket.cost < agents[k].pocket.cost for k in range(1, 13))
    assert {each.cost for agent in agents for each in (agent.pocket, agent.current)} == set(costs)


def test_parents_are_paired_as_in_the_paper(search_of):
    class Pairing(Recombination):
        def offspring(self, first, second, search):
            return first, second

    search = search_of(petersen(5, 2))
    agents = search.population
    agents.extend(Agent(("pocket", k), ("current", k)) for k in range(13))
    Pairing({}, LocalSearch())(search)
    (kind, one), (other_kind, two) = agents[0].current
    assert (kind, other_kind) == ("pocket", "current")
    assert one != two and {one, two} < {1, 2, 3}
    for leader in (1, 2, 3):
        (_, two), (_, three) = agents[leader].current
        (one,) = set(range(3 * leader + 1, 3 * leader + 4)) - {two, three}
        assert agents[leader].current == (("pocket", two), ("pocket", three))
        assert agents[one].current == (("pocket", leader), ("current", two))
        assert agents[two].current == (("pocket", one), ("current", three))
        assert agents[three].current == (("pocket", two), agents[one].current)

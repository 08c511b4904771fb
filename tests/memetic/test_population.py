import random

from hcma.memetic.population import Agent, Solution, recombine, structure
from hcma.runtime.kernels import random_state


def test_structuring_orders_the_tree_and_loses_nothing():
    costs = random.Random(0).sample(range(26), 26)
    agents = [Agent(Solution(None, costs[2 * k]), Solution(None, costs[2 * k + 1])) for k in range(13)]
    structure(agents)
    assert all(agent.pocket.cost < agent.current.cost for agent in agents)
    assert all(agents[(k - 1) // 3].pocket.cost < agents[k].pocket.cost for k in range(1, 13))
    assert {each.cost for agent in agents for each in (agent.pocket, agent.current)} == set(costs)


def test_parents_are_paired_as_in_the_paper():
    agents = [Agent(("pocket", k), ("current", k)) for k in range(13)]
    recombine(agents, lambda first, second: (first, second), random_state(0))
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

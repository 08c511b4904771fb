import itertools
import random

import numpy as np
import pytest

import hcma
from hcma.graphs.generate.classic import knight, petersen
from hcma.memetic.extensions.walks import Walk, Walks
from hcma.memetic.population import Agent, Solution
from hcma.memetic.variants import count_agents, guided_tree_levels
from tests.brute import assert_cycle
from tests.lkh.conftest import binary, either_lkh, only_wheel, stock  # noqa: F401


def test_lkh_and_the_generations_find_the_cycle(either_lkh):  # noqa: F811
    result = hcma.solve(graph := petersen(33, 2), "guided", calls=4, seed=1)
    assert_cycle(graph, [graph.labels.index(v) for v in result.cycle])
    assert result.solved_by == ["guided"] and result.stage.startswith("generation")
    assert {name for name in result.statistics if name.endswith("_gain")} <= {
        f"{name}_gain" for name in ("lkh", "sax", "partition", "mutation")
    }


def test_the_weights_are_what_frees_lkh():
    def solved(step):
        options = {"tree_levels": 1, "max_generations": 2, "mutation_rate": 0}
        runs = (hcma.solve(petersen(33, 2), "guided", weight_step=step, seed=k, **options) for k in range(3))
        return sum(run.cycle is not None for run in runs)

    assert solved(0) < solved(30)


@pytest.mark.parametrize("exchange", [True, False])
def test_agents_share_their_weights_only_with_exchange(exchange):
    steering = hcma.operators.Guided(exchange=exchange, variety=2)
    hcma.solve(petersen(17, 2), "guided", steering=steering, walks=4, max_generations=1, calls=2)
    assert len(set(steering.steps)) == 4
    assert np.array_equal(steering.weights[0], steering.weights[1]) == exchange


@pytest.mark.parametrize("exchange", [True, False])
def test_an_agent_leaves_its_walk_only_for_a_tour_that_beats_its_record(search_of, exchange):
    search = search_of(petersen(17, 2))
    good, fair, poor = (Solution(None, cost) for cost in (35, 36, 40))
    search.population.extend(Agent(good, fair) for _ in range(3))
    own = [Walk(poor, good, record=35), Walk(poor, poor, record=35), Walk(poor, poor, record=36)]
    walks = Walks(3, 1, exchange, dict(zip(search.population, own, strict=True)))
    starts = [walks._walk_of(agent, search).latest for agent in search.population]
    assert starts == [poor, poor, good if exchange else poor]


@pytest.mark.parametrize(("options", "calls"), [({}, 40), ({"jobs": 2, "calls": 3}, 6), ({"walks": 5}, 50)])
def test_there_is_a_walk_for_each_job_unless_the_user_says_otherwise(options, calls):
    assert hcma.solve(petersen(5, 2), "guided", max_generations=1, **options).lkh_calls == calls


def test_the_first_walk_starts_from_the_users_tour():
    class Watching(hcma.Steering):
        def problem(self, tour, search):
            self.conflicts = len(search.conflicts(tour))
            return hcma.Problem()

    graph = petersen(47, 2)
    path = hcma.solve(graph, path=True).cycle
    hcma.solve(
        graph, "guided", steering=(watching := Watching()), initial_tour=path, max_generations=1, calls=1
    )
    assert watching.conflicts == 1


def test_each_walk_has_an_agent():
    assert [count_agents(guided_tree_levels(jobs)) for jobs in (1, 4, 5, 13, 14)] == [4, 4, 13, 13, 40]


def test_a_graph_past_the_matrix_limit_is_searched():
    result = hcma.solve(
        knight(150, 150), "guided", max_generations=1, calls=1, tree_levels=1, lkh_params="stock"
    )
    assert result.vertices == len(result.best_tour) > 20_000 and result.lkh_calls == 1


@pytest.mark.parametrize("strategy", ["guided", "lkh", "paper", "memetic"])
def test_paths_directions_and_required_edges_agree_with_the_dp(strategy):
    rng, found = random.Random(3), 0
    options = {"guided": {"max_generations": 2}, "lkh": {}}.get(
        strategy, {"max_generations": 2, "dp_share": 0}
    )
    for _ in range(40):
        n, directed = rng.randint(5, 11), rng.random() < 0.4
        pairs = (itertools.permutations if directed else itertools.combinations)(range(n), 2)
        edges = [pair for pair in pairs if rng.random() < 0.55]
        asked = {
            "directed": directed,
            "path": rng.random() < 0.3,
            "require": rng.sample(edges, rng.randint(0, 3)),
        }
        exists = hcma.solve(edges, "dp", **asked).status == "hamiltonian"
        assert hcma.solve(edges, strategy, **asked, **options).status == ["unknown", "hamiltonian"][exists]
        found += exists
    assert 10 < found < 40


@pytest.mark.parametrize("strategy", ["guided", "lkh", "paper", "memetic", "auto"])
def test_required_edges_that_leave_nothing_to_search_never_reach_lkh(strategy):
    edges = [(0, 2), (0, 4), (1, 2), (1, 3), (2, 3), (2, 4)]
    result = hcma.solve(edges, strategy, require=[(2, 3), (0, 2)], dp_share=0)
    assert (result.cycle, result.lkh_calls) == (None, 0)
    clique = list(itertools.combinations(range(5), 2))
    result = hcma.solve(clique, strategy, require=[(0, 1), (1, 2), (2, 3), (3, 4)], dp_share=0)
    assert (result.status, result.lkh_calls) == ("hamiltonian", 0)

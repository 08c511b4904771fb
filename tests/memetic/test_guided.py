import itertools
import random

import numpy as np
import pytest

import hcma
from hcma.core.settings import Settings
from hcma.graphs.generate.classic import knight, petersen
from hcma.memetic import plans
from hcma.memetic.search import Search
from tests.brute import assert_cycle
from tests.lkh.conftest import binary, either_lkh, only_wheel, stock  # noqa: F401


def test_lkh_and_the_generations_find_the_cycle(either_lkh):  # noqa: F811
    result = hcma.solve(graph := petersen(33, 2), "guided", calls=1, seed=1)
    assert_cycle(graph, [graph.labels.index(v) for v in result.cycle])
    assert result.solved_by == ["guided"] and result.stage.startswith("generation")
    assert {name for name in result.statistics if name.endswith("_gain")} <= {
        f"{name}_gain" for name in ("lkh", "sax", "partition", "mutation")
    }


def test_the_weights_are_what_frees_lkh():
    def solved(step):
        options = {"tree_levels": 1, "max_generations": 10, "mutation_rate": 0}
        runs = (hcma.solve(petersen(33, 2), "guided", weight_step=step, seed=k, **options) for k in range(4))
        return sum(run.cycle is not None for run in runs)

    assert solved(0) < solved(30)


@pytest.mark.parametrize("exchange", [True, False])
def test_agents_share_weights_and_inherit_only_what_beats_their_record(context, exchange):
    made = context(exchange=exchange, max_generations=1, calls=2)
    (search := Search(petersen(17, 2), plans.guided(made.settings), made)).run()
    walks, agent = search.steering.walks, search.agents[1]
    leading, own = walks[search.agents[0]], walks[agent]
    assert len({walk.step for walk in walks.values()}) == len(walks)
    assert np.array_equal(own.weights, leading.weights) == exchange
    own.best, own.record = search.priced(np.arange(34)), min(leading.best.cost, agent.current.cost)
    assert search.steering._walk_of(agent, leading) is own
    own.record += 1
    assert (search.steering._walk_of(agent, leading) is own) != exchange


def test_each_job_has_an_agent():
    assert [plans.guided(Settings(jobs=jobs)).agents for jobs in (1, 4, 5, 13, 14)] == [4, 4, 13, 13, 40]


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

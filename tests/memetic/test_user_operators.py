"""Users' own operators."""

import numpy as np
import pytest

import hcma
from hcma.graphs.generate.classic import petersen

NO_CYCLE = petersen(17, 2)
STRATEGIES = ["paper", "guided", "memetic"]


def solve(strategy, graph=NO_CYCLE, **options):
    return hcma.solve(graph, strategy, dp_share=0, max_generations=1, merging=False, **options)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_they_see_the_search_and_are_credited_by_name(strategy):
    seen = []

    def splice(first, second, search):
        head = first[: search.random.integers(len(first))]
        seen.append(search.costs(first, np.roll(first, 1)).sum() == search.cost(first) > search.graph.n)
        return [*head, *second[~np.isin(second, head)]]

    def turn(tour, search):
        tour[:] = tour[::-1].copy()  # it is a copy, so this harms no agent
        return tour

    result = solve(strategy, crossover=splice, local_search=turn)
    assert seen and all(seen)
    assert {"splice_gain", "turn_gain"} <= result.statistics.keys()
    assert not {"sax_gain", "rai_gain"} & result.statistics.keys()


@pytest.mark.parametrize("strategy", ["paper", "guided"])
def test_the_stage_names_the_one_that_found_the_cycle(strategy):
    def exact(first, second, search):
        return [search.graph.labels.index(v) for v in hcma.solve(search.graph, "dp").cycle]

    result = solve(strategy, petersen(93, 2), crossover=exact, lkh_params={"MOVE_TYPE": 2})
    assert (result.status, result.stage) == ("hamiltonian", "generation 1: exact")


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    "returned", [None, [0] * 34, range(1, 35), range(33), "tour", np.arange(34.0), [[0]] * 34]
)
def test_a_tour_that_is_no_permutation_names_the_function(strategy, returned):
    def broken(tour, search):
        return returned

    with pytest.raises(hcma.InputError, match="broken must return a tour"):
        solve(strategy, local_search=broken)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_dropped_forced_edge_names_the_function_and_can_be_repaired(strategy):
    def shuffle(tour, search):
        return search.random.permutation(tour)

    with pytest.raises(hcma.InputError, match="shuffle dropped a forced edge"):
        solve(strategy, local_search=shuffle, require=[(1, 2)])
    result = solve(strategy, local_search=lambda t, s: s.repair(shuffle(t, s)), require=[(1, 2)])
    assert result.generations == 1


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("kind", [ZeroDivisionError, MemoryError, OSError, hcma.EngineError])
def test_their_exceptions_reach_the_caller(strategy, kind):
    def failing(first, second, search):
        raise kind("mine")

    with pytest.raises(kind, match=r"^mine\nThis was raised in the crossover failing.$"):
        solve(strategy, crossover=failing)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_mutation_is_followed_by_the_local_search_at_its_critical_cities(strategy):
    critical = []

    def swap(tour, search):
        tour[[3, 9]] = tour[[9, 3]]
        search.critical = [3, 9]
        return iter(tour.tolist())

    def look(tour, search):
        critical.append(len(search.critical))
        return hcma.operators.rai(tour, search)

    result = solve(strategy, mutation=swap, local_search=look, mutation_rate=1, tree_levels=2)
    assert critical == [34] * 4 + [2] * 4 + [34] * 4 or (strategy == "memetic" and critical.count(2) == 4)
    assert "swap_gain" in result.statistics and "mutation_gain" not in result.statistics
    assert result.statistics["look_gain"] > 0


def test_the_annealing_refuses_a_graph_that_it_cannot_search():
    with pytest.raises(hcma.InputError, match="add reduce=True"):
        solve("paper", hcma.generate("knight", 4, 8), local_search=hcma.operators.Annealing)

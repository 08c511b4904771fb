"""Worked examples on a ring of 8 with the chords 0-4 and 1-5."""

import numpy as np
import pytest

import hcma
from hcma.core.graph import Graph
from hcma.memetic.population import Agent
from hcma.operators import Sparsification

GRAPH = Graph.from_edges(8, [*((v, (v + 1) % 8) for v in range(8)), (0, 4), (1, 5)])
TOUR = np.array([0, 1, 3, 2, 4, 5, 6, 7])  # 1-3 and 2-4 conflict


class WithoutLkh(Sparsification):
    def improve_best_tour(self, search, stage):
        pass


def sparsified(search, repairs=0, is_reset=False):
    solution = search.evaluate(TOUR)
    search.population.append(Agent(solution, solution))
    steering = WithoutLkh(repairs=repairs)
    steering.sparsify(search, is_reset)
    return steering


def dropped(active):
    return frozenset(map(tuple, GRAPH.edges[~active].tolist())) - {(0, 4), (1, 5)}


def test_sparsification_keeps_the_tour_and_repairs_as_many_conflicts_as_asked(search_of):
    def after(repairs, seed=0):
        return dropped(sparsified(search_of(GRAPH, seed=seed), repairs).active)

    assert after(0) == {(1, 2), (3, 4)}
    assert {after(1, seed) for seed in range(20)} == {frozenset({(1, 2)}), frozenset({(3, 4)})}
    assert after(5) == set()


def test_augmentation_repairs_every_conflict(search_of):
    steering = sparsified(search := search_of(GRAPH))
    assert steering.augmented(TOUR, search).sum() == 8
    assert dropped(steering.augmented(TOUR, search)) == set()


@pytest.mark.parametrize("reduction", ["tc", "sr-matrix"])
def test_dropped_and_conflicting_edges_cost_n_until_the_whole_graph_is_restored(search_of, reduction):
    search = search_of(GRAPH, reduction)
    whole, nearest = search.table.matrix.copy(), search.table.nearest.copy()
    sparsified(search)
    for tour in (np.arange(8), TOUR):
        assert search.costs(tour, np.roll(tour, -1)).tolist() == [1, 8, 1, 8, 1, 1, 1, 1]
    assert search.population[0].pocket.cost == 22
    assert search.table.nearest[1, 0] == 0 and not {2, 3} & set(search.table.nearest[1, :4])

    search.set_costs()
    assert (search.table.matrix == whole).all() and (search.table.nearest == nearest).all()


@pytest.mark.parametrize(
    ("reduction", "costs"), [("tc", [4, 4, 8, 8]), ("sr-matrix", [2, 2, 2, 8]), ("sr", [2, 2, 2, 2])]
)
def test_after_a_reset_a_dropped_edge_costs_what_the_reduction_gives_it(search_of, reduction, costs):
    sparsified(search := search_of(GRAPH, reduction), is_reset=True)
    u, v = np.array([(0, 4), (1, 5), (1, 2), (1, 3)]).T  # the active edges are the paths 4 5 6 7 0 1 and 2 3
    assert search.costs(u, v).tolist() == search.costs(v, u).tolist() == costs


def test_sr_as_a_matrix_differs_from_tc_only_in_the_costs_of_non_edges(tmp_path):
    graph = hcma.generate("petersen", 17, 2)
    kept = {}
    for reduction in ("tc", "sr-matrix"):
        options = {"dp_share": 0, "sparsification": False, "max_generations": 1}
        result = hcma.solve(graph, "paper", reduction=reduction, keep_files=tmp_path / reduction, **options)
        assert (result.status, result.conflicting_edges) == ("unknown", 1)
        (folder,) = (tmp_path / reduction).iterdir()
        costs = np.array((folder / "problem.tsp").read_text().split("SECTION")[1].split()[:-1], int)
        parameters = [
            line for line in (folder / "agent-1.par").read_text().splitlines() if "SEED" not in line
        ]
        kept[reduction] = costs, parameters, sorted(file.name for file in folder.iterdir())

    assert kept["tc"][0].max() > 2
    assert np.array_equal(np.minimum(kept["tc"][0], 2), kept["sr-matrix"][0])
    assert kept["tc"][1:] == kept["sr-matrix"][1:]

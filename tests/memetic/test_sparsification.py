"""Worked examples on a ring of 8 with the chords 0-4 and 1-5."""

import math

import numpy as np

from hcma.core.graph import Graph
from hcma.memetic.costs import Costs
from hcma.memetic.paper.sparsification import augment, sparsify
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_state

NEVER = Deadline(math.inf)
GRAPH = Graph.from_edges(8, [*((v, (v + 1) % 8) for v in range(8)), (0, 4), (1, 5)])
TOUR = np.array([0, 1, 3, 2, 4, 5, 6, 7])  # 1-3 and 2-4 conflict


def dropped(active):
    return {tuple(edge) for edge in GRAPH.edges[~active].tolist()}


def test_sparsification_keeps_the_tour_and_repairs_as_many_conflicts_as_asked():
    def after(repairs, seed=0):
        return frozenset(
            dropped(sparsify(GRAPH, TOUR, repairs, random_state(seed), NEVER)) - {(0, 4), (1, 5)}
        )

    assert after(0) == {(1, 2), (3, 4)}
    assert {after(1, seed) for seed in range(20)} == {frozenset({(1, 2)}), frozenset({(3, 4)})}
    assert after(5) == set()


def test_augmentation_repairs_every_conflict():
    active = sparsify(GRAPH, TOUR, 0, random_state(0), NEVER)
    assert dropped(augment(GRAPH, active, TOUR, random_state(0), NEVER)) == {(0, 4), (1, 5)}
    assert dropped(active) == {(0, 4), (1, 5), (1, 2), (3, 4)}


def test_dropped_and_conflicting_edges_cost_n_until_the_whole_graph_is_restored():
    costs = Costs(GRAPH, "tc", 5, NEVER)
    whole, nearest = costs.table.matrix.copy(), costs.table.nearest.copy()
    costs.sparsify(sparsify(GRAPH, TOUR, 0, random_state(0), NEVER), TOUR, NEVER, reset=False)
    assert costs.steps(np.arange(8)).tolist() == [1, 8, 1, 8, 1, 1, 1, 1]
    assert costs.steps(TOUR).tolist() == [1, 8, 1, 8, 1, 1, 1, 1]
    assert costs.table.nearest[1, 0] == 0 and not {2, 3} & set(costs.table.nearest[1, :4])
    costs.restore(NEVER)
    assert (costs.table.matrix == whole).all() and (costs.table.nearest == nearest).all()


def test_after_a_reset_a_dropped_edge_costs_the_distance_over_active_edges():
    costs = Costs(GRAPH, "tc", 5, NEVER)
    whole = costs.table.matrix.copy()
    costs.sparsify(sparsify(GRAPH, TOUR, 0, random_state(0), NEVER), TOUR, NEVER, reset=True)
    matrix = costs.table.matrix  # the active edges are the paths 4 5 6 7 0 1 and 2 3
    assert [matrix[pair] for pair in [(0, 4), (1, 5), (1, 2), (1, 3)]] == [4, 4, 8, 8]
    assert (matrix == matrix.T).all()
    costs.restore(NEVER)
    assert (matrix == whole).all()

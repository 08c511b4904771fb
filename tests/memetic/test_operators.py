import math
import random

import networkx as nx
import numpy as np
import pytest

from hcma.core.graph import Graph, is_cycle
from hcma.engines.screening import screen
from hcma.graphs.generate.classic import petersen, planted
from hcma.memetic.costs import Costs
from hcma.memetic.distances import transitive_closure
from hcma.memetic.extensions.breakout import Breakout
from hcma.memetic.paper.mutation import mutate
from hcma.memetic.paper.nearest_neighbour import nearest_neighbour_tour
from hcma.memetic.paper.rai import insert_arcs
from hcma.memetic.paper.sax import cross_arcs
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.kernels import random_state
from tests.brute import has_cycle, random_graph

NEVER = Deadline(math.inf)


def steps(tour):
    return {frozenset(pair) for pair in zip(tour.tolist(), np.roll(tour, -1).tolist(), strict=True)}


def searchable(count, high):
    rng = random.Random(0)
    while count:
        if screen(graph := random_graph(rng, 3, high), "test") is None:
            count -= 1
            yield graph


def test_the_transitive_closure_holds_the_distances():
    graph = planted(40, 55, 0)
    expected = nx.floyd_warshall_numpy(nx.Graph(graph.edges.tolist()), range(40))
    assert (transitive_closure(graph, NEVER) == expected).all()
    with pytest.raises(OutOfTime):
        transitive_closure(graph, Deadline.after(0))


@pytest.mark.parametrize("reduction", ["tc", "sr"])
def test_operators_give_tours_through_the_forced_edges(reduction):
    state, gains = random_state(0), 0
    for graph in searchable(200, 30):
        costs = Costs(graph, reduction, 5, NEVER)
        costs.activate(graph.forced | (np.arange(graph.m) % 5 > 0), NEVER)
        first, second = (nearest_neighbour_tour(costs.table, state) for _ in range(2))
        child = cross_arcs(costs.table, first, second, state)
        mutant, critical = mutate(child, costs.table.forced, state)
        improved = insert_arcs(costs.table, mutant, critical, NEVER)
        walked = Breakout(costs, 5, state).walk(improved, NEVER)
        for tour in (first, child, mutant, improved, walked):
            assert sorted(tour) == list(range(graph.n))
            assert steps(tour) >= set(map(frozenset, graph.edges[graph.forced].tolist()))
        assert len(steps(mutant) - steps(child)) <= 3
        gain = costs.steps(mutant).sum() - costs.steps(improved).sum()
        assert gain >= 0
        gains += gain > 0
    assert gains > 100


def test_nearest_neighbour_takes_a_nearest_city_at_each_step():
    costs = Costs(planted(60, 80, 1), "tc", 5, NEVER)
    tour = nearest_neighbour_tour(costs.table, random_state(0))
    for k in range(59):
        assert costs.table.matrix[tour[k], tour[k + 1]] == costs.table.matrix[tour[k], tour[k + 1 :]].min()


def test_sax_inherits_from_both_parents():
    table, rng = Costs(planted(200, 300, 0), "tc", 5, NEVER).table, np.random.default_rng(0)
    first, second = rng.permutation(200), rng.permutation(200)
    assert steps(cross_arcs(table, first, first, random_state(0))) == steps(first)
    child = steps(cross_arcs(table, first, second, random_state(0)))
    assert min(len(child & steps(first)), len(child & steps(second))) > 60


def test_rai_puts_a_segment_back_but_only_from_a_critical_city():
    ring = Graph.from_edges(9, [(v, (v + 1) % 9) for v in range(9)])
    table, tour = Costs(ring, "tc", 5, NEVER).table, np.array([0, 4, 5, 1, 2, 3, 6, 7, 8])
    assert is_cycle(ring, insert_arcs(table, tour, np.array([0]), NEVER))
    assert (insert_arcs(table, tour, np.array([7]), NEVER) == tour).all()


def test_breakout_alone_finds_the_cycles_of_small_graphs():
    state = random_state(0)
    for graph in [*filter(has_cycle, searchable(100, 10)), petersen(15, 2)]:
        costs = Costs(graph, "sr", 5, NEVER)
        start = nearest_neighbour_tour(costs.table, state)
        assert is_cycle(graph, Breakout(costs, 2000, state).walk(start, NEVER))

import math
import random

import networkx as nx
import numpy as np
import pytest

from hcma.core.graph import Graph, is_cycle
from hcma.engines.screening import screen
from hcma.graphs.generate.classic import petersen, planted
from hcma.memetic.distances import transitive_closure
from hcma.memetic.paper.nearest_neighbour import nearest_neighbour_tour
from hcma.operators import Breakout, mutation, partition, rai, sax
from hcma.runtime.deadline import Deadline, OutOfTime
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


def first_tour(search):
    return nearest_neighbour_tour(search.table, search.random_state)


@pytest.mark.parametrize("reduction", ["tc", "sr"])
def test_operators_give_tours_through_the_forced_edges(search_of, reduction):
    gains = 0
    for seed, graph in enumerate(searchable(200, 30)):
        search = search_of(graph, reduction, seed)
        search.set_costs(np.arange(graph.m) % 5 > 0)
        first, second = first_tour(search), first_tour(search)
        child = sax(first, second, search)
        mutant = mutation(child, search)
        improved = rai(mutant, search)
        walked = Breakout(5)(improved, search)
        for tour in (first, child, mutant, improved, walked, partition(first, second, search)):
            assert sorted(tour) == list(range(graph.n))
            assert steps(tour) >= set(map(frozenset, graph.edges[graph.forced].tolist()))
        assert len(steps(mutant) - steps(child)) <= 3
        gain = search.cost(mutant) - search.cost(improved)
        assert gain >= 0
        gains += gain > 0
    assert gains > 100


def test_nearest_neighbour_takes_a_nearest_city_at_each_step(search_of):
    tour = first_tour(search := search_of(planted(60, 80, 1)))
    for k in range(59):
        assert search.costs(tour[k], tour[k + 1]) == search.costs(tour[k], tour[k + 1 :]).min()


def test_sax_inherits_from_both_parents(search_of):
    search = search_of(planted(200, 300, 0))
    first, second = search.random.permutation(200), search.random.permutation(200)
    assert steps(sax(first, first, search)) == steps(first)
    child = steps(sax(first, second, search))
    assert min(len(child & steps(first)), len(child & steps(second))) > 60


def test_rai_puts_a_segment_back_but_only_from_a_critical_city(search_of):
    ring = Graph.from_edges(9, [(v, (v + 1) % 9) for v in range(9)])
    search, tour = search_of(ring), [0, 4, 5, 1, 2, 3, 6, 7, 8]
    search.critical = [0]
    assert is_cycle(ring, rai(tour, search))
    search.critical = [7]
    assert rai(tour, search).tolist() == tour


def test_breakout_alone_finds_the_cycles_of_small_graphs(search_of):
    for graph in [*filter(has_cycle, searchable(100, 10)), petersen(15, 2)]:
        search = search_of(graph, "sr")
        assert is_cycle(graph, Breakout(2000)(first_tour(search), search))

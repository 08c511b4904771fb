"""Covers, and the operators that work on them, against networkx and brute force."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

from hcma.core.graph import Graph, degrees, is_cycle
from hcma.core.questions.question import Question
from hcma.graphs.generate.classic import cubic, petersen, planted
from hcma.memetic.costs import Costs
from hcma.memetic.extensions.annealing import anneal
from hcma.memetic.extensions.covers.alternating_cycles import find_between_cycles, find_by_random_walk
from hcma.memetic.extensions.covers.edges import add_edge, rebuild, remove_edge
from hcma.memetic.extensions.covers.flips import try_flip
from hcma.memetic.extensions.covers.layout import CYCLE_START, DEFECT, LINK, SIZE
from hcma.memetic.extensions.covers.splay_trees import splay
from hcma.memetic.extensions.covers.tours import cover_of, links_of, tour_of
from hcma.memetic.extensions.covers.two_factor import close_paths
from hcma.memetic.extensions.partition import link_unlike, take_components
from hcma.memetic.extensions.renumbering import breadth_first_order, renumbered
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_state

NEVER = Deadline(math.inf)


def pairs(edges):
    return {frozenset(pair) for pair in np.asarray(edges).tolist()}


def drawn(cover):
    links = cover[:-1, LINK : LINK + 2].tolist()
    return nx.Graph({v: [w for w in row if w >= 0] for v, row in enumerate(links)})


def edges_of(cover):
    return pairs(list(drawn(cover).edges))


def two_factor(graph, state):
    costs = Costs(graph, "sr", 5, NEVER)
    close_paths(costs.table, cover := links_of(costs.table, None), state, NEVER)
    rebuild(cover)
    return costs, cover


def assert_two_factor(graph, cover):
    assert pairs(graph.edges[graph.forced]) <= edges_of(cover) <= pairs(graph.edges)
    assert {degree for _, degree in drawn(cover).degree} == {2}
    assert cover[-1, DEFECT] == nx.number_connected_components(drawn(cover))


def digraph(n, arcs_out, seed):
    """A directed cycle and random arcs, as many into each vertex as out, posed as an undirected question."""
    rng, tails = np.random.default_rng(seed), np.arange(n)
    while True:
        heads = np.concatenate([np.roll(tails, 1), *(rng.permutation(n) for _ in range(arcs_out - 1))])
        graph = Graph.from_edges(n, np.column_stack([np.tile(tails, arcs_out), heads]), directed=True)
        if degrees(posed := Question(graph).undirected_cycle()).min() >= 3:
            return posed


KINDS = {
    "cubic": cubic(300, 0),
    "triangles": Graph.from_edges(60, [(v, (v + step) % 60) for v in range(60) for step in (1, 2, 3)]),
    "directed": digraph(200, 3, 0),
    "long loops": digraph(300, 2, 0),
    "hub": Question(petersen(60, 2), path=True).undirected_cycle(),
}
each_kind = pytest.mark.parametrize("graph", KINDS.values(), ids=KINDS)


def test_a_cover_knows_its_paths_and_cycles_after_any_edges_come_and_go():
    rng, n = random.Random(0), 14
    rebuild(cover := links_of(Costs(petersen(7, 2), "sr", 5, NEVER).table, None))
    model, cycles = nx.empty_graph(n), 0
    for step in range(1500):
        u, v = rng.sample(range(n), 2)
        if model.has_edge(u, v):
            remove_edge(cover, u, v)
            model.remove_edge(u, v)
        elif max(model.degree[u], model.degree[v]) < 2:
            add_edge(cover, u, v)
            model.add_edge(u, v)
        if step % 100 == 0:
            rebuild(cover)
        defects = set(cover[: cover[-1, DEFECT], DEFECT].tolist())
        for part in nx.connected_components(model):
            ends = {w for w in part if model.degree[w] < 2}
            splay(cover, root := rng.choice(sorted(part)))
            assert cover[root, SIZE] == len(part)
            assert defects & part == (ends or {cover[root, CYCLE_START]})
            assert (cover[root, CYCLE_START] < 0) == bool(ends)
            cycles += not ends
    assert cycles > 300


@each_kind
def test_a_flip_is_made_exactly_if_it_adds_no_more_cycles_than_allowed(graph):
    rng, n, state = random.Random(0), graph.n, random_state(0)
    costs, cover = two_factor(graph, state)
    trail, met = np.zeros(2 * n + 4, np.int64), np.arange(2 * n) % 2
    tree, scratch = np.zeros((n + 1, 4), np.int64), np.zeros((3, 2 * n), np.int64)
    found = {find_by_random_walk: 0, find_between_cycles: 0}
    for _, (search, room) in itertools.product(
        range(40), [(find_by_random_walk, met), (find_between_cycles, tree)]
    ):
        splay(cover, v := rng.randrange(n))
        first, last, _ = search(*costs.table[:2], cover, v, 2 * n, trail, room, state)
        if first == last:
            continue
        found[search] += 1
        loop, before, count = trail[first:last], edges_of(cover), cover[-1, DEFECT]
        lost, gained = pairs(loop.reshape(-1, 2)), pairs(np.roll(loop, 1).reshape(-1, 2))
        assert lost <= before and not gained & before and len(lost) == len(gained) == len(loop) // 2
        after = before - lost | gained
        rise = nx.number_connected_components(nx.Graph(map(tuple, after))) - count
        try_flip(cover, loop, rise - 1, scratch)
        assert edges_of(cover) == before
        try_flip(cover, loop, rise, scratch)
        assert edges_of(cover) == after
        assert_two_factor(graph, cover)
    assert min(found.values()) > 0


@each_kind
def test_annealing_alone_finds_a_cycle(graph):
    costs, cover = two_factor(graph, state := random_state(0))
    assert_two_factor(graph, cover)
    anneal(costs.table, cover, 10**8, 3, state, NEVER)
    assert_two_factor(graph, cover)
    assert is_cycle(graph, tour_of(costs.table, cover, state))


def test_closing_paths_gives_up_where_there_is_no_two_factor():
    _, cover = two_factor(Graph.from_edges(8, list(nx.complete_bipartite_graph(3, 5).edges)), random_state(0))
    assert drawn(cover).number_of_edges() == 6


def test_a_tour_keeps_the_cycles_of_its_cover():
    triangles = [(v, v // 3 * 3 + (v + 1) % 3) for v in range(9)]
    costs = Costs(Graph.from_edges(9, triangles), "sr", 5, NEVER)
    cover = cover_of(costs.table, np.roll(np.arange(9), 1))
    assert edges_of(cover) == pairs(triangles)
    assert costs.steps(tour_of(costs.table, cover, random_state(0))).sum() == 9 + 3


def test_partition_crossover_takes_the_best_set_of_few_components():
    state, gains = random_state(0), 0
    for seed in range(30):
        graph = petersen(20 + seed % 5, 2 + seed % 3)
        (_, child), (_, donor) = two_factor(graph, state), two_factor(graph, state)
        own, before = edges_of(child), child[-1, DEFECT]
        difference = nx.Graph(map(tuple, own ^ edges_of(donor)))
        parts = [pairs(list(difference.edges(part))) for part in nx.connected_components(difference)]
        sets = (some for k in range(len(parts) + 1) for some in itertools.combinations(parts, k))
        offspring = [own ^ set().union(*some) for some in sets]
        take_components(child, donor, state, NEVER)
        assert edges_of(child) in offspring
        assert child[-1, DEFECT] == min(
            nx.number_connected_components(nx.Graph(map(tuple, each))) for each in offspring
        )
        gains += child[-1, DEFECT] < min(before, donor[-1, DEFECT])
    assert gains > 0


@pytest.mark.parametrize("seed", range(5))
def test_a_cycle_cover_and_its_opposite_hold_every_cycle_if_two_arcs_leave_each_vertex(seed):
    costs, cover = two_factor(graph := digraph(500, 2, seed), state := random_state(seed))
    link_unlike(costs.table, donor := links_of(costs.table, None), cover)
    take_components(cover, donor, state, NEVER)
    assert is_cycle(graph, tour_of(costs.table, cover, state))


def test_new_numbers_keep_the_graph_and_its_forced_edges():
    plain = planted(200, 300, 0)
    graph = Graph.from_edges(200, plain.edges, forced=plain.edges[::50])
    new, rows = renumbered(graph, order := breadth_first_order(graph))
    assert np.array_equal(np.sort(order[new.edges]), graph.edges[rows])
    assert pairs(order[new.edges]) == pairs(graph.edges)
    assert pairs(order[new.edges[new.forced]]) == pairs(graph.edges[graph.forced])


def test_new_numbers_reach_past_a_hub_only_when_they_must():
    ring = [(v, (v + 7) % 100) for v in range(100)]
    graph = Graph.from_edges(102, [*ring, *((v, 101) for v in range(101))])
    assert breadth_first_order(graph)[[1, 2, 3, 4, 5, -1]].tolist() == [7, 93, 101, 14, 86, 100]

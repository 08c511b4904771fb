"""Uniform draws. That ranks name each cycle equally often is tested with each method of counting."""

import random
from collections import Counter

import networkx as nx
import pytest
from scipy.stats import chisquare

import hcma
from hcma.graphs.generate.classic import cubic
from hcma.problems.counting import drawing, rejection
from tests.problems.counting.oracle import answers, random_question, shuffled, steps, two_way_question


def tally(graph, draws, **asked):
    path = asked.get("path") or "start" in asked or "end" in asked
    return Counter(steps(order, graph.is_directed(), path) for order in hcma.sample(graph, draws, **asked))


def test_the_dodecahedrons_30_cycles_are_equally_likely():
    seen = tally(nx.dodecahedral_graph(), 6000, seed=1)
    assert len(seen) == 30
    assert chisquare([*seen.values()]).pvalue > 0.001


@pytest.mark.parametrize("by", ["shuffling", "ranks", "two-way ranks"])
def test_draws_are_uniform_over_what_brute_force_finds(by, monkeypatch):
    monkeypatch.setattr(rejection, "_VERTICES_PER_TRIAL", 2**13)
    if by != "shuffling":
        monkeypatch.setattr(drawing, "draw_by_shuffling", lambda *_: None)
    rng, statistic, freedom = random.Random(by), 0.0, 0
    for seed in range(120):
        graph, asked = random_question(rng)
        if by == "two-way ranks":
            graph, asked = two_way_question(rng, graph.subgraph(list(graph)[:6]))
        if len(every := answers(graph, **asked)) <= 40:
            seen = tally(graph, 20 * len(every) or 1, seed=seed, **asked)
            assert seen.keys() == every
            statistic += sum((times - 20) ** 2 / 20 for times in seen.values())
            freedom += max(len(every) - 1, 0)
    assert freedom > 200
    assert abs(statistic - freedom) < 4 * (2 * freedom) ** 0.5


def test_ranks_past_a_machine_word_give_an_edge_its_share_of_the_cycles():
    graph = shuffled(nx.grid_2d_graph(4, 60))
    cycles, drawn = hcma.count(graph), hcma.sample(graph, 1000, seed=0)
    assert cycles > 2**64 and len(set(map(tuple, drawn))) == 1000
    seen = Counter(step for order in drawn for step in steps(order, False, False))
    for edge in graph.edges[:5].tolist():
        assert abs(seen[frozenset(edge)] / 1000 - hcma.count(graph, require=[edge]) / cycles) < 0.06


def test_names_are_drawn_among_more_people_than_can_be_counted():
    gifts = [(u, v) for u in range(60) for v in range(60) if u // 4 != v // 4]
    for order in hcma.sample(gifts, 3, directed=True, seed=0):
        hcma.verify(gifts, order, directed=True)


@pytest.mark.parametrize("graph", [nx.complete_graph(9), nx.grid_2d_graph(8, 8)])
def test_a_seed_repeats_the_draws_and_none_draws_afresh(graph):
    assert hcma.sample(graph, 5, seed=3) == hcma.sample(graph, 5, seed=3) != hcma.sample(graph, 5, seed=4)
    assert hcma.sample(graph, 5) != hcma.sample(graph, 5)


def test_what_cannot_be_counted_points_to_seeds():
    with pytest.raises(hcma.UndecidedError, match="--seed"):
        hcma.sample(cubic(1000, 0), time_limit=0.2)


@pytest.mark.parametrize("draws", [0, -1, 1.5, "2", True])
def test_draws_are_a_positive_number(draws):
    with pytest.raises(hcma.InputError):
        hcma.sample(nx.cycle_graph(4), draws)

"""`longest` and `cover` against brute force and known values."""

import random
from itertools import chain, pairwise

import networkx as nx
import pytest

import hcma
from hcma.graphs.generate.classic import cubic
from tests.problems.counting.oracle import shuffled, two_way_question
from tests.problems.longest.oracle import fewest_paths, is_answer, most_vertices, random_question


def question_for(seed, most, two_way):
    rng = random.Random(seed)
    graph, asked = random_question(rng, most - 2 if two_way else most)
    return two_way_question(rng, graph) if two_way else (graph, asked)


@pytest.mark.parametrize("two_way", [False, True])
def test_longest_agrees_with_brute_force(two_way):
    for seed in range(80):
        graph, asked = question_for(seed, 9, two_way)
        result = hcma.longest(graph, seed=seed, **asked)
        most = most_vertices(graph, **asked)
        assert (len(result.cycle or []), result.bound, result.optimal) == (most, most, True), seed
        assert not most or is_answer(graph, result.cycle, **asked), seed


@pytest.mark.parametrize("two_way", [False, True])
def test_cover_agrees_with_brute_force_and_its_edges_complete_the_graph(two_way):
    for seed in range(80):
        graph, asked = question_for(seed, 8, two_way)
        require = asked["require"]
        if (fewest := fewest_paths(graph, require)) is None:
            with pytest.raises(hcma.InputError, match="no paths can hold"):
                hcma.cover(graph, require=require)
            continue
        result = hcma.cover(graph, require=require, seed=seed)
        assert (len(result.paths), result.bound, result.optimal) == (fewest, fewest, True), seed
        assert all(graph.has_edge(*step) for path in result.paths for step in pairwise(path)), seed
        assert sorted(tour := [*chain(*result.paths)]) == sorted(graph), seed
        if len(graph) >= 3:
            closes = most_vertices(graph, require=require) == len(graph)
            assert len(result.to_add) == (0 if closes else fewest) or len(require) == len(graph), seed
            graph.add_edges_from(result.to_add)
            assert is_answer(graph, tour, require=require), seed


@pytest.mark.parametrize(
    ("graph", "cycle", "path"),
    [
        (nx.petersen_graph(), 9, 10),
        (nx.tutte_graph(), 45, 46),
        (nx.grid_2d_graph(15, 15), 224, 225),
        (nx.complete_bipartite_graph(7, 12), 14, 15),
        (nx.balanced_tree(2, 6), 0, 13),
        (nx.windmill_graph(4, 6), 6, 11),
        (nx.empty_graph(3), 0, 1),
    ],
)
def test_known_longest_cycles_and_paths(graph, cycle, path):
    results = [hcma.longest(shuffled(graph), wanted) for wanted in (False, True)]
    assert [(len(each.cycle or []), each.optimal) for each in results] == [(cycle, True), (path, True)]


@pytest.mark.parametrize(("a", "b"), [(1, 5), (4, 5), (6, 13), (20, 50)])
def test_a_complete_bipartite_graph_needs_the_difference_of_its_sides(a, b):
    result = hcma.cover(shuffled(nx.complete_bipartite_graph(a, b)))
    assert (len(result.paths), len(result.to_add), result.optimal) == (b - a, b - a, True)


@pytest.mark.parametrize(
    ("require", "expected"),
    [([], 2), ([(2, 1)], 2), ([(1, 2), (2, 1)], 2), ([(0, 1), (1, 2)], 0)],
)
def test_two_opposite_arcs_are_a_cycle(require, expected):
    digraph = nx.path_graph(4).to_directed()
    result = hcma.longest(digraph, require=require)
    assert (len(result.cycle or []), result.bound, result.optimal) == (expected, expected, True)
    assert not expected or is_answer(digraph, result.cycle, require=require)


def test_a_two_way_digraph_gets_the_bounds_of_its_undirected_graph():
    """The blocks settle a tree with no search. As a digraph it is one strong component, with no bound."""
    tree = nx.balanced_tree(2, 8).to_directed()
    result = hcma.longest(tree, start=255, end=510, time_limit=0)
    assert (len(result.cycle), result.optimal, result.directed) == (17, True, True)
    assert hcma.cover(tree, time_limit=0).optimal


def test_a_graph_with_no_vertices():
    assert (hcma.cover(nx.Graph()).paths, hcma.longest(nx.Graph(), True).cycle) == ([], None)


def test_a_tree_is_covered_with_no_search():
    rng = random.Random(0)
    tree = nx.Graph((v, rng.randrange(v)) for v in range(1, 5000))
    room = dict.fromkeys(tree, 2)
    for parent, child in reversed([*nx.bfs_edges(tree, 0)]):  # from the leaves up, greed is right
        if room[parent] and room[child]:
            room[parent] -= 1
            room[child] -= 1
    result = hcma.cover(shuffled(tree), time_limit=0)
    assert (len(result.paths), result.optimal) == (sum(room.values()) // 2, True)


def test_no_time_leaves_an_answer_and_a_gap():
    graph = cubic(2000, 0)
    for result in (
        hcma.cover(graph, time_limit=0),
        hcma.longest(graph, True, time_limit=0),
        hcma.longest(graph, time_limit=0),
    ):
        found = result.paths if isinstance(result, hcma.Cover) else result.cycle
        assert not result.optimal and result.gap == abs(len(found) - result.bound) > 0

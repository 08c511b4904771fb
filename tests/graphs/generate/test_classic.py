from collections import Counter

import networkx as nx
import pytest

import hcma
from hcma.graphs.generate import classic as generate
from tests.brute import has_cycle


def as_networkx(graph):
    return nx.Graph(graph.edges.tolist())


def test_petersen():
    assert nx.is_isomorphic(as_networkx(generate.petersen(5, 2)), nx.petersen_graph())
    assert nx.is_isomorphic(as_networkx(generate.petersen(10, 3)), nx.desargues_graph())


def test_gp_33_2_is_the_first_challenge_graph(shared):
    first = hcma.read(shared / "fhcp" / "graph1.hcp.gz")
    assert nx.vf2pp_is_isomorphic(as_networkx(generate.petersen(33, 2)), as_networkx(first))


@pytest.mark.parametrize("n", [5, 7, 9, 21])
def test_a_flower_is_hamiltonian_only_by_its_extra_edge(n):
    graph = as_networkx(generate.flower(n))
    assert hcma.solve(graph).status == "hamiltonian"
    graph.remove_edge(*(v for v, degree in graph.degree if degree == 4))
    assert (nx.is_k_regular(graph, 3), hcma.solve(graph).status) == (True, "non-hamiltonian")


@pytest.mark.parametrize("n", range(3, 11))
def test_sheehan_has_one_cycle_and_the_most_edges(n):
    graph = generate.sheehan(n)
    assert (graph.m, graph.notes) == (n * n // 4 + 1, ())
    assert sum(len(cycle) == n for cycle in nx.simple_cycles(as_networkx(graph))) == 1


def test_knight():
    moves = {(u, v) for u in range(12) for v in range(u, 12) if abs((u // 4 - v // 4) * (u % 4 - v % 4)) == 2}
    assert set(map(tuple, generate.knight(3, 4).edges.tolist())) == moves


@pytest.mark.parametrize(("n", "edges"), [(3, 3), (9, 9), (9, 13), (8, 28), (9, 36)])
def test_planted(n, edges):
    graph = generate.planted(n, edges, seed=1)
    assert (graph.m, graph.notes, has_cycle(graph)) == (edges, (), True)


def test_cubic_is_uniform():
    # Of the 70 labelled cubic graphs on 6 vertices, 10 are K(3,3).
    graphs = [as_networkx(generate.cubic(6, seed)) for seed in range(700)]
    assert all(nx.is_k_regular(graph, 3) for graph in graphs)
    assert 70 < Counter(map(nx.is_bipartite, graphs))[True] < 130

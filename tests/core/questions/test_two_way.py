import random
from itertools import pairwise, permutations

import networkx as nx
import pytest

import hcma
from hcma.core.questions.question import Question
from hcma.core.questions.two_way import without_directions
from hcma.graphs.formats.objects import as_graph


def is_answer(order, arcs, path, start, end, require, forbid):
    steps = set(pairwise(order if path else [*order, order[0]]))
    has_ends = start in (None, order[0]) and end in (None, order[-1])
    return has_ends and set(require) <= steps <= set(arcs) - set(forbid)


def random_question(rng):
    n = rng.randint(2, 6)
    graph = nx.gnp_random_graph(n, 0.7, seed=rng.randrange(10**6)).to_directed()
    arcs = list(graph.edges)
    rng.shuffle(arcs)
    required = rng.choice([0, 0, 1, 2, 3])
    forbidden = rng.choice([0, 0, 0, 1, 2])
    start, end = rng.sample(range(n), 2)
    start, end = rng.choice([(None, None)] * 3 + [(start, None), (None, end), (start, end)])
    path = (start, end) != (None, None) or rng.random() < 0.3
    require, forbid = arcs[:required], arcs[required : required + forbidden]
    return graph, {"path": path, "start": start, "end": end, "require": require, "forbid": forbid}


def test_answers_and_certificates_agree_with_brute_force():
    rng = random.Random(0)
    without = {"hamiltonian": 0, "non-hamiltonian": 0}
    for _ in range(500):
        graph, asked = random_question(rng)
        exists = any(is_answer(order, graph.edges, **asked) for order in permutations(graph))
        result = hcma.solve(graph, certificate=True, **asked)
        assert result.status == ("hamiltonian" if exists else "non-hamiltonian")
        if exists:
            assert is_answer(result.cycle, graph.edges, **asked)
        else:
            assert hcma.verify(graph, result.certificate, **asked)
        without[result.status] += without_directions(Question.of(as_graph(graph), **asked)) is not None
    assert min(without.values()) > 40


@pytest.mark.parametrize(
    ("asked", "is_undirected"),
    [
        ({}, True),
        ({"start": 0, "end": 1}, True),
        ({"require": [(0, 1), (1, 2)]}, True),
        ({"forbid": [(0, 1)]}, True),
        ({"require": [(0, 1), (2, 3)]}, False),
        ({"require": [(0, 1), (1, 0)]}, False),
        ({"require": [(2, 3)], "start": 0}, False),
    ],
)
def test_the_engines_see_an_undirected_graph_where_that_keeps_the_answer(asked, is_undirected):
    events = []
    graph = nx.circulant_graph(12, [1, 2]).to_directed()
    result = hcma.solve(graph, "sat", progress=events.append, **asked)
    assert result.directed and result.edges == 48
    assert (events[0].vertices <= 13) == is_undirected


def test_two_opposite_arcs_are_a_cycle_that_no_certificate_can_deny():
    pair = nx.DiGraph([(0, 1), (1, 0)])
    assert hcma.solve(pair).cycle == [0, 1]

    forged = hcma.solve(nx.DiGraph([(0, 1)]), certificate=True).certificate
    forged["proof"] = {"step": "undirected", "proof": None}
    with pytest.raises(hcma.InvalidCertificateError, match="cannot be ignored"):
        hcma.verify(pair, forged)


def test_an_undecided_search_has_a_best_tour_of_the_digraph():
    graph = nx.petersen_graph().to_directed()
    result = hcma.solve(graph, "guided", max_generations=1, initial_tour=list(graph))
    steps = pairwise([*result.best_tour, result.best_tour[0]])
    assert sorted(result.best_tour) == sorted(graph)
    assert result.conflicting_edges == sum(not graph.has_edge(*step) for step in steps) >= 1

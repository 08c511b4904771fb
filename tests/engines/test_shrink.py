import itertools
import math
import random
from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest

from hcma.engines.backtrack import backtrack
from hcma.engines.reduce.three_cuts import small_sides
from hcma.graphs.generate.obstructed import inflated, meredith
from hcma.runtime.deadline import Deadline
from hcma.strategies.auto import auto
from tests.brute import agrees, assert_cycle
from tests.check.tools import accepts
from tests.engines.tight import finer, shrink
from tests.planted import glued, shuffled


def inflated_at_random(rng, times):
    """A 3-edge-connected graph with nested 3-edge cuts."""
    graph = nx.complete_graph(4) if rng.random() < 0.5 else nx.wheel_graph(6)
    for _ in range(times):
        v = rng.choice([v for v in graph if graph.degree[v] == 3])
        blob = rng.choice([nx.complete_graph(4), nx.cubical_graph(), nx.complete_bipartite_graph(3, 3)])
        blob = nx.convert_node_labels_to_integers(blob, max(graph) + 1)
        joins = list(zip(graph[v], blob[min(blob)], strict=True))
        graph = nx.union(graph, blob)
        graph.add_edges_from(joins)
        graph.remove_nodes_from([v, min(blob)])
    graph = nx.convert_node_labels_to_integers(graph)
    return shuffled(rng, len(graph), list(graph.edges))[0]


def test_every_three_edge_cut_lies_in_a_side_that_is_found():
    rng = random.Random(0)
    for _ in range(25):
        graph = inflated_at_random(rng, rng.randint(1, 3))
        whole = nx.Graph(graph.edges.tolist())
        sides = [set(side.tolist()) for side in small_sides(graph, Deadline(math.inf))]
        assert all(nx.cut_size(whole, side) == 3 for side in sides)
        for cut in itertools.combinations(whole.edges, 3):
            parts = list(nx.connected_components(nx.restricted_view(whole, [], cut)))
            if len(parts) == 2 and min(map(len, parts)) > 1:
                assert any(part <= side for part in parts for side in sides)


def lopsided(rng):
    """K(k + 1, k), less an edge at times, whose larger side hangs on a dense rest."""
    k, rest = rng.randint(2, 4), rng.randint(2, 5)
    wide, others = range(k, 2 * k + 1), range(2 * k + 1, 2 * k + 1 + rest)
    edges = [pair for pair in itertools.product(range(k), wide) if rng.random() < 0.93]
    edges += [pair for pair in itertools.combinations([*wide, *others], 2) if rng.random() < 0.45]
    return shuffled(rng, others.stop, edges, [edge for edge in edges if rng.random() < 0.06])[0]


def with_forced_edges(rng):
    graph = inflated_at_random(rng, rng.randint(1, 3))
    edges = graph.edges.tolist()
    return shuffled(rng, graph.n, edges, [edge for edge in edges if rng.random() < 0.2])[0]


@pytest.mark.parametrize("small", [0, 24])
@pytest.mark.parametrize("make", [lambda rng: glued(rng, "3-edge"), lopsided, with_forced_edges])
def test_shrinking_agrees_with_brute_force(make, small, context, monkeypatch):
    monkeypatch.setattr("hcma.engines.shrink._SMALL_SET", small)
    rng, seen = random.Random(small), Counter()
    for graph in (make(rng) for _ in range(150)):
        answer = shrink(lambda graph, _: backtrack(graph, 10**6), graph, context())
        if answer.status != "unknown":
            seen[agrees(graph, answer)] += 1
    assert min(seen[True], seen[False]) >= 10


@pytest.mark.parametrize("graph", [inflated("tutte", 200, 1), inflated("petersen", 400, 2), meredith(9)])
def test_shrinking_refutes_inflated_graphs(graph, context):
    assert shrink(auto, graph, context(time_limit=60)).status == "non-hamiltonian"


def test_finer_sets_refute_only_what_has_no_cycle(context):
    rng, refuted = random.Random(1), 0
    for _ in range(150):
        edges = (graph := inflated_at_random(rng, rng.randint(3, 6))).edges.tolist()
        graph = shuffled(rng, graph.n, edges, [edge for edge in edges if rng.random() < 0.25])[0]
        if finer(lambda graph, _: backtrack(graph, 10**6), graph, context()).status != "unknown":
            assert backtrack(graph, 10**7).status == "non-hamiltonian"
            refuted += 1
    assert refuted >= 10


def test_finer_sets_show_the_base_that_larger_sets_hide(context):
    graph, asked = inflated("tutte", 60, 1), []

    def solve(shrunk, context):
        asked.append(shrunk.n)
        return auto(shrunk, context)

    answer = finer(solve, graph, replace(context(), certify=True))
    assert (answer.status, asked) == ("non-hamiltonian", [46])
    assert accepts(graph, answer.proof)


def test_shrinking_finds_cycles(context):
    graph = inflated("dodecahedron", 100, 3)
    assert_cycle(graph, shrink(auto, graph, context()).cycle)

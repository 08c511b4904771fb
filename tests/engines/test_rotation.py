import random

import networkx as nx
import pytest

import hcma
from hcma.engines.rotation.engine import rotation
from hcma.graphs.generate.classic import cubic, knight, petersen, sheehan
from tests.brute import assert_cycle, has_cycle, random_graph
from tests.planted import directed_piece


@pytest.mark.parametrize("make", [random_graph, directed_piece])
def test_rotation_honours_forced_edges_and_never_refutes(make, context):
    rng, missed = random.Random(0), 0
    for graph in (make(rng) for _ in range(300)):
        answer = rotation(graph, context(), tries=3)
        if answer.cycle is None:
            assert answer.status == "unknown"
            missed += has_cycle(graph)
        else:
            assert_cycle(graph, answer.cycle)
    assert missed <= 3


@pytest.mark.parametrize(
    "graph", [cubic(20_000, 1), knight(60, 60), sheehan(100), nx.gnp_random_graph(300, 0.3, seed=0)]
)
def test_rotation_solves_large_easy_graphs(graph):
    assert hcma.solve(graph, "rotation").solved_by == ["rotation"]


def test_a_failed_rotation_says_unknown():
    assert hcma.solve(petersen(5, 2), "rotation").status == "unknown"

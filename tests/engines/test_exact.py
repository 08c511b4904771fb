"""Every exact engine against brute force."""

import random
from functools import partial

import networkx as nx
import pytest

import hcma
from hcma.engines.backtrack import backtrack
from hcma.engines.dp.engine import dynamic_programme
from hcma.engines.sat.engine import sat
from tests.brute import agrees, random_graph
from tests.planted import directed_piece, glued

ENGINES = {
    "backtrack": lambda graph, _: backtrack(graph, 10**9),
    "dp": partial(dynamic_programme, variant=0),
    "rank 1": partial(dynamic_programme, variant=1),
    "rank 2": partial(dynamic_programme, variant=2),
    "sat": sat,
}
GRAPHS = {
    "random": random_graph,
    "directed": directed_piece,
    "2-vertex cuts": partial(glued, cut="2-vertex", most=11),
    "3-edge cuts": partial(glued, cut="3-edge", most=11),
}


@pytest.mark.parametrize("graphs", GRAPHS)
@pytest.mark.parametrize("engine", ENGINES)
def test_engine_agrees_with_brute_force(engine, graphs, context):
    rng = random.Random(engine + graphs)
    sample = [GRAPHS[graphs](rng) for _ in range(250)]
    assert 20 < sum(agrees(graph, ENGINES[engine](graph, context())) for graph in sample) < 230


@pytest.mark.parametrize(
    "options",
    [{"strategy": "auto"}, {"strategy": "dp"}, {"strategy": "sat"}, {"strategy": "rank", "reduce": True}],
)
def test_the_known_counts_of_small_hamiltonian_graphs(options):
    counts = {5: 0, 6: 0, 7: 0}
    for graph in nx.graph_atlas_g():
        if len(graph) in counts and nx.is_connected(graph):
            status = hcma.solve(graph, **options).status
            assert status != "unknown"
            counts[len(graph)] += status == "hamiltonian"
    assert counts == {5: 8, 6: 48, 7: 383}


def test_backtracking_out_of_steps_proves_nothing():
    petersen = hcma.Graph.from_edges(10, list(nx.petersen_graph().edges))
    assert backtrack(petersen, 5).status == "unknown"
    assert backtrack(petersen, 5000).status == "non-hamiltonian"

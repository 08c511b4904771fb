import random
import subprocess

import networkx as nx

import hcma
from hcma.generate.classic import cubic, petersen
from hcma.strategies import auto
from tests.brute import agrees
from tests.planted import glued


def joined(*graphs):
    """The graphs in a ring, each opened at one edge: Hamiltonian if each has a cycle through that edge."""
    edges, ends, n = [], [], 0
    for graph in graphs:
        edges += (graph.edges[1:] + n).tolist()
        ends += (graph.edges[0] + n).tolist()
        n += graph.n
    return hcma.Graph.from_edges(n, edges + list(zip(ends[1::2], [*ends[2::2], ends[0]], strict=True)))


def test_the_result_tells_how_the_graph_shrank():
    result = hcma.solve(joined(petersen(201, 2), cubic(400, 0), petersen(99, 2)))
    assert result.status == "hamiltonian"
    assert result.solved_by[0] == "reduce"
    assert {"dp", "rotation"} <= set(result.solved_by)
    assert (result.statistics["pieces"], result.statistics["largest_piece"]) == (3, 402)


def test_one_piece_without_a_cycle_refutes_the_graph():
    result = hcma.solve(joined(cubic(400, 0), petersen(47, 2)))
    assert (result.status, result.solved_by) == ("non-hamiltonian", ["reduce", "dp"])
    assert "piece of 94 vertices" in result.reason


def test_the_schedule_agrees_with_brute_force(context):
    rng = random.Random(0)
    graphs = [glued(rng, rng.choice(["2-vertex", "2-edge", "3-edge"]), 14) for _ in range(300)]
    assert 30 < sum(agrees(graph, auto.search(graph, context())) for graph in graphs) < 270


def test_small_graphs_start_no_process(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", None)
    assert hcma.solve(nx.petersen_graph()).status == "non-hamiltonian"
    assert hcma.solve(nx.tutte_graph()).status == "non-hamiltonian"
    assert hcma.solve(joined(*[petersen(6, 2)] * 20)).status == "hamiltonian"


def test_the_result_tells_how_long_each_engine_ran():
    result = hcma.solve(petersen(11, 2), "sat")
    assert 0 <= result.statistics["ms_in_sat"] <= 1000 * result.seconds + 1

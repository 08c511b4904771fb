import random
import subprocess

import networkx as nx
import numpy as np
import pytest

import hcma
from hcma.graphs.generate.classic import cubic, petersen
from hcma.graphs.generate.obstructed import knuth_d
from hcma.graphs.generate.planar import grinberg
from hcma.runtime import memory
from hcma.strategies import auto, textbook_reasons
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


def test_lkh_options_act_under_memetic_and_get_a_note_where_they_cannot(tmp_path):
    options = {"lkh_params": "patching", "keep_files": tmp_path}
    result = hcma.solve(cubic(100, 0), "memetic", **options)
    assert result.lkh_calls and list(tmp_path.glob("*/*.par"))
    assert not [note for note in result.notes if "no effect" in note]
    result = hcma.solve(petersen(6, 1), "paper", **options)
    assert [note.split()[0] for note in result.notes if "had no effect" in note] == [
        "--lkh-params",
        "--keep-files",
    ]


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (nx.petersen_graph(), "3-edge-colouring"),
        (nx.Graph(knuth_d(9).edges.tolist()), "removing the"),
        (nx.Graph(grinberg(25, 0, False).edges.tolist()), "Grinberg"),
    ],
)
def test_a_textbook_reason_is_preferred_to_a_solvers_word(graph, words, monkeypatch):
    monkeypatch.setattr(textbook_reasons, "_LEAST_SECONDS", 5)
    assert words in hcma.solve(graph).reason


def test_a_dense_graph_with_a_large_independent_set_is_refuted_in_little_memory():
    u, v = np.nonzero(np.triu(np.random.default_rng(0).random((700, 700)) < 0.5, 1))
    graph = hcma.Graph.from_edges(700, np.column_stack([u, v])[v > 350])
    result = hcma.solve(graph, memory_limit=memory.resident() // memory.MB + 400, time_limit=60)
    assert result.status == "non-hamiltonian"

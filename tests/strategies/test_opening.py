import itertools
import os
import random
import subprocess
import sys

import networkx as nx
import pytest

import hcma
from hcma.core.graph import Graph
from hcma.engines.backtrack import backtrack
from hcma.graphs.generate.classic import petersen
from tests.brute import agrees, assert_cycle, random_graph
from tests.conftest import ROOT

FIRST_RUN = """
import sys, hcma
for path in sys.argv[1:]:
    print(hcma.solve(hcma.read(path)).cycle)
sys.exit("numba" in sys.modules)
"""


def test_small_and_ordinary_graphs_need_no_numba_and_get_the_same_answer_warm(tmp_path):
    names = ["gp-33-2.hcp", "knight-8x8.hcp", "planted-200.hcp", "cubic-1000.hcp", "petersen.g6"]
    paths = [ROOT / "instances" / name for name in names]
    cold = {**os.environ, "HCMA_CACHE_DIR": str(tmp_path)}
    ended = subprocess.run(
        [sys.executable, "-c", FIRST_RUN, *paths], env=cold, capture_output=True, check=True
    )
    hcma.solve(petersen(99, 2), "rotation", reduce=True, time_limit=0.01)
    assert ended.stdout.decode().splitlines() == [str(hcma.solve(hcma.read(path)).cycle) for path in paths]


def test_seeds_give_different_cycles():
    complete = list(itertools.combinations(range(8), 2))
    assert len({tuple(hcma.solve(complete, seed=seed).cycle) for seed in range(30)}) > 25


def test_backtracking_agrees_with_brute_force_whatever_the_seed():
    rng = random.Random(0)
    graphs = [random_graph(rng) for _ in range(1500)]
    assert {agrees(graph, backtrack(graph, 10**9, seed)) for seed, graph in enumerate(graphs)} == {
        False,
        True,
    }


@pytest.mark.parametrize("n", range(9, 36, 2))
def test_remembered_failures_lose_no_cycle(n):
    """GP(n, 2) has none for n = 5 mod 6, and only three for n = 3 mod 6."""
    for seed in range(5):
        answer = backtrack(graph := petersen(n, 2), 10**9, seed)
        assert answer.status == ("non-hamiltonian" if n % 6 == 5 else "hamiltonian")
        if answer.cycle is not None:
            assert_cycle(graph, answer.cycle)


def test_a_cycle_of_forced_edges_is_found_and_one_more_edge_refutes_it():
    ring = list(nx.cycle_graph(6).edges)
    assert backtrack(Graph.from_edges(6, [(0, 3)], forced=ring), 100).status == "hamiltonian"
    for chord in [(0, 3), (3, 5)]:
        assert backtrack(Graph.from_edges(6, [], forced=[*ring, chord]), 100).status == "non-hamiltonian"

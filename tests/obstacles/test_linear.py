import ast
import random
import re

import networkx as nx
import pytest

import hcma
from hcma.obstacles.linear import obstacle
from hcma.obstacles.two_factor import no_two_factor
from tests.brute import has_cycle, random_graph


def lettered(graph):
    return nx.relabel_nodes(graph, lambda v: f"v{v}")


@pytest.mark.parametrize("size", [4, 40])
def test_reasons_use_the_graphs_labels(size):
    def reason(graph):
        result = hcma.solve(lettered(graph))
        assert result.status == "non-hamiltonian"
        return result.reason

    clique = nx.complete_graph(size)
    assert f"'v{size}' has degree 1" in reason(nx.lollipop_graph(size, 1))
    assert f"no path joins 'v0' and 'v{size}'" in reason(nx.disjoint_union(clique, clique))
    assert "'v0' is a cut vertex" in reason(nx.windmill_graph(2, size))
    assert f"sides of {size} and {size + 1}" in reason(nx.complete_bipartite_graph(size, size + 1))


@pytest.mark.parametrize("size", [3, 30])
def test_the_witness_against_a_two_factor_can_be_checked(size):
    graph = lettered(nx.complete_multipartite_graph(*[1] * size, size + 1))
    reason = hcma.solve(graph).reason
    short, full = map(ast.literal_eval, re.findall(r"\{.*?\}", reason))
    assert "no 2-factor" in reason
    assert 2 * len(short) > 2 * len(full) + sum(w not in full for v in short for w in graph[v])


@pytest.mark.parametrize("refutation", [obstacle, no_two_factor])
def test_no_hamiltonian_graph_is_refuted(refutation):
    rng = random.Random(0)
    refuted = [graph for graph in (random_graph(rng) for _ in range(600)) if refutation(graph)]
    assert len(refuted) > 50
    assert not any(map(has_cycle, refuted))

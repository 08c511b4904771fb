import random

import networkx as nx
import pytest

import hcma
from hcma.engines.obstacles.linear import obstacle
from tests.brute import has_cycle, random_graph
from tests.check.tools import accepts


@pytest.mark.parametrize("size", [4, 40])
def test_reasons_use_the_graphs_labels(size):
    def reason(graph):
        result = hcma.solve(nx.relabel_nodes(graph, lambda v: f"v{v}"))
        assert result.status == "non-hamiltonian"
        return result.reason

    clique = nx.complete_graph(size)
    assert f"'v{size}' has degree 1" in reason(nx.lollipop_graph(size, 1))
    assert f"no path joins 'v0' and 'v{size}'" in reason(nx.disjoint_union(clique, clique))
    assert "'v0' is a cut vertex" in reason(nx.windmill_graph(2, size))
    assert f"sides of {size} and {size + 1}" in reason(nx.complete_bipartite_graph(size, size + 1))


def test_refutations_are_right_and_certified():
    rng = random.Random(0)
    refuted = [
        (graph, seen) for graph in (random_graph(rng) for _ in range(600)) if (seen := obstacle(graph))
    ]
    assert len(refuted) > 50
    assert all(not has_cycle(graph) and accepts(graph, seen.proof) for graph, seen in refuted)

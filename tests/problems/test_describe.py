import random

import networkx as nx

from hcma.graphs.formats.objects import as_graph
from hcma.graphs.generate import classic as generate
from hcma.problems import describe


def test_agrees_with_networkx():
    rng = random.Random(0)
    graphs = [
        nx.gnm_random_graph(n, rng.randint(n - 1, 3 * n // 2), seed=rng) for n in list(range(1, 30)) * 6
    ]
    for graph in [*graphs, nx.cycle_graph(8), nx.cycle_graph(9), nx.heawood_graph(), nx.path_graph(7)]:
        it = describe.describe(as_graph(graph))
        assert it.girth == min(map(len, nx.minimum_cycle_basis(graph)), default=None)
        assert it.diameter == (nx.diameter(graph) if nx.is_connected(graph) else None)
        assert (it.components, it.density) == (nx.number_connected_components(graph), nx.density(graph))
        assert it.girth_exact and it.diameter_exact


def test_past_the_budget_there_are_bounds(monkeypatch):
    graph = generate.petersen(200, 9)
    exact = describe.describe(graph)
    monkeypatch.setattr(describe, "SEARCH_STEPS", 1000)
    rough = describe.describe(graph)
    assert not rough.girth_exact and not rough.diameter_exact
    assert rough.girth >= exact.girth and 0 < rough.diameter <= exact.diameter


def test_no_vertices():
    it = describe.describe(as_graph([]))
    assert (it.components, it.girth, it.diameter, it.max_degree) == (0, None, None, 0)

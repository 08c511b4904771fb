import ast
import random
import re

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from hcma.engines.obstacles.two_factor import no_two_factor
from hcma.graphs.formats.objects import as_graph
from tests.brute import random_graph
from tests.check.tools import accepts
from tests.engines.obstacles.samples import forcing


def has_two_factor(graph):
    incidence = (graph.edges[None] == np.arange(graph.n)[:, None, None]).any(axis=2)
    rows, bounds = LinearConstraint(incidence, 2, 2), Bounds(graph.forced, 1)
    return graph.m > 0 and milp(np.zeros(graph.m), constraints=rows, integrality=1, bounds=bounds).success


def test_it_is_exact():
    """The checker vouches for each refutation, and an integer programme for each other answer."""
    rng, refuted = random.Random(2), 0
    for i in range(300):
        n = rng.randrange(10, 80, 2)
        graph = (
            random_graph(rng) if i % 2 else forcing(rng, n, list(nx.random_regular_graph(3, n, rng).edges))
        )
        seen = no_two_factor(graph)
        assert accepts(graph, seen.proof) if seen else has_two_factor(graph)
        refuted += bool(seen)
    assert 50 < refuted < 250


@pytest.mark.parametrize("size", [3, 30])
def test_the_reason_can_be_checked_by_hand(size):
    graph = nx.relabel_nodes(nx.complete_multipartite_graph(*[1] * size, size + 1), lambda v: f"v{v}")
    reason = no_two_factor(as_graph(graph)).reason
    needy, supply = map(ast.literal_eval, re.findall(r"\{.*?\}", reason))
    assert 2 * len(needy) > 2 * len(supply) + sum(w not in supply for v in needy for w in graph[v])

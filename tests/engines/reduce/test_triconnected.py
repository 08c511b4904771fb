import random

import networkx as nx
import numpy as np
import pytest

from hcma.engines.reduce.split import _vertex_counts
from hcma.engines.reduce.triconnected import split_components
from hcma.runtime.errors import EngineError
from tests.planted import shuffled


def eared(rng):
    """Every 2-connected graph is a cycle with ears added."""
    graph = nx.cycle_graph(3)
    for _ in range(rng.randint(1, 16)):
        a, b = rng.sample(sorted(graph), 2) if rng.random() < 0.6 else rng.choice(sorted(graph.edges))
        nx.add_path(graph, [a, *range(len(graph), len(graph) + rng.choice([0, 0, 0, 1, 1, 2])), b])
    return shuffled(rng, len(graph), graph.edges)[0]


def test_components_are_split_by_true_cuts_and_have_none_left():
    rng, checked = random.Random(1), 0
    for _ in range(2500):
        graph = eared(rng)
        parts = split_components(graph)
        for c in np.flatnonzero(_vertex_counts(graph, parts) > 3):
            component = nx.Graph(parts.ends[parts.member[parts.component == c]].tolist())
            for v in component:
                assert nx.is_biconnected(nx.Graph(edge for edge in component.edges if v not in edge))
            checked += 1
    assert checked > 1000


def test_a_false_cut_is_caught():
    graph = shuffled(random.Random(0), 8, nx.cycle_graph(8).edges)[0]
    parts = split_components(graph)
    real = np.flatnonzero(parts.member < graph.m)
    parts.member[real[[0, -1]]] = parts.member[real[[-1, 0]]]
    with pytest.raises(EngineError, match="failed its own check"):
        _vertex_counts(graph, parts)

"""A random graph, in any layout, comes back the same or is refused. It is never different."""

import random

import networkx as nx
import pytest

import hcma
from tests.graphs.formats.layouts import LAYOUTS
from tests.graphs.formats.samples import pairs


def random_graph(seed, layout):
    """Rings and regular graphs are among them, since their lists look most like edges."""
    rng = random.Random(seed)
    n = rng.randint(4, 14)
    if seed % 4 == 0:
        shape = nx.random_regular_graph(rng.choice([2, 3, 4][: n // 2]), n - n % 2, seed=seed)
    elif seed % 8 == 1:
        shape = nx.cycle_graph(n)
    else:
        directed = layout.arcs and seed % 4 == 3
        shape = nx.gnm_random_graph(n, rng.randint(n, 3 * n), seed=seed, directed=directed)
    order = [(layout.labels[u], layout.labels[v]) for u, v in shape.edges]
    if rng.random() < 0.5:
        rng.shuffle(order)
    else:
        order.sort()
    graph = type(shape)(order=order, weights=[rng.randint(1, 9) for _ in order])
    graph.add_nodes_from(layout.labels[v] for v in sorted(shape) if layout.keeps_isolated or shape.degree(v))
    graph.add_edges_from(order)
    return graph


def outcome(path, graph, **options):
    try:
        read = hcma.read(path, directed=graph.is_directed(), **options)
    except hcma.InputError:
        return "refused"
    edges = set(map(tuple if graph.is_directed() else frozenset, graph.edges))
    return "same" if (read.n, pairs(read)) == (len(graph), edges) else "different"


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_same_graph_or_a_refusal(name, saved):
    layout, same = LAYOUTS[name], 0
    for seed in range(24):
        graph = random_graph(seed, layout)
        content = layout.write(graph)
        path = saved(content, f"graph.{layout.extension}")
        assert outcome(saved(content), graph) != "different", content
        found = outcome(path, graph)
        assert found != "different", content
        same += found == "same" or outcome(path, graph, format=layout.format) == "same"
    assert same >= 20  # refusing everything would be no reader

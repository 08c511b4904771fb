import random

import networkx as nx

from hcma.core.graph import Graph
from hcma.engines.obstacles.planar import rotation_system
from hcma.runtime.deadline import Deadline
from tests.engines.obstacles.samples import random_planar


def test_it_draws_just_the_connected_planar_graphs():
    rng, drawn = random.Random(3), 0
    for _ in range(400):
        base = random_planar(rng, 4, 40)
        extra = [rng.sample(range(base.n), 2) for _ in range(rng.choice([0, 1, 2]))]
        graph = Graph.from_edges(base.n, base.edges.tolist() + extra)
        theirs = nx.empty_graph(graph.n)
        theirs.add_edges_from(graph.edges.tolist())
        around = rotation_system(graph, Deadline.after(60))
        assert (around is not None) == (nx.is_connected(theirs) and nx.is_planar(theirs))
        if around:
            drawn += 1
            embedding = nx.PlanarEmbedding()
            embedding.set_data(dict(enumerate(around)))
            embedding.check_structure()
            assert [sorted(ring) for ring in around] == [sorted(theirs[v]) for v in theirs]
    assert 100 < drawn < 300

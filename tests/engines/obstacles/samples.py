"""Small random graphs of the kinds that the obstacles speak of."""

import networkx as nx
import numpy as np

from hcma.core.graph import Graph
from hcma.core.questions.question import Question
from hcma.graphs.generate.classic import flower


def forcing(rng, n, edges):
    share = rng.choice([0, 0, 0.1, 0.25])
    return Graph.from_edges(n, edges, forced=[edge for edge in edges if rng.random() < share])


def random_planar(rng, low=4, high=11):
    """Some of the edges of a triangulation that was built by splitting faces and flipping edges."""
    n, apex = rng.randint(low, high), {}  # apex[u, v] is the third corner of the face to the left

    def face(a, b, c):
        apex.update({(a, b): c, (b, c): a, (c, a): b})

    face(0, 1, 2)
    face(2, 1, 0)
    for v in range(3, n):
        a, b = rng.choice(list(apex))
        c = apex[a, b]
        for side in (a, b), (b, c), (c, a):
            face(*side, v)
        a, b = rng.choice(list(apex))
        c, d = apex[a, b], apex[b, a]
        if c != d and (c, d) not in apex:
            del apex[a, b], apex[b, a]
            face(a, d, c)
            face(d, b, c)
    keep = rng.uniform(0.6, 1)
    name = rng.sample(range(n), n)
    return forcing(rng, n, [(name[u], name[v]) for u, v in apex if u < v and rng.random() < keep])


def random_cubic(rng):
    """Petersen's graph, Tietze's, or a random one, with a few pairs of edges exchanged."""
    graph = nx.petersen_graph()
    if rng.random() < 0.3:
        graph = nx.random_regular_graph(3, rng.choice([6, 8, 10, 12]), rng)
    elif rng.random() < 0.5:
        a, b, c = graph[9]
        graph.remove_node(9)
        graph.add_edges_from([(a, 9), (b, 10), (c, 11), (9, 10), (10, 11), (11, 9)])
    nx.double_edge_swap(graph, rng.choice([0, 0, 1, 2]), max_tries=1000, seed=rng)
    name = rng.sample(range(len(graph)), len(graph))
    return forcing(rng, len(graph), [(name[u], name[v]) for u, v in graph.edges])


def random_diregular(rng):
    """The piece for a digraph with two arcs in and out. Most alternating cycles have 6 or 10 arcs."""
    while True:
        lengths = rng.choices([3, 3, 3, 5, 2, 4], k=rng.randint(2, 3))
        n = sum(lengths)
        heads = rng.sample(range(n), n)
        groups = np.split(np.arange(n), np.cumsum(lengths)[:-1])
        arcs = [(g[i], heads[g[i - back]]) for g in groups for i in range(len(g)) for back in (0, 1)]
        if all(u != v for u, v in arcs):
            return Question(Graph.from_edges(n, arcs, directed=True)).undirected_cycle()


def random_directed(rng):
    n = rng.randint(3, 7)
    arcs = [(u, v) for u in range(n) for v in range(n) if u != v and rng.random() < 2.8 / n]
    return Question(Graph.from_edges(n, arcs, directed=True)).undirected_cycle()


def flower_snark(n):
    """The generator's flower, less the edge that makes it Hamiltonian."""
    return Graph.from_edges(4 * n, [edge for edge in flower(n).edges.tolist() if edge != [n, 2 * n]])

"""All cycles and paths by plain recursion, and random questions to put to it."""

import networkx as nx
import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.formats.objects import as_graph


def steps(order, directed, path):
    pairs = list(zip(order, [*order[1:], order[0]], strict=True))[: len(order) - path]
    return frozenset(pairs if directed else map(frozenset, pairs))


def answers(graph, path=False, start=None, end=None, require=(), forbid=()):
    """Each as its set of edges, which is the same for all its starts and directions."""
    directed, path = graph.is_directed(), path or (start, end) != (None, None)
    wanted, banned = ({pair if directed else frozenset(pair) for pair in each} for each in (require, forbid))

    def extended(order):
        if len(order) == len(graph):
            yield order
        for v in graph[order[-1]]:
            if v not in order:
                yield from extended([*order, v])

    if not path and len(graph) < 3 - directed:
        return set()
    firsts = [v for v in graph if start in (None, v)] if path else list(graph)[:1]
    orders = (order for v in firsts for order in extended([v]))
    ended = (each for each in orders if (end in (None, each[-1]) if path else each[0] in graph[each[-1]]))
    used = {steps(order, directed, path) for order in ended}
    return {edges for edges in used if wanted <= edges and not banned & edges}


def random_question(rng):
    """A graph with names for labels, and keywords for `count`. A third have a 2-vertex cut or two."""
    directed, seed = rng.random() < 0.35, rng.randrange(10**6)
    graph = nx.gnp_random_graph(rng.randint(1, 7), rng.uniform(0.5, 0.95), seed, directed)
    for part in range(rng.choice([0, 0, 0, 0, 1, 2]) if 2 < len(graph) < 7 else 0):
        side = nx.gnp_random_graph(rng.randint(3, 5), 0.9, seed + part, directed)
        names = [*rng.sample(list(graph), 2), *range(len(graph), len(graph) + 3)]
        graph.update(nx.relabel_nodes(side, dict(enumerate(names))))
    graph = nx.relabel_nodes(graph, lambda v: f"v{v}")
    edges = rng.sample(list(graph.edges), min(graph.size(), rng.choice([0, 0, 1, 2, 3, 5])))
    cut = rng.randint(0, len(edges))
    asked = {"require": edges[:cut], "forbid": edges[cut:], "path": rng.random() < 0.3}
    if len(graph) > 1:
        ends = zip(["start", "end"], rng.sample(list(graph), 2), strict=True)
        asked |= {name: v for name, v in ends if rng.random() < 0.15}
    return graph, asked


def two_way_question(rng, graph):
    """The graph with each edge as two arcs, and keywords that may or may not fix an answer's direction."""
    digraph = graph.to_undirected().to_directed()
    arcs = list(digraph.edges)
    asked = {"path": rng.random() < 0.4, "require": []}

    if arcs and rng.random() < 0.5:
        tail, head = rng.choice(arcs)
        asked["require"] = [(tail, head), (head, rng.choice(list(digraph[head]))), rng.choice(arcs)]
        asked["require"] = asked["require"][: rng.choice([1, 1, 2, 2, 3])]
    elif arcs and rng.random() < 0.3:
        digraph.remove_edges_from(rng.choices(arcs, k=rng.choice([1, 1, 2])))

    if asked["path"] and len(digraph) > 1:
        ends = zip(["start", "end"], rng.sample(list(digraph), 2), strict=True)
        asked |= {name: vertex for name, vertex in ends if rng.random() < 0.4}
    return digraph, asked


def shuffled(graph, seed=0):
    graph = as_graph(graph)
    name = np.random.default_rng(seed).permutation(graph.n)
    edges = name[graph.edges]
    return Graph.from_edges(graph.n, edges, forced=edges[graph.forced], directed=graph.directed)

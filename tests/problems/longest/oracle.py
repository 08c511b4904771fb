"""The best answers by plain recursion, and random questions to put to it."""

import itertools

import networkx as nx

from tests.problems.counting.oracle import steps


def orders(graph):
    def extended(order):
        yield order
        for v in graph[order[-1]]:
            if v not in order:
                yield from extended([*order, v])

    return (order for v in graph for order in extended([v]))


def as_steps(graph, pairs):
    return {pair if graph.is_directed() else frozenset(pair) for pair in pairs}


def is_answer(graph, order, path=False, start=None, end=None, require=()):
    directed = graph.is_directed()
    used = steps(order, directed, path)
    return (
        len(set(order)) == len(order) >= (1 if path else 3 - directed)
        and start in (None, order[0])
        and end in (None, order[-1])
        and as_steps(graph, require) <= used
        and all(len(step) == 2 and graph.has_edge(*step) for step in used)
    )


def most_vertices(graph, **asked):
    return next((len(o) for o in sorted(orders(graph), key=len)[::-1] if is_answer(graph, o, **asked)), 0)


def fewest_paths(graph, require=()):
    """None if no paths hold the required edges."""
    fewest, pieces = {frozenset(): 0}, set()
    for order in orders(graph):
        if is_answer(graph, order, True, require=[pair for pair in require if set(pair) & set(order)]):
            pieces.add(frozenset(order))
    for size in range(1, len(graph) + 1):
        for held in map(frozenset, itertools.combinations(graph, size)):
            rests = (held - piece for piece in pieces if min(held) in piece and piece <= held)
            if counts := [fewest[rest] for rest in rests if rest in fewest]:
                fewest[held] = 1 + min(counts)
    return fewest.get(frozenset(graph))


def random_question(rng, most=10):
    """Sparse, so that few have a Hamiltonian cycle; some are disconnected, and some bipartite."""
    n, directed = rng.choice([rng.randint(1, most), most - 1, most]), rng.random() < 0.4
    graph = nx.gnp_random_graph(n, rng.uniform(1.5, 4) / n, rng.randrange(10**6), directed)
    if rng.random() < 0.2:
        graph.remove_edges_from([(u, v) for u, v in graph.edges if (u - v) % 2 == 0])
    graph = nx.relabel_nodes(graph, lambda v: f"v{v}")
    asked = {"path": rng.random() < 0.55}
    asked["require"] = rng.sample(list(graph.edges), min(graph.size(), rng.choice([0, 0, 0, 0, 1, 2, 3])))
    if asked["path"] and n > 1:
        ends = zip(["start", "end"], rng.sample(list(graph), 2), strict=True)
        asked |= {name: v for name, v in ends if rng.random() < 0.35}
    return graph, asked

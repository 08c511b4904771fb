"""An oracle that shares no code with the solver, and small random graphs to put to it."""

import itertools

from hcma.core.graph import Graph


def has_cycle(graph):
    """Whether an undirected graph has a Hamiltonian cycle through all its forced edges."""
    near = [set() for _ in range(graph.n)]
    must = [set() for _ in range(graph.n)]
    for (u, v), forced in zip(graph.edges.tolist(), graph.forced, strict=True):
        for table in [near, must] if forced else [near]:
            table[u].add(v)
            table[v].add(u)

    def extend(path):
        last = path[-1]
        if len(path) == graph.n:
            return 0 in near[last] and must[last] <= {path[-2], 0} and must[0] <= {path[1], last}
        steps = near[last] - set(path)
        return any(extend([*path, v]) for v in steps if last == 0 or must[last] <= {path[-2], v})

    return graph.n >= 3 and extend([0])


def random_graph(rng, low=3, high=10):
    """Sparse enough that both answers are common. Half of the graphs have forced edges."""
    n = rng.randint(low, high)
    density, forcing = rng.uniform(2.8, 5.5) / n, rng.choice([0, 0, 0.1, 0.25])
    edges = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < density]
    return Graph.from_edges(n, edges, forced=[edge for edge in edges if rng.random() < forcing])


def agrees(graph, answer):
    """Assert that an exact engine's answer is right, and return whether there is a cycle."""
    expected = has_cycle(graph)
    assert answer.status == ("hamiltonian" if expected else "non-hamiltonian"), (graph.edges, graph.forced)
    if expected:
        assert_cycle(graph, answer.cycle)
    return expected


def assert_cycle(graph, cycle):
    cycle = [int(v) for v in cycle]
    assert sorted(cycle) == list(range(graph.n))
    steps = {frozenset(pair) for pair in zip(cycle, cycle[1:] + cycle[:1], strict=True)}
    assert steps <= {frozenset(edge) for edge in graph.edges.tolist()}
    assert steps >= {frozenset(edge) for edge in graph.edges[graph.forced].tolist()}

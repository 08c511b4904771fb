"""Small random graphs built to contain a given structure, with shuffled vertex numbers."""

import itertools

from hcma.core.graph import Graph


def shuffled(rng, n, edges, forced=()):
    """The graph, and the new number of each vertex."""
    new = rng.sample(range(n), n)
    renamed = [[(new[u], new[v]) for u, v in pairs] for pairs in (edges, forced)]
    return Graph.from_edges(n, renamed[0], forced=renamed[1]), new


def glued(rng, cut, most=13):
    """Dense blocks, each joined to what is there by `cut`: 1 or 2 shared vertices, or 2 or 3 edges."""
    n, edges = 4, list(itertools.combinations(range(4), 2))
    while n + (size := rng.randint(1, 4)) <= most:
        block, ends = list(range(n, n + size)), int(cut[0])
        old = rng.choice(edges) if ends == 2 and rng.random() < 0.7 else rng.sample(range(n), ends)
        if cut.endswith("vertex"):
            edges += [(u, v) for u in old for v in block if rng.random() < 0.9]
        else:
            edges += [(u, block[i % size]) for i, u in enumerate(old)]
        edges += [pair for pair in itertools.combinations(block, 2) if rng.random() < 0.9]
        n += size
    forcing = rng.choice([0, 0.05, 0.15])
    return shuffled(rng, n, edges, [edge for edge in edges if rng.random() < forcing])[0]


def directed_piece(rng):
    """Bipartite, with a forced perfect matching."""
    k = rng.randint(2, 8)
    arcs = [(2 * u + 1, 2 * v) for u, v in itertools.permutations(range(k), 2) if rng.random() < 2.6 / k]
    return shuffled(rng, 2 * k, arcs, [(2 * v, 2 * v + 1) for v in range(k)])[0]

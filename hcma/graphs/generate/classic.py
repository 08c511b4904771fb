"""The classic test graphs: named families, and random graphs with no geometry."""

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.generate.building import joined, require, seeded
from hcma.runtime.limits import check_size


def petersen(n: int, k: int) -> Graph:
    """The generalized Petersen graph GP(n, k). GP(n, 2) has no Hamiltonian cycle if n = 5 mod 6."""
    require(k >= 1 and 2 * k < n, "a generalized Petersen graph needs 1 <= k < n / 2")
    check_size(2 * n, 3 * n)
    i = np.arange(n)
    return joined(f"gp-{n}-{k}", 2 * n, (i, (i + 1) % n), (i, n + i), (n + i, n + (i + k) % n))


def flower(n: int) -> Graph:
    """The flower snark on 4n vertices, which has no Hamiltonian cycle, plus one edge that gives it some."""
    require(n >= 5 and n % 2 == 1, "a flower snark needs an odd n from 5")
    check_size(4 * n, 6 * n + 1)
    i, j = np.arange(n), np.arange(2 * n)
    stars = [(i, leaf * n + i) for leaf in (1, 2, 3)]
    rings = [(n + i, n + (i + 1) % n), (2 * n + j, 2 * n + (j + 1) % (2 * n))]
    return joined(f"flower-{n}", 4 * n, *stars, *rings, (np.array([n]), np.array([2 * n])))


def sheehan(n: int) -> Graph:
    """Sheehan's graph: n^2 // 4 + 1 edges, the most that a graph with one Hamiltonian cycle can have."""
    require(n >= 3, "a Sheehan graph needs at least 3 vertices")
    check_size(n, n * n // 4 + 1)
    i = np.arange(n)
    # Vertex 0 has degree 2 and its edges are forced; that uses up vertex 1, which leaves 2 with degree 2...
    chords = [(np.full(n - hub - 2, hub), np.arange(hub + 2, n)) for hub in range(1, n - 2, 2)]
    return joined(f"sheehan-{n}", n, (i, (i + 1) % n), *chords)


def knight(rows: int, columns: int) -> Graph:
    """A knight's moves on a board whose squares are numbered row by row."""
    require(min(rows, columns) >= 1, "a board needs at least one row and one column")
    check_size(rows * columns, 4 * rows * columns)
    row, column = np.divmod(np.arange(rows * columns), columns)
    moves = []
    for down, right in [(1, 2), (1, -2), (2, 1), (2, -1)]:
        origin = np.flatnonzero((row + down < rows) & (column + right >= 0) & (column + right < columns))
        moves.append((origin, origin + down * columns + right))
    return joined(f"knight-{rows}x{columns}", rows * columns, *moves)


def planted(n: int, edges: int, seed: int) -> Graph:
    """A cycle through the vertices in random order, and random chords up to `edges` edges in all."""
    pairs = n * (n - 1) // 2
    require(3 <= n <= edges <= pairs, "a planted cycle needs 3 <= n <= edges <= n (n - 1) / 2")
    check_size(n, edges)
    rng = seeded(seed)
    # Pair number p joins p mod n to the vertex p // n + 1 steps further, so the first n pairs are the cycle.
    chosen = np.concatenate([np.arange(n), n + rng.choice(pairs - n, edges - n, replace=False)])
    gap, u = np.divmod(chosen, n)
    order = rng.permutation(n)
    return joined(f"planted-{n}", n, (order[u], order[(u + gap + 1) % n]))


def cubic(n: int, seed: int) -> Graph:
    """A uniformly random simple cubic graph."""
    require(n >= 4 and n % 2 == 0, "a cubic graph needs an even number of vertices from 4")
    check_size(n, 3 * n // 2)
    rng = seeded(seed)
    while True:  # about one random pairing of half-edges in 7 has no loop and no repeat, whatever n is
        u, v = rng.permutation(3 * n).reshape(2, -1) // 3
        if (u != v).all() and (graph := joined(f"cubic-{n}", n, (u, v))).m == len(u):
            return graph

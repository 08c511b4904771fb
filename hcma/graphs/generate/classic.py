"""The classic test graphs: named families, and random graphs with no geometry."""

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.generate.building import graph_of, require, ring, seeded
from hcma.runtime.limits import check_size


def petersen(n: int, k: int) -> Graph:
    """Return the generalized Petersen graph GP(n, k). GP(n, 2) has no Hamiltonian cycle if n = 5 mod 6.

    It has an outer cycle of n vertices, and a spoke from each to an inner vertex. Each inner vertex is joined
    to the one k places further on.
    """
    require(k >= 1 and 2 * k < n, "a generalized Petersen graph needs 1 <= k < n / 2")
    check_size(2 * n, 3 * n)
    outer = np.arange(n)
    inner = n + outer
    spokes = (outer, inner)
    inner_edges = (inner, np.roll(inner, -k))
    return graph_of(f"gp-{n}-{k}", 2 * n, ring(outer), spokes, inner_edges)


def flower(n: int) -> Graph:
    """Return Isaacs' flower snark, which has no Hamiltonian cycle, plus one edge that gives it some.

    The snark has n stars with three leaves each. One cycle passes through all first leaves, and another
    through all second leaves and then all third ones. The extra edge joins two leaves of the first star.
    """
    require(n >= 5 and n % 2 == 1, "a flower snark needs an odd n from 5")
    check_size(4 * n, 6 * n + 1)
    centres = np.arange(n)
    leaves = np.arange(n, 4 * n).reshape(3, n)
    stars = (centres, leaves)
    short_cycle = ring(leaves[0])
    long_cycle = ring(leaves[1:].ravel())
    extra_edge = (leaves[0, :1], leaves[1, :1])
    return graph_of(f"flower-{n}", 4 * n, stars, short_cycle, long_cycle, extra_edge)


def sheehan(n: int) -> Graph:
    """Return Sheehan's graph. No graph with just one Hamiltonian cycle has more than its n^2 // 4 + 1 edges.

    It is the cycle 0, 1, ..., n - 1, with a chord from each odd vertex to every later vertex. Vertex 0 has
    only two edges, so a cycle uses both. Vertex 2 has only two as well, which leaves vertex 1 no room for a
    chord. Then only two edges of vertex 4 are left to use, and so on.
    """
    require(n >= 3, "a Sheehan graph needs at least 3 vertices")
    check_size(n, n * n // 4 + 1)
    chords = [(np.array([odd]), np.arange(odd + 2, n)) for odd in range(1, n - 2, 2)]
    return graph_of(f"sheehan-{n}", n, ring(np.arange(n)), *chords)


def knight(rows: int, columns: int) -> Graph:
    """Return the graph of a knight's moves on a board whose squares are numbered row by row."""
    require(min(rows, columns) >= 1, "a board needs at least one row and one column")
    n = rows * columns
    check_size(n, 4 * n)
    row, column = np.divmod(np.arange(n), columns)

    moves = []
    for down, right in [(1, 2), (1, -2), (2, 1), (2, -1)]:
        new_column = column + right
        stays_on_board = (row + down < rows) & (new_column >= 0) & (new_column < columns)
        origins = np.flatnonzero(stays_on_board)
        moves.append((origins, origins + down * columns + right))
    return graph_of(f"knight-{rows}x{columns}", n, *moves)


def planted(n: int, edges: int, seed: int) -> Graph:
    """Return a cycle through the vertices in random order, with random chords up to `edges` edges in all."""
    pairs = n * (n - 1) // 2
    require(3 <= n <= edges <= pairs, "a planted cycle needs 3 <= n <= edges <= n (n - 1) / 2")
    check_size(n, edges)
    rng = seeded(seed)

    # Pair number p joins position p mod n on the cycle to the position p // n + 1 steps further on. So the
    # first n pairs are the cycle, and the others are its chords.
    chords = n + rng.choice(pairs - n, edges - n, replace=False)
    chosen = np.concatenate([np.arange(n), chords])
    skipped, position = np.divmod(chosen, n)
    other_position = (position + skipped + 1) % n

    order = rng.permutation(n)
    return graph_of(f"planted-{n}", n, (order[position], order[other_position]))


def cubic(n: int, seed: int) -> Graph:
    """Return a uniformly random simple cubic graph, by the pairing model of Bollobás.

    Each vertex gets three half-edges, which are paired at random until no pair is a loop or repeats an edge.
    For a large n, about one try in 7 succeeds.
    """
    require(n >= 4 and n % 2 == 0, "a cubic graph needs an even number of vertices from 4")
    edges = 3 * n // 2
    check_size(n, edges)
    rng = seeded(seed)
    while True:
        paired_half_edges = rng.permutation(3 * n).reshape(2, edges)
        u, v = paired_half_edges // 3
        if (u == v).any():
            continue
        graph = graph_of(f"cubic-{n}", n, (u, v))
        if graph.m == edges:  # A repeated edge would have been dropped.
            return graph

"""Graphs whose edges are short: lattices, and points joined to their nearest."""

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.generate.building import joined, require, seeded
from hcma.runtime.limits import check_size


def honeycomb_torus(rows: int, columns: int) -> Graph:
    """A wall of hexagonal bricks that closes in both directions: cubic, on rows x columns vertices."""
    require(
        min(rows, columns) >= 4 and rows % 2 == columns % 2 == 0, "a honeycomb torus needs even sides from 4"
    )
    check_size(n := rows * columns, 3 * n // 2)
    row, column = np.divmod(cell := np.arange(n), columns)
    upper = cell[(row + column) % 2 == 0]
    along = (cell, row * columns + (column + 1) % columns)
    return joined(f"honeycomb-torus-{rows}x{columns}", n, along, (upper, (upper + columns) % n))


def planted_grid(side: int, percent: int, seed: int) -> Graph:
    """A random tour of a square grid, and each of the grid's other edges with the given chance."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import minimum_spanning_tree

    require(side >= 2 and side % 2 == 0, "a square grid with a tour needs an even side from 2")
    require(0 <= percent <= 100, "the percentage must be from 0 to 100")
    check_size(side * side, 2 * side * (side - 1))
    rng, half = seeded(seed), side // 2
    # The tour is the outline of a random spanning tree of the 2 x 2 blocks.
    block = np.arange(half * half).reshape(half, half)
    first = np.concatenate([block[:, :-1], block[:-1]], axis=None)
    second = np.concatenate([block[:, 1:], block[1:]], axis=None)
    weighted = coo_matrix((1 + rng.random(len(first)), (first, second)), shape=(block.size, block.size))
    tree = minimum_spanning_tree(weighted).tocoo()
    row, column = (2 * index for index in np.divmod(np.minimum(tree.row, tree.col), half))
    sideways = abs(tree.row - tree.col) == 1
    # Whether the tour goes right, and down, from a cell. At first each block is a cycle of its own.
    right, down = np.zeros((2, side, side), np.bool_)
    right[:, ::2] = down[::2] = True
    for along, across, r, c in [
        (right, down, row[sideways], column[sideways]),
        (down.T, right.T, column[~sideways], row[~sideways]),
    ]:
        along[r, c + 1] = along[r + 1, c + 1] = True
        across[r, c + 1] = across[r, c + 2] = False
    right[:, :-1] |= rng.random((side, side - 1)) < percent / 100
    down[:-1] |= rng.random((side - 1, side)) < percent / 100
    west, north = np.flatnonzero(right), np.flatnonzero(down)
    return joined(f"planted-grid-{side}-{percent}", side * side, (west, west + 1), (north, north + side))


def nearest_neighbours(n: int, k: int, seed: int) -> Graph:
    """Random points of a square, each joined to the k nearest."""
    from scipy.spatial import KDTree

    require(1 <= k < n, "nearest neighbours need 1 <= k < n")
    check_size(n, n * k)
    places = seeded(seed).random((n, 2))
    _, nearest = KDTree(places).query(places, k + 1)
    return joined(f"nearest-neighbours-{n}-{k}", n, (nearest[:, :1], nearest[:, 1:]))

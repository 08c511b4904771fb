"""Graphs whose edges are short: lattices, and points that are joined to their nearest neighbours."""

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.generate.building import graph_of, require, ring, seeded
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.limits import check_size


def honeycomb_torus(rows: int, columns: int) -> Graph:
    """Return a hexagonal lattice that closes in both directions, on rows x columns vertices.

    It is laid out as a brick wall. Each row is a cycle, and every second vertex is joined to the one below.
    """
    has_even_sides = rows % 2 == 0 and columns % 2 == 0
    require(min(rows, columns) >= 4 and has_even_sides, "a honeycomb torus needs even sides from 4")
    n = rows * columns
    check_size(n, 3 * n // 2)

    vertices = np.arange(n)
    row, column = np.divmod(vertices, columns)
    upper_ends = vertices[(row + column) % 2 == 0]
    vertical = (upper_ends, (upper_ends + columns) % n)
    horizontal = ring(vertices.reshape(rows, columns))
    return graph_of(f"honeycomb-torus-{rows}x{columns}", n, horizontal, vertical)


def planted_grid(side: int, percent: int, seed: int) -> Graph:
    """Return a random tour of a square grid, with each other edge of the grid added at the given chance."""
    require(side >= 2 and side % 2 == 0, "a square grid with a tour needs an even side from 2")
    require(0 <= percent <= 100, "the percentage must be from 0 to 100")
    check_size(side * side, 2 * side * (side - 1))
    rng = seeded(seed)

    goes_right, goes_down = _random_grid_tour(side, rng)
    chance = percent / 100
    goes_right[:, :-1] |= rng.random((side, side - 1)) < chance
    goes_down[:-1] |= rng.random((side - 1, side)) < chance

    left_ends = np.flatnonzero(goes_right)
    upper_ends = np.flatnonzero(goes_down)
    horizontal = (left_ends, left_ends + 1)
    vertical = (upper_ends, upper_ends + side)
    return graph_of(f"planted-grid-{side}-{percent}", side * side, horizontal, vertical)


def _random_grid_tour(side: int, rng: np.random.Generator) -> tuple[Bools, Bools]:
    """Return two side x side arrays, which say whether a tour has an edge right, and down, from each cell.

    The grid is cut into blocks of 2 x 2 cells, each of which is at first a cycle of its own. The cycles are
    then merged along the edges of a random spanning tree of the blocks.
    """
    goes_right = np.zeros((side, side), np.bool_)
    goes_down = np.zeros((side, side), np.bool_)
    goes_right[:, ::2] = True
    goes_down[::2] = True

    blocks_in_row = side // 2
    block, next_block = _random_grid_tree(blocks_in_row, rng)
    top = 2 * (block // blocks_in_row)
    left = 2 * (block % blocks_in_row)

    is_sideways = next_block - block == 1
    _merge_rightwards(goes_right, goes_down, top[is_sideways], left[is_sideways])
    # To merge downwards is to merge rightwards in the transposed grid.
    _merge_rightwards(goes_down.T, goes_right.T, left[~is_sideways], top[~is_sideways])
    return goes_right, goes_down


def _random_grid_tree(side: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Return the smaller and the larger ends of a square grid's minimum spanning tree for random weights."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import minimum_spanning_tree

    cells = np.arange(side * side).reshape(side, side)
    smaller_ends = np.concatenate([cells[:, :-1], cells[:-1]], axis=None)
    larger_ends = np.concatenate([cells[:, 1:], cells[1:]], axis=None)
    weights = 1 + rng.random(len(smaller_ends))  # SciPy would take a weight of 0 for a missing edge.
    grid = coo_matrix((weights, (smaller_ends, larger_ends)), shape=(cells.size, cells.size))
    tree = minimum_spanning_tree(grid).tocoo()
    return np.minimum(tree.row, tree.col), np.maximum(tree.row, tree.col)


def _merge_rightwards(goes_right: Bools, goes_down: Bools, top: Ints, left: Ints) -> None:
    """Merge the cycle of each block, given by its top left cell, with that of the block to its right.

    The two vertical edges that face each other are replaced by two horizontal edges between the blocks.
    """
    goes_down[top, left + 1] = False
    goes_down[top, left + 2] = False
    goes_right[top, left + 1] = True
    goes_right[top + 1, left + 1] = True


def nearest_neighbours(n: int, k: int, seed: int) -> Graph:
    """Return n random points of a square, each joined to the k nearest."""
    from scipy.spatial import KDTree

    require(1 <= k < n, "nearest neighbours need 1 <= k < n")
    check_size(n, n * k)
    points = seeded(seed).random((n, 2))
    _, nearest = KDTree(points).query(points, k + 1)  # Each point comes first in its own row.
    return graph_of(f"nearest-neighbours-{n}-{k}", n, (nearest[:, :1], nearest[:, 1:]))

"""A sparser graph in which to look for a cycle first, when some vertices have very many edges.

A *hub* is a vertex of far higher degree than its neighbours. It sits in most bags of a decomposition and
multiplies the size of their tables, although a cycle uses only two of its edges. Those two are likely to be
among the edges that lead somewhere new. So the edge from a hub to a neighbour v is left out if the hub
*dominates* v, which means that it is adjacent to all of v's other neighbours.

This is a guess. A cycle of the sparser graph is a cycle of the piece, but its absence proves nothing.
"""

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees, find_edges

_HUB_RATIO = 3  # a hub has at least so many times the degree of the neighbour
_MOST_DEGREE = 16  # only neighbours up to this degree are examined, which keeps the work linear
_LEAST_SHARE = 0.1  # of the edges must go, or the sparser graph is not worth a try


def without_dominated_edges(piece: Graph) -> Graph | None:
    """Return the piece without its hubs' edges to vertices that they dominate.

    Returns None if few edges would go, or if some vertex would be left with fewer than two.
    """
    degree = degrees(piece)
    if degree.max() == piece.n - 1:  # such a vertex dominates all others, as the one added for a path does
        return None
    one, other = piece.edges.T
    neighbours = np.where(degree[one] < degree[other], one, other)
    hubs = one + other - neighbours
    is_hub_edge = (degree[hubs] >= _HUB_RATIO * degree[neighbours]) & (degree[neighbours] <= _MOST_DEGREE)
    rows = np.flatnonzero(is_hub_edge & ~piece.forced)

    # Round k keeps the rows whose hub is the other end's k-th neighbour, or is adjacent to that neighbour.
    start, adjacent, _ = adjacency(piece)
    for k in range(_MOST_DEGREE):
        if len(rows) < max(1, _LEAST_SHARE * piece.m):
            return None
        v = neighbours[rows]
        w = adjacent[start[v] + k % degree[v]]
        rows = rows[(w == hubs[rows]) | (find_edges(piece, w, hubs[rows]) >= 0)]

    kept = np.delete(piece.edges, rows, axis=0)
    if np.bincount(kept.ravel(), minlength=piece.n).min() < 2:
        return None
    return Graph.from_edges(piece.n, kept, forced=piece.edges[piece.forced])

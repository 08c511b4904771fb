"""Tells whether a piece is a directed graph in undirected form.

If a piece is bipartite and its forced edges are a perfect matching, then a cycle crosses every forced edge
from the same side to the other. The ends on the first side are *entries*, and the others are *exits*. Each
forced edge then acts as a vertex of a directed graph, and each free edge as an arc from an exit to an entry.
"""

from hcma.core.graph import Graph, forced_degrees
from hcma.engines.structure.palm import palm_tree
from hcma.runtime.arrays import Bools


def exits(piece: Graph) -> Bools | None:
    """A mask of the vertices that are exits, or None if the piece is not a directed graph in this form."""
    forced_degree = forced_degrees(piece)
    if (forced_degree != 1).any():
        return None

    is_exit: Bools = palm_tree(piece).depth % 2 == 1
    u, v = piece.edges.T
    is_bipartite = (is_exit[u] != is_exit[v]).all()
    return is_exit if is_bipartite else None

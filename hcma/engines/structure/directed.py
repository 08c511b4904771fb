"""Recognising a piece as a directed problem.

If a piece is bipartite and its forced edges are a perfect matching, a cycle crosses every forced edge from
the same side to the other. Each forced edge is then one vertex of a directed graph, and each free edge an
arc from an exit to an entry.
"""

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.structure.palm import palm_tree
from hcma.runtime.arrays import Bools


def exits(piece: Graph) -> Bools | None:
    """Which vertices are exits, or None if the piece is not a directed problem."""
    if (np.bincount(piece.edges[piece.forced].ravel(), minlength=piece.n) != 1).any():
        return None
    odd: Bools = palm_tree(piece).depth % 2 == 1
    return odd if (odd[piece.edges[:, 0]] != odd[piece.edges[:, 1]]).all() else None

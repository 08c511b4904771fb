"""Keeps from LKH the pieces on which it would abort or never end.

Such a piece has a vertex with too few edges, is disconnected, or has forced edges that allow no tour or only
one. Most of them plainly have no cycle. The answer is still "unknown", because a heuristic never refutes.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hcma.core.graph import Graph, degrees
from hcma.core.protocol import Answer, found, undecided
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.propagate import propagate
from hcma.engines.reduce.reduction import Reduction


def screen(piece: Graph, engine: str) -> Answer | None:
    """The answer for a piece that leaves nothing to search, and otherwise None.

    If the forced edges alone lead to a cycle, it is credited to `engine`.
    """
    if degrees(piece).min() < 2:
        return undecided("no search was made, since a vertex has fewer than two edges")

    left_to_search = piece
    if piece.forced.any():
        try:
            taken, rest = propagate(Piece.whole(piece))
        except NoCycle as obstacle:
            return undecided(f"no search was made, since {obstacle}")
        if rest is None:
            cycle = Reduction(piece, [taken], pieces=[]).lift([])
            return found(engine, cycle, "forced edges")
        left_to_search = rest.graph

    if not _is_connected(left_to_search):
        return undecided("no search was made, since the graph is disconnected")
    return None


def _is_connected(graph: Graph) -> bool:
    u, v = graph.edges.T.astype(np.int32)
    matrix = coo_array((np.ones(graph.m), (u, v)), shape=(graph.n, graph.n))
    component_count, _ = connected_components(matrix.tocsr(), directed=False)
    return bool(component_count == 1)

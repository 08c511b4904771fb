"""Pieces that must not reach LKH, which aborts or loops on them. A heuristic never refutes."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hcma.core.graph import Graph, degrees
from hcma.core.protocol import Answer, found, undecided
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.propagate import propagate
from hcma.engines.reduce.reduction import Reduction


def screen(piece: Graph, engine: str) -> Answer | None:
    """An answer for a piece that leaves nothing to search, else None. It follows given forced edges."""
    if degrees(piece).min() < 2:
        return undecided("no search was made, since a vertex has fewer than two edges")
    left = piece
    if piece.forced.any():
        try:
            taken, rest = propagate(Piece.whole(piece))
        except NoCycle as obstacle:
            return undecided(f"no search was made, since {obstacle}")
        if rest is None:
            return found(engine, Reduction(piece, [taken], []).lift([]), "forced edges")
        left = rest.graph
    matrix = coo_array((np.ones(left.m), tuple(left.edges.T.astype(np.int32))), shape=(left.n, left.n))
    if connected_components(matrix.tocsr(), directed=False)[0] > 1:
        return undecided("no search was made, since the graph is disconnected")
    return None

"""Rankin's argument, for digraphs with two arcs into and two out of each vertex.

The arcs fall into alternating cycles: forwards along one, backwards along the next. A cover by cycles takes
the forward or the backward arcs of each. Changing over in one that has 2k arcs multiplies the cover, as a
permutation, by a k-cycle. If every k is odd, all covers have the same sign, and so the same parity of cycles.
"""

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.obstacles.parts import parts
from hcma.engines.obstacles.witness import counted
from hcma.engines.structure.directed import exits
from hcma.runtime.arrays import Ints, stable_order


def parity(piece: Graph, context: Context) -> Answer:
    if (degrees(piece) != 3).any() or (is_exit := exits(piece)) is None:
        return undecided("it is not a digraph with two arcs in and out of each vertex")
    context.deadline.check()
    arcs = piece.edges[~piece.forced]
    sizes = np.bincount(parts(piece.n, arcs))
    sizes = sizes[sizes > 0]
    if (sizes % 4 == 0).any():
        return undecided("its cycle covers come in both parities")
    context.deadline.check()
    # Two steps along an alternating cycle lead to an arc that points the same way.
    ordered = np.where(is_exit[arcs[:, :1]], arcs, arcs[:, ::-1])
    at_tail, at_head = (_other_arc(ordered[:, end]) for end in range(2))
    side = parts(len(arcs), np.column_stack([np.arange(len(arcs)), at_head[at_tail]]))
    cover = ordered[side < side[at_tail]]
    context.deadline.check()
    cycles = len(np.unique(parts(piece.n, np.concatenate([cover, piece.edges[piece.forced]]))))
    if cycles % 2:
        return undecided("its cycle covers have an odd number of cycles")
    lengths = ", ".join(map(str, np.unique(sizes).tolist()))
    reason = (
        "by Rankin's argument every cover by cycles has an even number of them: each vertex has two arcs in "
        f"and two out, they form {counted(len(sizes), 'alternating cycle')} of twice an odd length "
        f"({lengths}), and one cover has {cycles:,} cycles"
    )
    return refuted("parity", reason, {"step": "parity", "cover": cover.tolist()})


def _other_arc(ends: Ints) -> Ints:
    """For each arc, the other one with the same end."""
    order = stable_order(ends)
    other = np.empty_like(order)
    other[order] = order.reshape(-1, 2)[:, ::-1].ravel()
    return other

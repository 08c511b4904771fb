"""Tests Rankin's argument (1948) on a digraph with two arcs into and two arcs out of each vertex.

The arcs of such a digraph form *alternating cycles*, which go forwards along one arc and backwards along the
next. A *cover* of the vertices by disjoint cycles takes every second arc of each alternating cycle. If each
alternating cycle has twice an odd number of arcs, then the numbers of cycles of all covers have the same
parity; `hcma/check/steps/parity.py` has the proof. So one cover is built. If its number of cycles is even,
then no cover is a single cycle.

The digraph arrives as an undirected piece, in which each vertex is a forced edge from an entry to an exit.
"""

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.obstacles.parts import parts
from hcma.engines.structure.directed import exits
from hcma.runtime.arrays import Bools, Ints, stable_order
from hcma.runtime.messages import counted


def parity(piece: Graph, context: Context) -> Answer:
    """Refute a piece all of whose covers have an even number of cycles, or give up."""
    is_exit = exits(piece) if (degrees(piece) == 3).all() else None
    if is_exit is None:
        return undecided("it is not a digraph with two arcs in and out of each vertex")

    context.deadline.check()
    free_edges = piece.edges[~piece.forced]
    alternating_lengths = np.bincount(parts(piece.n, free_edges))
    alternating_lengths = alternating_lengths[alternating_lengths > 0]
    if (alternating_lengths % 4 == 0).any():
        return undecided("its cycle covers come in both parities")

    context.deadline.check()
    cover = _one_cover(free_edges, is_exit)

    context.deadline.check()
    edges_of_cycles = np.concatenate([cover, piece.edges[piece.forced]])
    cycles = len(np.unique(parts(piece.n, edges_of_cycles)))
    if cycles % 2 == 1:
        return undecided("its cycle covers have an odd number of cycles")

    how_many = counted(len(alternating_lengths), "alternating cycle")
    lengths = ", ".join(map(str, np.unique(alternating_lengths).tolist()))
    reason = (
        "by Rankin's argument every cover by cycles has an even number of them: each vertex has two arcs in "
        f"and two out, they form {how_many} of twice an odd length ({lengths}), "
        f"and one cover has {cycles:,} cycles"
    )
    return refuted("parity", reason, {"step": "parity", "cover": cover.tolist()})


def _one_cover(free_edges: Ints, is_exit: Bools) -> Ints:
    """Return every second arc of each alternating cycle, as rows of a tail and a head."""
    arcs = np.where(is_exit[free_edges[:, :1]], free_edges, free_edges[:, ::-1])
    with_same_tail = _other_arc(arcs[:, 0])
    with_same_head = _other_arc(arcs[:, 1])

    # Arcs that are two steps apart on an alternating cycle belong to the same half of it.
    two_steps_on = with_same_head[with_same_tail]
    half = parts(len(arcs), np.column_stack([np.arange(len(arcs)), two_steps_on]))
    other_half = half[with_same_tail]
    cover: Ints = arcs[half < other_half]
    return cover


def _other_arc(ends: Ints) -> Ints:
    """Given one end of each arc, return for each arc the only other one with that end."""
    first, second = stable_order(ends).reshape(-1, 2).T
    other = np.empty(len(ends), first.dtype)
    other[first] = second
    other[second] = first
    return other

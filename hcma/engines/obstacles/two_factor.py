"""Tests whether the graph has a 2-factor, which is a set of edges with exactly two at each vertex.

A Hamiltonian cycle is a 2-factor. `matching.py` searches for one that includes the forced edges. If there is
none, it returns the two sets of Tutte's f-factor theorem (1952): the *needy* vertices, which cannot get as
many edges as they need, and the *supply*, which has too few to give. This module puts that count into words.
`hcma/check/steps/two_factor.py` states and proves it.
"""

import math

import numpy as np

from hcma.core.graph import Graph, forced_degrees
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.obstacles.matching import barrier
from hcma.engines.obstacles.memory_check import fits_in_memory
from hcma.engines.obstacles.parts import parts
from hcma.engines.obstacles.witness import Obstacle, named
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import EngineError
from hcma.runtime.messages import counted

_BYTES_PER_VERTEX_OR_EDGE = 128


def two_factor(piece: Graph, context: Context) -> Answer:
    """Refute a piece that has no 2-factor, or give up."""
    if not fits_in_memory((piece.n + piece.m) * _BYTES_PER_VERTEX_OR_EDGE, context):
        return undecided("the test for a 2-factor needs more memory")
    found = no_two_factor(piece, context.deadline)
    if found is None:
        return undecided("there is a 2-factor")
    return refuted("two-factor", found.reason, found.proof)


def no_two_factor(graph: Graph, deadline: Deadline | None = None) -> Obstacle | None:
    """Return the obstacle. The test is exact, so None means that some 2-factor includes all forced edges."""
    forced_degree = forced_degrees(graph)
    if forced_degree.max() > 2:
        v = int(forced_degree.argmax())
        reason = f"vertex {graph.labels[v]!r} has {forced_degree[v]} forced edges, and a cycle takes 2"
        return Obstacle(reason, {"step": "two_factor", "needy": [], "supply": [v]})

    need = 2 - forced_degree
    sets = barrier(graph, need, deadline or Deadline(math.inf))
    if sets is None:
        return None
    is_needy, is_supply = sets
    return _explained(graph, need, is_needy, is_supply)


def _explained(graph: Graph, need: Ints, is_needy: Bools, is_supply: Bools) -> Obstacle:
    """Make Tutte's count for the two sets. `need[v]` is the number of free edges that v must get."""
    free_edges = graph.edges[~graph.forced]
    opposite_needy_ends = free_edges[:, ::-1][is_needy[free_edges]]
    needy_neighbours = np.bincount(opposite_needy_ends, minlength=graph.n)

    is_other = ~(is_needy | is_supply)
    part = parts(graph.n, free_edges[is_other[free_edges].all(axis=1)])
    sum_of_part = np.bincount(part[is_other], (need + needy_neighbours)[is_other])
    odd_parts = int((sum_of_part % 2).sum())

    wanted = int(need[is_needy].sum())
    from_supply = int(need[is_supply].sum())
    from_others = int(needy_neighbours[~is_supply].sum())
    if wanted <= from_supply + from_others - odd_parts:
        raise EngineError("the witness against a 2-factor failed its own check; this is a bug in hcma")

    needy = np.flatnonzero(is_needy).tolist()
    supply = np.flatnonzero(is_supply).tolist()
    reason = "there is no 2-factor: "
    if graph.forced.any():
        reason += "forced edges aside, "
    reason += (
        f"the vertices {named(graph, needy)} need {wanted} edge ends, "
        f"but the vertices {named(graph, supply)} can supply only {from_supply}, "
        f"and edges to all other vertices only {from_others}"
    )
    if odd_parts:
        reason += (
            f"; by Tutte's theorem, parity loses one of these in each of {counted(odd_parts, 'part')} "
            "that the two sets leave"
        )
    return Obstacle(reason, {"step": "two_factor", "needy": needy, "supply": supply})

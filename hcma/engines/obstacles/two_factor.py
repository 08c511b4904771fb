"""A cycle is a 2-factor, and by Tutte's theorem a graph without one has two sets that show it.

The needy vertices take their edges from the supply, from each other, or from the parts that both sets leave.
A part's edges out add up to an even number. So if its edges to the needy do not, either one of those goes
unused, or the part uses up some of the supply.
"""

import math

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.obstacles.matching import barrier
from hcma.engines.obstacles.parts import parts
from hcma.engines.obstacles.room import fits
from hcma.engines.obstacles.witness import Obstacle, counted, named
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import EngineError

_BYTES_PER_NODE = 64


def two_factor(piece: Graph, context: Context) -> Answer:
    if not fits(2 * (piece.n + piece.m) * _BYTES_PER_NODE, context):
        return undecided("the test for a 2-factor needs more memory")
    seen = no_two_factor(piece, context.deadline)
    return refuted("two-factor", *seen) if seen else undecided("there is a 2-factor")


def no_two_factor(graph: Graph, deadline: Deadline | None = None) -> Obstacle | None:
    """Exact: None means that a 2-factor holds all the forced edges."""
    need = 2 - np.bincount(graph.edges[graph.forced].ravel(), minlength=graph.n)
    if need.min() < 0:
        v = int(need.argmin())
        reason = f"vertex {graph.labels[v]!r} has {2 - need[v]} forced edges, and a cycle takes 2"
        return Obstacle(reason, {"step": "two_factor", "needy": [], "supply": [v]})
    sets = barrier(graph, need, deadline or Deadline(math.inf))
    return sets and _explained(graph, need, *sets)


def _explained(graph: Graph, need: Ints, needy: Bools, supply: Bools) -> Obstacle:
    free = graph.edges[~graph.forced]
    rest = ~(needy | supply)
    part = parts(graph.n, free[rest[free].all(axis=1)])
    reached = free[:, ::-1][needy[free]]  # the far end of each edge at a needy vertex
    ends = np.bincount(reached, minlength=graph.n)
    odd = int((np.bincount(part[rest], (need + ends)[rest]) % 2).sum())
    wanted, supplied, others = int(need[needy].sum()), int(need[supply].sum()), int(ends[~supply].sum())
    if wanted <= supplied + others - odd:
        raise EngineError("the witness against a 2-factor failed its own check; this is a bug in hcma")
    short, full = np.flatnonzero(needy).tolist(), np.flatnonzero(supply).tolist()
    reason = (
        f"there is no 2-factor: {'forced edges aside, ' * bool(graph.forced.any())}the vertices "
        f"{named(graph, short)} need {wanted} edge ends, but the vertices {named(graph, full)} "
        f"can supply only {supplied}, and edges to all other vertices only {others}"
    )
    if odd:
        reason += (
            f"; by Tutte's theorem, parity loses one of these in each of {counted(odd, 'part')} "
            "that the two sets leave"
        )
    return Obstacle(reason, {"step": "two_factor", "needy": short, "supply": full})

"""Which edges stay active: those of the leader's tour, and shortest paths around its conflicting edges."""

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.memetic.distances import shortest_path
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_below


def sparsify(graph: Graph, tour: Ints, repairs: int, random: Array, deadline: Deadline) -> Bools:
    """The tour's own edges, and a shortest path for `repairs` of its conflicting edges."""
    rows = tour_edges(graph, tour)
    active = np.zeros(graph.m, np.bool_)
    active[rows[rows >= 0]] = True
    conflicts = np.flatnonzero(rows < 0).tolist()
    chosen = [conflicts.pop(random_below(random, len(conflicts))) for _ in conflicts[:repairs]]
    return _with_paths(graph, active, tour, chosen, random, deadline)


def augment(graph: Graph, active: Bools, tour: Ints, random: Array, deadline: Deadline) -> Bools:
    """`active`, and a shortest path for each step of the tour that is not an active edge."""
    rows = tour_edges(graph, tour)
    steps = np.flatnonzero((rows < 0) | ~active[rows]).tolist()
    return _with_paths(graph, active.copy(), tour, steps, random, deadline)


def _with_paths(
    graph: Graph, active: Bools, tour: Ints, steps: list[int], random: Array, deadline: Deadline
) -> Bools:
    for step in steps:
        deadline.check()
        active[shortest_path(graph, int(tour[step]), int(tour[(step + 1) % graph.n]), random)] = True
    return active

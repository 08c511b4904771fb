"""Finds an order of the vertices that keeps the DP's tables small, from the graph's structure alone.

The DP takes the remaining edges of each vertex in turn, and that vertex is then *done*. A frontier vertex can
be in a few states, whose number depends on how many of its neighbours are done. The logarithm of that number
is the vertex's *load*, so the sum of the loads estimates the logarithm of a table's size.

Sweeps across the graph give the first orders, and simulated annealing improves the best of them.
"""

import math
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees, forced_degrees
from hcma.problems.counting.sweeps import sweeps
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import inner_kernel, kernel, random_below

# A vertex of a higher degree than this is given no load, since keeping track of it would be slow.
_MAX_TRACKED_DEGREE = 64

# A move of the annealing shifts one vertex by up to this many places.
_MAX_SHIFT = 16

# The annealing cools in stages, each of about this many looks at an edge, with a stopping point in between.
_WORK_PER_STAGE = 4_000_000
_MIN_STAGES = 8
_FIRST_TEMPERATURE = 1.0
_LAST_TEMPERATURE = 0.05


class Loads(NamedTuple):
    """The load of each vertex, for each set of its neighbours that may be done.

    `start` and `neighbour` are the piece's `Adjacency`. The load of vertex v is `load[base[v] + k]`, where k
    sums `weight[i]` over the entries i of v's neighbours that are done. An unforced edge has the weight 1,
    and a forced edge 1 more than all the vertex's unforced edges together, so k tells how many of each.
    """

    start: Ints
    neighbour: Ints
    weight: Ints
    base: Ints
    load: Array


class RatedOrder(NamedTuple):
    """An order, with the logarithm of the estimated number of states in all its tables."""

    log_states: float
    vertices: Ints


def loads_of(piece: Graph) -> Loads:
    """Tabulate the loads of a piece that has at most one forced edge at a vertex."""
    start, neighbour, edge = adjacency(piece)
    degree = degrees(piece)
    forced = forced_degrees(piece)
    unforced = degree - forced
    weight = np.where(piece.forced[edge], np.repeat(unforced + 1, degree), 1)

    # The following arrays have an entry for each entry of `load`.
    base = 2 * (start + np.arange(piece.n + 1))
    vertex = np.repeat(np.arange(piece.n), np.diff(base))
    forced_done, unforced_done = np.divmod(np.arange(base[-1]) - base[vertex], unforced[vertex] + 1)
    unforced_to_come = unforced[vertex] - unforced_done

    # A state says how many of its unforced edges the vertex has taken so far. The end of a path counts twice,
    # as it does on a planar frontier, where it either opens or closes a bracket.
    states = np.zeros(len(vertex))
    for taken in range(3):
        still_needed = 2 - forced[vertex] - taken
        is_possible = (taken <= unforced_done) & (still_needed >= 0) & (still_needed <= unforced_to_come)
        is_path_end = taken + forced_done == 1
        states[is_possible] += np.where(is_path_end[is_possible], 2, 1)

    load = np.log(np.maximum(states, 1))
    load[degree[vertex] > _MAX_TRACKED_DEGREE] = 0
    return Loads(start, neighbour, weight, base, load)


def best_sweep(piece: Graph, loads: Loads, deadline: Deadline) -> RatedOrder:
    best = RatedOrder(math.inf, np.arange(piece.n))
    for vertices in sweeps(piece):
        deadline.check()
        best = _better_of(best, loads, vertices)
    return best


def annealed(loads: Loads, order: RatedOrder, work: float, random: Array, deadline: Deadline) -> RatedOrder:
    """Return the best order that annealing meets in about `work` looks at an edge."""
    tracked_degrees = np.minimum(np.diff(loads.start), _MAX_TRACKED_DEGREE)
    work_per_move = _MAX_SHIFT // 2 * int((tracked_degrees**2).mean())
    stages = max(_MIN_STAGES, int(work / _WORK_PER_STAGE))
    moves_per_stage = int(work / stages / work_per_move)

    best = order
    vertices = order.vertices.copy()
    for temperature in np.geomspace(_FIRST_TEMPERATURE, _LAST_TEMPERATURE, stages):
        deadline.check()
        _anneal(loads, vertices, moves_per_stage, temperature, random)
        best = _better_of(best, loads, vertices.copy())
    return best


def _better_of(best: RatedOrder, loads: Loads, vertices: Ints) -> RatedOrder:
    """Rate an order, and return it if it is better than the best so far."""
    profile = _anneal(loads, vertices, 0, 0.0, np.zeros(1, np.uint64))  # With no moves, it only measures.
    log_states = float(np.logaddexp.reduce(profile))
    return RatedOrder(log_states, vertices) if log_states < best.log_states else best


@kernel
def _anneal(loads: Loads, order: Ints, moves: int, temperature: float, random: Array) -> Array:
    """Try to shift single vertices within `order`. Returns the total load after each number of vertices."""
    n = len(order)
    place = np.empty(n, np.int64)
    for i in range(n):
        place[order[i]] = i

    profile = np.zeros(n + 1)
    peak = 1.0
    for i in range(n):
        profile[i + 1] = profile[i] + _rise_in_load(loads, place, order[i], i)
        peak = max(peak, profile[i + 1])

    new_profile = np.zeros(n + 1)
    for _ in range(moves):
        old = random_below(random, n)
        shift = random_below(random, 2 * _MAX_SHIFT + 1) - _MAX_SHIFT
        new = min(max(old + shift, 0), n - 1)
        vertex = order[old]
        direction = 1 if new > old else -1

        # Between the two places, each prefix of the new order is an old one with or without the vertex.
        first = min(old, new) + 1
        last = max(old, new)
        change = 0.0
        for i in range(first, last + 1):
            rise = _rise_in_load(loads, place, vertex, i + direction)
            new_profile[i] = profile[i + direction] - direction * rise

            # The true cost is exponential in the load. Cubes make the slopes around a peak matter too.
            change += new_profile[i] ** 3 - profile[i] ** 3

        # This is Metropolis's rule, scaled by the slope of the cube at the peak.
        uniform = (random_below(random, 2**30) + 1) / 2**30
        if change <= -3 * peak**2 * temperature * np.log(uniform):
            for i in range(first, last + 1):
                profile[i] = new_profile[i]
            for i in range(old, new, direction):
                order[i] = order[i + direction]
                place[order[i]] = i
            order[new] = vertex
            place[vertex] = new

    return profile


@inner_kernel
def _rise_in_load(loads: Loads, place: Ints, vertex: int, done: int) -> float:
    """Return how the total load changes if a vertex is done after the others in the first `done` places."""
    start, neighbour, weight, base, load = loads
    own_entry = base[vertex]
    rise = 0.0

    for i in range(start[vertex], start[vertex + 1]):
        other = neighbour[i]
        if place[other] < done:
            own_entry += weight[i]
            continue
        if start[other + 1] - start[other] > _MAX_TRACKED_DEGREE:
            continue

        # This neighbour is on the frontier afterwards, with one more edge done than before.
        entry = base[other]
        added_weight = 0
        for j in range(start[other], start[other + 1]):
            if neighbour[j] == vertex:
                added_weight = weight[j]
            elif place[neighbour[j]] < done:
                entry += weight[j]
        rise += load[entry + added_weight] - load[entry]

    return float(rise - load[own_entry])  # The vertex itself leaves the frontier.

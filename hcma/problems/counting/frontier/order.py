"""An order of the vertices that keeps the DP's tables small, found from the structure alone.

The DP takes each vertex's remaining edges in turn. The load after some vertices is the logarithm of the
number of states that their neighbours may be in. Sweeps between far-apart vertices give the first orders, and
annealing improves the best.
"""

import math
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.problems.counting.sweeps import sweeps
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, random_below

_CROWD = 64  # a vertex with more neighbours is left out of the load, since following it would be slow
_REACH = 16  # places that a vertex may move at once
_SLICE = 4_000_000  # looks at an edge, between two stopping points
_HOTTEST, _COLDEST = 1.0, 0.05


class Loads(NamedTuple):
    """The piece's `Adjacency`, and what each vertex adds to the load.

    Vertex v adds `load[base[v] + k]`, where k sums `step[i]` over its neighbours i that are done.
    """

    start: Ints
    neighbour: Ints
    step: Ints
    base: Ints
    load: Array


class Order(NamedTuple):
    states: float  # the logarithm of an estimate, summed over all tables
    vertices: Ints


def loads_of(piece: Graph) -> Loads:
    """`piece` has at most one forced edge at a vertex."""
    start, neighbour, edge = adjacency(piece)
    degree, forced = degrees(piece), np.bincount(piece.edges[piece.forced].ravel(), minlength=piece.n)
    free, base = degree - forced, 2 * (start + np.arange(piece.n + 1))
    v = np.repeat(np.arange(piece.n), np.diff(base))
    forced_done, done = np.divmod(np.arange(base[-1]) - base[v], free[v] + 1)
    # The end of a path counts as two states, as it does on a planar frontier: it opens or closes a bracket.
    states = np.zeros(len(v))
    for taken in range(3):
        missing = 2 - forced[v] - taken
        states += ((taken <= done) & (missing >= 0) & (missing <= free[v] - done)) * (
            1 + (taken + forced_done == 1)
        )
    step = np.where(piece.forced[edge], np.repeat(free + 1, degree), 1)
    return Loads(start, neighbour, step, base, np.log(np.maximum(states, 1)) * (degree[v] <= _CROWD))


def best_sweep(piece: Graph, loads: Loads, deadline: Deadline) -> Order:
    best = Order(math.inf, np.arange(piece.n))
    for vertices in sweeps(piece):
        deadline.check()
        best = min(best, _rated(loads, vertices), key=lambda order: order.states)
    return best


def annealed(loads: Loads, order: Order, work: float, random: Array, deadline: Deadline) -> Order:
    """The best order met in about `work` looks at an edge."""
    vertices = order.vertices.copy()
    per_move = _REACH // 2 * int((np.minimum(np.diff(loads.start), _CROWD) ** 2).mean())
    slices = max(8, int(work / _SLICE))
    for heat in np.geomspace(_HOTTEST, _COLDEST, slices):
        deadline.check()
        _anneal(*loads, vertices, int(work / slices / per_move), heat, random)
        order = min(order, _rated(loads, vertices.copy()), key=lambda order: order.states)
    return order


def _rated(loads: Loads, vertices: Ints) -> Order:
    load = _anneal(*loads, vertices, 0, 0.0, np.zeros(1, np.uint64))
    return Order(float(np.logaddexp.reduce(load)), vertices)


@kernel
def _anneal(
    start: Ints,
    neighbour: Ints,
    step: Ints,
    base: Ints,
    adds: Array,
    order: Ints,
    moves: int,
    heat: float,
    random: Array,
) -> Array:
    """Tries to move single vertices within `order`, and returns the load after each number of vertices."""
    n = len(order)
    place, load, trial = np.empty(n, np.int64), np.zeros(n + 1), np.zeros(n + 1)
    for i in range(n):
        place[order[i]] = i

    def rise(v: int, done: int) -> float:
        """What v adds to the load, if it comes after the other vertices among the first `done`."""
        change, own = 0.0, base[v]
        for i in range(start[v], start[v + 1]):
            u = neighbour[i]
            if place[u] < done:
                own += step[i]
                continue
            if start[u + 1] - start[u] > _CROWD:
                continue
            before, more = base[u], 0
            for j in range(start[u], start[u + 1]):
                if neighbour[j] == v:
                    more = step[j]
                elif place[neighbour[j]] < done:
                    before += step[j]
            change += adds[before + more] - adds[before]
        return float(change - adds[own])

    peak = 1.0
    for i in range(n):
        load[i + 1] = load[i] + rise(order[i], i)
        peak = max(peak, load[i + 1])
    for _ in range(moves):
        old = random_below(random, n)
        new = min(max(old + random_below(random, 2 * _REACH + 1) - _REACH, 0), n - 1)
        v, way, change = order[old], 1 if new > old else -1, 0.0
        first, last = min(old, new) + 1, max(old, new) + 1
        for i in range(first, last):
            trial[i] = load[i + way] - way * rise(v, i + way)
            # Cubes, and not the exponentials that are the true cost, so that the slopes of a peak matter too.
            change += trial[i] ** 3 - load[i] ** 3
        if change <= -3 * peak**2 * heat * np.log((random_below(random, 2**30) + 1) / 2**30):
            for i in range(first, last):
                load[i] = trial[i]
            for i in range(old, new, way):
                order[i] = order[i + way]
                place[order[i]] = i
            order[new], place[v] = v, new
    return load

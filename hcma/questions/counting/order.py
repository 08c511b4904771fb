"""An order of the vertices that keeps the DP's tables small, found from the structure alone.

The DP takes each vertex's remaining edges in turn. The load after some vertices is the logarithm of the
number of states that their neighbours may be in. Sweeps between far-apart vertices give the first orders, and
annealing improves the best.
"""

import itertools
from typing import NamedTuple

import numpy as np

from hcma.graph import Graph, adjacency, degrees
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, random_below

_LANDMARKS = 4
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
    return Loads(start, neighbour, step, base, np.log(np.maximum(states, 1)))


def best_sweep(loads: Loads, deadline: Deadline) -> Order:
    """By distance from one landmark, or by the sum or difference for two: on a grid, those give the rows."""
    far = _landmarks(loads)
    fields = [(a, b) for a, b in itertools.permutations(far, 2)]
    fields += [(a + sign * b, a) for a, b in fields for sign in (1, -1)]
    orders = []
    for field, ties in fields:
        deadline.check()
        orders.append(_rated(loads, np.lexsort((ties, field))))
    return min(orders, key=lambda order: order.states)


def annealed(loads: Loads, order: Order, work: float, random: Array, deadline: Deadline) -> Order:
    """The best order met in about `work` looks at an edge."""
    vertices = order.vertices.copy()
    per_move = _REACH // 2 * int((np.diff(loads.start) ** 2).mean())
    slices = max(8, int(work / _SLICE))
    for heat in np.geomspace(_HOTTEST, _COLDEST, slices):
        deadline.check()
        _anneal(*loads, vertices, int(work / slices / per_move), heat, random)
        order = min(order, _rated(loads, vertices.copy()), key=lambda order: order.states)
    return order


def _rated(loads: Loads, vertices: Ints) -> Order:
    load = _anneal(*loads, vertices, 0, 0.0, np.zeros(1, np.uint64))
    return Order(float(np.logaddexp.reduce(load)), vertices)


def _landmarks(loads: Loads) -> list[Ints]:
    """The distances from a few vertices that are far from each other, and have no neighbour further out."""
    nearest = distances(loads.start, loads.neighbour, int(np.diff(loads.start).argmax()))
    outermost = np.maximum.reduceat(nearest[loads.neighbour], loads.start[:-1]) <= nearest
    far: list[Ints] = []
    for _ in range(_LANDMARKS):
        far.append(
            distances(loads.start, loads.neighbour, int((nearest + outermost * nearest * 1000).argmax()))
        )
        nearest = np.minimum.reduce(far)
    return far


@kernel
def distances(start: Ints, neighbour: Ints, source: int) -> Ints:
    """In edges; -1 where there is no path."""
    distance, queue = np.full(len(start) - 1, -1), np.empty(len(start) - 1, np.int64)
    distance[source], queue[0], head, tail = 0, source, 0, 1
    while head < tail:
        v = queue[head]
        head += 1
        for i in range(start[v], start[v + 1]):
            if distance[neighbour[i]] < 0:
                distance[neighbour[i]], queue[tail] = distance[v] + 1, neighbour[i]
                tail += 1
    return distance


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

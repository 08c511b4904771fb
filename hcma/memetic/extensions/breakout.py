"""A local search that the paper does not have: a weighted walk over covers by paths and cycles.

A tour without its conflicting edges is a set of paths. An end takes an edge to a neighbour, which lets go
of one of its own, and so the end moves; two ends that meet vanish. Unlike LKH, the walk may leave short
cycles behind. Each end and each cycle has a weight, which grows while it stays, until moving it pays.
Weights fade with time, and all agents share them.
"""

import numpy as np

from hcma.memetic.costs import Costs, Table, cost
from hcma.memetic.extensions.covers.cover import (
    DEFECT,
    FIXED,
    KEYS,
    LINK,
    RING,
    SIZE,
    cut,
    plant,
    side_of,
    splay,
    tie,
    vertex_at,
)
from hcma.memetic.extensions.covers.tours import cover_of, tour_of
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

GROWTH = 0.3
HALF_LIFE = 20  # steps for each vertex
BREADTH = 32  # the most neighbours that a step looks at
_STEP_WORK = 6


class Breakout:
    def __init__(self, costs: Costs, effort: int, random: Array) -> None:
        n = costs.graph.n
        self.costs, self.random, self.steps = costs, random, effort * n
        self.weight = np.empty(0)  # of the vertices, then of the cycles, by a hash of their vertices
        self.clock = np.zeros(1, np.int64)  # counts the steps of all walks

    @property
    def work(self) -> int:
        return _STEP_WORK * int(self.clock[0])

    def walk(self, tour: Ints, deadline: Deadline) -> Ints:
        """A tour from the best cover that a walk from `tour` meets. It may be worse than `tour`."""
        table, n = self.costs.table, len(tour)
        if not self.weight.size:
            self.weight = np.ones(n + min(16 * n, 2**20))
        cover = cover_of(self.costs, tour)
        best = cover.copy()
        stoppable(_walk, deadline, table, cover, best, self.weight, self.clock, self.steps, self.random)
        plant(best)
        return tour_of(table, best, self.random)


@lean_kernel
def _walk(
    table: Table,
    cover: Array,
    best: Array,
    weight: Array,
    clock: Ints,
    steps: int,
    random: Array,
    stop: Array,
) -> None:
    """Leaves in `best` the links of the cover with the fewest defects.

    The walk ends when it has not lost a quarter of its defects in `steps`.
    """
    n = len(cover) - 1
    warm = clock[0] + steps // 4  # covers before this are too much like the start to be worth keeping
    fewest, head, goal, end, copied = n + 1, -1, n, 0, 0
    while not stopped(stop):
        count = cover[-1, DEFECT]
        if count <= goal:
            goal, end = 3 * count // 4, clock[0] + steps
        if head < 0 or random_below(random, 2):
            head = int(np.int64(cover[random_below(random, count), DEFECT]))
        splay(cover, head)
        solved = count == 1 and cover[head, RING] >= 0
        if solved or (count < fewest and clock[0] >= max(warm, copied + n // 16)):
            fewest, copied = count, clock[0]
            for v in range(n):
                best[v, LINK], best[v, LINK + 1] = cover[v, LINK], cover[v, LINK + 1]
        if solved or clock[0] >= end:
            return
        clock[0] += 1
        if clock[0] % (HALF_LIFE * n) == 0:
            for k in range(len(weight)):
                weight[k] = (1 + weight[k]) / 2

        if cover[head, RING] >= 0:
            name = _name(cover, weight, cover[head, KEYS])
            weight[name] += GROWTH
            u, v = _lightest_edge(cover, weight, head, random)
            if u >= 0 and weight[u] + weight[v] <= weight[name]:
                cut(cover, u, v)
            head = -1
            continue
        v, u = _best_move(table, cover, weight, head, random)
        if v < 0:
            weight[head] += GROWTH
            continue
        if u >= 0:
            cut(cover, v, u)
        tie(cover, head, v)
        head = u


@lean_kernel
def _best_move(table: Table, cover: Array, weight: Array, head: int, random: Array) -> tuple[int, int]:
    """The v and u for which tying `head` to v, and untying v from u if any, leaves the least weight."""
    start, count = table.start, cover[-1, DEFECT]
    least, best_v, best_u = weight[head] + 1e-9, -1, -1
    degree = start[head + 1] - start[head]
    i = start[head] + random_below(random, degree)
    for k in range(min(degree, BREADTH)):
        i = i + 1 if i + 1 < start[head + 1] else start[head]
        v, usable = table.neighbour[i], table.live[i]
        if degree > BREADTH and k < min(count, BREADTH // 2):  # a sample would miss the other ends
            v = int(np.int64(cover[random_below(random, count), DEFECT]))
            usable = v != head and cost(table, head, v) == 1
        if not usable or v == cover[head, LINK]:
            continue
        splay(cover, v)
        towards = side_of(cover, v, head)
        for side in range(1 if cover[v, LINK + 1] < 0 else cover[v, FIXED], 2):
            u = int(np.int64(cover[v, LINK + side]))
            change = weight[u] if u >= 0 else -weight[v]
            if cover[v, RING] >= 0:
                change -= weight[_name(cover, weight, cover[v, KEYS])]
            elif towards >= 0 and change < least and side_of(cover, v, u) != towards:  # it closes a cycle
                if u < 0 and cover[v, SIZE] == len(cover) - 1:
                    return v, u
                change += weight[_name(cover, weight, cover[v, KEYS] - cover[cover[v, 1 - towards], KEYS])]
            if change < least:
                least, best_v, best_u = change, v, u
    return best_v, best_u


@lean_kernel
def _lightest_edge(cover: Array, weight: Array, root: int, random: Array) -> tuple[int, int]:
    """Where it costs least to cut a cycle, or a random stretch of a long one; -1 if all that is forced."""
    size = cover[root, SIZE]
    u = root if size <= 2 * BREADTH else vertex_at(cover, root, random_below(random, size))
    least, best_u, best_v, previous = np.inf, -1, -1, cover[u, LINK]
    for _ in range(min(size, 2 * BREADTH)):
        v = cover[u, LINK] ^ cover[u, LINK + 1] ^ previous
        if weight[u] + weight[v] < least and (v == cover[u, LINK + 1]) >= cover[u, FIXED]:
            least, best_u, best_v = weight[u] + weight[v], u, v
        previous, u = u, v
    return best_u, best_v


@lean_kernel
def _name(cover: Array, weight: Array, keys: int) -> int:
    """Where a cycle's weight is, from the sum of its vertices' hashes."""
    n = len(cover) - 1
    return n + ((keys & 0xFFFFFFFF) * (len(weight) - n) >> 32)

"""A local search that the paper does not have: a weighted walk over covers by paths and cycles.

A tour without its conflicting edges is a set of paths. An end takes an edge to a neighbour, which lets go
of one of its own, and so the end moves; two ends that meet vanish. Unlike LKH, the walk may leave short
cycles behind. Each end and each cycle has a weight, which grows while it stays, until moving it pays.
Weights fade with time, and all agents share them. `cover` explains the arrays.
"""

import numpy as np

from hcma.memetic.costs import Costs, Table
from hcma.memetic.cover import LIST, cut, follow, name_cycle, open_cycle, set_defect, tie
from hcma.memetic.nearest_neighbour import join_strings
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

CYCLE_WEIGHTS = 16  # for each vertex; a cycle finds its own by a hash of its vertices
GROWTH = 0.3
HALF_LIFE = 20  # steps for each vertex
STEP_WORK = 50  # a step takes about as long as walking past this many vertices


class Breakout:
    def __init__(self, costs: Costs, effort: int, random: Array) -> None:
        n = costs.graph.n
        self.costs, self.random = costs, random
        self.work = effort * STEP_WORK * n
        self.keys = np.random.default_rng(random_below(random, 2**31)).integers(2**31, size=n)
        self.weight = np.ones(n + CYCLE_WEIGHTS * n)  # of the vertices, then of the cycles
        self.clock = np.zeros(1, np.int64)

    def walk(self, tour: Ints, deadline: Deadline) -> Ints:
        """A tour from the best cover that a walk from `tour` meets. It may be worse than `tour`."""
        table, n = self.costs.table, len(tour)
        kept = self.costs.steps(tour) == 1
        if kept.all():
            return tour
        links, defects = np.full((n, 2), -1), np.full((2, n + 1), -1)
        defects[LIST, -1] = 0
        _lay(links, defects, tour, kept)
        best = links.copy()
        state = (links, defects, np.full(n, -1), best, self.keys, self.weight, self.clock)
        stoppable(_walk, deadline, table, *state, self.work, self.random)
        return join_strings(table, best, self.random)


@kernel
def _lay(links: Ints, defects: Ints, tour: Ints, kept: Bools) -> None:
    for k in range(len(tour)):
        set_defect(defects, tour[k], links[tour[k], 1] < 0)
        if kept[k - 1]:
            tie(links, defects, tour[k - 1], tour[k])


@kernel
def _walk(
    table: Table,
    links: Ints,
    defects: Ints,
    ring: Ints,
    best: Ints,
    keys: Ints,
    weight: Array,
    clock: Ints,
    work: int,
    random: Array,
    stop: Array,
) -> None:
    """Leaves in `best` the paths of the cover with the fewest defects, its cycles cut open."""
    start, neighbour, live, _, fixed, _ = table
    n = len(links)
    warm = work - work // 4  # covers before this are too much like the start to be worth keeping
    fewest, head = n + 1, -1
    while work > 0 and not stopped(stop):
        if work < warm and defects[LIST, -1] < fewest:
            fewest = defects[LIST, -1]
            _keep(links, defects, ring, fixed, weight, best)
            work -= n
        work -= STEP_WORK
        clock[0] += 1
        if clock[0] == HALF_LIFE * n:
            clock[0] = 0
            for k in range(len(weight)):
                weight[k] = (1 + weight[k]) / 2
        if head < 0 or random_below(random, 2):
            head = defects[LIST, random_below(random, defects[LIST, -1])]

        if ring[head] >= 0:
            weight[ring[head]] += GROWTH
            u, v, length = _lightest_edge(links, fixed, weight, head)
            work -= length
            if weight[u] + weight[v] <= weight[ring[head]]:
                open_cycle(links, defects, ring, u)
                cut(links, defects, u, v)
            head = -1
            continue

        # The move that ties `head` to v and unties v from u, if any, and leaves the least weight.
        least, best_v, best_u, closed = weight[head] + 1e-9, -1, -1, -1
        degree = start[head + 1] - start[head]
        i = start[head] + random_below(random, degree)
        work -= degree
        for _ in range(degree):
            i = i + 1 if i + 1 < start[head + 1] else start[head]
            v = neighbour[i]
            if v == links[head, 0] or not live[i]:
                continue
            for side in range(1 if links[v, 1] < 0 else 0, 2):
                u, name = links[v, side], -1
                if u >= 0 and (u == fixed[v, 0] or u == fixed[v, 1]):
                    continue
                change = weight[u] if u >= 0 else -weight[v]
                if ring[v] >= 0:
                    change -= weight[ring[v]]
                elif change < least:
                    end, length, total = follow(links, keys, u, v)
                    work -= length
                    if end == head and length == n:
                        for k in range(n):
                            best[k, 0], best[k, 1] = links[k, 0], links[k, 1]
                        return
                    if end == head:
                        name = n + total % (CYCLE_WEIGHTS * n)
                        change += weight[name]
                if change < least:
                    least, best_v, best_u, closed = change, v, u, name

        if best_v < 0:
            weight[head] += GROWTH
            continue
        if ring[best_v] >= 0:
            open_cycle(links, defects, ring, best_v)
        if best_u >= 0:
            cut(links, defects, best_v, best_u)
        tie(links, defects, head, best_v)
        if closed >= 0:
            name_cycle(links, defects, ring, head, closed)
        head = best_u


@kernel
def _lightest_edge(links: Ints, fixed: Ints, weight: Array, first: int) -> tuple[int, int, int]:
    """Where it costs least to cut the cycle through `first`, and the cycle's length."""
    least, best_u, best_v, length = np.inf, -1, -1, 0
    previous, u = links[first, 0], first
    while length == 0 or u != first:
        v = links[u, 0] ^ links[u, 1] ^ previous
        if weight[u] + weight[v] < least and v != fixed[u, 0] and v != fixed[u, 1]:
            least, best_u, best_v = weight[u] + weight[v], u, v
        previous, u = u, v
        length += 1
    return best_u, best_v, length


@kernel
def _keep(links: Ints, defects: Ints, ring: Ints, fixed: Ints, weight: Array, best: Ints) -> None:
    for v in range(len(links)):
        best[v, 0], best[v, 1] = links[v, 0], links[v, 1]
    for k in range(defects[LIST, -1]):
        if ring[defects[LIST, k]] >= 0:
            u, v, _ = _lightest_edge(links, fixed, weight, defects[LIST, k])
            best[u, 0], best[u, 1] = links[u, 0] ^ links[u, 1] ^ v, -1
            best[v, 0], best[v, 1] = links[v, 0] ^ links[v, 1] ^ u, -1

"""A crossover that the paper does not have: partition crossover, on covers.

The edges that only one parent has fall into connected components. Taking one whole from the other parent
leaves no vertex with three edges, so any set of them gives a cover. Whether one helps depends on the others,
since a cycle may pass through several. So where they are few, all sets are tried.
"""

import numpy as np

from hcma.memetic.costs import Table
from hcma.memetic.extensions.covers.cover import DEFECT, LINK, cut, link, tie
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable

_FEW = 16  # components
_TRADES = 4  # edges for each vertex, after which no more sets are tried


def trade_components(child: Ints, donor: Ints, random: Array, deadline: Deadline) -> None:
    """Give `child` each component of the donor that leaves it fewer defects, and half of those that tie."""
    n = len(child) - 1
    edges, bounds = np.empty((2, n, 2), np.int64), np.zeros((n + 1, 2), np.int64)
    count = _components(child, donor, np.zeros(n, np.bool_), np.empty(n, np.int64), edges, bounds)
    order = np.argsort(np.diff(bounds[: count + 1].sum(axis=1)), kind="stable")
    stoppable(_choose, deadline, child, edges, bounds, order, np.zeros(count, np.int64), random)


@lean_kernel
def oppose(table: Table, cover: Array, other: Array) -> None:
    """Add to the links of `cover` edges that `other` lacks, until no more fit: a parent most unlike it."""
    start, neighbour = table.start, table.neighbour
    for u in range(len(cover) - 1):
        for i in range(start[u], start[u + 1]):
            v = neighbour[i]
            fits = max(cover[u, LINK + 1], cover[v, LINK + 1]) < 0
            if fits and v != cover[u, LINK] and v != other[u, LINK] and v != other[u, LINK + 1]:
                link(cover, u, v)


@lean_kernel
def _components(child: Array, donor: Array, seen: Bools, queue: Ints, edges: Ints, bounds: Ints) -> int:
    """Returns their number. Parent p's edges in component c are `edges[p, bounds[c, p]:bounds[c + 1, p]]`."""
    count = 0
    for first in range(len(seen)):
        if seen[first]:
            continue
        seen[first], queue[0], done, queued = True, first, 0, 1
        bounds[count + 1, 0], bounds[count + 1, 1] = bounds[count, 0], bounds[count, 1]
        while done < queued:
            u, done = queue[done], done + 1
            for slot in range(4):
                parent = slot // 2
                own, other = (donor, child) if parent else (child, donor)
                v = own[u, LINK + slot % 2]
                if v < 0 or v == other[u, LINK] or v == other[u, LINK + 1]:
                    continue
                if not seen[v]:
                    seen[v], queue[queued] = True, v
                    queued += 1
                if u < v:
                    k = bounds[count + 1, parent]
                    edges[parent, k, 0], edges[parent, k, 1], bounds[count + 1, parent] = u, v, k + 1
        count += queued > 1
    return count


@lean_kernel
def _choose(
    cover: Array, edges: Ints, bounds: Ints, order: Ints, parent: Ints, random: Array, stop: Array
) -> None:
    """`order` lists the components, smallest first. The cover has component c from `parent[c]`."""
    for c in order:
        before = cover[-1, DEFECT]
        if before == 1 or stopped(stop):
            return
        _trade(cover, edges, bounds, parent, c)
        if cover[-1, DEFECT] - before >= random_below(random, 2):
            _trade(cover, edges, bounds, parent, c)
    if len(order) > _FEW:
        return
    # A Gray code changes one component at a step, and the large ones least often.
    fewest, best, code, left = cover[-1, DEFECT], 0, 0, _TRADES * len(cover)
    for step in range(1, 1 << len(order)):
        if fewest == 1 or left < 0 or stopped(stop):
            break
        k = 0
        while step >> k & 1 == 0:
            k += 1
        code, left = code ^ 1 << k, left - _trade(cover, edges, bounds, parent, order[k])
        if cover[-1, DEFECT] < fewest:
            fewest, best = cover[-1, DEFECT], code
    for k in range(len(order)):
        if (code ^ best) >> k & 1:
            _trade(cover, edges, bounds, parent, order[k])


@lean_kernel
def _trade(cover: Array, edges: Ints, bounds: Ints, parent: Ints, c: int) -> int:
    """Take component c from the other parent. Returns the number of edges that came."""
    old, new = parent[c], 1 - parent[c]
    for k in range(bounds[c, old], bounds[c + 1, old]):
        cut(cover, edges[old, k, 0], edges[old, k, 1])
    for k in range(bounds[c, new], bounds[c + 1, new]):
        tie(cover, edges[new, k, 0], edges[new, k, 1])
    parent[c] = new
    return int(bounds[c + 1, new] - bounds[c, new])

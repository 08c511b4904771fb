"""A crossover that the paper does not have: partition crossover, on covers.

The edges that only one parent has fall into connected components. Taking one whole from the other parent
leaves no vertex with three edges, so each can be judged alone.
"""

import numpy as np

from hcma.memetic.cover import LINK, cut, tie
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import lean_kernel, random_below, stopped
from hcma.runtime.stopping import stoppable


def partition(child: Ints, donor: Ints, random: Array, deadline: Deadline) -> None:
    """Give `child` each component of the donor that leaves it fewer paths and cycles, and half the ties."""
    n = len(child) - 1
    edges = np.empty((2, n, 2), np.int64)
    stoppable(_cross, deadline, child, donor, np.zeros(n, np.bool_), np.empty(n, np.int64), edges, random)


@lean_kernel
def _cross(
    child: Array, donor: Array, seen: Bools, queue: Ints, edges: Ints, random: Array, stop: Array
) -> None:
    for first in range(len(seen)):
        if seen[first] or stopped(stop):
            continue
        seen[first], queue[0] = True, first
        done, queued, lost, gained = 0, 1, 0, 0
        while done < queued:
            u, done = queue[done], done + 1
            for slot in range(4):
                own, other = (child, donor) if slot < 2 else (donor, child)
                v = own[u, LINK + slot % 2]
                if v < 0 or v == other[u, LINK] or v == other[u, LINK + 1]:
                    continue
                if not seen[v]:
                    seen[v], queue[queued] = True, v
                    queued += 1
                if u < v:
                    k = lost if slot < 2 else gained
                    edges[slot // 2, k, 0], edges[slot // 2, k, 1] = u, v
                    lost, gained = lost + (slot < 2), gained + (slot >= 2)
        if queued > 1 and _trade(child, edges[0, :lost], edges[1, :gained]) >= random_below(random, 2):
            _trade(child, edges[1, :gained], edges[0, :lost])


@lean_kernel
def _trade(cover: Array, lost: Ints, gained: Ints) -> int:
    """Returns the change in the number of paths and cycles."""
    rise = 0
    for k in range(len(lost)):
        rise += cut(cover, lost[k, 0], lost[k, 1])
    for k in range(len(gained)):
        rise += tie(cover, gained[k, 0], gained[k, 1])
    return rise

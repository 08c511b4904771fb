"""A tour from as many as possible of some pairs of vertices."""

import numpy as np

from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import kernel, sized


def chain(n: int, pairs: Ints, directed: bool = False) -> Ints:
    """Takes each pair in turn unless it would branch or close a cycle, and strings the paths together."""
    return sized(_chain, n + len(pairs))(n, np.ascontiguousarray(pairs, np.int64).copy(), directed)


def steps_of(tour: Ints) -> Ints:
    return np.column_stack([tour, np.roll(tour, -1)])


@kernel
def _chain(n: int, pairs: Ints, directed: bool) -> Ints:
    mate, far_end, tour = np.empty((n, 2), np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    for v in range(n):
        mate[v, 0], mate[v, 1], far_end[v] = -1, -1, v  # in a directed path, 0 is before v and 1 after
    for k in range(len(pairs)):
        u, v = pairs[k, 0], pairs[k, 1]
        out = 1 if directed or mate[u, 1] < 0 else 0
        into = 0 if directed or mate[v, 0] < 0 else 1
        if mate[u, out] < 0 and mate[v, into] < 0 and far_end[u] != v:
            mate[u, out], mate[v, into] = v, u
            first, last = far_end[u], far_end[v]
            far_end[first], far_end[last] = last, first
    filled = 0
    for first in range(n):
        if far_end[first] >= 0 and (mate[first, 0] < 0 or (mate[first, 1] < 0 and not directed)):
            previous, v = -1, first
            while v >= 0:
                tour[filled], far_end[v], filled = v, -1, filled + 1
                previous, v = v, mate[v, 0] + mate[v, 1] - previous
    return tour

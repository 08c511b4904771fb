"""Connected components, by union-find.

SciPy has them too, but importing it and building its sparse matrix take longer than most calls here.
"""

import numpy as np

from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import dual_kernel, plain_if_small
from hcma.runtime.union_find import find


def parts(n: int, edges: Ints) -> Ints:
    """Return, for each of n vertices, the one vertex that represents its component under these edges."""
    return plain_if_small(_leaders, n + len(edges))(n, edges)


@dual_kernel
def _leaders(n: int, edges: Ints) -> Ints:
    leader = np.arange(n)
    for e in range(len(edges)):
        leader[find(leader, edges[e, 0])] = find(leader, edges[e, 1])
    for v in range(n):
        leader[v] = find(leader, v)
    return leader

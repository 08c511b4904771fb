"""Disjoint sets for kernels.

`leader[x]` points from x toward the representative of x's set, which points to itself. To merge two sets,
point one representative to the other.
"""

from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import kernel


@kernel
def find(leader: Ints, x: int) -> int:
    """The representative of x's set. The path to it is halved on the way."""
    while leader[x] != x:
        leader[x] = leader[leader[x]]
        x = leader[x]
    return x

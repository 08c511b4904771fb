"""Disjoint sets for kernels: `leader[x]` points toward the member that stands for x's set."""

from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import kernel


@kernel
def find(leader: Ints, x: int) -> int:
    while leader[x] != x:
        leader[x] = leader[leader[x]]
        x = leader[x]
    return x

"""Flipping an alternating cycle of a 2-factor, and what that does to the number of cycles.

One is given as a `loop` of vertices: 2i and 2i + 1 lose their edge, and 2i + 1 and 2i + 2 gain one.
"""

from hcma.memetic.extensions.covers.cover import (
    DEFECT,
    LINK,
    RING,
    SIZE,
    TURNED,
    closes,
    cut,
    plant,
    side_of,
    splay,
    tie,
)
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import lean_kernel

PLACE, END, ACROSS = range(3)  # the rows of `scratch`


@lean_kernel
def try_flip(cover: Array, loop: Ints, allowed: int, scratch: Ints) -> int:
    """Flip a loop unless that adds more than `allowed` cycles. Returns the work done."""
    if len(loop) > 64 + len(cover) // 16:  # so long that building all trees anew is quicker
        limit = cover[-1, DEFECT] + allowed
        for back in range(2):
            for i in range(len(loop)):
                old, new = loop[i ^ 1], loop[_partner(i, len(loop))]
                if back:
                    old, new = new, old
                cover[loop[i], LINK + (cover[loop[i], LINK] != old)] = new
            plant(cover)
            if cover[-1, DEFECT] <= limit:
                break
        return len(cover)
    _order_edges(cover, loop, scratch)
    if _rise(scratch, len(loop) // 2, len(cover)) > allowed:
        return 3 * len(loop)
    for i in range(0, len(loop), 2):
        cut(cover, loop[i], loop[i + 1])
    for i in range(0, len(loop), 2):
        tie(cover, loop[i - 1], loop[i])
    return 8 * len(loop)


@lean_kernel
def _order_edges(cover: Array, loop: Ints, scratch: Ints) -> None:
    """Sort the lost edges by cycle and place on it. `END` is the index in `loop` of each one's first end."""
    k = len(loop) // 2
    for i in range(k):
        u, v = loop[2 * i], loop[2 * i + 1]
        splay(cover, u)
        first, turned = cover[u, RING], cover[u, TURNED]
        backwards = side_of(cover, u, v) ^ turned == closes(cover, first, u, v)
        rank = cover[cover[u, turned], SIZE] - backwards
        scratch[PLACE, i] = first * len(cover) + (rank if rank >= 0 else cover[u, SIZE] - 1)
        scratch[END, i] = 2 * i + backwards
    gap = k
    while gap > 1:  # Shell's sort
        gap = gap // 3 + 1 if gap > 8 else 1
        for i in range(gap, k):
            j, place, end = i, scratch[PLACE, i], scratch[END, i]
            while j >= gap and scratch[PLACE, j - gap] > place:
                scratch[PLACE, j], scratch[END, j] = scratch[PLACE, j - gap], scratch[END, j - gap]
                j -= gap
            scratch[PLACE, j], scratch[END, j] = place, end


@lean_kernel
def _rise(scratch: Ints, k: int, stride: int) -> int:
    """What stays of a cycle is stretches between its lost edges. `ACROSS` joins the two ends of each."""
    rise = lowest = 0
    for i in range(k):
        j = i + 1
        if j == k or scratch[PLACE, j] // stride != scratch[PLACE, i] // stride:
            j, lowest, rise = lowest, j, rise - 1
        a, b = scratch[END, i] ^ 1, scratch[END, j]
        scratch[ACROSS, a], scratch[ACROSS, b] = b, a
    for first in range(0, 2 * k, 2):
        a = first
        rise += scratch[ACROSS, a] >= 0
        while scratch[ACROSS, a] >= 0:
            b = scratch[ACROSS, a]
            scratch[ACROSS, a] = scratch[ACROSS, b] = -1
            a = _partner(b, 2 * k)
    return rise


@lean_kernel
def _partner(i: int, length: int) -> int:
    """The index in a loop of the vertex to which vertex i gains an edge."""
    return (i + 1 if i + 1 < length else 0) if i % 2 else (i or length) - 1

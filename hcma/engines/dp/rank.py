"""Rank-based pruning (Bodlaender, Cygan, Kratsch and Nederlof).

States with the same degrees differ only in how they pair up their k path ends. Give each a vector over
GF(2) from which it follows linearly which other pairings complete it to one cycle. A state whose vector is
a sum of others' is then completed only where one of those is, so a basis keeps the answer.

Variant 1 has a bit for each of the 2^(k-1) cuts of the ends, set if no path crosses the cut. Variant 2 has
one for each of 2^(k/2-1) basis pairings (Cygan, Kratsch and Nederlof), set if the two form one cycle.
"""

import numpy as np

from hcma.engines.dp.tables import END, by_degrees
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import kernel, stopped

_MAX_BITS = 1 << 13  # longer vectors cost more than they save, so their states are all kept


@kernel
def representatives(table: Array, variant: int, work: Ints, stop: Array) -> Ints:
    """The rows of `table` to keep."""
    order, bounds, ones, _ = by_degrees(table, -1)
    keep = np.ones(len(table), np.bool_)
    end_of, partner = np.empty(64, np.int64), np.empty(64, np.int64)
    for g in range(len(ones)):
        k = 0
        for s in range(table.shape[1]):
            end_of[s] = k
            k += ones[g] >> s & 1
        if k < 4 or bounds[g + 1] - bounds[g] <= 1 << (k // 2 - 1):
            continue
        bits = 1 << (k - 1 if variant == 1 else k // 2 - 1)
        if bits > _MAX_BITS:
            continue
        basis = np.zeros((min(bits, bounds[g + 1] - bounds[g]) + 1, (bits + 63) // 64), np.int64)
        pivots = np.empty(len(basis), np.int64)
        rank = 0
        for i in order[bounds[g] : bounds[g + 1]]:
            work[0] -= 1 << (k // 2 - 1)
            if stopped(stop) or work[0] < 0:
                break
            for s in range(table.shape[1]):
                if ones[g] >> s & 1:
                    partner[end_of[s]] = end_of[table[i, s] - END]
            if variant == 1:
                _mark_cuts(partner, k, basis[rank])
            else:
                _mark_cycles(partner, k, basis[rank])
            keep[i] = _extends(basis, pivots, rank)
            rank += keep[i]
    return np.flatnonzero(keep)


@kernel
def _mark_cuts(partner: Ints, k: int, vector: Ints) -> None:
    """A cut is the set of ends on the side without the last one: any union of the other pairs."""
    for choice in range(1 << (k // 2 - 1)):
        cut = 0
        for a in range(k):
            if a < partner[a] < k - 1:
                cut |= (choice & 1) << a | (choice & 1) << partner[a]
                choice >>= 1
        vector[cut >> 6] |= 1 << (cut & 63)


@kernel
def _mark_cycles(partner: Ints, k: int, vector: Ints) -> None:
    """The ends form the groups 0 | 1 2 | 3 4 | ... | k-1, and a basis pairing joins each to the next.

    One bit for each inner group says which of its two ends looks back.
    """
    other = np.empty(k, np.int64)
    for choice in range(1 << (k // 2 - 1)):
        ahead = 0
        for group in range(k // 2):
            flip = choice >> group & 1
            back = 2 * group + 1 + flip
            other[ahead], other[back] = back, ahead
            ahead = 2 * group + 2 - flip
        a, length = other[partner[0]], 2
        while a != 0:
            a, length = other[partner[a]], length + 2
        if length == k:
            vector[choice >> 6] |= 1 << (choice & 63)


@kernel
def _extends(basis: Ints, pivots: Ints, rank: int) -> bool:
    """Reduce row `rank` by the rows above it. If it is not then zero, give it a pivot."""
    for row in range(rank):
        if basis[rank, pivots[row] >> 6] >> (pivots[row] & 63) & 1:
            for w in range(basis.shape[1]):
                basis[rank, w] ^= basis[row, w]
    for w in range(basis.shape[1]):
        if basis[rank, w]:
            pivots[rank] = 64 * w
            while not basis[rank, w] >> (pivots[rank] & 63) & 1:
                pivots[rank] += 1
            return True
    return False

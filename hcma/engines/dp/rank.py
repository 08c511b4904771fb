"""Rank-based pruning, which drops states that the other states of a table make unnecessary.

States with the same degrees differ only in how they pair up their k path ends. Each pairing gets a vector
over GF(2), such that whether another pairing completes it to one cycle is a linear function of the vector.
If a state's vector is a sum of others, then whatever completes it also completes one of those others. So it
is enough to keep a basis, which Gaussian elimination finds.

- Variant 1 has a bit for each of the 2^(k-1) ways to cut the ends in two, which is set if no path crosses the
  cut (Bodlaender, Cygan, Kratsch and Nederlof, 2015).
- Variant 2 has a bit for each of 2^(k/2-1) basis pairings, which is set if the two pairings form one cycle
  (Cygan, Kratsch and Nederlof, 2018).

Below, the ends are numbered from 0 to k - 1, and `partner[a]` is the other end of a's path.
"""

import numpy as np

from hcma.engines.dp.tables import END, by_degrees
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import kernel, stopped

_MAX_BITS = 1 << 13  # longer vectors cost more than they save, so their states are all kept
_ALL_SLOTS = -1


@kernel
def representatives(table: Array, variant: int, steps_left: Ints, stop: Array) -> Ints:
    """Return the rows of `table` to keep. If the steps run out, the rows not yet examined are kept."""
    order, bounds, ones, _ = by_degrees(table, _ALL_SLOTS)
    keep = np.ones(len(table), np.bool_)
    end_in_slot = np.empty(64, np.int64)
    partner = np.empty(64, np.int64)
    for g in range(len(ones)):
        k = 0
        for slot in range(table.shape[1]):
            end_in_slot[slot] = k
            k += ones[g] >> slot & 1
        if k < 4:
            continue
        states = bounds[g + 1] - bounds[g]
        basis_pairings = 1 << (k // 2 - 1)
        bits = 1 << (k - 1) if variant == 1 else basis_pairings
        if states <= basis_pairings or bits > _MAX_BITS:
            continue

        # The row after the basis holds the vector that is being examined. It is zero again if that fails.
        basis = np.zeros((min(bits, states) + 1, (bits + 63) // 64), np.int64)
        pivots = np.empty(len(basis), np.int64)
        rank = 0
        for row in order[bounds[g] : bounds[g + 1]]:
            steps_left[0] -= basis_pairings
            if stopped(stop) or steps_left[0] < 0:
                break
            for slot in range(table.shape[1]):
                if ones[g] >> slot & 1:
                    partner[end_in_slot[slot]] = end_in_slot[table[row, slot] - END]
            if variant == 1:
                _mark_cuts(partner, k, basis[rank])
            else:
                _mark_cycles(partner, k, basis[rank])
            keep[row] = _is_independent(basis, pivots, rank)
            rank += keep[row]
    return np.flatnonzero(keep)


@kernel
def _mark_cuts(partner: Ints, k: int, vector: Ints) -> None:
    """Set the bit of each cut that no path crosses.

    A cut is numbered by the bit mask of its side without end k - 1. That side is any union of other paths.
    """
    for choice in range(1 << (k // 2 - 1)):
        cut = 0
        for a in range(k):
            if a < partner[a] < k - 1:
                is_chosen = choice & 1
                cut |= is_chosen << a | is_chosen << partner[a]
                choice >>= 1
        vector[cut >> 6] |= 1 << (cut & 63)


@kernel
def _mark_cycles(partner: Ints, k: int, vector: Ints) -> None:
    """Set the bit of each basis pairing that forms one cycle with `partner`.

    The ends form the groups 0 | 1 2 | 3 4 | ... | k-1, and a basis pairing joins each group to the next. Its
    number has a bit for each group of two, which says which of the two is joined to the group before.
    """
    basis_partner = np.empty(k, np.int64)
    for choice in range(1 << (k // 2 - 1)):
        forward = 0
        for group in range(k // 2):
            flip = choice >> group & 1
            backward = 2 * group + 1 + flip
            basis_partner[forward] = backward
            basis_partner[backward] = forward
            forward = 2 * group + 2 - flip

        end = basis_partner[partner[0]]
        length = 2
        while end != 0:
            end = basis_partner[partner[end]]
            length += 2
        if length == k:
            vector[choice >> 6] |= 1 << (choice & 63)


@kernel
def _is_independent(basis: Ints, pivots: Ints, rank: int) -> bool:
    """Reduce row `rank` by the rows above it. If it is not zero then, record its pivot and return True."""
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

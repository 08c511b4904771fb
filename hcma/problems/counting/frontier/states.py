"""The states and the tables of the frontier DP.

A *table* belongs to a set of edges. Each subset of those edges that could grow into a Hamiltonian cycle is a
set of paths, and its *state* says how those paths meet the frontier. The table counts the subsets that have
each state.

Each frontier vertex is given a *slot*, which another vertex may take once it has left the frontier. A state
has five bits for each slot, with one of these values:

    UNTOUCHED     the vertex has no edge yet, or the slot is not in use
    FULL          it has two edges
    END + s       it has one edge, and the other end of its path is in slot s

So a state has 120 bits. It is stored in two words, `low` and `high`, of 12 slots each.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import kernel

SLOTS = 24
UNTOUCHED, FULL, END = range(3)

_SLOT_BITS = 5
_SLOT_MASK = (1 << _SLOT_BITS) - 1
_SLOTS_PER_WORD = 12
_WORD_BITS = _SLOT_BITS * _SLOTS_PER_WORD

# Counts outgrow any machine word, so they are written in *limbs*: digits of this many bits, each in an int32.
# The product of two limbs, with a carry, fits an int64.
LIMB_BITS = 30
FIRST_LIMB = 4  # Seen as int32, a row has the two words of its state in the columns before this one.


class Table(NamedTuple):
    """A row of int64 has the two words of a state, and then the limbs of its count, the lowest first."""

    rows: Ints
    bits: int  # of the largest count

    @classmethod
    def of_edge(cls, slot_u: int, slot_v: int, is_forced: bool) -> "Table":
        """Make the table of a single edge. Row 0 takes it, and row 1 leaves it out unless it is forced."""
        rows = np.zeros((1 if is_forced else 2, 3), np.int64)
        rows[0, :2] = state_with({slot_u: END + slot_v, slot_v: END + slot_u})
        limbs_of(rows)[:, 0] = 1
        return cls(rows, bits=1)

    @classmethod
    def of_rows(cls, rows: Ints) -> "Table":
        """Make a table, and find the size of its largest count."""
        limbs = limbs_of(rows)
        for place in reversed(range(limbs.shape[1])):
            largest = int(limbs[:, place].max(initial=0))
            if largest:
                return cls(rows, place * LIMB_BITS + largest.bit_length())
        return cls(rows, bits=0)

    @property
    def limbs_in_use(self) -> int:
        return math.ceil(self.bits / LIMB_BITS)

    def counts(self, row_numbers: Ints, dtype: np.dtype[Any]) -> Array:
        """Return the counts in these rows, which must fit the type."""
        counts = np.zeros(len(row_numbers), dtype)
        for limb in limbs_of(self.rows[row_numbers]).T[::-1]:
            counts = (counts << LIMB_BITS) + limb.astype(dtype)
        return counts

    def total(self) -> int:
        """Return the sum of all counts."""
        sums = limbs_of(self.rows).sum(axis=0, dtype=np.int64).tolist()
        return sum(limb << (LIMB_BITS * place) for place, limb in enumerate(sums))


def limbs_of(rows: Ints) -> Ints:
    """Return a view of the counts in these rows, with a column for each limb."""
    return rows.view(np.int32)[:, FIRST_LIMB:]


def state_with(values: dict[int, int]) -> tuple[int, int]:
    """Return the two words of the state that has these values in these slots."""
    state = sum(value << (_SLOT_BITS * slot) for slot, value in values.items())
    high, low = divmod(state, 2**_WORD_BITS)
    return low, high


@kernel
def get_slot(low: int, high: int, slot: int) -> int:
    if slot < _SLOTS_PER_WORD:
        return (low >> (_SLOT_BITS * slot)) & _SLOT_MASK
    return (high >> (_SLOT_BITS * slot - _WORD_BITS)) & _SLOT_MASK


@kernel
def set_slot(low: int, high: int, slot: int, value: int) -> tuple[int, int]:
    """Return the two words of the state with a new value in one slot."""
    change = get_slot(low, high, slot) ^ value
    if slot < _SLOTS_PER_WORD:
        return low ^ (change << (_SLOT_BITS * slot)), high
    return low, high ^ (change << (_SLOT_BITS * slot - _WORD_BITS))

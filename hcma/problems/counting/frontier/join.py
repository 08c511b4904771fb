"""Joins the tables of two disjoint sets of edges into the table of their union.

Each state of the first table is paired with each state of the second. A pair is rejected if it gives a vertex
too many edges or too few, or closes a cycle that is not Hamiltonian. Otherwise its paths are linked up into a
new state, whose count grows by the product of the pair's counts.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hcma.core.protocol import Context
from hcma.problems.counting.frontier.states import (
    END,
    FIRST_LIMB,
    FULL,
    LIMB_BITS,
    SLOTS,
    UNTOUCHED,
    Table,
    get_slot,
    set_slot,
)
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import inner_kernel, kernel, lowest_bit

# There is a stopping point after about this many pairs of states.
_PAIRS_PER_CALL = 2**18

_LIMB_MASK = 2**LIMB_BITS - 1
_NO_ROOM = -1

# It is called with a number i and a matrix. Entry (k, j) of that is the row of the join that row i + k of the
# first table and row j of the second have given, or -1 if that pair was rejected.
_Observer = Callable[[int, Ints], None]


class Rules(NamedTuple):
    """What a join must check. The first four fields are sets of slots, as bit masks.

    Attributes
    ----------
    shared
        The frontier of the second table. The join changes no vertex's degree outside it.
    at_least_one
        The vertices that must have an edge by now, since at most one more is to come.
    at_least_two
        The vertices that must have two edges by now, since no more is to come. They leave the frontier.
    at_most_one
        The vertices that must keep room for a forced edge that is still to come.
    complete_low, complete_high
        The state in which all vertices are full, which is the only one where a cycle may close. While some
        vertex is in neither table there is no such state, and both words are -1.
    """

    shared: int
    at_least_one: int
    at_least_two: int
    at_most_one: int
    complete_low: int
    complete_high: int


def join(
    first: Table, second: Table, rules: Rules, context: Context, observer: _Observer | None = None
) -> Table:
    """Return the table of both sets of edges. Raises `MemoryError` if it would not fit."""
    pairs = len(first.rows) * len(second.rows)
    most_bits = first.bits + second.bits + pairs.bit_length()
    words_per_row = 2 + math.ceil(most_bits / (2 * LIMB_BITS))

    # The number of states is not known in advance. If a guess is too small, the join begins again.
    capacity = min(pairs, 2 * (len(first.rows) + len(second.rows)))
    while True:
        rows = _try_to_join(first, second, rules, (capacity, words_per_row), context, observer)
        if rows is not None:
            return Table.of_rows(rows)
        capacity = min(pairs, 4 * capacity)


def sources(first: Table, second: Table, rules: Rules, wanted: Ints, context: Context) -> Ints:
    """Find the pairs of states that give the `wanted` rows of a join.

    Returns for each such pair its row in the join, in the first table and in the second, sorted by the first
    of the three.
    """
    # The last entry stays False. It serves all higher rows, and the -1 of a rejected pair.
    is_wanted = np.zeros(wanted.max() + 2, np.bool_)
    is_wanted[wanted] = True

    # A join that begins again reports the same rows again, which then replace their earlier entries.
    triples_by_offset = {}

    def collect(offset: int, results: Ints) -> None:
        i, j = np.nonzero(is_wanted[np.minimum(results, len(is_wanted) - 1)])
        triples_by_offset[offset] = np.column_stack([results[i, j], offset + i, j])

    join(first, second, rules, context, collect)
    triples = np.concatenate(list(triples_by_offset.values()))
    return triples[triples[:, 0].argsort(kind="stable")]


def _try_to_join(
    first: Table,
    second: Table,
    rules: Rules,
    shape: tuple[int, int],
    context: Context,
    observer: _Observer | None,
) -> Ints | None:
    """Return the rows of the join, or None if they do not fit an array of this shape."""
    capacity, words_per_row = shape
    index_size = 1 << (capacity + capacity // 4).bit_length()
    size = 8 * capacity * words_per_row + 4 * index_size
    if size > 2**20 and (size > context.memory_left() or capacity >= 2**31):
        raise MemoryError

    rows = np.empty(shape, np.int64)
    index = np.zeros(index_size, np.int32)
    filled = 0

    limbs = (first.limbs_in_use, second.limbs_in_use)
    cost_of_pair = 1 + limbs[0] * limbs[1] // 16
    rows_per_call = max(64, _PAIRS_PER_CALL // (len(second.rows) * cost_of_pair))

    for offset in range(0, len(first.rows), rows_per_call):
        context.deadline.check()
        some_rows = first.rows[offset : offset + rows_per_call]
        results = np.full((len(some_rows) if observer else 0, len(second.rows)), -1)

        filled = _join_rows(some_rows, second.rows, limbs, rules, rows, index, filled, results)
        if filled == _NO_ROOM:
            return None
        if observer:
            observer(offset, results)

    return rows[:filled]


@kernel
def _join_rows(
    first: Ints,
    second: Ints,
    limbs_in_use: tuple[int, int],
    rules: Rules,
    rows: Ints,
    index: Ints,
    filled: int,
    results: Ints,
) -> int:
    """Add all pairs of these rows to the table `rows[:filled]`. Returns its new length, or `_NO_ROOM`.

    `index` is a hash table with linear probing, which holds 1 plus the row of each state, and 0 elsewhere. If
    `results` is not empty, it gets the row that each pair has given.
    """
    first_limbs = first.view(np.int32)
    second_limbs = second.view(np.int32)
    limbs = rows.view(np.int32)
    stays_low, stays_high = _mask_without(rules.at_least_two)

    second_degrees = np.empty((len(second), 2), np.int64)
    for j in range(len(second)):
        second_degrees[j, 0], second_degrees[j, 1] = _ends_and_full(second[j, 0], second[j, 1], rules.shared)

    for i in range(len(first)):
        ends, full = _ends_and_full(first[i, 0], first[i, 1], rules.shared)
        for j in range(len(second)):
            more_ends = second_degrees[j, 0]
            more_full = second_degrees[j, 1]
            if _breaks_degree_rules(ends, full, more_ends, more_full, rules):
                continue

            touched = more_ends | more_full
            low, high, cycles = _link_paths(first[i, 0], first[i, 1], second[j, 0], second[j, 1], touched)
            if cycles and (cycles > 1 or low != rules.complete_low or high != rules.complete_high):
                continue

            low &= stays_low
            high &= stays_high
            place = _place_in_index(low, high, rows, index)
            if not index[place]:
                if filled == len(rows):
                    return _NO_ROOM
                _start_row(rows, filled, low, high)
                filled += 1
                index[place] = filled

            row = index[place] - 1
            _add_product(limbs, row, first_limbs, i, second_limbs, j, limbs_in_use)
            if len(results):
                results[i, j] = row

    return filled


@inner_kernel
def _mask_without(slots: int) -> tuple[int, int]:
    """Return the two words of a mask that clears these slots of a state, and keeps the others."""
    low = high = -1
    for slot in range(SLOTS):
        if slots >> slot & 1:
            low, high = set_slot(low, high, slot, UNTOUCHED)
    return low, high


@inner_kernel
def _ends_and_full(low: int, high: int, slots: int) -> tuple[int, int]:
    """Return which of these slots have one edge in a state, and which have two."""
    ends = 0
    full = 0
    while slots:
        slot = lowest_bit(slots)
        slots &= slots - 1
        value = get_slot(low, high, slot)
        ends |= (value >= END) << slot
        full |= (value == FULL) << slot
    return ends, full


@inner_kernel
def _breaks_degree_rules(ends: int, full: int, more_ends: int, more_full: int, rules: Rules) -> bool:
    """Whether two states together give some vertex too many edges, or too few."""
    one_or_more = ends | full | more_ends | more_full
    two_or_more = full | more_full | (ends & more_ends)
    three_or_more = (full & (more_ends | more_full)) | (ends & more_full)

    too_many = three_or_more | (two_or_more & rules.at_most_one)
    too_few = (rules.at_least_one & ~one_or_more) | (rules.at_least_two & ~two_or_more)
    return (too_many | too_few) != 0


@inner_kernel
def _link_paths(low: int, high: int, more_low: int, more_high: int, touched: int) -> tuple[int, int, int]:
    """Add to a state the paths of a second one, which has edges at the slots `touched`.

    Returns the new state, and the number of cycles that were closed.
    """
    cycles = 0
    while touched:
        u = lowest_bit(touched)
        touched &= touched - 1
        value = get_slot(more_low, more_high, u)
        if value == FULL:
            low, high = set_slot(low, high, u, FULL)
            continue

        # The second state has a path from u to v, which is added when its lower end is met.
        v = value - END
        if v < u:
            continue

        # At each end it may continue along a path of the first state, to that path's far end.
        at_u = get_slot(low, high, u)
        at_v = get_slot(low, high, v)
        far_u = u if at_u == UNTOUCHED else at_u - END
        far_v = v if at_v == UNTOUCHED else at_v - END

        low, high = set_slot(low, high, u, FULL)
        low, high = set_slot(low, high, v, FULL)
        if far_u == v:
            cycles += 1
        else:
            low, high = set_slot(low, high, far_u, END + far_v)
            low, high = set_slot(low, high, far_v, END + far_u)
    return low, high, cycles


@inner_kernel
def _place_in_index(low: int, high: int, rows: Ints, index: Ints) -> int:
    """Return the place in the hash table that has this state, or else the empty one where it belongs."""
    mask = len(index) - 1
    mixed = (low ^ low >> 31) * 0x2545F4914F6CDD1D + high
    mixed = (mixed ^ mixed >> 29) * 0x5851F42D4C957F2D
    place = (mixed >> 31) & mask

    while index[place]:
        row = index[place] - 1
        if rows[row, 0] == low and rows[row, 1] == high:
            break
        place = (place + 1) & mask
    return place


@inner_kernel
def _start_row(rows: Ints, row: int, low: int, high: int) -> None:
    """Write a state with the count 0."""
    rows[row, 0] = low
    rows[row, 1] = high
    for word in range(2, rows.shape[1]):
        rows[row, word] = 0


@inner_kernel
def _add_product(
    limbs: Ints, row: int, first: Ints, i: int, second: Ints, j: int, limbs_in_use: tuple[int, int]
) -> None:
    """Add to the count in a row the product of the counts in `first[i]` and `second[j]`, digit by digit."""
    first_length, second_length = limbs_in_use
    for q in range(second_length):
        carry = 0
        p = 0
        while p < first_length or carry:
            column = FIRST_LIMB + p + q
            carry += limbs[row, column]
            if p < first_length:
                carry += np.int64(first[i, FIRST_LIMB + p]) * second[j, FIRST_LIMB + q]
            limbs[row, column] = carry & _LIMB_MASK
            carry >>= LIMB_BITS
            p += 1

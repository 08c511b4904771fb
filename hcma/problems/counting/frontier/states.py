"""The tables of the counting DP, and the one operation on them.

A table belongs to a set of edges. A state says how some of those edges meet the frontier, which is the
vertices that have other edges too, and the table counts the ways to reach each state. A frontier vertex has
a slot of five bits: 0 if it has no edge yet, FULL if it has two, and 2 + s if it ends a path whose other end
is in slot s.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hcma.core.protocol import Context
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import kernel

SLOTS = 24
FULL = 1
_LIMB = 30  # bits
_PAIRS = 2**18  # of states, between two stopping points

# Is told, for the first table's rows from some number on and all the second's, the row they give, or -1.
_Met = Callable[[int, Ints], None]


class Table(NamedTuple):
    """A row is a state in two words of 12 slots, then its count in limbs of int32, the lowest first."""

    rows: Ints
    bits: int  # of the largest count

    @classmethod
    def of_edge(cls, u: int, v: int, forced: bool) -> "Table":
        """For one edge between two slots."""
        taken = [*words((v + 2) << 5 * u | (u + 2) << 5 * v), 0]
        rows = np.array([taken] if forced else [taken, [0, 0, 0]], np.int64)
        rows.view(np.int32)[:, 4] = 1
        return cls(rows, 1)

    def counts(self, rows: Ints, kind: np.dtype[Any]) -> Array:
        """Those of some rows, which fit this kind of integer."""
        counts = np.zeros(len(rows), kind)
        for limb in self.rows[rows].view(np.int32)[:, 4:].T[::-1]:
            counts = (counts << _LIMB) + limb.astype(kind)
        return counts

    def total(self) -> int:
        limbs = self.rows.view(np.int32)[:, 4:].sum(axis=0, dtype=np.int64).tolist()
        return sum(limb << _LIMB * place for place, limb in enumerate(limbs))


class Rules(NamedTuple):
    """What a join must leave behind. The first four are sets of slots, and the rest are halves of states."""

    slots: int  # the frontier of the second table
    at_least_one: int  # edge, since too few are still to come
    at_least_two: int  # since none is; these vertices leave the frontier
    at_most_one: int  # edge, since a forced one is still to come
    whole_low: int  # the only state in which a cycle may close; -1 while some vertex is in neither table
    whole_high: int


def words(state: int) -> tuple[int, int]:
    return state & 2**60 - 1, state >> 60


def join(first: Table, second: Table, rules: Rules, context: Context, met: _Met | None = None) -> Table:
    """The table of both sets of edges. Raises `MemoryError` if it would not fit."""
    pairs = len(first.rows) * len(second.rows)
    width = 2 + -(-(first.bits + second.bits + pairs.bit_length()) // (2 * _LIMB))
    room = min(pairs, 2 * (len(first.rows) + len(second.rows)))
    while (rows := _joined(first, second, rules, room, width, context, met)) is None:
        room = min(pairs, 4 * room)
    limbs = rows.view(np.int32)[:, 4:]
    for place in reversed(range(limbs.shape[1] if len(rows) else 0)):
        if top := int(limbs[:, place].max()):
            return Table(rows, place * _LIMB + top.bit_length())
    return Table(rows, 0)


def sources(first: Table, second: Table, rules: Rules, wanted: Ints, context: Context) -> Ints:
    """For each pair of states that gives a `wanted` row of their join: that row, and theirs. It is sorted."""
    is_wanted, found = np.zeros(wanted.max() + 2, np.bool_), {}
    is_wanted[wanted] = True

    def met(at: int, into: Ints) -> None:
        i, j = np.nonzero(is_wanted[np.minimum(into, len(is_wanted) - 1)])
        found[at] = np.column_stack([into[i, j], at + i, j])  # a join that outgrows its room begins again

    join(first, second, rules, context, met)
    triples = np.concatenate([*found.values()])
    return triples[triples[:, 0].argsort(kind="stable")]


def _joined(
    first: Table, second: Table, rules: Rules, room: int, width: int, context: Context, met: _Met | None
) -> Ints | None:
    """None if there are more than `room` states."""
    places = 1 << (room + room // 4).bit_length()
    size = 8 * room * width + 4 * places
    if size > 2**20 and (size > context.memory_left() or room >= 2**31):
        raise MemoryError
    rows, index, filled = np.empty((room, width), np.int64), np.zeros(places, np.int32), 0
    used = -(-first.bits // _LIMB), -(-second.bits // _LIMB)
    step = max(64, _PAIRS // (len(second.rows) * (1 + used[0] * used[1] // 16)))
    for at in range(0, len(first.rows), step):
        context.deadline.check()
        some = first.rows[at : at + step]
        into = np.full((len(some) if met else 0, len(second.rows)), -1)
        if (filled := _join(some, second.rows, used, tuple(rules), rows, index, filled, into)) < 0:
            return None
        if met:
            met(at, into)
    return rows[:filled]


@kernel
def _get(low: int, high: int, slot: int) -> int:
    return (low >> 5 * slot if slot < 12 else high >> 5 * slot - 60) & 31


@kernel
def _put(low: int, high: int, slot: int, value: int) -> tuple[int, int]:
    change = _get(low, high, slot) ^ value
    return (low ^ change << 5 * slot, high) if slot < 12 else (low, high ^ change << 5 * slot - 60)


@kernel
def _join(
    first: Ints,
    second: Ints,
    used: tuple[int, int],
    rules: tuple[int, ...],
    rows: Ints,
    index: Ints,
    filled: int,
    into: Ints,
) -> int:
    """Adds to `rows[:filled]`, which `index` hashes, and returns the new number of rows, or -1."""
    shared, at_least_one, at_least_two, at_most_one, whole_low, whole_high = rules
    first_limbs, second_limbs, limbs = first.view(np.int32), second.view(np.int32), rows.view(np.int32)
    slots, count, keep_low, keep_high = np.empty(SLOTS, np.int64), 0, -1, -1
    for s in range(SLOTS):
        if shared >> s & 1:
            slots[count] = s
            count += 1
        if at_least_two >> s & 1:
            keep_low, keep_high = _put(keep_low, keep_high, s, 0)
    degrees = np.zeros((len(second), 2), np.int64)  # the slots with one edge, and those with two
    for j in range(len(second)):
        for k in range(count):
            value = _get(second[j, 0], second[j, 1], slots[k])
            degrees[j, 0] |= (value > FULL) << slots[k]
            degrees[j, 1] |= (value == FULL) << slots[k]

    for i in range(len(first)):
        ends = full = 0
        for k in range(count):
            value = _get(first[i, 0], first[i, 1], slots[k])
            ends |= (value > FULL) << slots[k]
            full |= (value == FULL) << slots[k]
        for j in range(len(second)):
            more_ends, more_full = degrees[j, 0], degrees[j, 1]
            one, two = ends | full | more_ends | more_full, full | more_full | ends & more_ends
            crowded = full & (more_ends | more_full) | ends & more_full | two & at_most_one
            if crowded | at_least_one & ~one | at_least_two & ~two:
                continue
            low, high, cycles = first[i, 0], first[i, 1], 0
            for k in range(count if more_ends | more_full else 0):
                u = slots[k]
                v = _get(second[j, 0], second[j, 1], u) - 2
                if v == FULL - 2:
                    low, high = _put(low, high, u, FULL)
                elif v > u:  # a path of the second state, which may extend one of the first at each end
                    a, b = _get(low, high, u) - 2, _get(low, high, v) - 2
                    low, high = _put(low, high, u, FULL)
                    low, high = _put(low, high, v, FULL)
                    if a == v:
                        cycles += 1
                    else:
                        a, b = u if a < 0 else a, v if b < 0 else b
                        low, high = _put(low, high, a, b + 2)
                        low, high = _put(low, high, b, a + 2)
            if cycles and (cycles > 1 or low != whole_low or high != whole_high):
                continue
            low, high = low & keep_low, high & keep_high

            mixed = (low ^ low >> 31) * 0x2545F4914F6CDD1D + high
            at = (mixed ^ mixed >> 29) * 0x5851F42D4C957F2D >> 31 & len(index) - 1
            while index[at] and (rows[index[at] - 1, 0] != low or rows[index[at] - 1, 1] != high):
                at = at + 1 & len(index) - 1
            if not index[at]:
                if filled == len(rows):
                    return -1
                rows[filled, 0], rows[filled, 1] = low, high
                for k in range(2, rows.shape[1]):
                    rows[filled, k] = 0
                filled += 1
                index[at] = filled

            row = index[at] - 1
            if len(into):
                into[i, j] = row
            for q in range(used[1]):
                carry = p = 0
                while p < used[0] or carry:
                    carry += limbs[row, 4 + p + q]
                    if p < used[0]:
                        carry += np.int64(first_limbs[i, 4 + p]) * second_limbs[j, 4 + q]
                    limbs[row, 4 + p + q] = carry & (1 << _LIMB) - 1
                    carry >>= _LIMB
                    p += 1
    return filled

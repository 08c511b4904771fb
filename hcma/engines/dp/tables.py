"""The DP's tables of partial solutions, and the join that combines two of them.

A table covers a set of edges. A *partial solution* picks some of them, as disjoint paths, such that every
vertex whose edges are all covered has two. All that matters for the rest of the cycle is the degree of each
other vertex that the table touches, and which path ends belong together. This is the solution's *state*, and
a table lists each state once.

A state is a row of bytes, with one for each slot of the plan: EMPTY for a vertex with no edge, FULL for one
with two, and END + j for the end of a path whose other end is in slot j. Rows are padded to whole 64-bit
words, so that they can be compared and hashed a word at a time. A set of slots is a bit mask.
"""

from typing import NamedTuple

import numpy as np

from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import inner_kernel, kernel, lean_kernel, stopped

EMPTY, FULL, END = range(3)
MAX_SLOTS = 62

# The *rule* of a join is a row of these sets of slots.
SHARED = 0  # the vertices that are in both tables
FINISHED = 1  # those whose edges are now all covered: they must have two, and then leave their slots
AT_LEAST_ONE = 2  # those that must now have an edge
AT_MOST_ONE = 3  # those with one forced edge to come
AT_MOST_ZERO = 4  # those with two forced edges to come
MAY_CLOSE = 5  # all slots in use if the two tables touch every vertex of the graph, and otherwise -1
RULE_LENGTH = 6

# How a join ends.
JOINED = 0  # the new table is complete
CLOSED = 1  # two states form a Hamiltonian cycle
TOO_MANY_STATES = 2
OUT_OF_STEPS = 3  # or the search was told to stop
OUT_OF_MEMORY = 4
_ARRAYS_FULL = 5


class Groups(NamedTuple):
    """The states of a table, grouped by their degrees.

    Group g is the rows `order[bounds[g]:bounds[g + 1]]`. They have degree one in the slots `ones[g]`, and
    degree two in the slots `twos[g]`.
    """

    order: Ints
    bounds: Ints
    ones: Ints
    twos: Ints


class _Operands(NamedTuple):
    """The two tables of a join.

    A finished vertex must end with two edges, so a left group fixes its degree in the right group. The right
    groups are therefore chained by a hash of those degrees: `chain_start[hash]` is a group, `chain_next[g]`
    is the one after g, and -1 ends a chain. `meeting` and `finished` have room to list slots.
    """

    left: Array
    right: Array
    left_groups: Groups
    right_groups: Groups
    chain_start: Ints
    chain_next: Ints
    meeting: Ints
    finished: Ints


@kernel
def by_degrees(table: Array, slots: int) -> Groups:
    """Group the states of a table by their degrees in a set of slots."""
    size, width = table.shape
    block = np.empty(5 * size + 2 + width, np.int64)  # most tables are so small that each allocation counts
    ones = block[:size]
    twos = block[size : 2 * size]
    group_of = block[2 * size : 3 * size]
    order = block[3 * size : 4 * size]
    bounds = block[4 * size : -width]
    listed = block[-width:]
    bounds[:] = 0

    slot_count = _list_slots(slots, listed)
    most_groups = min(size, 3 ** min(slot_count, 20))
    index = np.full(_buckets_for(most_groups), -1, np.int32)
    groups = 0
    for row in range(size):
        one = two = 0
        for k in range(slot_count):
            slot = listed[k]
            one |= np.int64(table[row, slot] >= END) << slot
            two |= np.int64(table[row, slot] == FULL) << slot
        bucket = _hash_degrees(one, two) & (len(index) - 1)
        while index[bucket] >= 0 and (ones[index[bucket]] != one or twos[index[bucket]] != two):
            bucket = (bucket + 1) & (len(index) - 1)
        if index[bucket] < 0:
            index[bucket] = groups
            ones[groups] = one
            twos[groups] = two
            groups += 1
        group_of[row] = index[bucket]
        bounds[group_of[row] + 2] += 1

    # A counting sort. The counts stand two places late, and placing the rows brings the bounds into place.
    for g in range(groups):
        bounds[g + 2] += bounds[g + 1]
    for row in range(size):
        order[bounds[group_of[row] + 1]] = row
        bounds[group_of[row] + 1] += 1
    return Groups(order, bounds[: groups + 1], ones[:groups], twos[:groups])


@kernel
def join(
    left: Array, right: Array, rule: Ints, most_states: int, steps_left: Ints, stop: Array
) -> tuple[int, Array, Ints]:
    """Form all unions of a left and a right state that obey the rule and close no subtour.

    Returns how the join ended, the new table, and for each new state the left and the right row that gave it.
    After CLOSED, the only such pair is that of the cycle. Each pair that is tried costs one of the steps in
    `steps_left[0]`.
    """
    operands = _prepare(left, right, rule)
    capacity = min(2 * max(len(left), len(right)), most_states + 1)
    table = np.empty((capacity, left.shape[1]), np.uint8)
    sources = np.empty((capacity, 2), np.int32)

    outcome = _ARRAYS_FULL
    size = next_group = int(np.int64(0))  # with a literal 0, numba would compile `_fill` twice
    while outcome == _ARRAYS_FULL and size <= most_states:
        if size:
            capacity = min(2 * capacity, most_states + 1)
            table = _enlarged(table, capacity)
            sources = _enlarged(sources, capacity)
        index = np.full(_buckets_for(capacity), -1, np.int32)
        outcome, size, next_group = _fill(
            operands, rule, table, sources, index, size, next_group, steps_left, stop
        )

    if outcome == CLOSED:
        return CLOSED, table, sources[size : size + 1]
    if size > most_states:
        outcome = TOO_MANY_STATES
    return outcome, table[:size], sources[:size].copy()


@kernel
def _prepare(left: Array, right: Array, rule: Ints) -> _Operands:
    """Group both tables by the degrees that the rule looks at, and chain the right groups."""
    slots = rule[SHARED] | max(rule[MAY_CLOSE], 0)
    left_groups = by_degrees(left, slots)
    right_groups = by_degrees(right, slots)

    width = left.shape[1]
    groups = len(right_groups.ones)
    block = np.full(2 * width + groups + _buckets_for(groups), -1)
    chain_next = block[2 * width : 2 * width + groups]
    chain_start = block[2 * width + groups :]
    for g in range(groups - 1, -1, -1):
        code = _hash_degrees(right_groups.ones[g] & rule[FINISHED], right_groups.twos[g] & rule[FINISHED])
        bucket = code & (len(chain_start) - 1)
        chain_next[g] = chain_start[bucket]
        chain_start[bucket] = g
    return _Operands(
        left,
        right,
        left_groups,
        right_groups,
        chain_start,
        chain_next,
        block[:width],
        block[width : 2 * width],
    )


@lean_kernel
def _fill(
    operands: _Operands,
    rule: Ints,
    table: Array,
    sources: Ints,
    index: Ints,
    size: int,
    first_group: int,
    steps_left: Ints,
    stop: Array,
) -> tuple[int, int, int]:
    """Add to the `size` states of `table`, beginning at a left group. `index` is an empty hash table.

    Returns the outcome, the new size, and the left group at which to go on. The caller enlarges the arrays,
    since numba counts references in any loop that may replace an array, and that would be slow here.
    """
    left, right, left_groups, right_groups, chain_start, chain_next, meeting, finished = operands
    left_words = left.view(np.int64)
    right_words = right.view(np.int64)
    words = table.view(np.int64)
    finished_count = _list_slots(rule[FINISHED], finished)
    for row in range(size):
        _insert(index, words, row)

    for g in range(first_group, len(left_groups.ones)):
        left_ones = left_groups.ones[g]
        left_twos = left_groups.twos[g]
        left_zeros = ~(left_ones | left_twos)
        code = _hash_degrees(left_ones & rule[FINISHED], left_zeros & rule[FINISHED])
        following = chain_start[code & (len(chain_start) - 1)]
        groups_seen = 0
        while following >= 0:
            h = following
            following = chain_next[h]
            groups_seen += 1
            if not _degrees_fit(rule, left_ones, left_twos, right_groups.ones[h], right_groups.twos[h]):
                continue
            meets = left_ones & right_groups.ones[h]  # the slots in which a left path meets a right path
            meeting_count = _list_slots(meets, meeting)
            has_all_degrees = left_twos | right_groups.twos[h] | meets == rule[MAY_CLOSE]
            right_rows = right_groups.order[right_groups.bounds[h] : right_groups.bounds[h + 1]]

            for i in left_groups.order[left_groups.bounds[g] : left_groups.bounds[g + 1]]:
                steps_left[0] -= len(right_rows)
                if steps_left[0] < 0 or (stop[0] and stopped(stop)):
                    return OUT_OF_STEPS, size, g
                for j in right_rows:
                    sources[size, 0] = i
                    sources[size, 1] = j
                    for w in range(words.shape[1]):  # this is the union, except for the paths that meet
                        words[size, w] = left_words[i, w] | right_words[j, w]
                    cycles = _link_paths(left, i, right, j, meets, meeting, meeting_count, table, size)
                    for k in range(finished_count):
                        table[size, finished[k]] = EMPTY
                    if cycles == 1 and has_all_degrees:
                        return CLOSED, size, g
                    if cycles == 0 and _insert(index, words, size):
                        size += 1
                        if size == len(table):
                            return _ARRAYS_FULL, size, g

        steps_left[0] -= 1 + groups_seen // 16  # comparing degrees is far cheaper than trying a pair
        if steps_left[0] < 0 or (stop[0] and stopped(stop)):
            return OUT_OF_STEPS, size, g
    return JOINED, size, 0


@inner_kernel
def _degrees_fit(rule: Ints, left_ones: int, left_twos: int, right_ones: int, right_twos: int) -> bool:
    """Whether the sums of the left and the right degrees are at most two, and obey the rule."""
    if left_twos & (right_ones | right_twos) | left_ones & right_twos:
        return False
    twos = left_twos | right_twos | left_ones & right_ones
    nonzero = left_ones | right_ones | twos
    too_low = rule[AT_LEAST_ONE] & ~nonzero | rule[FINISHED] & ~twos
    too_high = rule[AT_MOST_ZERO] & nonzero | rule[AT_MOST_ONE] & twos
    return not too_low | too_high


@inner_kernel
def _link_paths(
    left: Array, i: int, right: Array, j: int, meets: int, meeting: Ints, count: int, table: Array, row: int
) -> int:
    """Link the paths of `left[i]` and `right[j]` in `table[row]`, and return how many cycles that closes.

    They meet in the slots `meets`, which `meeting[:count]` lists.
    """
    visited = cycles = 0
    for k in range(count):
        slot = meeting[k]
        table[row, slot] = FULL
        if visited >> slot & 1:
            continue
        one_end, visited = _follow(left, i, right, j, slot, meets, visited | 1 << slot)
        if one_end == slot:
            cycles += 1
        else:
            other_end, visited = _follow(right, j, left, i, slot, meets, visited)
            table[row, one_end] = END + other_end
            table[row, other_end] = END + one_end
    return cycles


@inner_kernel
def _follow(
    first: Array, i: int, second: Array, j: int, start: int, meets: int, visited: int
) -> tuple[int, int]:
    """From the slot `start`, walk along paths of `first[i]` and `second[j]` in turn.

    Returns the slot where the walk ends, which is `start` on a cycle, and `visited` with the slots passed.
    """
    slot = int(np.int64(first[i, start])) - END
    on_first = True
    while slot != start and meets >> slot & 1:
        visited |= 1 << slot
        on_first = not on_first
        slot = int(np.int64(first[i, slot] if on_first else second[j, slot])) - END
    return slot, visited


@inner_kernel
def _insert(index: Ints, words: Ints, row: int) -> bool:
    """Enter a row in the hash table `index`, unless an equal row is there. Return whether it was new."""
    code = 0
    for w in range(words.shape[1]):
        code = _hash(code ^ words[row, w])
    bucket = code & (len(index) - 1)
    while index[bucket] >= 0:
        difference = 0
        for w in range(words.shape[1]):
            difference |= words[index[bucket], w] ^ words[row, w]
        if not difference:
            return False
        bucket = (bucket + 1) & (len(index) - 1)
    index[bucket] = row
    return True


@inner_kernel
def _list_slots(slots: int, listed: Ints) -> int:
    """Write the members of a set of slots at the front of `listed`, and return their number."""
    count = 0
    for slot in range(len(listed)):
        listed[count] = slot
        count += slots >> slot & 1
    return count


@kernel
def _enlarged(rows: Array, capacity: int) -> Array:
    larger = np.empty((capacity, rows.shape[1]), rows.dtype)
    for i in range(len(rows)):  # a slice assignment would take numba seconds to compile
        for j in range(rows.shape[1]):
            larger[i, j] = rows[i, j]
    return larger


@kernel
def _hash(x: int) -> int:
    x = (x ^ x >> 32) * 0x2545F4914F6CDD1D
    return x ^ x >> 29


@kernel
def _hash_degrees(ones: int, twos: int) -> int:
    return _hash(_hash(ones) ^ twos)


@kernel
def _buckets_for(size: int) -> int:
    """Return a power of two that leaves a hash table of so many entries at most half full."""
    buckets = 4
    while buckets < 2 * size:
        buckets *= 2
    return buckets

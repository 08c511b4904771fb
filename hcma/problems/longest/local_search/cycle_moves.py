"""The moves of the local search for a long cycle. A long path is a long cycle through the hub.

A move frees two mates, and calls one the *tail* and the other the head. The chain wanders until the head is
next to the tail, and then closes. That may leave several cycles. The move stands if the one through the tail
is long enough and holds the hub and all forced edges. The vertices of the other cycles become missed.

With forced edges there is no cycle at first. The search then begins with those edges alone, and links their
free slots until it has one.
"""

import numpy as np

from hcma.problems.longest.local_search.slots import (
    NO_SLOT,
    ODDS_SCALE,
    WORK_OF_EXCHANGE,
    WORK_OF_MOVE,
    State,
    begin_chain,
    exchange,
    random_chain_length,
    random_slot,
    undo_chain,
    undo_closing,
    unpair,
    would_double_an_edge,
)
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import inner_kernel, kernel, lean_kernel, random_below

_NO_CYCLE = -1  # in place of the length, while no cycle holds all forced edges

# Once in so many times, an exchange drops the head's vertex, and a move starts at the hub.
_DROP_ODDS = 16
_START_AT_HUB_ODDS = 4


@kernel
def improve_cycle(state: State, best: Ints, odds: int, record: int, goal: int, work_limit: int) -> bool:
    """Make moves until the work is done or a cycle has `goal` edges. Returns whether `record` was beaten.

    A cycle with more than `record` edges is copied to `best`. A move is allowed to lose one more vertex with
    the probability `ODDS_SCALE / odds`, again and again.
    """
    mate = state.mate
    n = len(mate) // 2
    locked_count = state.is_locked.sum()
    next_to_tail = np.zeros(2 * n, np.int64)

    loose_slots = np.empty(2 * n, np.int64)
    loose_count = _list_loose_slots(mate, loose_slots)
    length = _NO_CYCLE if mate.min() == NO_SLOT else n - loose_count // 2

    work = 0
    has_improved = False
    while work < work_limit and record < goal:
        work += WORK_OF_MOVE
        tail = _choose_tail(state, loose_slots, loose_count, length)
        if state.is_locked[tail]:
            continue

        least = length
        while random_below(state.random, odds) < ODDS_SCALE:
            least -= 1

        begin_chain(state)
        if mate[tail] == NO_SLOT:
            stands, work = _link_free_slot(state, tail, work)
        else:
            stands, work = _open_and_close(state, tail, length, least, locked_count, next_to_tail, work)
        if not stands:
            undo_chain(state)
            continue

        work += n
        slot_on_cycle = int(state.is_locked.argmax()) if length == _NO_CYCLE else tail
        size, locked_on_cycle = _mark_cycle(state, slot_on_cycle)
        if size == 0 or locked_on_cycle < locked_count:
            loose_count = _list_loose_slots(mate, loose_slots)
            length = _NO_CYCLE
            continue

        _drop_unmarked_vertices(state)
        loose_count = _list_missed_slots(mate, loose_slots)
        length = size
        if length > record:
            best[:] = mate
            record = length
            has_improved = True

    return has_improved


@inner_kernel
def _choose_tail(state: State, loose_slots: Ints, loose_count: int, length: int) -> int:
    """Draw the slot at which a move starts. Loose slots and the hub are favoured, since gains lie there."""
    random = state.random
    any_slot = random_below(random, len(state.mate))
    if loose_count and (length == _NO_CYCLE or random_below(random, 2)):
        return int(loose_slots[random_below(random, loose_count)])
    if state.hub >= 0 and random_below(random, _START_AT_HUB_ODDS) == 0:
        return 2 * state.hub + any_slot % 2
    return any_slot


@inner_kernel
def _open_and_close(
    state: State, tail: int, length: int, least: int, locked_count: int, next_to_tail: Ints, work: int
) -> tuple[bool, int]:
    """Free the tail, and run a chain from its mate until it closes an answer of at least `least` vertices.

    Returns whether it did, and the new total of work. `next_to_tail` is room for a number at each port.
    """
    mate = state.mate
    shift = state.port_shift
    head = int(mate[tail])
    unpair(state, tail)

    # The total of work differs from move to move, so it can stamp the tail's neighbours.
    stamp = work
    for i in range(state.start[tail >> shift], state.start[(tail >> shift) + 1]):
        next_to_tail[state.neighbour[i]] = stamp

    # No closed cycle can have more vertices than are in use, on the chain's path or on any cycle.
    in_use = length + 1 if head == tail ^ 1 else length
    previous = tail
    for _ in range(random_chain_length(state)):
        work += WORK_OF_EXCHANGE
        slot = _next_slot(state, head, previous, tail)
        if state.is_locked[slot] or mate[slot] == NO_SLOT:
            continue

        if mate[slot] == slot ^ 1:  # A missed vertex joins.
            in_use += 1
        if slot == head ^ 1:  # The head's vertex is dropped.
            in_use -= 1
        head = exchange(state, head, slot)
        previous = slot

        if in_use < least or next_to_tail[head >> shift] != stamp or would_double_an_edge(state, head, tail):
            continue

        exchange(state, head, tail)
        size, locked_on_cycle = _mark_cycle(state, tail)
        work += size
        holds_hub = state.hub < 0 or state.mark[state.hub] == state.mark[-1]
        if length == _NO_CYCLE or (size >= least and locked_on_cycle == locked_count and holds_hub):
            return True, work
        undo_closing(state)

    return False, work


@inner_kernel
def _link_free_slot(state: State, head: int, work: int) -> tuple[bool, int]:
    """Run a chain from a free slot to another. Returns whether it reached one, and the new total of work."""
    previous = NO_SLOT
    for _ in range(random_chain_length(state)):
        work += WORK_OF_EXCHANGE
        slot = _next_slot(state, head, previous, NO_SLOT)
        if state.is_locked[slot]:
            continue

        head = exchange(state, head, slot)
        previous = slot
        if head == NO_SLOT:
            return True, work

    return False, work


@inner_kernel
def _next_slot(state: State, head: int, previous: int, tail: int) -> int:
    """Draw a neighbour's slot other than the tail, or the head's other slot, which drops its vertex."""
    slot = random_slot(state, head, previous)
    if slot == NO_SLOT or slot == tail or random_below(state.random, _DROP_ODDS) == 0:  # noqa: SIM109
        return head ^ 1
    return slot


@inner_kernel
def _mark_cycle(state: State, first: int) -> tuple[int, int]:
    """Mark the cycle through a slot. Returns its number of vertices, or 0 for a path, and of locked slots."""
    mate = state.mate
    mark = state.mark
    mark[-1] += 1

    size = 0
    locked_count = 0
    slot = first
    while mate[slot] != NO_SLOT:
        mark[slot >> 1] = mark[-1]
        size += 1
        locked_count += 2 * state.is_locked[slot]  # A forced edge locks a slot at each end.
        slot = mate[slot] ^ 1
        if slot == first:
            return size, locked_count
    return 0, locked_count


@inner_kernel
def _drop_unmarked_vertices(state: State) -> None:
    """Turn each vertex that the last `_mark_cycle` did not meet into a missed vertex."""
    latest = state.mark[-1]
    for vertex in range(len(state.mate) // 2):
        if state.mark[vertex] != latest:
            state.mate[2 * vertex] = 2 * vertex + 1
            state.mate[2 * vertex + 1] = 2 * vertex


@lean_kernel
def _list_loose_slots(mate: Ints, loose_slots: Ints) -> int:
    """List the *loose* slots: the free ones if there are any, and else those of the missed vertices."""
    count = 0
    for slot in range(len(mate)):
        if mate[slot] == NO_SLOT:
            loose_slots[count] = slot
            count += 1
    return count or _list_missed_slots(mate, loose_slots)


@lean_kernel
def _list_missed_slots(mate: Ints, missed_slots: Ints) -> int:
    """List the slots of the missed vertices, and return their number."""
    count = 0
    for slot in range(len(mate)):
        missed_slots[count] = slot  # The next slot overwrites it unless it counts. That beats a branch.
        count += mate[slot] == slot ^ 1
    return count

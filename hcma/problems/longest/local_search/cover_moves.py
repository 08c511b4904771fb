"""The moves of the local search for a cover by few paths.

A move starts at the end of a path, or cuts an edge to make one. If its chain reaches another free slot, the
cover gains an edge. Otherwise the chain stops where it is, and has only moved an end of a path. No move may
leave a cycle.
"""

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
)
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import inner_kernel, kernel, random_below


@kernel
def improve_cover(state: State, best: Ints, odds: int, record: int, goal: int, work_limit: int) -> bool:
    """Make moves until the work is done or a cover has `goal` edges. Returns whether `record` was beaten.

    A cover with more than `record` edges is copied to `best`. A move that loses an edge is accepted with the
    probability `ODDS_SCALE / odds`, divided by the number of paths.
    """
    mate = state.mate
    n = len(mate) // 2
    score = (mate != NO_SLOT).sum() // 2

    work = 0
    has_improved = False
    while work < work_limit and record < goal:
        head, draws = _choose_head(state)
        work += WORK_OF_MOVE + draws
        if state.is_locked[head]:
            continue

        begin_chain(state)
        change = 0
        old_mate = mate[head]
        if old_mate != NO_SLOT:
            unpair(state, head)
            change = -1

        stands, work = _link_to_free_slot(state, head, old_mate, work)
        if stands:
            change += 1
        elif change == 0 or random_below(state.random, odds * (n - score)) < ODDS_SCALE:
            stands, steps = _is_acyclic(state)
            work += steps
        if not stands:
            undo_chain(state)
            continue

        score += change
        if score > record:
            best[:] = mate
            record = score
            has_improved = True
            work += n // 8

    return has_improved


@inner_kernel
def _choose_head(state: State) -> tuple[int, int]:
    """Draw a slot, which half of the time must be a free one. Returns it, and the extra draws that took."""
    slot_count = len(state.mate)
    head = random_below(state.random, slot_count)
    draws = 0
    if random_below(state.random, 2):
        while state.mate[head] != NO_SLOT:
            head = random_below(state.random, slot_count)
            draws += 1
    return head, draws


@inner_kernel
def _link_to_free_slot(state: State, head: int, previous: int, work: int) -> tuple[bool, int]:
    """Run a chain until it takes a free slot and leaves no cycle.

    Returns whether it did, and the new total of work. If it did not, its exchanges are still in place.
    """
    is_undirected = state.port_shift == 1
    for _ in range(random_chain_length(state)):
        work += WORK_OF_EXCHANGE
        slot = random_slot(state, head, previous)
        if slot == NO_SLOT or state.is_locked[slot]:
            continue
        if is_undirected and state.mate[slot ^ 1] == NO_SLOT:
            slot ^= 1

        previous = slot
        freed = exchange(state, head, slot)
        if freed != NO_SLOT:
            head = freed
            continue

        is_cover, steps = _is_acyclic(state)
        work += steps
        if is_cover:
            return True, work
        undo_closing(state)

    return False, work


@inner_kernel
def _is_acyclic(state: State) -> tuple[bool, int]:
    """Return whether the chain has closed no cycle, and the steps that it took to find out.

    A new cycle would pass through a slot that the chain has changed, so only those are followed.
    """
    mate = state.mate
    mark = state.mark
    mark[-1] += 1

    steps = 0
    for row in range(1, state.log[0, 0] + 1):
        first = state.log[row, 0]
        slot = first
        while mark[slot >> 1] != mark[-1] and mate[slot] != NO_SLOT:
            mark[slot >> 1] = mark[-1]
            slot = mate[slot] ^ 1
            steps += 1
            if slot == first:
                return False, steps
    return True, steps

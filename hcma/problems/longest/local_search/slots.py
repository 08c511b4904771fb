"""How the local search stores an answer, and the small steps from which its moves are made.

A vertex has room for two edges, its *slots*. Those of vertex v are 2v and 2v + 1, so `slot >> 1` is a slot's
vertex and `slot ^ 1` is the other slot of that vertex. In a digraph 2v is the entry and 2v + 1 is the exit.
An edge of the answer pairs two slots, which are each other's *mates*. A slot at the end of a path is *free*.
In the search for a cycle, the two slots of a missed vertex are each other's mates.

A move is a *chain* of exchanges. It starts from a free slot, the *head*. The head takes a slot of a
neighbouring vertex, which frees the old mate of that slot, and that becomes the new head:

    head    slot --- mate        becomes        head --- slot    new head

Every change is logged, so that a chain which leads nowhere can be undone.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency, find_edges
from hcma.core.questions.question import exits_to_entries
from hcma.problems.longest.part import ports
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import inner_kernel, random_below

NO_SLOT = -1

# The kernels take odds as whole numbers, in units of 1 / ODDS_SCALE.
ODDS_SCALE = 10

# The kernels count their work in steps along a path. These are the costs of other things in that unit.
WORK_OF_MOVE = 8
WORK_OF_EXCHANGE = 4

# A head looks at up to this many neighbours for a slot. The hub is next to every vertex and would draw too
# many chains, so it is accepted only once in so many times.
_NEIGHBOURS_TRIED = 4
_HUB_ODDS = 32


class State(NamedTuple):
    """The current answer, and all else that the kernels need.

    Attributes
    ----------
    start, neighbour
        The adjacency of the graph's ports, as `part.ports` defines them.
    port_shift
        A slot's port is `slot >> port_shift`. It is 0 in a digraph, and 1 in an undirected graph.
    hub
        The vertex that closes a path into a cycle, or -1.
    is_locked
        For each slot, whether it holds a forced edge.
    mate
        For each slot, its mate, or `NO_SLOT` if it is free.
    log
        The changes of the current chain, from row 1 on. A row is a slot and the mate that it had before.
        `log[0, 0]` is the number of changes.
    mark
        For each vertex, the number of the last traversal that met it. `mark[-1]` counts the traversals.
    random
        The state of the random generator.
    """

    start: Ints
    neighbour: Ints
    port_shift: int
    hub: int
    is_locked: Bools
    mate: Ints
    log: Ints
    mark: Ints
    random: Array


def new_state(graph: Graph, steps: Ints, hub: int, is_cover: bool, random: Array) -> State:
    """Store the answer whose edges are `steps`."""
    if graph.directed:
        slot_pairs = exits_to_entries(steps)
    else:
        # The first edge at a vertex takes its even slot, and the second its odd slot.
        slot_pairs = 2 * steps + 1
        _, first_mentions = np.unique(steps, return_index=True)
        slot_pairs.ravel()[first_mentions] -= 1

    mate = np.full(2 * graph.n, NO_SLOT)
    mate[slot_pairs] = slot_pairs[:, ::-1]
    if not is_cover:
        is_missed = np.bincount(steps.ravel(), minlength=graph.n) == 0
        missed_slots = np.flatnonzero(np.repeat(is_missed, 2))
        mate[missed_slots] = missed_slots ^ 1

    is_forced = graph.forced[find_edges(graph, steps[:, 0], steps[:, 1])]
    is_locked = np.zeros(2 * graph.n, np.bool_)
    is_locked[slot_pairs[is_forced]] = True

    start, neighbour, _ = adjacency(ports(graph))
    port_shift = 0 if graph.directed else 1
    log = np.zeros((8 * graph.n + 64, 2), np.int64)  # The longest chain makes about 6n changes.
    mark = np.zeros(graph.n + 1, np.int64)
    return State(start, neighbour, port_shift, hub, is_locked, mate, log, mark, random)


def steps_in(mate: Ints) -> Ints:
    """Return each edge of a stored answer once, as a pair of vertices. An arc has its tail first."""
    slots = np.arange(len(mate))
    holds_an_edge = (mate != NO_SLOT) & (mate != slots ^ 1)

    # An edge is listed from its odd slot, which for an arc is the exit. Between equals, the larger wins.
    is_odd = slots % 2 == 1
    mate_is_odd = mate % 2 == 1
    comes_first = np.where(is_odd == mate_is_odd, slots > mate, is_odd)

    first_slots = np.flatnonzero(holds_an_edge & comes_first)
    return np.column_stack([first_slots, mate[first_slots]]) // 2


@inner_kernel
def random_chain_length(state: State) -> int:
    """Draw the most exchanges that a chain may try, so that each order of magnitude gets equal time."""
    length = 6 * 2**20 // (1 + random_below(state.random, 2**20))
    return min(length, len(state.mate) + 8)


@inner_kernel
def random_slot(state: State, head: int, previous: int) -> int:
    """Draw a slot that the head may take, or else `NO_SLOT`. It never returns to the port of `previous`."""
    shift = state.port_shift
    port = head >> shift
    first = state.start[port]
    degree = state.start[port + 1] - first

    # One draw picks a neighbour and, in an undirected graph, one of that neighbour's two slots.
    draw = random_below(state.random, 2 * degree)
    side = draw & shift

    for offset in range(min(degree, _NEIGHBOURS_TRIED)):
        neighbour = state.neighbour[first + (draw // 2 + offset) % degree]
        slot = neighbour << shift | side
        if neighbour == previous >> shift or would_double_an_edge(state, head, slot):
            continue
        if slot >> 1 != state.hub or random_below(state.random, _HUB_ODDS) == 0:
            return int(slot)
    return NO_SLOT


@inner_kernel
def would_double_an_edge(state: State, head: int, slot: int) -> bool:
    """Whether the two vertices are joined already. Only in a digraph can two vertices form a cycle."""
    return bool(state.port_shift == 1 and slot >> 1 == state.mate[head ^ 1] >> 1)


@inner_kernel
def exchange(state: State, head: int, slot: int) -> int:
    """Pair the head with a slot. Returns the new head, or `NO_SLOT` if that slot was free too."""
    freed = state.mate[slot]
    if freed != NO_SLOT:
        _set_mate(state, freed, NO_SLOT)
    _set_mate(state, head, slot)
    _set_mate(state, slot, head)
    return int(freed)


@inner_kernel
def unpair(state: State, slot: int) -> None:
    """Free a slot and its mate."""
    _set_mate(state, state.mate[slot], NO_SLOT)
    _set_mate(state, slot, NO_SLOT)


@inner_kernel
def begin_chain(state: State) -> None:
    """Empty the log, so that what has been done so far stays."""
    state.log[0, 0] = 0


@inner_kernel
def undo_chain(state: State) -> None:
    _undo(state, state.log[0, 0])


@inner_kernel
def undo_closing(state: State) -> None:
    """Undo the last exchange, which paired two free slots and so made two changes."""
    _undo(state, 2)


@inner_kernel
def _set_mate(state: State, slot: int, mate: int) -> None:
    log = state.log
    row = log[0, 0] + 1
    log[0, 0] = row
    log[row, 0] = slot
    log[row, 1] = state.mate[slot]
    state.mate[slot] = mate


@inner_kernel
def _undo(state: State, changes: int) -> None:
    log = state.log
    kept = log[0, 0] - changes
    for row in range(log[0, 0], kept, -1):
        state.mate[log[row, 0]] = log[row, 1]
    log[0, 0] = kept

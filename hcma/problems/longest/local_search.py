"""A local search by chains of exchanges, for cycles and for covers.

Vertex v has the slots 2v and 2v + 1, which in a digraph are its entry and its exit. `mate[s]` is the slot at
the far end of s's edge, or -1 at the end of a path. A vertex that a cycle misses has its slots joined.

A chain starts with a free slot, its head. The head takes a slot of a neighbour, whose mate becomes the head.
"""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency, find_edges
from hcma.core.protocol import Context
from hcma.problems.longest.part import Part, ports
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import kernel, lean_kernel, random_below, random_state

_WORK = 1_000_000  # steps between two stopping points
# A move may lose each further edge one time in `odds`. A run has its first and last odds, its length, and
# whether it keeps near the programme. The last kind is annealing, which graphs made of gadgets need.
_RUNS = (300, 3000, 1, False), (30, 300, 1, True), (8, 100, 1, False), (8, 100, 1, True), (2.5, 9, 10, False)
_GROWTH = 1.12  # of the length, from run to run
_EVEN = 10  # odds of 1, for the kernels


class _State(NamedTuple):
    start: Ints  # the adjacency of the ports; slot s is at port s >> shift
    neighbour: Ints
    shift: int
    hub: int  # or -1
    locked: Bools  # the slots of forced edges
    mate: Ints
    log: Ints  # row 0 holds the last row in use; each other row a slot, and the mate that it had
    mark: Ints  # for each vertex, the last time that a trace came by; and then that time
    random: Array


def walk(part: Part, context: Context) -> None:
    """Ever longer runs from the best answer. Some keep to the edges that the linear programme likes."""
    graph, random = part.graph if part.is_cover else part.closed, random_state(context.seed)
    hub = graph.n - 1 if graph.n > part.graph.n else -1
    if np.bincount(ports(graph).edges[graph.forced].ravel(), minlength=1).max() > 2 - graph.directed:
        return
    moves, spokes, work = _cover if part.is_cover else _cycle, 2 * (hub >= 0), min(_WORK, 200 * graph.m)
    for run, (first, last, length, keeps_near) in enumerate(cycle(_RUNS)):
        state = _state(graph, _best_steps(part, graph), hub, not part.is_cover, random)
        if keeps_near and part.point is not None:
            liked = part.closed.edges[part.point[: part.closed.m] > 0.01]
            pairs = np.concatenate([liked[liked.max(axis=1) < graph.n], _steps(state.mate)])
            start, neighbour, _ = adjacency(ports(Graph.from_edges(graph.n, pairs, directed=graph.directed)))
            state = state._replace(start=start, neighbour=neighbour)
        best, calls = state.mate.copy(), int(length * (1 + graph.n / 300) * _GROWTH**run)
        for odds in np.geomspace(first, last, calls).tolist():
            gained = True
            while gained:
                context.deadline.check()
                goals = len(part.rows) + spokes, part.bound + spokes
                if gained := moves(state, best, int(_EVEN * odds), *goals, work):
                    part.offer(_steps(best))
                    context.progress.reach(graph.n - len(part.rows))
                if not part.is_open:
                    return


def _best_steps(part: Part, graph: Graph) -> Ints:
    """The best answer in `graph`, with its edges to the hub; or, while there is none, the forced edges."""
    steps, hub = part.graph.edges[part.rows], part.graph.n
    if not len(steps):
        return graph.edges[graph.forced]
    if graph.n == hub:
        return steps
    a, b = np.flatnonzero(np.bincount(steps.ravel()) == 1)
    first, last = (a, b) if a in steps[:, 0] else (b, a)
    return np.concatenate([steps, [(hub, first), (last, hub)]])


def _state(graph: Graph, steps: Ints, hub: int, closed: bool, random: Array) -> _State:
    mate, locked = np.full(2 * graph.n, -1), np.zeros(2 * graph.n, np.bool_)
    slots = 2 * steps + np.array([1, 0])
    if not graph.directed:
        slots = 2 * steps + 1
        slots.ravel()[np.unique(steps, return_index=True)[1]] -= 1
    mate[slots], locked[slots] = slots[:, ::-1], graph.forced[find_edges(graph, *steps.T), None]
    if closed:
        missed = np.flatnonzero(np.repeat(np.bincount(steps.ravel(), minlength=graph.n) == 0, 2))
        mate[missed] = missed ^ 1
    start, neighbour, _ = adjacency(ports(graph))
    log, mark = np.zeros((8 * graph.n + 64, 2), np.int64), np.zeros(graph.n + 1, np.int64)
    return _State(start, neighbour, 1 - graph.directed, hub, locked, mate, log, mark, random)


def _steps(mate: Ints) -> Ints:
    slots = np.arange(len(mate))
    # Each edge once, and an arc from its exit.
    tails = np.flatnonzero(
        (mate >= 0) & (mate != slots ^ 1) & ((slots & 1) << 40 | slots > (mate & 1) << 40 | mate)
    )
    return np.column_stack([tails, mate[tails]]) // 2


@kernel
def _cycle(state: _State, best: Ints, odds: int, record: int, goal: int, most: int) -> bool:
    """A chain closes at its tail. The cycle through the tail stands if it is long enough, and others go."""
    start, neighbour, shift, hub, locked, mate, log, mark, random = state
    n, work, gained = len(mate) // 2, 0, False
    beside, spots = np.zeros(2 * n, np.int64), np.empty(2 * n, np.int64)
    loose, length = _survey(mate, spots)
    due = locked.sum()
    while work < most and record < goal:
        work += 8
        tail = random_below(random, 2 * n)
        if loose and (length < 0 or random_below(random, 2)):
            tail = spots[random_below(random, loose)]
        elif hub >= 0 and random_below(random, 4) == 0:
            tail = 2 * hub + tail % 2
        if locked[tail]:
            continue
        head, log[0, 0], least, covered = mate[tail], 0, length, length
        if head < 0:  # forced edges are still to be linked
            head, tail = tail, -1
        else:
            covered += head == tail ^ 1
            _join(state, head, -1)
            _join(state, tail, -1)
            for i in range(start[tail >> shift], start[(tail >> shift) + 1]):
                beside[neighbour[i]] = work
        while random_below(random, odds) < _EVEN:
            least -= 1
        stamp, barred, stands = work, tail, False
        for _ in range(_patience(random, n)):
            work += 4
            slot = _choice(state, head, barred)
            if slot < 0 or slot == tail or random_below(random, 16) == 0:
                slot = head ^ 1
            if locked[slot] or slot == tail or (mate[slot] < 0 and tail >= 0):
                continue
            covered += (mate[slot] == slot ^ 1) - (slot == head ^ 1)
            head, barred = _take(state, head, slot), slot
            if head < 0:
                stands = True
                break
            if (
                tail < 0
                or covered < least
                or beside[head >> shift] != stamp
                or (mate[head ^ 1] >> 1 == tail >> 1 and shift)
            ):
                continue
            _take(state, head, tail)
            size, held = _trace(state, tail)
            work += size
            if (size >= least and held == due and (hub < 0 or mark[hub] == mark[n])) or length < 0:
                stands = True
                break
            _undo(state, log[0, 0] - 2)
        if not stands:
            _undo(state, 0)
            continue
        work += n
        anchor = tail if length >= 0 else int(locked.argmax())
        size, held = _trace(state, anchor)
        if size and held == due:
            for s in range(2 * n):
                if mark[s >> 1] != mark[n]:
                    mate[s] = s ^ 1
            if size > record:
                best[:], record, gained = mate, size, True
        loose, length = _survey(mate, spots)
        if size == 0 or held < due:
            length = -1
    return gained


@kernel
def _cover(state: _State, best: Ints, odds: int, record: int, goal: int, most: int) -> bool:
    """A chain ends at a free slot, or stops anywhere. It stands if it leaves no cycle."""
    _, _, shift, _, locked, mate, log, _, random = state
    n, work, gained = len(mate) // 2, 0, False
    score = (mate >= 0).sum() // 2
    while work < most and record < goal:
        head, log[0, 0], change = random_below(random, 2 * n), 0, 0
        if random_below(random, 2):
            while mate[head] >= 0:
                head = random_below(random, 2 * n)
                work += 1
        work += 8
        if locked[head]:
            continue
        barred = mate[head]
        if barred >= 0:
            _join(state, barred, -1)
            _join(state, head, -1)
            change = -1
        stands = False
        for _ in range(_patience(random, n)):
            work += 4
            slot = _choice(state, head, barred)
            if slot < 0 or locked[slot]:
                continue
            slot ^= shift * (mate[slot ^ 1] < 0)
            before, barred = head, slot
            head = _take(state, head, slot)
            if head < 0:
                stands, steps = _is_acyclic(state)
                work += steps
                if stands:
                    change += 1
                    break
                _undo(state, log[0, 0] - 2)
                head = before
        if not stands and (change == 0 or random_below(random, odds * (n - score)) < _EVEN):
            stands, steps = _is_acyclic(state)
            work += steps
        if not stands:
            _undo(state, 0)
            continue
        score += change
        if score > record:
            best[:], record, gained = mate, score, True
            work += n // 8
    return gained


@lean_kernel
def _patience(random: Array, n: int) -> int:
    """The steps of a chain. Each order of magnitude gets the same share of the time."""
    return min(6 * 2**20 // (1 + random_below(random, 2**20)), 2 * n + 8)


@lean_kernel
def _choice(state: _State, head: int, barred: int) -> int:
    """A slot that the head may take, or -1. It does not go straight back, and seldom to the hub."""
    start, shift = state.start, state.shift
    port = head >> shift
    degree = start[port + 1] - start[port]
    draw = random_below(state.random, 2 * degree)
    for k in range(min(degree, 4)):
        slot = state.neighbour[start[port] + (draw // 2 + k) % degree] << shift | draw & shift
        doubles = shift and slot >> 1 == state.mate[head ^ 1] >> 1
        if slot >> shift == barred >> shift or doubles:
            continue
        if slot >> 1 != state.hub or random_below(state.random, 32) == 0:
            return int(slot)
    return -1


@lean_kernel
def _take(state: _State, head: int, slot: int) -> int:
    """Returns the new head, or -1."""
    freed = state.mate[slot]
    if freed >= 0:
        _join(state, freed, -1)
    _join(state, head, slot)
    _join(state, slot, head)
    return int(freed)


@lean_kernel
def _join(state: _State, slot: int, other: int) -> None:
    log = state.log
    log[0, 0] += 1
    log[log[0, 0], 0], log[log[0, 0], 1], state.mate[slot] = slot, state.mate[slot], other


@lean_kernel
def _undo(state: _State, kept: int) -> None:
    log = state.log
    for row in range(log[0, 0], kept, -1):
        state.mate[log[row, 0]] = log[row, 1]
    log[0, 0] = kept


@lean_kernel
def _trace(state: _State, first: int) -> tuple[int, int]:
    """Marks the cycle through a slot. Returns its vertices, or 0 for a path, and its locked slots."""
    mate, mark, slot, size, held = state.mate, state.mark, first, 0, 0
    mark[-1] += 1
    while mate[slot] >= 0:
        mark[slot >> 1] = mark[-1]
        size, held, slot = size + 1, held + 2 * state.locked[slot], mate[slot] ^ 1
        if slot == first:
            return size, held
    return 0, held


@lean_kernel
def _is_acyclic(state: _State) -> tuple[bool, int]:
    """Whether the chain has closed no cycle, and the steps that it took to see."""
    mate, mark, steps = state.mate, state.mark, 0
    mark[-1] += 1
    for row in range(1, state.log[0, 0] + 1):
        slot = first = state.log[row, 0]
        while mark[slot >> 1] != mark[-1] and mate[slot] >= 0:
            mark[slot >> 1] = mark[-1]
            slot, steps = mate[slot] ^ 1, steps + 1
            if slot == first:
                return False, steps
    return True, steps


@lean_kernel
def _survey(mate: Ints, spots: Ints) -> tuple[int, int]:
    """Lists the free slots, or else those of the missed vertices. Returns their number, and the length."""
    for closed in range(2):
        listed = 0
        for s in range(len(mate)):
            spots[listed] = s
            listed += mate[s] == (s ^ 1 if closed else -1)
        if listed:
            break
    return listed, (len(mate) - listed) // 2 if closed else -1

"""The paper's naive algorithm, dynamic programming over a tree decomposition, and its rank-based variants."""

import numpy as np

from hcma.engines.dp import tables
from hcma.engines.dp.decomposition import JOIN, decompose, plan
from hcma.engines.dp.rank import representatives
from hcma.engines.dp.tables import CLOSED, END, JOINED, MAX_SLOTS, OVERFLOW, join
from hcma.engines.protocol import Answer, Context, found, refuted, undecided
from hcma.graph import Graph, degrees
from hcma.reduce.cycles import cycle_of
from hcma.reduce.palm import palm_tree
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import kernel
from hcma.runtime.stopping import stoppable

_KEPT_STATES = 100_000_000  # over all tables; each keeps 8 bytes, to trace the cycle back
_NO_LIMIT = 2**62


def naive_dp(piece: Graph, context: Context) -> Answer:
    return dynamic_programme(piece, context, 0)


def rank_dp(piece: Graph, context: Context) -> Answer:
    return dynamic_programme(piece, context, context.settings.rank_variant)


def dynamic_programme(
    piece: Graph, context: Context, variant: int, width: int = MAX_SLOTS - 1, steps: int = _NO_LIMIT
) -> Answer:
    """`variant` is that of the rank-based pruning, or 0 for none. Gives up past `width` or `steps`."""
    name = "rank" if variant else "dp"
    degree = degrees(piece)
    if palm_tree(piece).size[0] < piece.n:
        return refuted(name, "the graph is disconnected")
    too_wide = undecided(f"the DP found no tree decomposition of width {width} or less")
    if piece.m > width * piece.n:  # no graph of that width has so many edges
        return too_wide
    decomposition = decompose(piece, context.deadline, context.seed)
    if decomposition.treewidth > width:
        return too_wide
    program, slot = plan(piece, decomposition)
    forced_degree = np.bincount(piece.edges[piece.forced].ravel(), minlength=piece.n)
    most = context.settings.dp_states
    arrays = program, slot, piece.edges, piece.forced, degree, forced_degree
    outcome, rows = stoppable(_run, context.deadline, *arrays, variant or None, most, np.array([steps]))
    if outcome == CLOSED:
        return found(name, cycle_of(piece, rows))
    if outcome == OVERFLOW:
        return undecided(f"the DP's tables outgrew its budget, at width {decomposition.treewidth}")
    return refuted(
        name, f"the DP over a tree decomposition of width {decomposition.treewidth} finds no cycle"
    )


@kernel
def _run(
    program: Ints,
    slot: Ints,
    ends: Ints,
    forced: Bools,
    degree: Ints,
    forced_degree: Ints,
    variant: int | None,
    most: int,
    work: Ints,
    stop: Array,
) -> tuple[int, Ints]:
    """Run a plan's program. Returns CLOSED and a cycle's edges, JOINED if there is none, or OVERFLOW.

    Beside each table on the stack lies its `cover`: for each slot the vertex (or -1), and how many of its
    edges and of its forced edges the table covers. `first[t]` is where the subprogram of step t begins.
    """
    width = (slot.max() + 8) // 8 * 8
    stack = [(np.zeros((0, width), np.uint8), np.zeros((3, width), np.int64), 0)][:0]
    no_pairs = np.zeros((0, 2), np.int32)
    pairs_of = [no_pairs] * len(program)
    first = np.arange(len(program))
    kept = 0
    for t in range(len(program)):
        e = program[t]
        if e != JOIN:
            table, cover = np.zeros((2 - forced[e], width), np.uint8), np.zeros((3, width), np.int64)
            cover[0] = -1
            for u, v in ((ends[e, 0], ends[e, 1]), (ends[e, 1], ends[e, 0])):
                if degree[u] < 2:
                    return JOINED, first[:0]
                table[0, slot[u]] = END + slot[v]
                cover[0, slot[u]], cover[1, slot[u]], cover[2, slot[u]] = u, 1, forced[e]
            stack.append((table, cover, 0))
            continue
        right, other, also_finished = stack.pop()
        left, cover, finished = stack.pop()
        first[t] = first[first[t - 1] - 1]
        finished += also_finished
        rule, in_use, touched = np.zeros(6, np.int64), 0, finished
        for s in range(width):
            v, bit = max(cover[0, s], other[0, s]), 1 << s
            if v < 0:
                continue
            is_shared = cover[0, s] == other[0, s]
            cover[0, s], cover[1, s], cover[2, s] = v, cover[1, s] + other[1, s], cover[2, s] + other[2, s]
            in_use, touched = in_use | bit, touched + 1
            if is_shared:
                to_come, forced_to_come = degree[v] - cover[1, s], forced_degree[v] - cover[2, s]
                rule[tables.SHARED] |= bit
                rule[tables.NEED_ONE] |= bit * (to_come == 1)
                rule[tables.NEED_TWO] |= bit * (to_come == 0)
                rule[tables.ROOM_ONE] |= bit * (forced_to_come == 1)
                rule[tables.ROOM_NONE] |= bit * (forced_to_come >= 2)
                if to_come == 0:
                    rule[tables.FINISHED] |= bit
                    cover[0, s], cover[1, s], cover[2, s] = -1, 0, 0
                    finished += 1
        outcome, table, pairs = join(
            left, right, rule, in_use if touched == len(slot) else -1, most, work, stop
        )
        if variant is not None and outcome == JOINED and len(table) > 2:  # not compiled for None
            keep = representatives(table, variant, work, stop)
            table, pairs = table[keep], pairs[keep]
        pairs_of[t] = pairs
        kept += len(pairs)
        if outcome == CLOSED:
            return CLOSED, _trace_back(program, first, pairs_of, t)
        if outcome == OVERFLOW or kept > _KEPT_STATES:
            return OVERFLOW, first[:0]
        if len(table) == 0:
            break
        stack.append((table, cover, finished))
    return JOINED, first[:0]


@kernel
def _trace_back(program: Ints, first: Ints, pairs_of: list[Ints], last: int) -> Ints:
    """The edges behind state 0 of step `last`. In an edge's own table, state 0 uses it."""
    state = np.zeros(last + 1, np.int64)
    rows = []
    for t in range(last, first[last] - 1, -1):
        if program[t] == JOIN:
            state[first[t - 1] - 1], state[t - 1] = pairs_of[t][state[t], 0], pairs_of[t][state[t], 1]
        elif state[t] == 0:
            rows.append(program[t])
    return np.array(rows)

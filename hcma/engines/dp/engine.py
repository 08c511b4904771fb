"""The paper's naive algorithm, dynamic programming over a tree decomposition, and its rank-based variants."""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.core.protocol import Answer, Context, Step, found, refuted, undecided
from hcma.engines.dp import program
from hcma.engines.dp.decomposition import Plan, decompose, plan
from hcma.engines.dp.rules import rules_of
from hcma.engines.dp.tables import CLOSED, JOINED, MAX_SLOTS, NO_MEMORY
from hcma.engines.obstacles.witness import cut_step
from hcma.engines.reduce.cycles import cycle_of
from hcma.engines.structure.palm import palm_tree
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.memory import MB
from hcma.runtime.stopping import stoppable

NO_LIMIT = 2**62
_MOST_STATES = 2**30  # a state's number must fit 32 bits
_CHECKED_STEPS = 3_000_000
_DOUBT = 16  # the forecast of the largest table can be too high by about this factor


class Limits(NamedTuple):
    width: int = MAX_SLOTS - 1
    steps: int = NO_LIMIT
    states: int = NO_LIMIT  # in one table


class Attempt(NamedTuple):
    answer: Answer
    hopeful: bool = False  # it gave up at the caller's cap on states, and may finish without that


def naive_dp(piece: Graph, context: Context) -> Answer:
    return dynamic_programme(piece, context, 0)


def rank_dp(piece: Graph, context: Context) -> Answer:
    return dynamic_programme(piece, context, context.settings.rank_variant)


def dynamic_programme(
    piece: Graph,
    context: Context,
    variant: int,
    width: int = MAX_SLOTS - 1,
    steps: int = NO_LIMIT,
    states: int = NO_LIMIT,
) -> Answer:
    """`variant` is that of the rank-based pruning, or 0 for none.

    Gives up past `width`, `steps`, or `states` in one table, and when memory runs out.
    """
    return attempt(piece, context, variant, Limits(width, steps, states)).answer


def attempt(
    piece: Graph, context: Context, variant: int, limits: Limits, task: program.Task | None = None
) -> Attempt:
    """With no `task`, it decomposes the piece itself."""
    width, steps, states = limits
    name = "rank" if variant else "dp"
    if task is None and palm_tree(piece).size[0] < piece.n:
        return Attempt(refuted(name, "the graph is disconnected", cut_step([])))
    if (pendant := degrees(piece)[piece.edges] < 2).any():
        neighbour = int(piece.edges[:, ::-1][pendant][0])
        return Attempt(refuted(name, "a vertex has only one edge", cut_step([neighbour])))
    if task is None:
        sparse = piece.m <= width * piece.n  # no graph of that width has more edges
        if not sparse or (tree := decompose(piece, context.deadline, context.seed)).treewidth > width:
            return Attempt(undecided(f"the DP found no tree decomposition of width {width} or less"))
        task = task_of(piece, plan(piece, tree))
    width = int(task.plan.slot.max())
    allowed = min(context.settings.dp_states or NO_LIMIT, _MOST_STATES)
    budget = program.Budget(min(states, allowed), context.memory_left(), np.array([steps]))
    sizes = np.zeros(len(task.plan.program), np.int64)
    with context.ending(partial(_done, sizes, task.rules.freedom)):
        outcome, rows = stoppable(program.run, context.deadline, task, budget, variant or None, sizes)
    if outcome == CLOSED:
        return Attempt(found(name, cycle_of(piece, rows), "dp"))
    if outcome == JOINED:
        reason = f"the DP over a tree decomposition of width {width} finds no cycle"
        return Attempt(refuted(name, reason, _proof(task, context) if context.certify else None))
    if outcome == NO_MEMORY:
        context.note(f"{name} dropped out at the memory limit of {context.memory_allowed() // MB:,} MB")
        return Attempt(undecided(f"the DP's tables outgrew the memory limit, at width {width}"))
    room = min(allowed, program.room(budget.memory, task.width))
    hopeful = states < room and _forecast(sizes, task.rules.freedom) < math.log2(_DOUBT * room)
    return Attempt(undecided(f"the DP's tables outgrew its budget, at width {width}"), hopeful)


def task_of(piece: Graph, order: Plan) -> program.Task:
    row_bytes = (int(order.slot.max()) + 8) // 8 * 8
    return program.Task(order, rules_of(piece, order), piece.edges, piece.forced, row_bytes)


def _done(sizes: Ints, freedom: Array) -> float:
    """The share of the work that is over, if tables go on filling the same part of their freedom."""
    largest = sizes.argmax()
    work = np.exp2(freedom * max(0.5, math.log2(max(sizes[largest], 1)) / max(freedom[largest], 1)))
    return float(work[sizes > 0].sum() / work[freedom > 0].sum(initial=1))


def _proof(task: program.Task, context: Context) -> Step | None:
    """The decomposition, if the checker can repeat the DP on it: in plain Python, and with no rank."""
    budget = program.Budget(_MOST_STATES, context.memory_left(), np.array([_CHECKED_STEPS]))
    with suppress(OutOfTime):
        sizes = np.zeros(len(task.plan.program), np.int64)
        if stoppable(program.run, context.deadline, task, budget, None, sizes)[0] == JOINED:
            return {"step": "dp", "program": task.plan.program.tolist()}
    return None


def _forecast(sizes: Ints, freedom: Array) -> float:
    """log2 of the largest table to come, if tables go on filling the same part of their freedom."""
    largest = sizes.argmax()
    return math.log2(max(sizes[largest], 1)) * float(freedom[largest:].max() / max(freedom[largest], 1))

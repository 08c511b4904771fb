"""The strategies `dp` and `rank`: the paper's naive dynamic programme, and its rank-based variants."""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.core.protocol import Answer, Context, Step, found, refuted, undecided
from hcma.engines.dp import program
from hcma.engines.dp.decomposition import decompose, plan
from hcma.engines.dp.program import Budget, Task, task_of
from hcma.engines.dp.tables import CLOSED, JOINED, MAX_SLOTS, OUT_OF_MEMORY
from hcma.engines.obstacles.witness import cut_step
from hcma.engines.reduce.cycles import cycle_of
from hcma.engines.structure.palm import palm_tree
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.memory import MB
from hcma.runtime.stopping import stoppable

NO_LIMIT = 2**62
NO_PRUNING = 0  # in place of a variant of rank-based pruning
_MOST_STATES = 2**30  # the number of a state must fit in 32 bits
_MOST_CHECKED_STEPS = 3_000_000  # the checker of certificates is plain Python
_FORECAST_ERROR = 16  # the forecast of the largest table can be too high by about this factor


class Limits(NamedTuple):
    """The DP gives up past this width, this number of steps, or this number of states in one table."""

    width: int = MAX_SLOTS - 1
    steps: int = NO_LIMIT
    states: int = NO_LIMIT


class Attempt(NamedTuple):
    """`hopeful` says that the DP gave up at the caller's limit on states, and might finish without it."""

    answer: Answer
    hopeful: bool = False


def naive_dp(piece: Graph, context: Context) -> Answer:
    return dynamic_programme(piece, context, NO_PRUNING)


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
    """Decide the piece, with variant 1 or 2 of rank-based pruning or with NO_PRUNING.

    The answer is undecided if the DP passes one of its `Limits`, or runs out of memory.
    """
    return attempt(piece, context, variant, Limits(width, steps, states)).answer


def attempt(
    piece: Graph, context: Context, variant: int, limits: Limits, task: Task | None = None
) -> Attempt:
    """Run the DP on `task`. Without one, first find a tree decomposition of the piece."""
    name = _name_of(variant)
    if task is None and palm_tree(piece).size[0] < piece.n:
        return Attempt(refuted(name, "the graph is disconnected", cut_step([])))

    is_pendant_end = degrees(piece)[piece.edges] < 2
    if is_pendant_end.any():
        neighbour = int(piece.edges[:, ::-1][is_pendant_end][0])
        return Attempt(refuted(name, "a vertex has only one edge", cut_step([neighbour])))

    task = task or _narrow_task(piece, context, limits.width)
    if task is None:
        return Attempt(undecided(f"the DP found no tree decomposition of width {limits.width} or less"))
    return _run(piece, context, variant, limits, task)


def _name_of(variant: int) -> str:
    return "dp" if variant == NO_PRUNING else "rank"


def _narrow_task(piece: Graph, context: Context, width: int) -> Task | None:
    if piece.m > width * piece.n:  # no graph of that width has so many edges
        return None
    decomposition = decompose(piece, context.deadline, context.seed)
    if decomposition.treewidth > width:
        return None
    return task_of(piece, plan(piece, decomposition))


def _run(piece: Graph, context: Context, variant: int, limits: Limits, task: Task) -> Attempt:
    """Run the kernel, and put its outcome into words."""
    name = _name_of(variant)
    width = int(task.plan.slot.max())
    users_limit = min(context.settings.dp_states or NO_LIMIT, _MOST_STATES)
    budget = Budget(min(limits.states, users_limit), context.memory_left(), np.array([limits.steps]))
    sizes = np.zeros(len(task.plan.program), np.int64)
    with context.forecasting_end(partial(_share_done, sizes, task.rules.log_states)):
        outcome, rows = stoppable(program.run, context.deadline, task, budget, variant or None, sizes)

    if outcome == CLOSED:
        return Attempt(found(name, cycle_of(piece, rows), "dp"))
    if outcome == JOINED:
        reason = f"the DP over a tree decomposition of width {width} finds no cycle"
        return Attempt(refuted(name, reason, _proof(task, context) if context.certify else None))
    if outcome == OUT_OF_MEMORY:
        context.note(f"{name} dropped out at the memory limit of {context.memory_allowed() // MB:,} MB")
        return Attempt(undecided(f"the DP's tables outgrew the memory limit, at width {width}"))

    possible_states = min(users_limit, program.states_that_fit(budget.memory, task.state_bytes))
    hopeful = limits.states < possible_states
    if hopeful:
        hopeful = _log_largest_table(sizes, task.rules.log_states) < math.log2(
            _FORECAST_ERROR * possible_states
        )
    return Attempt(undecided(f"the DP's tables outgrew its budget, at width {width}"), hopeful)


def _proof(task: Task, context: Context) -> Step | None:
    """Return the plan as a step of a certificate, if the checker can afford to repeat it without pruning."""
    budget = Budget(_MOST_STATES, context.memory_left(), np.array([_MOST_CHECKED_STEPS]))
    sizes = np.zeros(len(task.plan.program), np.int64)
    with suppress(OutOfTime):
        outcome, _ = stoppable(program.run, context.deadline, task, budget, None, sizes)
        if outcome == JOINED:
            return {"step": "dp", "program": task.plan.program.tolist()}
    return None


def _exponent(sizes: Ints, log_states: Array) -> float:
    """Return the power to which the estimate of the largest table so far must be raised to give its size.

    The estimates are too high, and the forecasts below assume that this power also corrects the later ones.
    """
    largest = sizes.argmax()
    return math.log2(max(sizes[largest], 1)) / float(max(log_states[largest], 1))


def _share_done(sizes: Ints, log_states: Array) -> float:
    """Forecast which share of the DP's work is over."""
    work = np.exp2(log_states * max(0.5, _exponent(sizes, log_states)))
    return float(work[sizes > 0].sum() / work[log_states > 0].sum(initial=1))


def _log_largest_table(sizes: Ints, log_states: Array) -> float:
    """Forecast log2 of the size of the largest table that is still to come."""
    return _exponent(sizes, log_states) * float(log_states[sizes.argmax() :].max())

"""How the strategy `auto` uses the DP.

The DP's work varies by orders of magnitude between decompositions of one graph. So `auto` does not commit to
one: it gives each a limited number of steps, and then tries another with more.
"""

import math
from dataclasses import replace
from itertools import count

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.engines.dp.elimination import narrow_plan
from hcma.engines.dp.engine import NO_PRUNING, Limits, attempt
from hcma.engines.dp.hubs import without_dominated_edges
from hcma.engines.dp.join_order import improved
from hcma.engines.dp.program import Task, task_of

_NARROW = 10  # up to this width, rank-based pruning saves nothing
_WIDEST = 30
_RANK_VARIANT = 2

# The quick try. Steps and rotations are given for each edge of the piece.
_QUICK_COST = 10.5  # it takes a plan of at most this `cost`
_CHEAP_COST = 9  # above this `cost`, a sparser graph is tried first
_QUICK_STEPS = 600

# The patient tries.
_TRIES = 60
_FIRST_STEPS = 20_000
_FIRST_ROTATIONS = 100  # that `join_order` may try
_GROWTH = 1.3  # of the steps and the rotations, from one try to the next
_MOST_STATES = 1_000_000
_DRAWS = 4  # a try begins with the cheapest of so many decompositions
_COST_WORTH_DRAWS = 16  # below this `cost`, the first try keeps the decomposition that it is given
_STATES_PER_ROTATION = 500  # a plan gets at most one rotation for so many estimated states


def cost(task: Task) -> float:
    """Return log2 of the estimated number of states in all tables, for each edge."""
    return math.log2(np.exp2(task.rules.log_states).sum() / len(task.ends))


def is_wide(task: Task) -> bool:
    return bool(task.plan.slot.max() > _NARROW)


def quick(piece: Graph, context: Context) -> Answer:
    """Run the DP only if it is cheap. The try is bounded by steps, so a seed always gives the same answer."""
    task = _draw_task(piece, _NARROW, context.seed, context)
    if task is None or cost(task) > _CHEAP_COST:
        answer = _quick_without_dominated_edges(piece, context)
        if answer.status == "hamiltonian":
            return answer
    return _run_if_quick(task, piece, context)


def survey(piece: Graph, context: Context) -> Task | None:
    """Return a first task for `any_width`, or None if the piece seems too wide for the DP."""
    return _draw_task(piece, _WIDEST, context.seed, context)


def any_width(task: Task, piece: Graph, context: Context) -> Answer:
    """Try one plan after another, each with more steps than the last. Every second try prunes by rank."""
    answer = _quick_without_dominated_edges(piece, context)  # a large piece has had no quick try
    if answer.status == "hamiltonian":
        return answer

    seeds = count(context.seed + 1)
    for k in range(_TRIES):
        if k > 0 or cost(task) > _COST_WORTH_DRAWS:
            drawn = (_draw_task(piece, _WIDEST, next(seeds), context) for _ in range(_DRAWS))
            task = min(filter(None, drawn), key=cost, default=task)
        scale = _GROWTH**k * piece.m
        task = _with_better_joins(task, piece, _FIRST_ROTATIONS * scale, next(seeds), context)

        variant = _RANK_VARIANT if k % 2 and is_wide(task) else NO_PRUNING
        limits = Limits(steps=int(_FIRST_STEPS * scale), states=_MOST_STATES)
        answer = attempt(piece, context, variant, limits, task).answer
        if answer.status != "unknown":
            return answer
    return undecided("the DP found no decomposition that it could finish")


def _draw_task(piece: Graph, width: int, seed: int, context: Context) -> Task | None:
    plan = narrow_plan(piece, width, seed, context.deadline)
    return plan and task_of(piece, plan)


def _with_better_joins(task: Task, piece: Graph, most_rotations: float, seed: int, context: Context) -> Task:
    """Improve the task's order of joins, in a small part of the time that the task itself would take."""
    estimated_states = 2 ** cost(task) * piece.m
    rotations = int(min(most_rotations, estimated_states / _STATES_PER_ROTATION))
    if rotations < piece.m:
        return task
    plan = improved(piece, task.plan, rotations, seed, context.deadline)
    return min(task_of(piece, plan), task, key=cost)


def _run_if_quick(task: Task | None, piece: Graph, context: Context) -> Answer:
    if task is None or cost(task) > _QUICK_COST:
        return undecided("the DP would not be quick")
    return attempt(piece, context, NO_PRUNING, Limits(steps=_QUICK_STEPS * piece.m), task).answer


def _quick_without_dominated_edges(piece: Graph, context: Context) -> Answer:
    """Return a cycle of a sparser graph, or else leave the piece undecided."""
    sparser = without_dominated_edges(piece)
    if sparser is not None:
        task = _draw_task(sparser, _NARROW, context.seed, context)
        answer = _run_if_quick(task, sparser, replace(context, certify=False))
        if answer.status == "hamiltonian":
            return answer
    return undecided("the DP found no cycle without the dominated edges")

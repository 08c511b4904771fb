"""The DP in `auto`. Its work swings by orders of magnitude with the decomposition."""

import math
from itertools import count

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.engines.dp.elimination import narrow_plan
from hcma.engines.dp.engine import Limits, attempt, task_of
from hcma.engines.dp.program import Task

_NARROW = 10  # up to this width, any decomposition will do, and rank-based pruning saves nothing
_WIDEST = 30
_QUICK_COST, _WORTH_DRAWS = 10.5, 16
_QUICK_STEPS, _FIRST_STEPS, _GROWTH = 600, 20_000, 1.3  # for each edge
_DRAWS = 8  # decompositions, of which a try takes the cheapest
_STATES = 1_000_000
_TRIES = 60


def cost(task: Task) -> float:
    """log2 of the mean number of states that a table could hold."""
    return math.log2(np.exp2(task.rules.freedom).sum() / len(task.ends))


def is_wide(task: Task) -> bool:
    return bool(task.plan.slot.max() > _NARROW)


def quick(piece: Graph, context: Context) -> Answer:
    if (task := _drawn(piece, _NARROW, context.seed, context)) is None or cost(task) > _QUICK_COST:
        return undecided("the DP would not be quick")
    return attempt(piece, context, 0, Limits(steps=_QUICK_STEPS * piece.m), task).answer


def survey(piece: Graph, context: Context) -> Task | None:
    """A first task for `any_width`, if that has a chance."""
    return _drawn(piece, _WIDEST, context.seed, context)


def any_width(task: Task, piece: Graph, context: Context) -> Answer:
    """One decomposition after another, each with more steps than the last. Odd tries prune by rank."""
    seeds = count(context.seed + 1)
    for k in range(_TRIES):
        if k or cost(task) > _WORTH_DRAWS:
            drawn = (_drawn(piece, _WIDEST, next(seeds), context) for _ in range(_DRAWS))
            task = min(filter(None, drawn), key=cost, default=task)
        limits = Limits(steps=int(_FIRST_STEPS * _GROWTH**k * piece.m), states=_STATES)
        answer = attempt(piece, context, 2 * (k % 2 and is_wide(task)), limits, task).answer
        if answer.status != "unknown":
            return answer
    return undecided("the DP found no decomposition that it could finish")


def _drawn(piece: Graph, width: int, seed: int, context: Context) -> Task | None:
    plan = narrow_plan(piece, width, seed, context.deadline)
    return plan and task_of(piece, plan)

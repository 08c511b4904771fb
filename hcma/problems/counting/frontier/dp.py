"""Runs the frontier DP: forwards to count the cycles, and backwards to turn ranks into cycles."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.engines.dp.decomposition import Plan
from hcma.problems.counting.frontier.join import join, sources
from hcma.problems.counting.frontier.states import Table
from hcma.problems.counting.frontier.steps import EdgeStep, JoinStep, Step, steps_of_plan
from hcma.problems.counting.ranks import Ranking, backwards
from hcma.runtime.arrays import Array, Bools, Ints


def rank_by_frontier(piece: Graph, plan: Plan, context: Context) -> Ranking:
    """Count and rank the cycles of a piece. Raises `MemoryError` if the tables would not fit."""
    stack: list[Table] = []
    for step in steps_of_plan(piece, plan):
        stack = _after_step(context, stack, step)
        if not len(stack[-1].rows):  # No state is left, so there is no cycle.
            break
    return Ranking(stack[-1].total(), partial(_edges_at, piece, plan))


def _after_step(context: Context, stack: list[Table], step: Step) -> list[Table]:
    """Return the stack after a step. The old stack is left as it is, since it may be a checkpoint."""
    if isinstance(step, EdgeStep):
        return [*stack, Table.of_edge(step.slot_u, step.slot_v, step.is_forced)]

    first, second = step.ordered(stack[-2:])
    return [*stack[:-2], join(first, second, step.rules, context)]


class _Choices(NamedTuple):
    """For each draw, a row of one table, and a rank among the ways to reach that row's state."""

    rows: Ints
    ranks: Array


def _edges_at(piece: Graph, plan: Plan, ranks: Array, context: Context) -> Bools:
    """Undo the steps from last to first, handing each draw's choice down until it reaches the edges."""
    is_used = np.zeros((len(ranks), piece.m), np.bool_)
    steps = list(steps_of_plan(piece, plan))
    empty_stack: list[Table] = []

    # This has an entry for each table on the stack. The last table has a single row.
    choices = [_Choices(np.zeros(len(ranks), np.int64), ranks)]

    for stack, step in backwards(empty_stack, steps, partial(_after_step, context)):
        of_result = choices.pop()
        if isinstance(step, EdgeStep):
            is_used[:, step.row] = of_result.rows == 0
        else:
            choices += _split_choices(of_result, stack[-2:], step, context)
    return is_used


def _split_choices(
    choices: _Choices, tables: list[Table], step: JoinStep, context: Context
) -> tuple[_Choices, _Choices]:
    """Turn choices in the result of a join into choices in its two tables, in the order of the stack.

    A way to reach a state is a pair of earlier states, and a way to reach each of those. So a rank splits in
    three: the pair, and a quotient and a remainder within that pair.
    """
    first, second = step.ordered(tables)
    result_rows, first_rows, second_rows = sources(first, second, step.rules, choices.rows, context).T

    first_ways = first.counts(first_rows, choices.ranks.dtype)
    second_ways = second.counts(second_rows, choices.ranks.dtype)
    ways_before_pair = np.append(0, (first_ways * second_ways).cumsum())

    # The pairs are sorted by the row that they give. So a rank within a row becomes one among all pairs.
    ranks = choices.ranks + ways_before_pair[result_rows.searchsorted(choices.rows)]
    pair = ways_before_pair.searchsorted(ranks, "right") - 1
    ranks -= ways_before_pair[pair]

    in_first = _Choices(first_rows[pair], ranks // second_ways[pair])
    in_second = _Choices(second_rows[pair], ranks % second_ways[pair])
    return step.ordered([in_first, in_second])

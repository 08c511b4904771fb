"""Runs a plan's program on a stack of tables, within a budget, and traces the cycle back."""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.dp.decomposition import JOIN, Plan
from hcma.engines.dp.rank import representatives
from hcma.engines.dp.rules import Rules, rules_of
from hcma.engines.dp.tables import CLOSED, END, JOINED, OUT_OF_MEMORY, TOO_MANY_STATES, join
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import dual_kernel, kernel

# The bytes that a state takes beside its own row.
_SOURCE_BYTES = 8  # for the two rows that gave it, which are kept to the end
_INDEX_BYTES = 16  # in a hash table, at worst
_GROUPING_BYTES = 80 + _INDEX_BYTES  # while it is grouped and chained for a join


class Task(NamedTuple):
    """A plan, with all that the kernel needs to run it. `ends` and `forced` describe the graph's edges."""

    plan: Plan
    rules: Rules
    ends: Ints
    forced: Bools
    state_bytes: int


class Budget(NamedTuple):
    """The most states in one table, the most bytes in all, and in `steps_left[0]` the steps that remain."""

    states: int
    memory: int
    steps_left: Ints


def task_of(piece: Graph, plan: Plan) -> Task:
    words = int(plan.slot.max()) // 8 + 1
    return Task(plan, rules_of(piece, plan), piece.edges, piece.forced, 8 * words)


@dual_kernel
def states_that_fit(memory: int, state_bytes: int) -> int:
    """Return how many states a join can make in so many bytes. A growing table is briefly there twice."""
    return max(memory, 0) // (2 * (state_bytes + _SOURCE_BYTES) + _INDEX_BYTES)


@dual_kernel
def run(task: Task, budget: Budget, variant: int | None, sizes: Ints, stop: Array) -> tuple[int, Ints]:
    """Run the DP, with the given variant of rank-based pruning or with None.

    Returns CLOSED and the rows of a cycle's edges, or JOINED if there is no cycle, or else the outcome of the
    join that passed the budget. `sizes[step]` is set to the number of states that each join reached.
    """
    program = task.plan.program
    stack = [np.zeros((0, task.state_bytes), np.uint8)][:0]  # an example tells numba the list's type
    sources_of = [np.zeros((0, 2), np.int32)] * len(program)
    no_edges = np.zeros(0, np.int64)
    bytes_held = 0
    for step, row in enumerate(program):
        if row != JOIN:
            stack.append(_table_of_edge(task, row))
            bytes_held += stack[-1].size
            continue

        right = stack.pop()
        left = stack.pop()
        bytes_free = budget.memory - bytes_held - (len(left) + len(right)) * _GROUPING_BYTES
        most_states = min(budget.states, states_that_fit(bytes_free, task.state_bytes))
        if most_states == 0:
            return OUT_OF_MEMORY, no_edges
        rule = task.rules.masks[step]
        outcome, table, sources = join(left, right, rule, most_states, budget.steps_left, stop)
        sizes[step] = len(sources)

        # When `variant` is None, numba leaves this branch out, and is spared compiling the pruning.
        if variant is not None and outcome == JOINED and len(table) > 2:
            keep = representatives(table, variant, budget.steps_left, stop)
            table = table[keep]
            sources = sources[keep]
        sources_of[step] = sources

        if outcome == CLOSED:
            return CLOSED, _trace_back(program, task.rules.first, sources_of, step)
        if outcome == TOO_MANY_STATES and most_states < budget.states:
            return OUT_OF_MEMORY, no_edges
        if outcome != JOINED or len(table) == 0:
            return outcome, no_edges
        stack.append(table)
        bytes_held += table.size + len(sources) * _SOURCE_BYTES - left.size - right.size
    return JOINED, no_edges


@kernel
def _table_of_edge(task: Task, row: int) -> Array:
    """State 0 uses the edge. State 1 does not, and is left out if the edge is forced."""
    states = 1 if task.forced[row] else 2
    table = np.zeros((states, task.state_bytes), np.uint8)
    one_slot = task.plan.slot[task.ends[row, 0]]
    other_slot = task.plan.slot[task.ends[row, 1]]
    table[0, one_slot] = END + other_slot
    table[0, other_slot] = END + one_slot
    return table


@kernel
def _trace_back(program: Ints, first: Ints, sources_of: list[Ints], last: int) -> Ints:
    """Return the rows of the edges that state 0 of step `last` uses."""
    state = np.zeros(last + 1, np.int64)
    rows = []
    for step in range(last, first[last] - 1, -1):
        if program[step] == JOIN:
            right_step = step - 1
            left_step = first[right_step] - 1
            state[left_step] = sources_of[step][state[step], 0]
            state[right_step] = sources_of[step][state[step], 1]
        elif state[step] == 0:
            rows.append(program[step])
    return np.array(rows)

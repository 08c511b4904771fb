"""The degree constraints of each join in a plan, and an estimate of the size of each table.

Both follow from the graph and the plan alone, before any table is made. A table covers some of a vertex's
edges. The vertex must end with two edges, so the edges that are still to come bound its degree in the table
from below, and the forced ones among them bound it from above.
"""

import math
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees, forced_degrees
from hcma.engines.dp import tables
from hcma.engines.dp.decomposition import JOIN, Plan
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import dual_kernel, kernel

_VERTEX, _EDGES, _FORCED = range(3)


class Rules(NamedTuple):
    """Each array has an entry for each step of a plan's program.

    - `masks[step]` is the rule of a join, as `tables.py` lays it out.
    - `first[step]` is the earliest step that contributes to this step's table.
    - `log_states[step]` is log2 of an estimate of the states in a join's table: the ways to give degrees to
      its vertices. A degree of one counts twice, to allow for the ways in which path ends pair up.
    """

    masks: Ints
    first: Ints
    log_states: Array


def rules_of(graph: Graph, plan: Plan) -> Rules:
    steps = len(plan.program)
    rules = Rules(np.zeros((steps, tables.RULE_LENGTH), np.int64), np.arange(steps), np.zeros(steps))
    deepest_stack = np.where(plan.program == JOIN, -1, 1).cumsum().max()
    stack = np.empty((deepest_stack, plan.slot.max() + 1, 3), np.int64)
    _fill(rules, plan, graph.edges, graph.forced, degrees(graph), forced_degrees(graph), stack)
    return rules


@kernel
def degree_range(edges: int, forced: int, all_edges: int, all_forced: int) -> tuple[int, int]:
    """Return the least and the greatest degree of a vertex in a table that covers so many of its edges."""
    least = max(forced, 2 - (all_edges - edges))
    greatest = min(edges, 2 - (all_forced - forced))
    return least, greatest


@dual_kernel
def _fill(
    rules: Rules, plan: Plan, ends: Ints, forced: Bools, degree: Ints, forced_degree: Ints, stack: Ints
) -> None:
    """Fill `rules` by running the program on summaries in place of tables.

    `stack[i, slot]` holds the vertex that table i has in this slot (or -1), the number of its edges that the
    table covers, and the number of forced edges among those.
    """
    finished = np.zeros(len(stack), np.int64)  # for each table, the vertices whose edges are all covered
    top = -1
    for step, row in enumerate(plan.program):
        if row != JOIN:
            top += 1
            finished[top] = 0
            for slot in range(stack.shape[1]):
                stack[top, slot, _VERTEX] = -1
                stack[top, slot, _EDGES] = stack[top, slot, _FORCED] = 0
            for v in ends[row]:
                stack[top, plan.slot[v], _VERTEX] = v
                stack[top, plan.slot[v], _EDGES] = 1
                stack[top, plan.slot[v], _FORCED] = forced[row]
            continue

        right = stack[top]
        left = stack[top - 1]
        top -= 1
        finished[top] += finished[top + 1]
        left_step = rules.first[step - 1] - 1
        rules.first[step] = rules.first[left_step]

        rule = rules.masks[step]
        slots_in_use = 0
        vertices_seen = finished[top]
        for slot in range(len(left)):
            v = max(left[slot, _VERTEX], right[slot, _VERTEX])
            if v < 0:
                continue
            is_shared = left[slot, _VERTEX] == right[slot, _VERTEX]
            edges = left[slot, _EDGES] + right[slot, _EDGES]
            forced_edges = left[slot, _FORCED] + right[slot, _FORCED]
            slots_in_use |= 1 << slot
            vertices_seen += 1

            least, greatest = degree_range(edges, forced_edges, degree[v], forced_degree[v])
            ways = max(greatest - least, 0) + 1 + (least <= 1 <= greatest)
            rules.log_states[step] += math.log2(ways)

            if is_shared:
                _constrain(rule, 1 << slot, degree[v] - edges, forced_degree[v] - forced_edges)
                if edges == degree[v]:
                    finished[top] += 1
                    v = -1
                    edges = forced_edges = 0
            left[slot, _VERTEX] = v
            left[slot, _EDGES] = edges
            left[slot, _FORCED] = forced_edges
        rule[tables.MAY_CLOSE] = slots_in_use if vertices_seen == len(plan.slot) else -1


@kernel
def _constrain(rule: Ints, bit: int, edges_to_come: int, forced_to_come: int) -> None:
    """Enter in a join's rule a vertex that both tables hold. `bit` stands for its slot."""
    rule[tables.SHARED] |= bit
    if edges_to_come == 0:
        rule[tables.FINISHED] |= bit
    elif edges_to_come == 1:
        rule[tables.AT_LEAST_ONE] |= bit
    if forced_to_come == 1:
        rule[tables.AT_MOST_ONE] |= bit
    elif forced_to_come >= 2:
        rule[tables.AT_MOST_ZERO] |= bit

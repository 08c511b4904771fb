"""What each join of a plan must respect. It follows from the graph alone, before any table is made."""

import math
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.engines.dp import tables
from hcma.engines.dp.decomposition import JOIN, Plan
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import dual_kernel


class Rules(NamedTuple):
    """Each array has an entry for each step of the program."""

    masks: Ints  # the rule of a join, as `tables` lays it out
    first: Ints  # the step at which the subprogram of this one begins
    freedom: Array  # log2 of the ways to give degrees to its table's vertices; a path's end counts twice


class _Cover(NamedTuple):
    """For each slot of a table: its vertex or -1, and how many of its edges and forced edges are covered."""

    vertex: Ints
    edges: Ints
    forced: Ints


def rules_of(graph: Graph, plan: Plan) -> Rules:
    forced_degree = np.bincount(graph.edges[graph.forced].ravel(), minlength=graph.n)
    steps = len(plan.program)
    rules = Rules(np.zeros((steps, tables.MAY_CLOSE + 1), np.int64), np.arange(steps), np.zeros(steps))
    _fill(rules, plan, graph.edges, graph.forced, degrees(graph), forced_degree, plan.slot.max() + 1)
    return rules


@dual_kernel
def _fill(
    rules: Rules, plan: Plan, ends: Ints, forced: Bools, degree: Ints, forced_degree: Ints, slots: int
) -> None:
    """Runs the program on covers in place of tables. With each lies its number of finished vertices."""
    stack = [(_Cover(degree[:0].copy(), degree[:0].copy(), degree[:0].copy()), 0)][:0]
    for t in range(len(plan.program)):
        e, rule = plan.program[t], rules.masks[t]
        if e != JOIN:
            cover = _Cover(np.full(slots, -1), np.full(slots, 0), np.full(slots, 0))
            for v in ends[e]:
                s = plan.slot[v]
                cover.vertex[s], cover.edges[s], cover.forced[s] = v, 1, forced[e]
            stack.append((cover, 0))
            continue
        other, also_finished = stack.pop()
        cover, finished = stack.pop()
        rules.first[t] = rules.first[rules.first[t - 1] - 1]
        finished += also_finished
        in_use, touched = 0, finished
        for s in range(slots):
            v, bit = max(cover.vertex[s], other.vertex[s]), 1 << s
            if v < 0:
                continue
            is_shared = cover.vertex[s] == other.vertex[s]
            cover.vertex[s] = v
            cover.edges[s] += other.edges[s]
            cover.forced[s] += other.forced[s]
            in_use, touched = in_use | bit, touched + 1
            to_come, forced_to_come = degree[v] - cover.edges[s], forced_degree[v] - cover.forced[s]
            least, most = max(cover.forced[s], 2 - to_come), min(cover.edges[s], 2 - forced_to_come)
            rules.freedom[t] += math.log2(max(most - least, 0) + 1 + (least <= 1 <= most))
            if is_shared:
                rule[tables.SHARED] |= bit
                rule[tables.NEED_ONE] |= bit * (to_come == 1)
                rule[tables.NEED_TWO] |= bit * (to_come == 0)
                rule[tables.ROOM_ONE] |= bit * (forced_to_come == 1)
                rule[tables.ROOM_NONE] |= bit * (forced_to_come >= 2)
                if to_come == 0:
                    rule[tables.FINISHED] |= bit
                    cover.vertex[s], cover.edges[s], cover.forced[s] = -1, 0, 0
                    finished += 1
        rule[tables.MAY_CLOSE] = in_use if touched == len(plan.slot) else -1
        stack.append((cover, finished))

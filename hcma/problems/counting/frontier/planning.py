"""Chooses the plan of the frontier DP: in which order it takes the edges, and how it joins their tables.

A plan along an order of the vertices adds one edge at a time to a single table. A plan along a tree
decomposition also joins large tables, which is dearer, but its frontiers may be much smaller. Each is rated
by an estimate of its number of states.
"""

import math
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees, forced_degrees
from hcma.engines.dp.decomposition import JOIN, Plan, decompose, plan
from hcma.problems.counting.frontier.order import Loads, annealed, best_sweep, loads_of
from hcma.problems.counting.frontier.states import SLOTS
from hcma.problems.counting.frontier.steps import EdgeStep, steps_of_plan
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_state

# A tree decomposition is worth making if the best sweep has more than this many states for each edge.
_STATES_PER_EDGE_FOR_TREE = 10_000

# Annealing's work is counted in looks at an edge, and a state of the DP costs about as much as one look. Each
# round has four times the work of the last. An order that does not even fit the slots gets fewer rounds.
_FIRST_WORK = 10**7
_MAX_WORK = 3 * 10**9
_MAX_WORK_IF_TOO_WIDE = 2 * 10**8

# A round of annealing may take at most this share of the time that the count is expected to take.
_PLANNING_SHARE = 0.1

# Annealing does not bring an order with this many states within reach.
_HOPELESS_LOG_STATES = 45 * math.log(3)

# In a join, this many pairs of states cost as much as one state, since most pairs are rejected at once.
_PAIRS_PER_STATE = 30


class RatedPlan(NamedTuple):
    """A plan with the logarithm of its estimated number of states. It is None if it needs too many slots."""

    log_states: float
    plan: Plan | None


_NO_PLAN = RatedPlan(math.inf, None)


def choose_plan(piece: Graph, deadline: Deadline, rival_log_cost: float) -> RatedPlan:
    """Plan for as long as is worth it, given the best plan so far and the cost of another method.

    The piece is connected, and has degrees of 2 or more and at most one forced edge at a vertex.
    """
    if piece.m >= SLOTS * piece.n:  # No graph that is narrow enough has so many edges.
        return _NO_PLAN

    loads = loads_of(piece)
    order = best_sweep(piece, loads, deadline)
    linear_plan = plan_along_order(piece, order.vertices)

    tree = _NO_PLAN
    if order.log_states > math.log(_STATES_PER_EDGE_FOR_TREE * piece.m):
        tree = _plan_along_tree(piece, loads, deadline)

    random = random_state(0)
    work = _FIRST_WORK
    while order.log_states < _HOPELESS_LOG_STATES:
        max_work = _MAX_WORK if linear_plan else _MAX_WORK_IF_TOO_WIDE
        log_cost = min(order.log_states, tree.log_states, rival_log_cost)
        if work > max_work or math.log(work / _PLANNING_SHARE) >= log_cost:
            break
        order = annealed(loads, order, work, random, deadline)
        linear_plan = plan_along_order(piece, order.vertices)
        work *= 4

    if linear_plan and order.log_states < tree.log_states:
        return RatedPlan(order.log_states, linear_plan)
    return tree


def plan_along_order(piece: Graph, order: Ints) -> Plan | None:
    """Take the remaining edges of each vertex in turn. Returns None if that needs too many slots."""
    place = order.argsort()
    earlier_end, later_end = np.sort(place[piece.edges], axis=1).T

    # Among one vertex's edges, those to the oldest frontier vertices go first. They prune, and add no slot.
    first_met_at = np.arange(piece.n)
    np.minimum.at(first_met_at, later_end, earlier_end)
    rows = np.lexsort((later_end, first_met_at[later_end], earlier_end))

    slots = _assign_slots(piece, rows)
    if slots is None:
        return None

    # Each edge but the first is joined to the table of those before it.
    each_then_join = np.column_stack([rows, np.full(piece.m, JOIN)]).ravel()
    return Plan(np.delete(each_then_join, 1), slots)


def _assign_slots(piece: Graph, rows: Ints) -> Ints | None:
    """Give each vertex a slot from its first edge to its last, or return None if the slots run out."""
    slot = [-1] * piece.n
    edges_to_come = degrees(piece).tolist()
    spare_slots = list(reversed(range(SLOTS)))

    for ends in piece.edges[rows].tolist():
        for vertex in ends:
            if slot[vertex] < 0:
                if not spare_slots:
                    return None
                slot[vertex] = spare_slots.pop()
        for vertex in ends:
            edges_to_come[vertex] -= 1
            if not edges_to_come[vertex]:
                spare_slots.append(slot[vertex])
    return np.array(slot)


def _plan_along_tree(piece: Graph, loads: Loads, deadline: Deadline) -> RatedPlan:
    """Plan along a tree decomposition, and rate the plan by going through it with estimated table sizes."""
    decomposition = decompose(piece, deadline)
    if decomposition.treewidth >= SLOTS:
        return _NO_PLAN
    tree_plan = plan(piece, decomposition)

    load = loads.load.tolist()
    base = loads.base.tolist()
    forced_weight = (degrees(piece) - forced_degrees(piece) + 1).tolist()

    sizes: list[float] = []
    cost = 0.0
    for step in steps_of_plan(piece, tree_plan):
        if isinstance(step, EdgeStep):
            sizes.append(2.0)
            continue

        deadline.check()
        smaller, larger = sorted([sizes.pop(), sizes.pop()])
        cost += larger * (1 + smaller / _PAIRS_PER_STATE)

        log_size = 0.0
        for vertex, (unforced, forced) in step.region.frontier.items():
            log_size += load[base[vertex] + unforced + forced * forced_weight[vertex]]
        sizes.append(math.exp(log_size))

    # An order is rated with one table for each vertex, and this cost has one for each edge.
    return RatedPlan(math.log(cost * piece.n / piece.m), tree_plan)

"""The counting DP for narrow pieces: a plan, from an order or a tree decomposition, and its joins."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.core.protocol import Context
from hcma.engines.dp.decomposition import JOIN, Plan, decompose, plan
from hcma.problems.counting.frontier.order import Loads, annealed, best_sweep, loads_of
from hcma.problems.counting.frontier.states import FULL, SLOTS, Rules, Table, join, sources, words
from hcma.problems.counting.ranks import Ranked, backwards
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_state

T = TypeVar("T")
_Edge = tuple[int, int, bool]

# Work is in looks at an edge while annealing; an estimated state costs about as much.
_FIRST_WORK, _MOST_WORK, _MOST_WORK_IF_WIDE = 10**7, 3 * 10**9, 2 * 10**8
_PLANNING_SHARE = 0.1
_HOPELESS = 45 * math.log(3)  # annealing does not bring so many states within reach
_PAIRS_A_STATE = 30  # most pairs of states clash, which is quickly seen


class Choice(NamedTuple):
    states: float  # the logarithm of an estimate
    plan: Plan | None  # None if the frontier would need too many slots


def choose_plan(piece: Graph, deadline: Deadline, rival: float) -> Choice:
    """Spends a share of the time that the best plan so far would take, or a `rival` method if that is less.

    `piece` is connected, with degrees of 2 or more and at most one forced edge at a vertex.
    """
    if piece.m >= SLOTS * piece.n:  # no graph of so small a width has so many edges
        return Choice(math.inf, None)
    loads, random = loads_of(piece), random_state(0)
    order, tree = best_sweep(piece, loads, deadline), Choice(math.inf, None)
    if order.states > math.log(10_000 * piece.m):
        tree = _along_tree(piece, loads, deadline)
    work, linear = _FIRST_WORK, _along_order(piece, order.vertices)
    while (
        order.states < _HOPELESS
        and work <= (_MOST_WORK if linear else _MOST_WORK_IF_WIDE)
        and math.log(work / _PLANNING_SHARE) < min(order.states, tree.states, rival)
    ):
        order = annealed(loads, order, work, random, deadline)
        work, linear = 4 * work, _along_order(piece, order.vertices)
    return Choice(order.states, linear) if linear and order.states < tree.states else tree


def by_frontier(piece: Graph, chosen: Plan, context: Context) -> Ranked:
    """Raises `MemoryError` if the tables would not fit."""
    stack: list[Table] = []
    for step in _steps(piece, chosen):
        if not len((stack := _after(context, stack, step))[-1].rows):
            break
    return Ranked(stack[-1].total(), partial(_edges_at, piece, chosen))


def _after(context: Context, stack: list[Table], step: "_Join | _Edge") -> list[Table]:
    if isinstance(step, _Join):
        return [*stack[:-2], join(*step.ordered(stack[-2:]), step.rules, context)]
    return [*stack, Table.of_edge(*step)]


def _edges_at(piece: Graph, chosen: Plan, ranks: Array, context: Context) -> Bools:
    """A way to a state is a pair of earlier states and a way to each, so its rank splits in three."""
    used, rows = np.zeros((len(ranks), piece.m), np.bool_), chosen.program.tolist()
    asked = [(np.zeros(len(ranks), np.int64), ranks)]  # of each table on the stack: states, and ranks in them
    empty: list[Table] = []
    for stack, step in backwards(empty, [*_steps(piece, chosen)], partial(_after, context)):
        (states, ranks), row = asked.pop(), rows.pop()
        if not isinstance(step, _Join):
            used[:, row] = states == 0
            continue
        first, second = step.ordered(stack[-2:])
        into, i, j = sources(first, second, step.rules, states, context).T
        ways = second.counts(j, ranks.dtype)
        before = np.append(0, (first.counts(i, ranks.dtype) * ways).cumsum())
        ranks = ranks + before[into.searchsorted(states)]
        pair = before.searchsorted(ranks, "right") - 1
        ranks -= before[pair]
        asked += step.ordered([(i[pair], ranks // ways[pair]), (j[pair], ranks % ways[pair])])
    return used


def _along_order(piece: Graph, order: Ints) -> Plan | None:
    place = order.argsort()
    early, late = np.sort(place[piece.edges], axis=1).T
    # Of a vertex's edges, those into the frontier go first, since they only prune.
    met = np.arange(piece.n)
    np.minimum.at(met, late, early)
    rows = np.lexsort((late, met[late], early))
    slot, unseen, spare = [-1] * piece.n, degrees(piece).tolist(), list(range(SLOTS))[::-1]
    for ends in piece.edges[rows].tolist():
        for v in ends:
            if slot[v] < 0:
                if not spare:
                    return None
                slot[v] = spare.pop()
        for v in ends:
            unseen[v] -= 1
            if not unseen[v]:
                spare.append(slot[v])
    return Plan(np.delete(np.column_stack([rows, np.full(piece.m, JOIN)]), 1), np.array(slot))


def _along_tree(piece: Graph, loads: Loads, deadline: Deadline) -> Choice:
    decomposition = decompose(piece, deadline)
    if decomposition.treewidth >= SLOTS:
        return Choice(math.inf, None)
    chosen = plan(piece, decomposition)
    load, base, free = loads.load.tolist(), loads.base.tolist(), _free_degrees(piece)
    stack: list[float] = []
    pairs = 0.0
    for step in _steps(piece, chosen):
        if isinstance(step, _Join):
            deadline.check()
            sizes = stack.pop(), stack.pop()
            pairs += max(sizes) * (1 + min(sizes) / _PAIRS_A_STATE)
            seen = step.part.seen.items()
            stack.append(math.exp(sum(load[base[v] + k + held * (free[v] + 1)] for v, (k, held) in seen)))
        else:
            stack.append(2.0)
    return Choice(math.log(pairs * piece.n / piece.m), chosen)  # an order's estimate has a table a vertex


@dataclass
class _Part:
    """The edges behind a table."""

    seen: dict[int, tuple[int, int]]  # a frontier vertex's free and forced edges among them
    vertices: int


class _Join(NamedTuple):
    swapped: bool  # the lower table goes second, since the second should have the smaller frontier
    rules: Rules
    part: _Part

    def ordered(self, pair: list[T]) -> tuple[T, T]:
        """From the order of the stack to that of the join, or back."""
        return pair[self.swapped], pair[not self.swapped]


def _steps(piece: Graph, chosen: Plan) -> Iterator[_Join | _Edge]:
    """The plan's program, with each edge as its slots and whether it is forced."""
    edges, forced, slot = piece.edges.tolist(), piece.forced.tolist(), chosen.slot.tolist()
    free, degree = _free_degrees(piece), degrees(piece).tolist()
    stack: list[_Part] = []
    for row in chosen.program.tolist():
        if row != JOIN:
            u, v = edges[row]
            stack.append(_Part(dict.fromkeys((u, v), (0, 1) if forced[row] else (1, 0)), 2))
            yield slot[u], slot[v], forced[row]
            continue
        swapped = len(stack[-1].seen) > len(stack[-2].seen)
        other, part = stack.pop(-1 - swapped), stack[-1]
        part.vertices += other.vertices - len(other.seen.keys() & part.seen.keys())
        whole = -1
        if part.vertices == piece.n:
            whole = sum(FULL << 5 * slot[v] for v in part.seen.keys() | other.seen.keys())
        slots = at_least_one = at_least_two = at_most_one = 0
        for v, (more, more_held) in other.seen.items():
            done, held = part.seen.pop(v, (0, 0))
            done, held, bit = done + more, held + more_held, 1 << slot[v]
            to_come = degree[v] - done - held
            slots |= bit
            at_least_one |= bit * (to_come < 2)
            at_least_two |= bit * (to_come < 1)
            at_most_one |= bit * (free[v] + held < degree[v])
            if to_come:
                part.seen[v] = done, held
        yield _Join(swapped, Rules(slots, at_least_one, at_least_two, at_most_one, *words(whole)), part)


def _free_degrees(piece: Graph) -> list[int]:
    free: list[int] = np.bincount(piece.edges[~piece.forced].ravel(), minlength=piece.n).tolist()
    return free

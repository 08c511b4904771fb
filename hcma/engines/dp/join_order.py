"""Improves a plan by simulated annealing on its tree of joins.

A tree decomposition keeps the largest table small, but leaves much to chance: in which order the children and
the edges of a bag are joined, and how many tables come near the largest. The work of two plans of one width
can differ severalfold. A plan is a binary tree with the edges as leaves, and a *rotation*

    (a with b) with c    becomes    (a with c) with b

changes only the inner table. So its effect on the estimated work is quickly found. Kalachev, Panteleev and
Yung (2021) choose the order in which to contract a tensor network in the same way.
"""

import math
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees, forced_degrees
from hcma.engines.dp.decomposition import JOIN, Plan
from hcma.engines.dp.rules import degree_range
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import (
    dual_kernel,
    inner_kernel,
    kernel,
    lean_kernel,
    random_below,
    random_state,
    stopped,
)
from hcma.runtime.stopping import stoppable

_EXPONENT = 0.8  # a table has about this power of the states that its degrees would allow
_END_WEIGHT = 1.2  # a path end counts for so many states, to allow for the ways in which ends pair up
_TEMPERATURE = 0.15  # at first, a rotation that multiplies the work by e^0.15 passes with chance 1/e
_STATE_COST = 4.0  # making a state takes as long as trying so many pairs
_SMALL_JOIN = 0.3  # joins with less than this share of the mean work are left alone
_SPARE_SLOTS = 2  # the new plan may be wider by so much
_MOST_ENTRIES = 8_000_000  # in the boundaries of all tables; a larger plan is left as it is

# An entry of a boundary packs these fields into one integer. The vertex comes first, so entries sort by it.
_VERTEX_SHIFT = 36
_EDGES_SHIFT = 8  # the number of the vertex's edges that the table covers
_FORCED_SHIFT = 4  # the number of forced edges among those
_RANGE_MASK = 15  # 3 * least + greatest, for the degrees that the vertex may have in the table
_END = 2**62  # follows the last entry
_ABSENT = 0  # the range of a vertex that a table does not touch: its degree there is 0


class _Tree(NamedTuple):
    """A node is a step of the original program, and the last but one is the root.

    `children[node]` holds two nodes, or -1 twice for an edge. `boundary[node]` lists the vertices of which
    the node's table covers some edges but not all, as packed entries. `work[node]` estimates the time of
    its join, in pairs of states tried. The last node is spare, for trying a rotation.
    """

    children: Ints
    boundary: Ints
    work: Array


class _Vertices(NamedTuple):
    """The edges and forced edges at each vertex, and the table of `_pair_factors`."""

    degree: Ints
    forced_degree: Ints
    factors: Array


def improved(graph: Graph, plan: Plan, rotations: int, seed: int, deadline: Deadline) -> Plan:
    """Return a plan that is likely to need less work, after trying about so many rotations."""
    slots = int(plan.slot.max()) + 1 + _SPARE_SLOTS
    vertices = _Vertices(degrees(graph), forced_degrees(graph), _pair_factors())
    is_refuted_at_once = vertices.degree.min() < 2 or vertices.forced_degree.max() > 2
    if is_refuted_at_once or len(plan.program) * slots > _MOST_ENTRIES:
        return plan
    arguments = plan.program, graph.edges, graph.forced, vertices, slots, rotations, random_state(seed)
    return Plan(*stoppable(_improve, deadline, *arguments))


@cache
def _pair_factors() -> Array:
    """Return the factor by which a vertex multiplies the pairs of states that a join tries.

    The indices are its range of degrees in the left table, in the right table, and in the joined one.
    """
    weight = [1, _END_WEIGHT, 1]
    ranges = [range(least, greatest + 1) for least in range(3) for greatest in range(3)]
    factors = np.empty((9, 9, 9))
    for left, right, joined in product(range(9), repeat=3):
        pairs = product(ranges[left], ranges[right])
        ways = sum(weight[a] * weight[b] for a, b in pairs if a + b in ranges[joined])
        factors[left, right, joined] = max(ways, 1) ** _EXPONENT
    return factors


@dual_kernel
def _improve(
    program: Ints,
    ends: Ints,
    forced: Bools,
    vertices: _Vertices,
    slots: int,
    rotations: int,
    random: Array,
    stop: Array,
) -> tuple[Ints, Ints]:
    """Return the program and the slots of the improved plan, in which no join has over `slots` vertices."""
    nodes = len(program) + 1
    tree = _Tree(np.full((nodes, 2), -1), np.empty((nodes, slots + 1), np.int64), np.zeros(nodes))
    stack = np.empty(nodes, np.int64)
    height = 0
    for node, row in enumerate(program):
        if row == JOIN:
            height -= 2
            left, right = stack[height : height + 2]
            tree.children[node, 0] = left
            tree.children[node, 1] = right
            tree.work[node] = _merge(tree.boundary, left, right, node, vertices)
        else:
            for side in range(2):  # the lower vertex of an edge comes first
                tree.boundary[node, side] = _entry(ends[row, side], 1, int(forced[row]), vertices)
            tree.boundary[node, 2] = _END
        stack[height] = node
        height += 1

    _anneal(tree, vertices, rotations, random, stop)
    return _plan_of(tree, program, len(vertices.degree))


@lean_kernel
def _anneal(tree: _Tree, vertices: _Vertices, rotations: int, random: Array, stop: Array) -> None:
    """Sweep over the larger joins, and try a random rotation at each. The temperature falls to zero."""
    children, boundary, work = tree
    spare = len(work) - 1
    tried = 0
    while tried < rotations and not stopped(stop):
        temperature = _TEMPERATURE * (1 - tried / rotations)
        tried += 1 + spare // 100  # a sweep takes time even if it rotates nothing
        total_work = 0.0
        for node in range(spare):
            total_work += work[node]
        small = _SMALL_JOIN * 2 * total_work / spare

        for outer in range(spare):
            if work[outer] < small:
                continue
            choice = random_below(random, 4)
            inner_side = choice & 1
            b_side = choice >> 1
            if children[children[outer, inner_side], 0] < 0:
                inner_side = 1 - inner_side
            inner = children[outer, inner_side]
            a = children[inner, 1 - b_side]
            b = children[inner, b_side]
            c = children[outer, 1 - inner_side]
            if a < 0:
                continue

            tried += 1
            chance = (1 + random_below(random, 2**30)) / 2**30
            allowed = (work[inner] + work[outer]) * math.pow(chance, -temperature)
            inner_work = _merge(boundary, a, c, spare, vertices)
            if inner_work > allowed:
                continue
            outer_work = _merge(boundary, spare, b, -1, vertices)
            if inner_work + outer_work > allowed:
                continue

            children[inner, b_side] = c
            children[outer, 1 - inner_side] = b
            work[inner] = inner_work
            work[outer] = outer_work
            for i in range(boundary.shape[1]):
                boundary[inner, i] = boundary[spare, i]


@inner_kernel
def _merge(boundary: Ints, left: int, right: int, joined: int, vertices: _Vertices) -> float:
    """Return the work of joining two nodes, which is infinite if they have too many vertices between them.

    The boundary of their join is written to the node `joined`, unless that is -1.
    """
    i = j = length = 0
    pairs = states = 1.0
    for _ in range(boundary.shape[1]):
        left_entry = boundary[left, i]
        right_entry = boundary[right, j]
        entry = min(left_entry, right_entry)
        if entry == _END:
            if joined >= 0:
                boundary[joined, length] = _END
            return pairs + _STATE_COST * states

        v = entry >> _VERTEX_SHIFT
        is_finished = False
        if left_entry >> _VERTEX_SHIFT == right_entry >> _VERTEX_SHIFT:
            edges = _edges_in(left_entry) + _edges_in(right_entry)
            entry = _entry(v, edges, _forced_in(left_entry) + _forced_in(right_entry), vertices)
            pairs *= vertices.factors[
                left_entry & _RANGE_MASK, right_entry & _RANGE_MASK, entry & _RANGE_MASK
            ]
            is_finished = edges == vertices.degree[v]
            i += 1
            j += 1
        else:
            pairs *= vertices.factors[entry & _RANGE_MASK, _ABSENT, entry & _RANGE_MASK]
            i += entry == left_entry
            j += entry == right_entry
        states *= vertices.factors[entry & _RANGE_MASK, _ABSENT, entry & _RANGE_MASK]
        if joined >= 0 and not is_finished:
            boundary[joined, length] = entry
            length += 1
    return math.inf


@inner_kernel
def _entry(v: int, edges: int, forced: int, vertices: _Vertices) -> int:
    least, greatest = degree_range(edges, forced, vertices.degree[v], vertices.forced_degree[v])
    counts = edges << _EDGES_SHIFT | forced << _FORCED_SHIFT
    return v << _VERTEX_SHIFT | counts | 3 * least + greatest


@kernel
def _edges_in(entry: int) -> int:
    return (entry & (1 << _VERTEX_SHIFT) - 1) >> _EDGES_SHIFT


@kernel
def _forced_in(entry: int) -> int:
    return (entry & (1 << _EDGES_SHIFT) - 1) >> _FORCED_SHIFT


@kernel
def _plan_of(tree: _Tree, old_program: Ints, n: int) -> tuple[Ints, Ints]:
    """Walk down from the root, and write the program from its end.

    The walk first meets a vertex at the join that finishes it, and gives it the lowest slot free there.
    """
    program = np.empty(len(old_program), np.int64)
    slot = np.full(n, -1)
    stack = [len(program) - 1]
    for step in range(len(program) - 1, -1, -1):
        node = stack.pop()
        program[step] = old_program[node]  # a rotation never turns a join into an edge
        if program[step] != JOIN:
            continue
        left, right = tree.children[node]
        stack.append(left)
        stack.append(right)

        slots_in_use = 0
        for entry in tree.boundary[node]:
            if entry == _END:
                break
            slots_in_use |= 1 << slot[entry >> _VERTEX_SHIFT]
        free = 0
        for entry in tree.boundary[left]:
            if entry == _END:
                break
            if slot[entry >> _VERTEX_SHIFT] < 0:
                while slots_in_use >> free & 1:
                    free += 1
                slot[entry >> _VERTEX_SHIFT] = free
                free += 1
    return program, slot

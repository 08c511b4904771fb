"""Turns a plan into the steps of the DP, by following which vertices are on each table's frontier.

A plan is a program for a stack of tables. One kind of step pushes the table of a single edge, and the other
joins the top two tables.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from hcma.core.graph import Graph, degrees, forced_degrees
from hcma.engines.dp.decomposition import JOIN, Plan
from hcma.problems.counting.frontier.join import Rules
from hcma.problems.counting.frontier.states import FULL, state_with

T = TypeVar("T")

_NO_STATE = (-1, -1)


@dataclass
class Region:
    """The edges that a table belongs to.

    `frontier` gives for each frontier vertex the numbers of its unforced and of its forced edges in the
    region. `vertices` counts all the vertices that the region touches.
    """

    frontier: dict[int, tuple[int, int]]
    vertices: int


class EdgeStep(NamedTuple):
    """Push the table of one edge."""

    row: int  # in the piece's edges
    slot_u: int
    slot_v: int
    is_forced: bool


class JoinStep(NamedTuple):
    """Join the top two tables. The one with the smaller frontier goes second, which makes the join faster."""

    is_swapped: bool  # whether the top table goes first
    rules: Rules
    region: Region  # of the result; later steps change it

    def ordered(self, pair: list[T]) -> tuple[T, T]:
        """Turn two things from the order of the stack into that of the join, or back."""
        lower, upper = pair
        return (upper, lower) if self.is_swapped else (lower, upper)


Step = EdgeStep | JoinStep


def steps_of_plan(piece: Graph, plan: Plan) -> Iterator[Step]:
    """Yield a step for each entry of the plan's program."""
    edges = piece.edges.tolist()
    is_forced = piece.forced.tolist()
    vertices = _Vertices(plan.slot.tolist(), degrees(piece).tolist(), forced_degrees(piece).tolist())

    stack: list[Region] = []
    for entry in plan.program.tolist():
        if entry == JOIN:
            is_swapped = len(stack[-1].frontier) > len(stack[-2].frontier)
            smaller = stack.pop(-2 if is_swapped else -1)
            rules = _absorb(stack[-1], smaller, vertices)
            yield JoinStep(is_swapped, rules, stack[-1])
        else:
            u, v = edges[entry]
            seen = (0, 1) if is_forced[entry] else (1, 0)
            stack.append(Region({u: seen, v: seen}, vertices=2))
            yield EdgeStep(entry, vertices.slot[u], vertices.slot[v], is_forced[entry])


class _Vertices(NamedTuple):
    """Facts about each vertex, in lists, which plain Python reads faster than arrays."""

    slot: list[int]
    degree: list[int]
    forced_degree: list[int]


def _absorb(region: Region, other: Region, vertices: _Vertices) -> Rules:
    """Add another region to this one, and return the rules for the join of their tables."""
    in_both = region.frontier.keys() & other.frontier.keys()
    region.vertices += other.vertices - len(in_both)

    complete_state = _NO_STATE
    if region.vertices == len(vertices.slot):
        in_either = region.frontier.keys() | other.frontier.keys()
        complete_state = state_with({vertices.slot[v]: FULL for v in in_either})

    shared = at_least_one = at_least_two = at_most_one = 0
    for v, (more_unforced, more_forced) in other.frontier.items():
        unforced, forced = region.frontier.pop(v, (0, 0))
        unforced += more_unforced
        forced += more_forced
        to_come = vertices.degree[v] - unforced - forced

        bit = 1 << vertices.slot[v]
        shared |= bit
        if to_come < 2:
            at_least_one |= bit
        if forced < vertices.forced_degree[v]:
            at_most_one |= bit
        if to_come:
            region.frontier[v] = (unforced, forced)
        else:
            at_least_two |= bit

    return Rules(shared, at_least_one, at_least_two, at_most_one, *complete_state)

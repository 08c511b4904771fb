"""The step "dp": dynamic programming over a branch decomposition finds no cycle.

A *table* belongs to a set of edges, which it is said to cover. A vertex is on the table's *border* if some of
its edges are covered and some are not, and it is *finished* if all are covered. A *partial solution* is a set
of covered edges that forms disjoint paths, includes the covered forced edges, and has two edges at each
finished vertex. Its *state* is all that matters for completing it: the border vertices that have two edges,
and the pairs of border vertices that are the two ends of a path.

Theorem. Make a table for each edge, with the states of using it and, if it is free, of not using it. Join
tables that cover no edge in common, by uniting each state of one with each state of the other. Drop a union
if a vertex could no longer end with exactly two edges that include its forced ones, or if paths close into a
cycle. If a table is empty, and no cycle that was dropped passed through all vertices, then there is no cycle.

Proof. Suppose that there is a cycle. By induction over the joins, each table holds the state of the cycle's
covered edges, until the first join that covers all of the cycle's edges. That join closes a cycle through all
vertices.

So any order of joins is sound. The step gives an order that keeps the tables small.
"""

from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

from hcma.check.argument import Argument
from hcma.check.problem import Flaw, Problem, Step, require, whole

_JOIN = -1

# A step that needs more work or memory than this is refused.
_MOST_UNIONS = 30_000_000
_MOST_STATES_IN_TABLE = 1_000_000

# A state is (full, paths). `full` holds the border vertices that have two edges. `paths` holds the pairs
# (u, v) and (v, u) for each path with the ends u and v.
State = tuple[frozenset[int], frozenset[tuple[int, int]]]
Degrees = tuple[int, ...]


class _Table(NamedTuple):
    states: set[State]
    # For each border vertex, this gives how many of its edges are covered, and how many of those are forced.
    border: dict[int, tuple[int, int]]
    finished: int  # This is the number of finished vertices.


def dp(graph: Problem, step: Step, argument: Argument) -> None:
    """Run the step's "program", which is the order of joins in postfix notation.

    The row of an edge pushes that edge's table on a stack, and -1 joins the two tables on top.
    """
    program = [whole(entry) for entry in step["program"]]
    rows = sorted(entry for entry in program if entry != _JOIN)
    require(rows == list(range(len(graph.edges))), "the program does not cover each edge once")

    maker = _TableMaker(graph)
    stack: list[_Table] = []
    widest_border = 0
    for entry in program:
        table = maker.join(stack.pop(), stack.pop()) if entry == _JOIN else maker.of_edge(entry)
        widest_border = max(widest_border, len(table.border))
        if not table.states:
            argument.say(
                f"dynamic programming across cuts of up to {widest_border} vertices tries {maker.unions:,} "
                "ways to join paths, and none leads to a cycle"
            )
            return
        stack.append(table)
    raise Flaw("the program ends before it has ruled out every way")


class _TableMaker:
    """Makes the tables of one graph, and counts the unions of states that it tries."""

    def __init__(self, graph: Problem) -> None:
        self.graph = graph
        self.forced_degree = Counter(v for pair in graph.forced for v in pair)
        self.unions = 0

    def of_edge(self, row: int) -> _Table:
        """Return the table that covers one edge. It is empty if an end of the edge has no other edge."""
        u, v = self.graph.edges[row]
        is_forced = (u, v) in self.graph.forced

        states: set[State] = set()
        if len(self.graph.neighbours[u]) >= 2 and len(self.graph.neighbours[v]) >= 2:
            states.add((frozenset(), frozenset([(u, v), (v, u)])))
            if not is_forced:
                states.add((frozenset(), frozenset()))

        covered = (1, int(is_forced))
        return _Table(states, {u: covered, v: covered}, finished=0)

    def join(self, left: _Table, right: _Table) -> _Table:
        """Return the table that covers the edges of both. Raise `Flaw` if two states unite to a cycle."""
        shared = [v for v in left.border if v in right.border]
        border = left.border | right.border
        newly_finished = set()
        allowed_degrees = []
        for v in shared:
            covered = left.border[v][0] + right.border[v][0]
            covered_forced = left.border[v][1] + right.border[v][1]
            uncovered = len(self.graph.neighbours[v]) - covered
            uncovered_forced = self.forced_degree[v] - covered_forced

            # The vertex must still be able to reach two edges, and must keep room for its forced ones.
            lowest = max(0, 2 - uncovered)
            highest = 2 - uncovered_forced
            allowed_degrees.append(range(lowest, highest + 1))

            if uncovered:
                border[v] = (covered, covered_forced)
            else:
                del border[v]
                newly_finished.add(v)
        finished = left.finished + right.finished + len(newly_finished)

        # The states are grouped by their degrees at the shared vertices, and only groups that fit are united.
        states: set[State] = set()
        right_groups = _group_by_degrees(right.states, shared)
        for left_degrees, left_group in _group_by_degrees(left.states, shared).items():
            for right_degrees in product(*_fitting_degrees(left_degrees, allowed_degrees)):
                right_group = right_groups.get(right_degrees, ())
                self.unions += max(len(left_group) * len(right_group), 1)
                is_small = self.unions <= _MOST_UNIONS and len(states) <= _MOST_STATES_IN_TABLE
                require(is_small, "its tables grow too large")

                for left_state, right_state in product(left_group, right_group):
                    full, other_end, closed_cycles = _unite(left_state, right_state)
                    full -= newly_finished
                    if closed_cycles == 0:
                        states.add((full, frozenset(other_end.items())))
                    elif closed_cycles == 1 and finished + len(full) == self.graph.n:
                        raise Flaw("the programme finds a cycle")
        return _Table(states, border, finished)


def _group_by_degrees(states: set[State], vertices: list[int]) -> dict[Degrees, list[State]]:
    groups = defaultdict(list)
    for state in states:
        full, paths = state
        other_end = dict(paths)
        degrees = [2 if v in full else int(v in other_end) for v in vertices]
        groups[tuple(degrees)].append(state)
    return groups


def _fitting_degrees(degrees: Degrees, allowed_degrees: list[range]) -> list[list[int]]:
    """Return, for each shared vertex, the degrees that add up with its given degree to an allowed one."""
    return [
        [total - degree for total in allowed if total >= degree]
        for degree, allowed in zip(degrees, allowed_degrees, strict=True)
    ]


def _unite(left: State, right: State) -> tuple[frozenset[int], dict[int, int], int]:
    """Link the paths of two states where they share an end.

    Return the vertices that then have two edges, the other end of each path's end, and the number of cycles
    that were closed.
    """
    left_full, left_paths = left
    right_full, right_paths = right
    other_end = dict(left_paths)
    linked = [v for v, _ in right_paths if v in other_end]

    closed_cycles = 0
    for u, v in right_paths:
        if u < v:  # Each path is listed in both directions, and is added once.
            beyond_u = other_end.pop(u, u)
            beyond_v = other_end.pop(v, v)
            if beyond_u == v:
                closed_cycles += 1
            else:
                other_end[beyond_u] = beyond_v
                other_end[beyond_v] = beyond_u
    return left_full.union(right_full, linked), other_end, closed_cycles

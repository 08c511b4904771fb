"""The DP step: a plain dynamic programme over the step's decomposition finds no cycle.

The "program" is a branch decomposition in postfix: an edge's row pushes a table for that edge, and -1 joins
the top two. A table holds every way in which a cycle could use the edges that the table covers, as disjoint
paths. Any program that covers no edge twice is sound; a good one keeps the tables small.
"""

from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

from hcma.check.argument import Argument
from hcma.check.problem import Edge, Flaw, Problem, Step, require, whole

_JOIN = -1
_MOST_PAIRS = 30_000_000  # of ways, over all joins; past this a program is refused
_MOST_WAYS = 1_000_000  # in one table

Vertices = frozenset[int]
# Of the vertices that still have edges to come: those with two edges, and each path's end with its other end.
Way = tuple[Vertices, frozenset[Edge]]


class _Table(NamedTuple):
    ways: set[Way]
    covered: dict[int, tuple[int, int]]  # for a vertex with edges to come: its edges and forced edges so far
    finished: int  # vertices with no edge to come; every way gives them two


def dp(graph: Problem, step: Step, argument: Argument) -> None:
    program = [whole(entry) for entry in step["program"]]
    rows = sorted(entry for entry in program if entry != _JOIN)
    require(rows == list(range(len(graph.edges))), "the program does not cover each edge once")
    joiner, stack, width = _Joiner(graph), list[_Table](), 0
    for entry in program:
        table = joiner.join(stack.pop(), stack.pop()) if entry == _JOIN else joiner.single(graph.edges[entry])
        width = max(width, len(table.covered))
        if not table.ways:
            argument.say(
                f"dynamic programming across cuts of up to {width} vertices tries {joiner.pairs:,} ways "
                "to join paths, and none leads to a cycle"
            )
            return
        stack.append(table)
    raise Flaw("the program ends before it has ruled out every way")


class _Joiner:
    def __init__(self, graph: Problem) -> None:
        self.graph = graph
        self.forced_at = Counter(v for pair in graph.forced for v in pair)
        self.pairs = 0

    def single(self, pair: Edge) -> _Table:
        forced = pair in self.graph.forced
        used: Way = frozenset(), frozenset([pair, pair[::-1]])
        ways = {used} if forced else {used, (frozenset(), frozenset())}
        possible = all(len(self.graph.neighbours[v]) >= 2 for v in pair)
        return _Table(ways if possible else set(), dict.fromkeys(pair, (1, int(forced))), 0)

    def join(self, left: _Table, right: _Table) -> _Table:
        shared = [v for v in left.covered if v in right.covered]
        covered, done, allowed = left.covered | right.covered, set(), []
        for v in shared:
            edges, forced = (a + b for a, b in zip(left.covered[v], right.covered[v], strict=True))
            covered[v], to_come = (edges, forced), len(self.graph.neighbours[v]) - edges
            # It must be able to reach two edges, and have room for its forced ones.
            allowed.append(range(max(0, 2 - to_come), 3 - (self.forced_at[v] - forced)))
            if not to_come:
                done.add(v)
                del covered[v]
        finished = left.finished + right.finished + len(done)

        ways: set[Way] = set()
        theirs = _by_degrees(right.ways, shared)
        for degrees, group in _by_degrees(left.ways, shared).items():
            wanted = ([k - d for k in ks if k >= d] for d, ks in zip(degrees, allowed, strict=True))
            for others in product(*wanted):
                partners = theirs.get(others, ())
                self.pairs += len(group) * len(partners) or 1
                require(self.pairs <= _MOST_PAIRS and len(ways) <= _MOST_WAYS, "its tables grow too large")
                for one, other in product(group, partners):
                    full, ends, cycles = _united(one, other)
                    if not cycles:
                        ways.add((full - done, frozenset(ends.items())))
                    elif cycles == 1 and finished + len(full - done) == self.graph.n:
                        raise Flaw("the programme finds a cycle")
        return _Table(ways, covered, finished)


def _by_degrees(ways: set[Way], vertices: list[int]) -> dict[tuple[int, ...], list[Way]]:
    groups = defaultdict(list)
    for way in ways:
        full, ends = way[0], dict(way[1])
        groups[tuple([2 if v in full else int(v in ends) for v in vertices])].append(way)
    return groups


def _united(one: Way, other: Way) -> tuple[Vertices, dict[int, int], int]:
    """Link the paths of two ways. Returns the full vertices, the paths' ends, and how many cycles closed."""
    ends, cycles = dict(one[1]), 0
    met = [v for v, _ in other[1] if v in ends]
    for u, v in other[1]:
        if u < v:
            a, b = ends.pop(u, u), ends.pop(v, v)
            if a == v:
                cycles += 1
            else:
                ends[a], ends[b] = b, a
    return one[0].union(other[0], met), ends, cycles

"""The step "sat": clauses that every cycle satisfies contradict each other.

The variable i + 1 says that the cycle uses `graph.edges[i]`. The variables after those count edges at a
vertex. The checker makes the clauses itself, and `clauses.py` then checks the proof of their contradiction.

Theorem. Every cycle satisfies the following, each of which is written below as clauses.

1. It uses each forced edge, and exactly two edges at each vertex.
2. If the graph has over 4 vertices, it does not use two edges that close a 4-cycle with two forced edges.
3. It uses an edge that leaves S, for any set S of some but not all of the vertices.
4. If the graph is bipartite and S has equally many vertices of each colour, then it uses an edge that leaves
   S from a vertex of each colour.

Proof. The first three hold because the cycle is one cycle through all vertices. For the fourth, the two
colours of S have equally many ends of the cycle's edges, and an edge within S takes one end from each. So
equally many edges leave S from each colour, and by the third point that number is not 0.
"""

from collections.abc import Iterator
from itertools import chain, combinations, count

from hcma.check.argument import Argument
from hcma.check.clauses import contradiction
from hcma.check.problem import Problem, Step, edge, require

Clauses = Iterator[list[int]]

# With more free edges at a vertex than this, "at most two" is written with a counter and not with subsets.
_MOST_EDGES_WITHOUT_COUNTER = 7


def sat(graph: Problem, step: Step, argument: Argument) -> None:
    """Check the step. Its "cuts" are the sets S, and its "clauses" and "lemmas" are the clausal proof."""
    sets = [set(graph.vertices(listed)) for listed in step["cuts"]]
    require(all(0 < len(inside) < graph.n for inside in sets), "a cut has no vertex on one side")

    known = chain(_degree_clauses(graph), _four_cycle_clauses(graph), _cut_clauses(graph, sets))
    lemmas = contradiction(known, step, argument)

    claim = "no choice of edges has two at each vertex"
    if len(sets) == 1:
        claim += " and one that leaves a set"
    elif sets:
        claim += f" and one that leaves each of {len(sets):,} sets"
    argument.say(f"{claim}: a clausal proof of {lemmas:,} lemmas")


def _variable(graph: Problem, u: int, v: int) -> int:
    return graph.row[edge(u, v)] + 1


def _degree_clauses(graph: Problem) -> Clauses:
    """Yield clauses that say that the forced edges are used, and that each vertex has two edges in all."""
    for u, v in graph.forced:
        yield [_variable(graph, u, v)]

    unused_variables = count(len(graph.edges) + 1)
    for v, neighbours in enumerate(graph.neighbours):
        free = [_variable(graph, v, w) for w in neighbours if edge(v, w) not in graph.forced]
        forced_here = len(neighbours) - len(free)
        needed = 2 - forced_here
        if not 0 <= needed <= len(free):
            yield []
            continue

        # At least `needed` edges are used, so any len(free) - needed + 1 of them include a used one.
        for subset in combinations(free, len(free) - needed + 1):
            yield list(subset)

        # At most `needed` edges are used, so any needed + 1 of them include an unused one.
        if needed == 0 or len(free) <= _MOST_EDGES_WITHOUT_COUNTER:
            for subset in combinations([-x for x in free], needed + 1):
                yield list(subset)
        else:
            yield from _at_most(needed, free, unused_variables)


def _at_most(limit: int, variables: list[int], unused_variables: Iterator[int]) -> Clauses:
    """Yield the sequential counter of Sinz (2005), which says that at most `limit` variables are true.

    Each variable x brings new variables `exceeds[j]`. The clauses hold if `exceeds[j]` is read as "more than
    j of the variables up to x are true".
    """
    exceeds: list[int] = []
    for x in variables:
        exceeded_before = exceeds
        width = min(limit, len(exceeded_before) + 1)
        exceeds = [next(unused_variables) for _ in range(width)]

        yield [-x, exceeds[0]]
        for j, exceeded in enumerate(exceeded_before):
            yield [-exceeded, exceeds[j]]
            if j + 1 < limit:
                yield [-x, -exceeded, exceeds[j + 1]]
            else:
                yield [-x, -exceeded]


def _four_cycle_clauses(graph: Problem) -> Clauses:
    """Yield a clause against using both uv and ab, wherever ua and vb are forced."""
    if graph.n <= 4:
        return
    forced_neighbour = {}
    for u, v in sorted(graph.forced):
        forced_neighbour[u] = v
        forced_neighbour[v] = u

    for u, v in graph.edges:
        if u in forced_neighbour and v in forced_neighbour:
            a = forced_neighbour[u]
            b = forced_neighbour[v]
            if len({u, v, a, b}) == 4 and edge(a, b) in graph.row:
                yield [-_variable(graph, u, v), -_variable(graph, a, b)]


def _cut_clauses(graph: Problem, sets: list[set[int]]) -> Clauses:
    """Yield the clauses of points 3 and 4 of the theorem for each of the sets."""
    black = _colour_class(graph)
    for inside in sets:
        leaving = graph.leaving(inside)
        yield [_variable(graph, v, w) for v, w in leaving]
        if black is not None and 2 * len(inside & black) == len(inside):
            yield [_variable(graph, v, w) for v, w in leaving if v in black]
            yield [_variable(graph, v, w) for v, w in leaving if v not in black]


def _colour_class(graph: Problem) -> set[int] | None:
    """Return a set that holds exactly one end of every edge, or None if the graph is not bipartite."""
    black: set[int] = set()
    for part in graph.parts():
        for v in part:  # The order is breadth-first, so a neighbour that decides v's colour came earlier.
            if black.isdisjoint(graph.neighbours[v]):
                black.add(v)
    is_bipartite = all((u in black) != (v in black) for u, v in graph.edges)
    return black if is_bipartite else None

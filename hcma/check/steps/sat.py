"""The SAT step: clauses that every cycle satisfies contradict each other.

Variable i + 1 says that the cycle uses `graph.edges[i]`. Later variables count edges at a vertex.
"""

from collections.abc import Iterator
from itertools import chain, combinations, count

from hcma.check.argument import Argument
from hcma.check.clauses import contradiction
from hcma.check.problem import Problem, Step, edge, require

Clauses = Iterator[list[int]]
_LISTED = 7  # up to this many edges at a vertex, "at most" lists their subsets


def sat(graph: Problem, step: Step, argument: Argument) -> None:
    sets = [set(graph.vertices(listed)) for listed in step["cuts"]]
    require(all(0 < len(inside) < graph.n for inside in sets), "a cut has no vertex on one side")
    lemmas = contradiction(chain(_degrees(graph), _squares(graph), _cuts(graph, sets)), step, argument)
    those = "a set" if len(sets) == 1 else f"each of {len(sets):,} sets"
    cuts = f" and one that leaves {those}" * bool(sets)
    argument.say(f"no choice of edges has two at each vertex{cuts}: a clausal proof of {lemmas:,} lemmas")


def _variable(graph: Problem, u: int, v: int) -> int:
    return graph.row[edge(u, v)] + 1


def _degrees(graph: Problem) -> Clauses:
    """The forced edges are used, and each vertex takes as many free ones as it then lacks."""
    yield from ([_variable(graph, u, v)] for u, v in graph.forced)
    fresh = count(len(graph.edges) + 1)
    for v, near in enumerate(graph.neighbours):
        free = [_variable(graph, v, w) for w in near if edge(v, w) not in graph.forced]
        lacking = 2 - (len(near) - len(free))
        if not 0 <= lacking <= len(free):
            yield []
            continue
        yield from map(list, combinations(free, len(free) - lacking + 1))
        if lacking == 0 or len(free) <= _LISTED:
            yield from map(list, combinations([-x for x in free], lacking + 1))
        else:
            yield from _at_most(lacking, free, fresh)


def _at_most(most: int, variables: list[int], fresh: Iterator[int]) -> Clauses:
    """`over[j]` is a new variable, to be read as "more than j of the variables so far are true"."""
    over: list[int] = []
    for x in variables:
        before, over = over, [next(fresh) for _ in range(min(most, len(over) + 1))]
        yield [-x, over[0]]
        for j, earlier in enumerate(before):
            yield [-earlier, over[j]]
            yield [-x, -earlier, over[j + 1]] if j + 1 < most else [-x, -earlier]


def _squares(graph: Problem) -> Clauses:
    """Two edges may not close a 4-cycle with two forced ones."""
    partner = {u: v for pair in sorted(graph.forced) for u, v in (pair, pair[::-1])}
    for u, v in graph.edges:
        a, b = partner.get(u, u), partner.get(v, v)
        if graph.n > 4 and len({u, v, a, b}) == 4 and edge(a, b) in graph.row:
            yield [-_variable(graph, u, v), -_variable(graph, a, b)]


def _cuts(graph: Problem, sets: list[set[int]]) -> Clauses:
    """The cycle leaves each set.

    If the graph is bipartite and the set has equally many vertices of each colour, then these have equally
    many of the cycle's edges inside it. So the cycle leaves it from each colour.
    """
    black = _one_colour(graph)
    for inside in sets:
        leaving = [(v, w) for v in inside for w in graph.neighbours[v] if w not in inside]
        yield [_variable(graph, v, w) for v, w in leaving]
        if black is not None and 2 * len(inside & black) == len(inside):
            yield [_variable(graph, v, w) for v, w in leaving if v in black]
            yield [_variable(graph, v, w) for v, w in leaving if v not in black]


def _one_colour(graph: Problem) -> set[int] | None:
    """A set that holds exactly one end of every edge, if there is one."""
    black: set[int] = set()
    for v in chain.from_iterable(graph.parts()):  # in each part, all but the first follow a neighbour
        if black.isdisjoint(graph.neighbours[v]):
            black.add(v)
    return black if all((u in black) != (v in black) for u, v in graph.edges) else None

"""Clauses that say "these edges form a 2-factor": every vertex has exactly two of them.

Variable i + 1 stands for the edge in row i. A gadget has a further variable for each of its patterns, exactly
one of which is true. The pattern decides the gadget's inner edges, and how many outer edges each vertex
takes.

Without gadgets, certificates cite these clauses. So `hcma.check.sat` must write the very same ones.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, count

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees, forced_degrees
from hcma.engines.gadgets.clusters import Gadget
from hcma.engines.sat.cadical import Clause

_MOST_LISTED = 7  # for "at most k" of up to so many literals, listing subsets is smaller than a counter
_BYTES_PER_EDGE = 600
_BYTES_PER_COUNTED_LITERAL = 900


def bytes_needed(graph: Graph) -> int:
    """Estimate the memory that CaDiCaL takes for the clauses."""
    degree = degrees(graph)
    counters = _BYTES_PER_COUNTED_LITERAL * degree[degree > _MOST_LISTED].sum()
    at_least_two = 4 * degree @ degree  # "at least two of d" has d clauses of d - 1 literals
    return int(_BYTES_PER_EDGE * graph.m + counters + at_least_two)


class Encoding:
    """Writes the clauses for a graph and its gadgets, and numbers the variables that they add."""

    def __init__(self, graph: Graph, gadgets: Sequence[Gadget]) -> None:
        self._graph = graph
        self._gadgets = gadgets
        self._new_variables = count(graph.m + 1)

        # The number of edges that each vertex takes beside its forced ones.
        self._needed = 2 - forced_degrees(graph)

        # An edge is *open* if it is neither forced nor inside a gadget. They are listed by vertex.
        is_open = ~graph.forced
        for gadget in gadgets:
            is_open[gadget.inner] = False
        start, _, edge = adjacency(graph)
        self._open_variables: list[int] = (edge[is_open[edge]] + 1).tolist()
        self._open_start: list[int] = np.append(0, is_open[edge].cumsum())[start].tolist()

    def clauses(self) -> Iterator[Clause]:
        for row in np.flatnonzero(self._graph.forced).tolist():
            yield [row + 1]

        is_outside = np.ones(self._graph.n, np.bool_)
        for gadget in self._gadgets:
            is_outside[gadget.vertices] = False
        needed = self._needed.tolist()
        for v in np.flatnonzero(is_outside).tolist():
            yield from self._exactly(needed[v], self._open_edges(v))

        for gadget in self._gadgets:
            yield from self._gadget_clauses(gadget)

    def _open_edges(self, v: int) -> list[int]:
        return self._open_variables[self._open_start[v] : self._open_start[v + 1]]

    def _gadget_clauses(self, gadget: Gadget) -> Iterator[Clause]:
        """One pattern is chosen, and the edges in and around the gadget agree with it."""
        patterns = np.array([next(self._new_variables) for _ in gadget.patterns], np.int64)
        yield from self._exactly(1, patterns.tolist())

        is_free = ~self._graph.forced[gadget.inner]
        for row, is_used in zip(gadget.inner[is_free].tolist(), gadget.patterns.T[is_free], strict=True):
            yield [-(row + 1), *patterns[is_used].tolist()]
            yield [row + 1, *patterns[~is_used].tolist()]

        inner_ends = self._graph.edges[gadget.inner]
        for v in gadget.vertices.tolist():
            is_at_v = (inner_ends == v).any(axis=1) & is_free
            lacking = self._needed[v] - gadget.patterns[:, is_at_v].sum(axis=1)
            yield from self._outer_clauses(self._open_edges(v), patterns.tolist(), lacking.tolist())

    def _outer_clauses(self, outer: list[int], patterns: list[int], lacking: list[int]) -> Iterator[Clause]:
        """Under pattern `patterns[i]`, a vertex takes exactly `lacking[i]` of its outer edges."""
        patterns_that_lack = [pattern for pattern, k in zip(patterns, lacking, strict=True) if k > 0]
        for variable in outer:
            yield [-variable, *patterns_that_lack]

        for k in set(lacking) - {0}:
            cases = [pattern for pattern, lack in zip(patterns, lacking, strict=True) if lack == k]
            for clause in self._exactly(k, outer):
                # The highest upper bound holds under every pattern, so its clauses need no condition.
                is_upper_bound = len(outer) <= _MOST_LISTED and len(clause) > 0 and max(clause) < 0
                if k == max(lacking) and is_upper_bound:
                    yield clause
                else:
                    yield from ([-pattern, *clause] for pattern in cases)

    def _exactly(self, k: int, literals: list[int]) -> Iterator[Clause]:
        if not 0 <= k <= len(literals):
            yield []
        elif k == 0:
            yield from ([-literal] for literal in literals)
        else:
            yield from map(list, combinations(literals, len(literals) - k + 1))  # at least k
            yield from self._at_most(k, literals)

    def _at_most(self, k: int, literals: list[int]) -> Iterator[Clause]:
        """For many literals, this is the sequential counter of Sinz (2005)."""
        if len(literals) <= _MOST_LISTED:
            yield from map(list, combinations([-literal for literal in literals], k + 1))
            return

        more_than: list[int] = []  # `more_than[j]` is true if more than j of the literals so far are true
        for literal in literals:
            before = more_than
            if len(before) == k:
                yield [-literal, -before[-1]]
            more_than = [next(self._new_variables) for _ in range(min(k, len(before) + 1))]
            yield [-literal, more_than[0]]
            for earlier, same in zip(before, more_than, strict=False):
                yield [-earlier, same]
            for earlier, one_higher in zip(before, more_than[1:], strict=False):
                yield [-literal, -earlier, one_higher]

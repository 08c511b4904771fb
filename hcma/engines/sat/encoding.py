"""Clauses that say "these edges form a 2-factor". Variable i + 1 is the edge in row i.

Without gadgets, certificates cite these clauses, so the checker must find each among its own.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, count

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.engines.gadgets.clusters import Gadget
from hcma.engines.sat.cadical import Clause

_DIRECT = 7  # up to this many literals, listing subsets is smaller than counting
_EDGE_BYTES, _COUNTER_BYTES = 600, 900  # for each edge, and for each literal that is counted


def bytes_needed(graph: Graph) -> int:
    """About what CaDiCaL takes for the clauses. "At least two of d" has d clauses of d - 1 literals."""
    degree = degrees(graph)
    return int(_EDGE_BYTES * graph.m + _COUNTER_BYTES * degree[degree > _DIRECT].sum() + 4 * degree @ degree)


class Encoding:
    def __init__(self, graph: Graph, gadgets: Sequence[Gadget]) -> None:
        self.graph = graph
        self.gadgets = gadgets
        self.fresh = count(graph.m + 1)

    def clauses(self) -> Iterator[Clause]:
        graph = self.graph
        start, _, edge = adjacency(graph)
        settled = graph.forced.copy()
        plain = np.ones(graph.n, np.bool_)
        for gadget in self.gadgets:
            settled[gadget.inner] = True
            plain[gadget.vertices] = False
        need = 2 - np.bincount(graph.edges[graph.forced].ravel(), minlength=graph.n)
        free = (edge + 1)[~settled[edge]].tolist()
        bounds = np.concatenate([[0], np.cumsum(~settled[edge])])[start].tolist()
        yield from ([e] for e in (np.flatnonzero(graph.forced) + 1).tolist())
        for v, k in zip(np.flatnonzero(plain).tolist(), need[plain].tolist(), strict=True):
            yield from self._exactly(k, free[bounds[v] : bounds[v + 1]])
        for gadget in self.gadgets:
            patterns = [next(self.fresh) for _ in gadget.patterns]
            yield from self._exactly(1, patterns)
            for e, used in zip(gadget.inner.tolist(), gadget.patterns.T.tolist(), strict=True):
                if not graph.forced[e]:
                    yield [-e - 1, *(p for p, uses in zip(patterns, used, strict=True) if uses)]
                    yield [e + 1, *(p for p, uses in zip(patterns, used, strict=True) if not uses)]
            for v in gadget.vertices.tolist():
                at_v = (graph.edges[gadget.inner] == v).any(axis=1) & ~graph.forced[gadget.inner]
                wanted = (need[v] - gadget.patterns[:, at_v].sum(axis=1)).tolist()
                yield from self._port(free[bounds[v] : bounds[v + 1]], patterns, wanted)

    def _port(self, outer: list[int], patterns: list[int], wanted: list[int]) -> Iterator[Clause]:
        """Under each pattern, a vertex takes as many outer edges as that pattern leaves it wanting."""
        for e in outer:
            yield [-e, *(p for p, k in zip(patterns, wanted, strict=True) if k > 0)]
        for k in set(wanted) - {0}:
            cases = [p for p, want in zip(patterns, wanted, strict=True) if want == k]
            for clause in self._exactly(k, outer):
                if k == max(wanted) and clause and max(clause) < 0 and len(outer) <= _DIRECT:
                    yield clause
                else:
                    yield from ([-p, *clause] for p in cases)

    def _exactly(self, k: int, literals: list[int]) -> Iterator[Clause]:
        if not 0 <= k <= len(literals):
            yield []
        elif k == 0:
            yield from ([-x] for x in literals)
        else:
            yield from map(list, combinations(literals, len(literals) - k + 1))
            yield from self._at_most(k, literals)

    def _at_most(self, k: int, literals: list[int]) -> Iterator[Clause]:
        if len(literals) <= _DIRECT:
            yield from map(list, combinations([-x for x in literals], k + 1))
            return
        # A sequential counter: reached[j] follows from more than j of the literals so far.
        reached: list[int] = []
        for x in literals:
            if len(reached) == k:
                yield [-x, -reached[-1]]
            before, reached = reached, [next(self.fresh) for _ in range(min(k, len(reached) + 1))]
            yield [-x, reached[0]]
            yield from ([-a, b] for a, b in zip(before, reached, strict=False))
            yield from ([-x, -a, b] for a, b in zip(before, reached[1:], strict=False))

"""`longest` and `cover`, and their verified results."""

import time
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hcma.check.partial import check_disjoint
from hcma.core.graph import Graph, find_edges, tour_edges
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.graphs.formats.objects import as_graph
from hcma.problems.counting.library import Edges, searching
from hcma.problems.longest.by_parts import Search
from hcma.problems.longest.hamiltonian import hamiltonian
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError, InvalidCycleError

_CLOSING_SECONDS = 5.0  # at least, to see whether a graph with a Hamiltonian path has a cycle too


@dataclass(frozen=True, kw_only=True)
class _Nearest:
    name: str
    vertices: int
    edges: int
    directed: bool
    bound: int
    gap: int  # between the answer and the bound
    optimal: bool
    seconds: float
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        """The fields, as `--json` prints them."""
        return dict(vars(self))


@dataclass(frozen=True, kw_only=True)
class Longest(_Nearest):
    """`cycle` is a path if `path` is set, and None if none was found. None has more than `bound` vertices."""

    cycle: list[Hashable] | None = field(repr=False)
    path: bool


@dataclass(frozen=True, kw_only=True)
class Cover(_Nearest):
    """No cover has fewer than `bound` paths. With the edges `to_add`, the paths in turn form a cycle.

    `to_add` is None if the graph has too few vertices for a cycle.
    """

    paths: list[list[Hashable]] = field(repr=False)
    to_add: list[tuple[Hashable, Hashable]] | None = field(repr=False)


def longest(
    graph: object,
    path: bool = False,
    *,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = Settings.time_limit,
    memory_limit: int | None = None,
    seed: int = Settings.seed,
) -> Longest:
    """A cycle, or path, with the most vertices: the best at the time limit, with a proved bound.

    The arguments are those of `solve`.
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit, seed=seed)
    question = Question.of(as_graph(graph, directed=directed), path, start, end, require, forbid)
    with searching(settings) as context:
        (inquiry := Inquiry(question, is_cover=False)).run(context)
    return inquiry.longest(context)


def cover(
    graph: object,
    *,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = Settings.time_limit,
    memory_limit: int | None = None,
    seed: int = Settings.seed,
) -> Cover:
    """The fewest disjoint paths that hold every vertex: the best at the time limit, with a proved bound.

    The arguments are those of `solve`.
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit, seed=seed)
    question = Question.of(as_graph(graph, directed=directed), require=require, forbid=forbid)
    with searching(settings) as context:
        (inquiry := Inquiry(question, is_cover=True)).run(context)
    return inquiry.cover(context)


class Inquiry:
    """Gives a result however `run` has ended, and so after Ctrl-C too."""

    def __init__(self, question: Question, is_cover: bool) -> None:
        self._began, self._graph = time.perf_counter(), question.graph
        self._search = Search(replace(question, path=True) if is_cover else question, is_cover)
        self._closed: Ints | None = None  # a Hamiltonian path whose ends are adjacent
        self._is_refuted = False

    def run(self, context: Context) -> None:
        search, graph = self._search, self._graph
        search.run(context)
        if search.is_cover and search.standing().best == 1 and _to_add(graph, _orders(graph, search.rows())):
            with suppress(OutOfTime):
                seconds = max(_CLOSING_SECONDS, time.perf_counter() - self._began)
                answer = hamiltonian(Question(graph), context.within(seconds))
                self._is_refuted = answer.status == "non-hamiltonian"
                if (cycle := answer.cycle) is not None:
                    self._closed = np.roll(cycle, -1 - graph.forced[tour_edges(graph, cycle)].argmin())

    def result(self, context: Context) -> Longest | Cover:
        return self.cover(context) if self._search.is_cover else self.longest(context)

    def longest(self, context: Context) -> Longest:
        graph, question, standing = self._graph, self._search.question, self._search.standing()
        order, start, end = [], question.start, question.end
        if len(rows := self._search.rows()):
            order = max(_orders(graph, rows), key=len)
            order = order if question.has_ends(np.array([order]))[0] else order[::-1]
        elif standing.best:
            order = [start or end or 0]
        if order:
            _verify(graph, [order], not question.path, start in (None, order[0]) and end in (None, order[-1]))
        cycle = [graph.labels[v] for v in order] or None
        return Longest(cycle=cycle, path=question.path, **self._shared(standing.bound - len(order), context))

    def cover(self, context: Context) -> Cover:
        graph, label = self._graph, self._graph.labels
        orders = _orders(graph, self._search.rows()) if self._closed is None else [self._closed.tolist()]
        _verify(graph, orders, False, sum(map(len, orders)) == graph.n)
        to_add = _to_add(graph, orders)
        if len(orders) == 1 and to_add and not self._is_refuted:
            context.note(
                "the graph may have a Hamiltonian cycle without the added edge; `run` can decide that"
            )
        return Cover(
            paths=[[label[v] for v in order] for order in orders],
            to_add=None if to_add is None else [(label[u], label[v]) for u, v in to_add],
            **self._shared(len(orders) - self._search.standing().bound, context),
        )

    def _shared(self, gap: int, context: Context) -> dict[str, Any]:
        if gap < 0:
            raise EngineError("an answer is better than its bound; this is a bug in hcma")
        graph = self._graph
        return {
            "name": graph.name,
            "vertices": graph.n,
            "edges": graph.m,
            "directed": graph.directed,
            "bound": self._search.standing().bound,
            "gap": gap,
            "optimal": gap == 0,
            "seconds": time.perf_counter() - self._began,
            "notes": [*graph.notes, *context.tally.notes],
        }


def _orders(graph: Graph, rows: Ints) -> list[list[int]]:
    """The paths and cycles that these edges form, lone vertices too, longest first."""
    onward: list[list[int]] = [[] for _ in range(graph.n)]
    for u, v in graph.edges[rows].tolist():
        onward[u].append(v)
        onward[v] += [] if graph.directed else [u]
    entries = np.bincount(graph.edges[rows, int(graph.directed) :].ravel(), minlength=graph.n)
    orders, seen = [], [False] * graph.n
    for v in np.argsort(entries, kind="stable").tolist():
        order, ahead = [], [] if seen[v] else [v]
        while ahead:
            order.append(v := ahead[0])
            seen[v] = True
            ahead = [w for w in onward[v] if not seen[w]]
        orders += [order] if order else []
    return sorted(orders, key=len, reverse=True)


def _to_add(graph: Graph, orders: list[list[int]]) -> list[list[int]] | None:
    if graph.n < 3 - graph.directed:
        return None
    links = np.column_stack([[order[-1] for order in orders], np.roll([order[0] for order in orders], -1)])
    missing: list[list[int]] = links[find_edges(graph, *links.T) < 0].tolist()
    return missing


def _verify(graph: Graph, orders: list[list[int]], closed: bool, is_as_asked: bool) -> None:
    try:
        check_disjoint(graph, orders, closed=closed)
        if not is_as_asked:
            raise InvalidCycleError("it has other ends, or fewer vertices, than were asked for")
    except InvalidCycleError as error:
        raise EngineError(f"the search returned a wrong answer: {error}") from error

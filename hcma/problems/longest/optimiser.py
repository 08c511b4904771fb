"""From a question to a verified result: runs the search, and turns the edges that it chose into vertices.

An optimiser gives a result however its `run` has ended, and so after Ctrl-C too. A digraph whose arcs go both
ways is searched as an undirected graph, and the answer is given a direction afterwards.
"""

import time
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from hcma.check.partial import check_disjoint
from hcma.core.graph import Graph, find_edges, tour_edges
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.core.questions.two_way import orient, without_directions
from hcma.problems.longest.by_parts import SearchByParts
from hcma.problems.longest.hamiltonian import ask_auto
from hcma.problems.longest.results import Cover, Longest
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError, InvalidCycleError

Order = list[int]  # the vertices along a path or a cycle

# After a cover by one path, the search for a Hamiltonian cycle gets at least this long.
_CLOSING_SECONDS = 5.0


class _Optimiser:
    """What the two optimisers share. `_question` is the user's, and `_searched` is what is searched."""

    def __init__(self, question: Question, is_cover: bool) -> None:
        self._began = time.perf_counter()
        self._question = question
        self._searched = without_directions(question) or question
        self._search = SearchByParts(self._searched, is_cover)

    def _shared_fields(self, bound: int, gap: int, context: Context) -> dict[str, Any]:
        """Return the fields that `Longest` and `Cover` have in common."""
        if gap < 0:
            raise EngineError("an answer is better than its bound; this is a bug in hcma")

        graph = self._question.graph
        return {
            "name": graph.name,
            "vertices": graph.n,
            "edges": graph.m,
            "directed": graph.directed,
            "bound": bound,
            "gap": gap,
            "optimal": gap == 0,
            "seconds": time.perf_counter() - self._began,
            "notes": [*graph.notes, *context.tally.notes],
        }


class LongestOptimiser(_Optimiser):
    """Finds a longest cycle or path."""

    def __init__(self, question: Question) -> None:
        super().__init__(question, is_cover=False)

    def run(self, context: Context) -> None:
        """Search until the answer is proved optimal, or time runs out."""
        self._search.run(context)

    def result(self, context: Context) -> Longest:
        """Verify the best answer so far, and return it with its bound."""
        question = self._question
        graph = question.graph
        order = self._best_order()
        bound = self._search.standing().bound

        if not order and not question.path and self._searched is not question:
            # Two opposite arcs are a cycle, which the undirected search cannot see.
            order = _two_cycle(graph)
            bound = max(bound, len(order))

        if order:
            has_ends = bool(question.has_ends(np.array([order]))[0])
            _verify(graph, [order], closed=not question.path, is_as_asked=has_ends)

        cycle = [graph.labels[v] for v in order] or None
        fields = self._shared_fields(bound, bound - len(order), context)
        return Longest(cycle=cycle, path=question.path, **fields)

    def _best_order(self) -> Order:
        """Return the best answer in the direction that was asked for, or an empty list if there is none."""
        question = self._question
        edges = self._search.best_edges()

        if not len(edges):
            is_one_vertex = self._search.standing().best == 1
            return [question.start or question.end or 0] if is_one_vertex else []

        order = np.array(_paths_and_cycles(self._searched.graph, edges)[0])
        if not question.has_ends(order[np.newaxis])[0]:
            order = order[::-1]
        if self._searched is not question:
            order = orient(question, order)
        return list(order.tolist())


class CoverOptimiser(_Optimiser):
    """Finds a cover by the fewest paths."""

    def __init__(self, question: Question) -> None:
        super().__init__(replace(question, path=True), is_cover=True)
        self._opened_cycle: Order | None = None  # a Hamiltonian path whose ends are adjacent
        self._has_no_cycle = False

    def run(self, context: Context) -> None:
        """Search until the cover is proved optimal, or time runs out."""
        self._search.run(context)

        is_one_path = self._search.standing().best == 1
        if is_one_path and _missing_links(self._question.graph, self._best_paths()):
            with suppress(OutOfTime):
                self._look_for_cycle(context)

    def result(self, context: Context) -> Cover:
        """Verify the best cover so far, and return it with its bound."""
        graph = self._question.graph
        paths = self._best_paths()
        _verify(graph, paths, closed=False, is_as_asked=sum(map(len, paths)) == graph.n)

        links = _missing_links(graph, paths)
        if len(paths) == 1 and links and not self._has_no_cycle:
            context.note(
                "the graph may have a Hamiltonian cycle without the added edge; `run` can decide that"
            )

        label = graph.labels
        bound = self._search.standing().bound
        return Cover(
            paths=[[label[v] for v in path] for path in paths],
            to_add=None if links is None else [(label[u], label[v]) for u, v in links],
            **self._shared_fields(bound, len(paths) - bound, context),
        )

    def _best_paths(self) -> list[Order]:
        if self._opened_cycle is not None:
            return [self._opened_cycle]

        paths = _paths_and_cycles(self._searched.graph, self._search.best_edges())
        if self._searched is self._question:
            return paths
        return _directed_paths(self._question.graph, paths)

    def _look_for_cycle(self, context: Context) -> None:
        """See whether the graph has a Hamiltonian cycle, in which case no edge need be added to it."""
        graph = self._question.graph
        seconds = max(_CLOSING_SECONDS, time.perf_counter() - self._began)
        answer = ask_auto(Question(self._searched.graph), context.within(seconds))
        self._has_no_cycle = answer.status == "non-hamiltonian"

        cycle = answer.cycle
        if cycle is None:
            return
        if self._searched is not self._question:
            cycle = orient(Question(graph), cycle)

        # The path must keep the forced edges, so the cycle is opened at a step that is not forced.
        free_step = graph.forced[tour_edges(graph, cycle)].argmin()
        self._opened_cycle = np.roll(cycle, -1 - free_step).tolist()


def _paths_and_cycles(graph: Graph, rows: Ints) -> list[Order]:
    """Return the paths and cycles that these edges form, longest first. A lone vertex is a path."""
    pairs = graph.edges[rows]
    onward: list[list[int]] = [[] for _ in range(graph.n)]
    for u, v in pairs.tolist():
        onward[u].append(v)
        if not graph.directed:
            onward[v].append(u)

    # Trying the vertices with the fewest ways in first makes each path start at an end.
    entered = pairs[:, 1] if graph.directed else pairs.ravel()
    starts = np.argsort(np.bincount(entered, minlength=graph.n), kind="stable")

    orders = []
    is_seen = [False] * graph.n
    for start in starts.tolist():
        if is_seen[start]:
            continue
        order = []
        ahead = [start]
        while ahead:
            v = ahead[0]
            order.append(v)
            is_seen[v] = True
            ahead = [w for w in onward[v] if not is_seen[w]]
        orders.append(order)

    return sorted(orders, key=len, reverse=True)


def _directed_paths(digraph: Graph, paths: list[Order]) -> list[Order]:
    """Reverse each path of the underlying graph that runs against a forced arc or a one-way arc."""
    tails, heads = digraph.edges.T
    has_no_reverse = find_edges(digraph, heads, tails) < 0
    wrong_steps = {(head, tail) for tail, head in digraph.edges[digraph.forced | has_no_reverse].tolist()}
    return [path if wrong_steps.isdisjoint(pairwise(path)) else path[::-1] for path in paths]


def _two_cycle(digraph: Graph) -> Order:
    """Return a cycle of two opposite arcs that holds all forced arcs, or an empty list if there is none."""
    if digraph.forced.sum() > 1:
        return []  # The search ignores directions only if the forced arcs form a path.

    arcs = digraph.edges[digraph.forced] if digraph.forced.any() else digraph.edges
    two_way_arcs = arcs[find_edges(digraph, arcs[:, 1], arcs[:, 0]) >= 0]
    return list(two_way_arcs[:1].ravel().tolist())


def _missing_links(graph: Graph, paths: list[Order]) -> list[list[int]] | None:
    """Return the steps from each path to the next that are not edges, or None if no cycle is possible."""
    if graph.n < (2 if graph.directed else 3):
        return None

    last_vertices = np.array([path[-1] for path in paths])
    next_vertices = np.roll([path[0] for path in paths], -1)
    is_missing = find_edges(graph, last_vertices, next_vertices) < 0
    return list(np.column_stack([last_vertices, next_vertices])[is_missing].tolist())


def _verify(graph: Graph, orders: list[Order], *, closed: bool, is_as_asked: bool) -> None:
    try:
        check_disjoint(graph, orders, closed=closed)
        if not is_as_asked:
            raise InvalidCycleError("it has other ends, or fewer vertices, than were asked for")
    except InvalidCycleError as error:
        raise EngineError(f"the search returned a wrong answer: {error}") from error

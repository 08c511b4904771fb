"""Splits the graph into parts, and lets several searches take turns on each part that has a gap."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from hcma.core.graph import Graph
from hcma.core.greedy_tour import steps_of
from hcma.core.protocol import Answer, Context, undecided
from hcma.core.questions.question import Question
from hcma.engines.obstacles.parts import parts
from hcma.problems.longest.branching import branch_and_cut
from hcma.problems.longest.greedy_cover import greedy_paths, halves
from hcma.problems.longest.guided import guide
from hcma.problems.longest.hamiltonian import ask_auto
from hcma.problems.longest.local_search import walk
from hcma.problems.longest.part import Part, induced
from hcma.problems.longest.structure import (
    blocks,
    chain,
    is_bipartite,
    members,
    some_cycle,
    strong_components,
)
from hcma.problems.longest.toughness import cut_sets
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import InputError
from hcma.runtime.events import Standing
from hcma.strategies.rows import Row
from hcma.strategies.rows import Standing as Effort
from hcma.strategies.scheduler import race

_FIRST_SECONDS = 0.5  # for each part, while several have a gap
_SETTLING = 0.1  # seconds, within which every search gains
_CLOSED = Answer("hamiltonian")  # ends a race; the answer itself is in the part
_SEARCHES = [  # with their shares of the time
    ("walk", walk, 2.0),
    ("lp", branch_and_cut, 2.0),
    ("auto", ask_auto, 1.0),
    ("guided", guide, 1.0),
    ("cut-set", cut_sets, 0.5),
]


class Search:
    """It has an answer and a bound from the start, and keeps them however `run` ends.

    A cover is the sum of its components' covers. A cycle lies in one block, and a path in one component.
    """

    def __init__(self, question: Question, is_cover: bool) -> None:
        self.question, self.is_cover, graph = question, is_cover, question.graph
        self._parts: dict[int, Part] = {}  # the ones that were searched, by name
        self._first = np.zeros(graph.m, np.bool_)  # a cover of all the others
        self._names = _names(question, is_cover)  # of each edge's part, or -1
        named = np.flatnonzero(self._names >= 0)
        self._by_name = named[np.argsort(self._names[named], kind="stable")]
        self._starts = np.searchsorted(self._names[self._by_name], np.arange(graph.n + 1))
        sizes = np.bincount(members(graph.n, graph.edges[named], self._names[named])[:, 0], minlength=graph.n)
        self._bounds, self._scores = np.maximum(sizes - question.path, 0), np.zeros(graph.n, np.int64)
        if is_cover and graph.m:
            self._cover_greedily()
        elif not question.path:
            self._bounds[np.diff(self._starts) < 2] = 0

    def run(self, context: Context) -> None:
        seconds = _FIRST_SECONDS
        with suppress(OutOfTime):
            while len(waiting := self._open()):
                for name in waiting[
                    np.argsort(self._bounds[waiting] * (1 if self.is_cover else -1))
                ].tolist():
                    if self._bounds[name] > self._to_beat(name):
                        self._search(name, context, seconds if len(waiting) > 1 else math.inf)
                if len(waiting) == 1:  # every search has given up
                    return
                seconds *= 2

    def rows(self) -> Ints:
        """The edges of the best answer."""
        answers = [part.origin[part.rows] for part in self._parts.values()]
        if not self.is_cover:
            return max(answers, key=len, default=np.zeros(0, np.int64))
        return np.concatenate([np.flatnonzero(self._first & ~np.isin(self._names, [*self._parts])), *answers])

    def standing(self) -> Standing:
        question, graph = self.question, self.question.graph
        if self.is_cover:
            return Standing("paths", graph.n - int(self._scores.sum()), graph.n - int(self._bounds.sum()))
        # With no edge, one vertex may still be a path.
        lone = question.path and graph.n > 0 and not graph.forced.any()
        lone &= question.start == question.end or None in (question.start, question.end)
        edges = int(self._scores.max(initial=0)), int(self._bounds.max(initial=0))
        return Standing("vertices", *(k + question.path if k else int(lone) for k in edges))

    def _to_beat(self, name: int) -> int:
        return int(self._scores[name] if self.is_cover else self._scores.max())

    def _open(self) -> Ints:
        return np.flatnonzero(self._bounds > (self._scores if self.is_cover else self._scores.max(initial=0)))

    def _cover_greedily(self) -> None:
        graph = self.question.graph
        taken = halves(graph)
        self._first[greedy_paths(graph, taken / 2)] = True
        if (left := graph.forced & ~self._first).any():
            u, v = (graph.labels[end] for end in graph.edges[left.argmax()])
            raise InputError(
                f"no paths can hold all the fixed and required edges: {u!r} {v!r} is one too many"
            )
        self._scores = np.bincount(self._names[self._first], minlength=graph.n)
        self._bounds = np.minimum(
            self._bounds, np.bincount(self._names, taken, graph.n).astype(np.int64) // 2
        )

    def _search(self, name: int, context: Context, seconds: float) -> None:
        part = self._parts[name] = self._parts.get(name) or self._part(name)

        def changed() -> None:
            self._scores[name], self._bounds[name] = len(part.rows), part.bound
            context.emit(self.standing())

        def row(search: Callable[[Part, Context], None], _: Graph, own: Context) -> Answer:
            search(part, own)
            return undecided("it does not apply") if part.is_open else _CLOSED

        part.changed, part.rival = changed, self._to_beat(name)
        changed()
        if part.is_open:
            rows = [Row(title, partial(row, search), share) for title, search, share in _SEARCHES]
            with suppress(OutOfTime):
                race(rows, part.graph, context.within(seconds), _share)
        if len(self._open()):
            context.deadline.check()

    def _part(self, name: int) -> Part:
        whole, origin = self.question, self._by_name[self._starts[name] : self._starts[name + 1]]
        graph, vertices = induced(whole.graph, origin)
        start, end = (None if v is None else int(vertices.searchsorted(v)) for v in (whole.start, whole.end))
        question, first = Question(graph, whole.path, start, end), np.flatnonzero(self._first[origin])
        part = Part(question, self.is_cover, origin, first, int(self._bounds[name]))
        if not self.is_cover:
            part.stride = 1 + (not whole.path and is_bipartite(graph))
            bound, order = chain(question) if whole.path else (graph.n, some_cycle(graph))
            part.limit(bound)
            if not graph.forced.any():
                part.offer(steps_of(order)[: len(order) - whole.path])
        return part


def _share(row: Row, standing: Effort) -> float:
    """A search that has gained in the later half of its time gets more."""
    return row.share * (
        3 if standing.seconds > _SETTLING and standing.gained_at > standing.seconds / 2 else 1
    )


def _names(question: Question, is_cover: bool) -> Ints:
    """For each edge, a number below n that names its part; or -1 if that lacks something required."""
    graph, names = question.graph, np.full(question.graph.m, -1)
    required = []
    if question.path:
        component = parts(graph.n, graph.edges)
        names = component[graph.edges[:, 0]]
        required = [component[v] for v in (question.start, question.end) if v is not None]
    elif graph.m:
        strong = strong_components(graph)[graph.edges] if graph.directed else 0 * graph.edges
        inner = strong[:, 0] == strong[:, 1]
        names[inner] = blocks(graph.n, graph.edges[inner])
    for name in [] if is_cover else {*required, *names[graph.forced].tolist()}:
        names = np.where(names == name, name, -1)
    return names

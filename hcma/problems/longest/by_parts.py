"""Splits the graph into parts, and lets several searches take turns on each part that has a gap.

A cycle lies within one block, and a path within one connected component. So the longest is the best answer
of any one part. A cover is the union of a cover of each component.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.core.questions.question import Question
from hcma.engines.obstacles.parts import parts
from hcma.problems.longest.branching import branch_and_cut
from hcma.problems.longest.greedy_cover import greedy_paths, half_edges
from hcma.problems.longest.guided import guided_search
from hcma.problems.longest.hamiltonian import meet_the_bound
from hcma.problems.longest.local_search.runs import local_search
from hcma.problems.longest.part import Part
from hcma.problems.longest.structure import (
    blocks,
    is_bipartite,
    memberships,
    path_bound,
    some_cycle,
    strong_components,
)
from hcma.problems.longest.toughness import bound_by_cut_sets
from hcma.runtime import events
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import InputError
from hcma.strategies.rows import Row, Standing
from hcma.strategies.scheduler import race

PartSearch = Callable[[Part, Context], None]

# The searches that take turns on a part, each with its share of the time.
SEARCHES: dict[str, tuple[PartSearch, float]] = {
    "local-search": (local_search, 2.0),
    "lp": (branch_and_cut, 2.0),
    "auto": (meet_the_bound, 1.0),
    "guided": (guided_search, 1.0),
    "cut-set": (bound_by_cut_sets, 0.5),
}

# While several parts have a gap, each is searched for this long in the first round. Each round doubles it.
_FIRST_ROUND_SECONDS = 0.5

# A search that is still improving gets this many times its share. At first every search improves, so that
# counts only after the warm-up.
_IMPROVING_BONUS = 3
_WARM_UP_SECONDS = 0.1

_NO_PART = -1


class SearchByParts:
    """The search of a whole graph. It has an answer and a bound at once, and keeps them however `run` ends.

    Each part is known by a number below n, which indexes `_scores` and `_bounds`. A graph may have very many
    parts, so a `Part` is made only for those that are searched.
    """

    def __init__(self, question: Question, is_cover: bool) -> None:
        graph = question.graph
        self._question = question
        self._is_cover = is_cover
        self._searched_parts: dict[int, Part] = {}

        # The edges of part p are `_edges_by_part[_starts[p]:_starts[p + 1]]`.
        self._part_of_edge = _part_of_each_edge(question, is_cover)
        usable = np.flatnonzero(self._part_of_edge != _NO_PART)
        self._edges_by_part = usable[np.argsort(self._part_of_edge[usable], kind="stable")]
        self._starts = np.searchsorted(self._part_of_edge[self._edges_by_part], np.arange(graph.n + 1))

        self._scores = np.zeros(graph.n, np.int64)
        self._bounds = self._bounds_by_size()

        self._in_greedy_cover = np.zeros(graph.m, np.bool_)
        if is_cover and graph.m:
            self._cover_greedily()

    def run(self, context: Context) -> None:
        """Search the open parts in rounds, until no gap is left or time runs out."""
        seconds = _FIRST_ROUND_SECONDS
        with suppress(OutOfTime):
            open_parts = self._open_parts()
            while len(open_parts) > 1:
                # A cover needs all its parts, so the small ones go first. Otherwise the largest may rule
                # out the others.
                bounds = self._bounds[open_parts]
                for number in open_parts[np.argsort(bounds if self._is_cover else -bounds)].tolist():
                    if self._bounds[number] > self._to_beat(number):
                        self._search_part(number, context, seconds)
                seconds *= 2
                open_parts = self._open_parts()

            if len(open_parts):
                self._search_part(int(open_parts[0]), context, math.inf)

    def best_edges(self) -> Ints:
        """Return the rows of the edges of the best answer."""
        answers = [part.origin[part.best_edges] for part in self._searched_parts.values()]
        if not self._is_cover:
            return max(answers, key=len, default=np.zeros(0, np.int64))

        was_searched = np.isin(self._part_of_edge, list(self._searched_parts))
        return np.concatenate([np.flatnonzero(self._in_greedy_cover & ~was_searched), *answers])

    def standing(self) -> events.Standing:
        """Return the best answer's size and the bound, in the user's units: paths or vertices."""
        if self._is_cover:
            n = self._question.graph.n
            return events.Standing("paths", n - int(self._scores.sum()), n - int(self._bounds.sum()))

        best = self._vertices_with(int(self._scores.max(initial=0)))
        bound = self._vertices_with(int(self._bounds.max(initial=0)))
        return events.Standing("vertices", best, bound)

    def _vertices_with(self, edges: int) -> int:
        """Return the number of vertices of a path or cycle with so many edges."""
        question = self._question
        if not question.path:
            return edges
        if edges:
            return edges + 1

        # A single vertex is a path too, unless the question asks for more.
        has_two_ends = None not in (question.start, question.end) and question.start != question.end
        needs_an_edge = has_two_ends or question.graph.forced.any()
        return 0 if needs_an_edge or question.graph.n == 0 else 1

    def _bounds_by_size(self) -> Ints:
        """Return for each part the score of an answer that visits all its vertices."""
        graph = self._question.graph
        usable = self._edges_by_part
        members = memberships(graph.n, graph.edges[usable], self._part_of_edge[usable])
        sizes = np.bincount(members[:, 0], minlength=graph.n)

        if self._question.path:
            return np.maximum(sizes - 1, 0)
        is_bridge = np.diff(self._starts) < 2
        return np.where(is_bridge, 0, sizes)

    def _cover_greedily(self) -> None:
        """Give every part its first cover, and a bound from the fractional 2-matching."""
        graph = self._question.graph
        halves = half_edges(graph)
        self._in_greedy_cover[greedy_paths(graph, halves / 2)] = True

        left_out = graph.forced & ~self._in_greedy_cover
        if left_out.any():
            u, v = (graph.labels[end] for end in graph.edges[left_out.argmax()])
            raise InputError(
                f"no paths can hold all the fixed and required edges: {u!r} {v!r} is one too many"
            )

        self._scores = np.bincount(self._part_of_edge[self._in_greedy_cover], minlength=graph.n)
        halves_of_part = np.bincount(self._part_of_edge, halves, graph.n).astype(np.int64)
        self._bounds = np.minimum(self._bounds, halves_of_part // 2)

    def _to_beat(self, number: int) -> int:
        return int(self._scores[number] if self._is_cover else self._scores.max())

    def _open_parts(self) -> Ints:
        """Return the numbers of the parts that may hold a better answer."""
        to_beat = self._scores if self._is_cover else self._scores.max(initial=0)
        return np.flatnonzero(self._bounds > to_beat)

    def _search_part(self, number: int, context: Context, seconds: float) -> None:
        """Race the searches on one part for so many seconds. Raises `OutOfTime` at the overall deadline."""
        if number not in self._searched_parts:
            self._searched_parts[number] = self._new_part(number)
        part = self._searched_parts[number]

        def record() -> None:
            self._scores[number] = part.score
            self._bounds[number] = part.bound
            context.emit(self.standing())

        part.on_change = record
        part.rival_score = self._to_beat(number)
        record()

        if part.is_open:
            rows = [
                Row(name, partial(_as_engine, search, part), share)
                for name, (search, share) in SEARCHES.items()
            ]
            with suppress(OutOfTime):
                race(rows, part.graph, context.within(seconds), _share)

        if len(self._open_parts()):
            context.deadline.check()

    def _new_part(self, number: int) -> Part:
        """Make a part with its first answer and bound."""
        origin = self._edges_by_part[self._starts[number] : self._starts[number + 1]]
        question = _question_on_edges(self._question, origin)
        greedy_cover = np.flatnonzero(self._in_greedy_cover[origin])
        part = Part(question, self._is_cover, origin, greedy_cover, int(self._bounds[number]))
        if self._is_cover:
            return part

        graph = question.graph
        if question.path:
            bound, order = path_bound(question)
        else:
            part.stride = 2 if is_bipartite(graph) else 1
            bound = graph.n
            order = some_cycle(graph)

        part.limit(bound)
        if not graph.forced.any():  # The first answer takes no account of forced edges.
            part.offer_order(order)
        return part


def _as_engine(search: PartSearch, part: Part, _: Graph, context: Context) -> Answer:
    """Run a search as the scheduler expects. Any verdict ends the race; the answer itself is in the part."""
    search(part, context)
    return undecided("it does not apply") if part.is_open else Answer("hamiltonian")


def _share(row: Row, standing: Standing) -> float:
    """Give more time to a search that has improved in the later half of its time."""
    is_improving = standing.seconds > _WARM_UP_SECONDS and standing.gained_at > standing.seconds / 2
    return row.share * _IMPROVING_BONUS if is_improving else row.share


def _part_of_each_edge(question: Question, is_cover: bool) -> Ints:
    """Return for each edge the number of its part, or `_NO_PART` if no answer can use the edge."""
    graph = question.graph
    if question.path:
        component = parts(graph.n, graph.edges)
        part_of_edge = component[graph.edges[:, 0]]
        required_parts = {int(component[v]) for v in (question.start, question.end) if v is not None}
    else:
        part_of_edge = _blocks_for_cycles(graph)
        required_parts = set()

    if is_cover:
        return part_of_edge

    # A single answer must lie in the part of each given end and forced edge. If they differ, none is left.
    required_parts.update(part_of_edge[graph.forced].tolist())
    for number in required_parts:
        part_of_edge = np.where(part_of_edge == number, number, _NO_PART)
    return part_of_edge


def _blocks_for_cycles(graph: Graph) -> Ints:
    """Return each edge's block. An arc between two strong components is on no cycle, and gets `_NO_PART`."""
    block_of_edge = np.full(graph.m, _NO_PART)
    if not graph.m:
        return block_of_edge

    is_usable = np.ones(graph.m, np.bool_)
    if graph.directed:
        component_of_ends = strong_components(graph)[graph.edges]
        is_usable = component_of_ends[:, 0] == component_of_ends[:, 1]

    block_of_edge[is_usable] = blocks(graph.n, graph.edges[is_usable])
    return block_of_edge


def _question_on_edges(whole: Question, rows: Ints) -> Question:
    """Ask the same of the graph that these edges form. The rows are in ascending order."""
    vertices, ends = np.unique(whole.graph.edges[rows], return_inverse=True)
    n = len(vertices)
    graph = Graph(n, ends.reshape(-1, 2), whole.graph.forced[rows], range(n), whole.graph.directed)

    start, end = (None if v is None else int(vertices.searchsorted(v)) for v in (whole.start, whole.end))
    return Question(graph, whole.path, start, end)

"""Whether a part's bound can be met, as Hamiltonian questions about related graphs, for `auto`."""

from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from hcma.core.graph import Graph
from hcma.core.greedy_tour import steps_of
from hcma.core.protocol import Answer, Context
from hcma.core.questions.question import Question
from hcma.problems.longest.part import Part
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.strategies.auto import decide

_FIRST_SECONDS, _GROWTH = 0.1, 1.1  # for a guess
_SPOKES = 20_000  # beyond the number of edges, for a cover's hubs


def hamiltonian(question: Question, context: Context) -> Answer:
    """With the cycle or path asked for. The graph has enough vertices for one."""
    answer = decide(question.undirected_cycle(), replace(context, emit=lambda event: None))
    return answer if answer.cycle is None else replace(answer, cycle=question.lift(answer.cycle))


def ask_auto(part: Part, context: Context) -> None:
    for attempt in count():
        context.deadline.check()
        if not part.is_open:
            return
        own = replace(context, seed=(context.seed + attempt) % 2**63)
        if part.is_cover:
            if not _with_hubs(part, own):
                return
        elif part.bound + part.question.path == part.graph.n:
            if (answer := _without(part, np.zeros(0, np.int64), _while_bound_stays(part, own))) is None:
                continue
            if answer.status == "unknown":
                return
            if answer.status == "non-hamiltonian":
                part.limit(part.graph.n - part.question.path - 1)
        else:
            _guess(part, own.within(_FIRST_SECONDS * _GROWTH**attempt))


def _while_bound_stays(part: Part, context: Context) -> Context:
    bound = part.bound
    return replace(context, deadline=context.deadline.unless(lambda: part.bound < bound))


def _with_hubs(part: Part, context: Context) -> bool:
    """A cover by k paths is a cycle through k hubs. Returns whether it is worth asking again."""
    graph, bound = part.graph, part.bound
    if (k := graph.n - bound) * graph.n > graph.m + _SPOKES + graph.n:
        return False
    spokes = np.column_stack(np.divmod(np.arange(k * graph.n), graph.n)) + np.array([graph.n, 0])
    edges = np.concatenate([graph.edges, spokes, spokes[:, ::-1]])
    related = Graph.from_edges(graph.n + k, edges, forced=graph.edges[graph.forced], directed=graph.directed)
    with suppress(OutOfTime):
        answer = hamiltonian(Question(related), _while_bound_stays(part, context))
        if answer.cycle is not None:
            part.offer(steps_of(answer.cycle))
        elif answer.status == "non-hamiltonian":
            part.limit(bound - 1)
        return answer.status != "unknown"
    return True


def _guess(part: Part, context: Context) -> None:
    """Leave out as many vertices as the bound does: those that the LP and the best answer do without."""
    graph, question, random = part.graph, part.question, np.random.default_rng(context.seed)
    need = random.random(graph.n)
    if random.random() < 0.7:
        need[graph.edges[part.rows]] += 1
    if part.point is not None:
        need += 3 * part.point[part.closed.m :][: graph.n]
    need[graph.edges[graph.forced]] = need[[v for v in (question.start, question.end) if v is not None]] = (
        np.inf
    )
    if np.isfinite(need[missed := need.argsort()[: graph.n - question.path - part.bound]]).all():
        _without(part, missed, context)


def _without(part: Part, missed: Ints, context: Context) -> Answer | None:
    """None if time ran out."""
    graph, question = part.graph, part.question
    kept = np.delete(np.arange(graph.n), missed)
    place = np.full(graph.n, -1)
    place[kept] = np.arange(len(kept))
    rows = (place[graph.edges] >= 0).all(axis=1)
    rest = Graph(len(kept), place[graph.edges[rows]], graph.forced[rows], range(len(kept)), graph.directed)
    start, end = (None if v is None else int(place[v]) for v in (question.start, question.end))
    with suppress(OutOfTime):
        answer = hamiltonian(Question(rest, question.path, start, end), context)
        if answer.cycle is not None:
            part.offer(steps_of(kept[answer.cycle])[: rest.n - question.path])
        return answer
    return None

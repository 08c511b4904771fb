"""Tests whether a part's bound can be met, by asking `auto` for a Hamiltonian cycle in a related graph.

- A cover by k paths is a Hamiltonian cycle in the graph with k more vertices, the hubs, which are joined to
  all others.
- A cycle or path through all of the part is a Hamiltonian one.
- A cycle or path that misses k vertices is a Hamiltonian one in the graph without them. Those are guessed.

In the first two cases a refutation lowers the bound by one. A refuted guess proves nothing.
"""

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

# The first guess is searched for this long, and each later one for this factor longer.
_FIRST_GUESS_SECONDS = 0.1
_GUESS_GROWTH = 1.1

# A guess prefers to keep the vertices of the best answer with this probability. It always prefers those that
# the linear relaxation visits, with this weight against 1 for the best answer.
_KEEP_BEST_PROBABILITY = 0.7
_RELAXATION_WEIGHT = 3

# The hubs after the first may bring as many edges as the graph has, and this many more.
_MAX_EXTRA_HUB_EDGES = 20_000


def ask_auto(question: Question, context: Context) -> Answer:
    """Decide a Hamiltonian question, on a graph that has enough vertices for an answer."""
    quiet = replace(context, emit=lambda event: None)
    answer = decide(question.undirected_cycle(), quiet)
    if answer.cycle is None:
        return answer
    return replace(answer, cycle=question.lift(answer.cycle))


def meet_the_bound(part: Part, context: Context) -> None:
    """Ask again and again, until the gap is closed or `auto` gives up."""
    for attempt in count():
        context.deadline.check()
        if not part.is_open:
            return

        seeded = replace(context, seed=(context.seed + attempt) % 2**63)
        try:
            if part.is_cover:
                is_worth_another_try = _try_with_hubs(part, _while_bound_stays(part, seeded))
            elif part.bound == part.spanning_score:
                is_worth_another_try = _try_all_vertices(part, _while_bound_stays(part, seeded))
            else:
                _try_a_guess(part, seeded.within(_FIRST_GUESS_SECONDS * _GUESS_GROWTH**attempt))
                is_worth_another_try = True
        except OutOfTime:
            continue  # Only this attempt may be over. The check above finds out.

        if not is_worth_another_try:
            return


def _while_bound_stays(part: Part, context: Context) -> Context:
    """Return a context whose deadline passes as soon as another search lowers the bound."""
    bound = part.bound
    return replace(context, deadline=context.deadline.unless(lambda: part.bound < bound))


def _try_with_hubs(part: Part, context: Context) -> bool:
    """Look for a cover that meets the bound. Returns whether that was decided."""
    graph = part.graph
    bound = part.bound
    hubs = graph.n - bound
    if (hubs - 1) * graph.n > graph.m + _MAX_EXTRA_HUB_EDGES:
        return False

    hub_numbers, vertices = np.divmod(np.arange(hubs * graph.n), graph.n)
    from_hubs = np.column_stack([graph.n + hub_numbers, vertices])
    edges = np.concatenate([graph.edges, from_hubs, from_hubs[:, ::-1]])
    forced = graph.edges[graph.forced]
    with_hubs = Graph.from_edges(graph.n + hubs, edges, forced=forced, directed=graph.directed)

    answer = ask_auto(Question(with_hubs), context)
    if answer.cycle is not None:
        part.offer(steps_of(answer.cycle))
    elif answer.status == "non-hamiltonian":
        part.limit(bound - 1)
    return answer.status != "unknown"


def _try_all_vertices(part: Part, context: Context) -> bool:
    """Look for a Hamiltonian cycle or path of the part. Returns whether that was decided."""
    answer = _try_without(part, np.zeros(0, np.int64), context)
    if answer.status == "non-hamiltonian":
        part.limit(part.spanning_score - 1)
    return answer.status != "unknown"


def _try_a_guess(part: Part, context: Context) -> None:
    """Leave out as many vertices as the bound does: those that seem the least needed."""
    graph = part.graph
    question = part.question
    random = np.random.default_rng(context.seed)

    need = random.random(graph.n)
    if random.random() < _KEEP_BEST_PROBABILITY:
        need[graph.edges[part.best_edges]] += 1
    if part.point is not None:
        visits = part.point[part.closed.m :]
        need += _RELAXATION_WEIGHT * visits[: graph.n]

    given_ends = [v for v in (question.start, question.end) if v is not None]
    need[given_ends] = np.inf
    need[graph.edges[graph.forced]] = np.inf

    left_out = need.argsort()[: part.spanning_score - part.bound]
    if np.isfinite(need[left_out]).all():
        _try_without(part, left_out, context)


def _try_without(part: Part, left_out: Ints, context: Context) -> Answer:
    """Look for a cycle or path through all vertices but these, and offer it to the part."""
    graph = part.graph
    question = part.question

    kept = np.delete(np.arange(graph.n), left_out)
    new_number = np.full(graph.n, -1)
    new_number[kept] = np.arange(len(kept))

    edges = new_number[graph.edges]
    remains = (edges >= 0).all(axis=1)
    rest = Graph(len(kept), edges[remains], graph.forced[remains], range(len(kept)), graph.directed)
    start, end = (None if v is None else int(new_number[v]) for v in (question.start, question.end))

    answer = ask_auto(Question(rest, question.path, start, end), context)
    if answer.cycle is not None:
        part.offer_order(kept[answer.cycle])
    return answer

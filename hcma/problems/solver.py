"""The wiring: graph, question, strategy, verification, result."""

import os
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from hcma import strategies
from hcma.check.cycles import check_order
from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Step, found, refuted, undecided
from hcma.core.questions.question import Question
from hcma.core.questions.tours import conflicts_of, edges_of, order_of, tour_on
from hcma.core.result import Result
from hcma.core.settings import Settings
from hcma.graphs.formats.objects import as_graph
from hcma.runtime import compiling
from hcma.runtime.arrays import Ints
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.errors import EngineError, HcmaError, InputError, InvalidCycleError, OperatorFailed
from hcma.runtime.events import Event
from hcma.strategies.idle import idle_options, unused_options
from hcma.strategies.table import strategy_named, using


def solve(
    graph: object,
    strategy: str = Settings.strategy,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Iterable[Iterable[Hashable]] | None = None,
    forbid: Iterable[Iterable[Hashable]] | None = None,
    certificate: bool = False,
    initial_tour: Iterable[Hashable] | None = None,
    crossover: Callable[..., Iterable[int]] | None = None,
    local_search: Callable[..., Iterable[int]] | None = None,
    progress: Callable[[Event], None] | None = None,
    **options: Any,
) -> Result:
    """Find a Hamiltonian cycle, prove that there is none, or say that the search was undecided.

    `graph` is a `Graph`, a networkx graph, a scipy or numpy adjacency matrix, or a list of edges.
    `path` asks for a path; `start` and `end` fix its ends, and imply `path`. `directed` reads a matrix
    or an edge list as arcs. `require` and `forbid` list edges that the answer must use, or avoid.
    `certificate` asks that a refutation come with a proof that `verify` can check.
    `initial_tour` lists the vertices in an order to start from, such as an earlier result's `best_tour`.
    `crossover(first, second, search)` and `local_search(tour, search)` are your own operators for the
    memetic algorithm: each returns a tour, and `search` is a `Search`.
    `progress` is called with each `Event`. `options` are those of `hcma run`, such as `time_limit`,
    `seed`, `jobs`, `lkh_path` and `lkh_params`. That one and `lkh_set` also take a dict of LKH's keywords.

    Raises `InputError` for a bad graph or option, and `EngineError` if an engine fails. After Ctrl-C, the
    `KeyboardInterrupt` has the undecided result, with its `best_tour`, as its attribute `result`.
    """
    began = compiling.now(), time.monotonic()
    settings = Settings.of(strategy=strategy, **options)
    strategy_named(settings.strategy)
    deadline = Deadline.after(settings.time_limit)
    graph = as_graph(graph, directed=directed)
    question = Question.of(graph, path, start, end, require, forbid)
    own = {"crossover": crossover, "local_search": local_search}
    operators = {name: function for name, function in own.items() if function is not None}
    for name, function in operators.items():
        if not callable(function):
            raise InputError(f"{name} must be a function, not {function!r}")
    with Children() as children:
        context = Context(settings, deadline, settings.seed, children, progress or (lambda event: None))
        context, proof = replace(context, certify=bool(certificate), operators=operators), None
        keywords = [*operators, *["initial_tour"] * (initial_tour is not None)]
        for text in (idle := idle_options(settings, keywords)).values():
            context.note(text)
        first = _tour_in_parameters(graph, context) if initial_tour is None else order_of(graph, initial_tour)
        try:
            with compiling.announced(context.note):
                answer = _search(question, context, None if "initial_tour" in idle else first)
                if certificate and answer.status == "non-hamiltonian":
                    from hcma.strategies.certify import certificate_of

                    proof = certificate_of(question, answer, context)
        except OperatorFailed as failure:
            raise failure.error from failure.error.__cause__
        except KeyboardInterrupt as stop:
            vars(stop)["result"] = _result(graph, question, undecided("interrupted"), None, context, began)
            raise
        for text in unused_options(settings, keywords, context.tally):
            context.note(text)
    return _result(graph, question, answer, proof, context, began)


def _result(
    graph: Graph,
    question: Question,
    answer: Answer,
    proof: Step | None,
    context: Context,
    began: tuple[float, float],
) -> Result:
    settings, whole, best = context.settings, context.tally.tours.whole, None
    if answer.cycle is None and whole and (rows := context.tally.tours.best(whole)) is not None:
        best = tour_on(question, whole, rows)
    cycle, seconds = _verified(question, answer), compiling.now() - began[0]
    if ms := round(1000 * (time.monotonic() - began[1] - seconds)):
        context.tally.statistics["ms_on_kernels"] = ms
    return Result(
        name=graph.name,
        vertices=graph.n,
        edges=graph.m,
        status=answer.status,
        cycle=cycle,
        reason=answer.reason,
        solved_by=list(answer.engines),
        seconds=seconds,
        seed=settings.seed,
        generations=context.tally.generations,
        lkh_calls=context.tally.lkh_calls,
        strategy=settings.strategy,
        path=question.path,
        directed=graph.directed,
        notes=[*graph.notes, *context.tally.notes],
        statistics=context.tally.summary(),
        stage=answer.stage,
        best_tour=None if best is None else [graph.labels[v] for v in best.tolist()],
        conflicting_edges=None if best is None else conflicts_of(question, best),
        certificate=proof,
    )


def _tour_in_parameters(graph: Graph, context: Context) -> Ints | None:
    """One file serves many graphs, so a tour that does not fit this one is no error."""
    settings = context.settings
    if not settings.chose_parameters or settings.strategy not in using("lkh"):
        return None
    from hcma.graphs.formats.tour import read_tour
    from hcma.strategies.lkh_check import parameters_under

    if name := parameters_under(settings)[0].withheld("INITIAL_TOUR_FILE"):
        try:
            return order_of(graph, read_tour(os.path.expanduser(name), graph)[0])
        except (HcmaError, OSError) as error:
            context.note(f"INITIAL_TOUR_FILE has no effect: {error}")
    return None


def _search(question: Question, context: Context, first: Ints | None) -> Answer:
    n = question.graph.n
    if question.path and n <= 1:
        return found("definition", np.arange(1)) if n else refuted("definition", "the graph has no vertices")
    if not question.path and n < (least := 2 if question.graph.directed else 3):
        return refuted("definition", f"a cycle needs at least {least} vertices, and the graph has {n}")
    whole = question.undirected_cycle()
    context.tally.tours.begin(whole, None if first is None else edges_of(question, whole, first))
    try:
        answer = strategies.run(whole, context)
    except OutOfTime:
        return undecided(f"the time limit of {context.settings.time_limit:g} s was reached")
    if answer.cycle is not None:
        return replace(answer, cycle=question.lift(answer.cycle), reason="a verified answer")
    if answer.status == "non-hamiltonian":
        return replace(answer, reason=question.explain(answer.reason))
    return answer


def _verified(question: Question, answer: Answer) -> list[Hashable] | None:
    if (order := answer.cycle) is None:
        return None
    try:
        check_order(question.graph, order, path=question.path)
        if question.start not in (None, order[0]) or question.end not in (None, order[-1]):
            raise InvalidCycleError("the path has other ends than those asked for")
    except InvalidCycleError as error:
        raise EngineError(f"{' and '.join(answer.engines)} returned a wrong answer: {error}") from error
    labels = question.graph.labels
    return [labels[v] for v in order.tolist()]

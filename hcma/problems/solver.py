"""The function `solve`: it restates the user's question, runs a strategy, and verifies the answer."""

import os
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from hcma import strategies
from hcma.check.cycles import check_order
from hcma.core.keywords import SearchOptions, lists_search_options
from hcma.core.protocol import Answer, Context, Step, found, refuted, undecided
from hcma.core.questions.question import Question
from hcma.core.questions.tours import conflicts_of, edges_of, order_of, tour_on
from hcma.core.questions.two_way import orient, without_directions
from hcma.core.result import Result
from hcma.core.settings import Settings
from hcma.graphs.formats.objects import as_graph
from hcma.runtime import clock, compiling
from hcma.runtime.arrays import Ints
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.errors import EngineError, HcmaError, InvalidCycleError, OperatorFailed
from hcma.runtime.events import Event
from hcma.strategies.idle import idle_options, unused_options
from hcma.strategies.table import strategy_named, using

if TYPE_CHECKING:
    from hcma.memetic.steering import Steering


@lists_search_options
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
    steering: "Steering | type[Steering] | None" = None,
    mutation: Callable[..., Iterable[int]] | type | None = None,
    crossover: Callable[..., Iterable[int]] | type | None = None,
    local_search: Callable[..., Iterable[int]] | type | None = None,
    progress: Callable[[Event], None] | None = None,
    **options: Unpack[SearchOptions],
) -> Result:
    """Find a Hamiltonian cycle, prove that there is none, or say that the search was undecided.

    Parameters
    ----------
    graph : Graph, networkx graph, adjacency matrix or list of edges
        The graph to search. A matrix may be a numpy array or a scipy sparse matrix.
    strategy : str, default "auto"
        The method of search. "auto" shares the time among all engines, "paper" is Ali and Moscato's
        algorithm, and "guided" steers LKH by weights on the vertices. `hcma run --help` lists them all.
    path : bool, default False
        Look for a Hamiltonian path in place of a cycle.
    start, end : vertex, optional
        The first and the last vertex of the path. Either one implies `path`.
    directed : bool, default False
        Read a matrix or a list of edges as arcs.
    require, forbid : iterable of pairs of vertices, optional
        The edges that the answer must use, and those that it must avoid.
    certificate : bool, default False
        If there is no cycle, also return a proof that `verify` can check.
    initial_tour : iterable of vertices, optional
        An order of all vertices to start from, such as the `best_tour` of an earlier result.
    steering : Steering, optional
        Decides the costs that LKH sees in the memetic algorithm, in place of the strategy's own steering.
    mutation : callable, optional
        A mutation for the memetic algorithm, called as `mutation(tour, search)`. It returns a tour.
    crossover : callable, optional
        A crossover that makes every offspring, called as `crossover(first, second, search)`. It returns a
        tour.
    local_search : callable, optional
        A local search in place of the paper's RAI, called as `local_search(tour, search)`. It returns a
        tour. For each of these four, a class stands for an instance made with no arguments.
    progress : callable, optional
        A function that is called with each `Event` of the search.
    {search options}

    Returns
    -------
    Result
        The answer. Its cycle has been verified against the input. If the time runs out, its status is
        "unknown".

    Raises
    ------
    InputError
        If the graph or an option cannot be used, or if an operator returns something that is no tour. An
        exception that an operator raises reaches the caller, with a note that names the operator.
    EngineError
        If an engine fails.
    KeyboardInterrupt
        After Ctrl-C. Its attribute `result` is the undecided result, with the best tour so far.

    Examples
    --------
    >>> import hcma
    >>> result = hcma.solve([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])
    >>> result.status, sorted(result.cycle)
    ('hamiltonian', ['a', 'b', 'c', 'd'])
    >>> hcma.solve([("a", "b"), ("b", "c")]).status
    'non-hamiltonian'
    >>> hcma.solve([("a", "b"), ("b", "c")], start="c").cycle
    ['c', 'b', 'a']
    """
    stopwatch = _Stopwatch()
    settings = Settings.of(strategy=strategy, **options)
    strategy_named(settings.strategy)  # An unknown name is refused before a large graph is converted.
    deadline = Deadline.after(settings.time_limit)

    graph = as_graph(graph, directed=directed)
    question = Question.of(graph, path, start, end, require, forbid)
    operators = _given_operators(
        steering=steering, mutation=mutation, crossover=crossover, local_search=local_search
    )

    keywords = list(operators)
    if initial_tour is not None:
        keywords.append("initial_tour")

    with Children() as children:
        context = Context(
            settings, deadline, settings.seed, children, certify=bool(certificate), operators=operators
        )
        if progress is not None:
            context = replace(context, emit=progress)

        without_effect = idle_options(settings, keywords)
        for text in without_effect.values():
            context.note(text)

        first_tour = _first_tour(question, initial_tour, context)
        if "initial_tour" in without_effect:
            first_tour = None

        run = _Run(question, context, graph.m, stopwatch)
        try:
            with compiling.announced(context.note):
                answer = run.search(first_tour)
                proof = run.certify(answer)
        except OperatorFailed as failure:
            raise failure.error from failure.error.__cause__
        except KeyboardInterrupt as interrupt:
            vars(interrupt)["result"] = run.result(undecided("interrupted"))
            raise

        for text in unused_options(settings, keywords, context.tally):
            context.note(text)

    return run.result(answer, proof)


def _given_operators(**operators: object) -> dict[str, Any]:
    """Return the user's own operators by keyword, checked and ready to call."""
    given = {keyword: operator for keyword, operator in operators.items() if operator is not None}
    if not given:
        return {}

    from hcma.memetic.user_operators import accepted

    return {keyword: accepted(keyword, operator) for keyword, operator in given.items()}


def _first_tour(question: Question, initial_tour: Iterable[Hashable] | None, context: Context) -> Ints | None:
    """Return the tour to start from: the user's, or else the one that LKH's parameter file names."""
    graph = question.graph
    if initial_tour is not None:
        return order_of(graph, initial_tour)

    settings = context.settings
    if not settings.chose_parameters or settings.strategy not in using("lkh"):
        return None

    from hcma.graphs.formats.tour import read_tour
    from hcma.strategies.lkh_check import parameters_under

    file = parameters_under(settings)[0].withheld("INITIAL_TOUR_FILE")
    if not file:
        return None

    try:
        labels = read_tour(os.path.expanduser(file), graph)[0]
        return order_of(graph, labels)
    except (HcmaError, OSError) as error:
        # One parameter file serves many graphs, so a tour that does not fit this one is no error.
        context.note(f"INITIAL_TOUR_FILE has no effect: {error}")
        return None


class _Stopwatch:
    """Tells the time of a search apart from the time in which it waited for kernels to compile or load."""

    def __init__(self) -> None:
        self._search_began = clock.now()
        self._wall_began = time.monotonic()

    def read(self) -> tuple[float, float]:
        """Return the seconds of search, and the seconds of waiting."""
        searching = clock.now() - self._search_began
        in_all = time.monotonic() - self._wall_began
        return searching, in_all - searching


class _Run:
    """One question on its way to a `Result`.

    `question` is what the user asked, and `searched` is what the strategy answers. They differ only for a
    digraph whose arcs go both ways, which is searched as an undirected graph.
    """

    def __init__(self, question: Question, context: Context, input_edges: int, stopwatch: _Stopwatch) -> None:
        self.question = question
        self.searched = without_directions(question) or question
        self.ignores_directions = self.searched is not question
        self.context = context
        self.input_edges = input_edges
        self.stopwatch = stopwatch

    def search(self, first_tour: Ints | None) -> Answer:
        """Run the strategy, and return its answer in terms of the user's graph."""
        answer = _answer_by_definition(self.question)
        if answer is not None:
            return answer

        restated = self.searched.undirected_cycle()
        first_edges = None if first_tour is None else edges_of(self.searched, restated, first_tour)
        self.context.tally.tours.begin(restated, first_edges)

        try:
            answer = strategies.run(restated, self.context)
        except OutOfTime:
            return undecided(f"the time limit of {self.context.settings.time_limit:g} s was reached")

        if answer.cycle is not None:
            order = self._oriented(self.searched.lift(answer.cycle))
            return replace(answer, cycle=order, reason="a verified answer")
        if answer.status == "non-hamiltonian":
            return replace(answer, reason=self.question.explain(answer.reason, self.ignores_directions))
        return answer

    def certify(self, answer: Answer) -> Step | None:
        """Return the certificate of a refutation, if the user asked for one and a proof is found."""
        if not self.context.certify or answer.status != "non-hamiltonian":
            return None

        from hcma.strategies.certify import certificate_of

        return certificate_of(self.question, answer, self.context, self.searched)

    def result(self, answer: Answer, certificate: Step | None = None) -> Result:
        """Verify the answer, and gather it with all that the search has counted."""
        graph = self.question.graph
        settings = self.context.settings
        tally = self.context.tally

        if answer.cycle is None:
            best_tour = self._best_tour()
        else:
            best_tour = None  # `Result` takes the cycle as its best tour.
            self._verify(answer.cycle, answer.engines)

        seconds, seconds_on_kernels = self.stopwatch.read()
        ms_on_kernels = round(1000 * seconds_on_kernels)
        if ms_on_kernels:
            tally.statistics["ms_on_kernels"] = ms_on_kernels

        return Result(
            name=graph.name,
            vertices=graph.n,
            edges=self.input_edges,
            status=answer.status,
            cycle=self._labels(answer.cycle),
            reason=answer.reason,
            solved_by=list(answer.engines),
            seconds=seconds,
            seed=settings.seed,
            generations=tally.generations,
            lkh_calls=tally.lkh_calls,
            strategy=settings.strategy,
            path=self.question.path,
            directed=graph.directed,
            notes=[*graph.notes, *tally.notes],
            statistics=tally.summary(),
            stage=answer.stage,
            best_tour=self._labels(best_tour),
            conflicting_edges=None if best_tour is None else conflicts_of(self.question, best_tour),
            certificate=certificate,
        )

    def _best_tour(self) -> Ints | None:
        """Return the tour with the fewest conflicting edges that any engine held."""
        tours = self.context.tally.tours
        if tours.whole is None:
            return None

        rows = tours.best(tours.whole)
        if rows is None:
            return None
        return self._oriented(tour_on(self.searched, tours.whole, rows))

    def _oriented(self, order: Ints) -> Ints:
        return orient(self.question, order) if self.ignores_directions else order

    def _verify(self, order: Ints, engines: tuple[str, ...]) -> None:
        question = self.question
        try:
            check_order(question.graph, order, path=question.path)
            if question.start not in (None, order[0]) or question.end not in (None, order[-1]):
                raise InvalidCycleError("the path has other ends than those asked for")
        except InvalidCycleError as error:
            raise EngineError(f"{' and '.join(engines)} returned a wrong answer: {error}") from error

    def _labels(self, order: Ints | None) -> list[Hashable] | None:
        if order is None:
            return None
        labels = self.question.graph.labels
        return [labels[vertex] for vertex in order.tolist()]


def _answer_by_definition(question: Question) -> Answer | None:
    """Answer for a graph that has too few vertices to be searched."""
    n = question.graph.n
    if question.path:
        if n == 0:
            return refuted("definition", "the graph has no vertices")
        if n == 1:
            return found("definition", np.arange(1))
        return None

    least = 2 if question.graph.directed else 3
    if n < least:
        return refuted("definition", f"a cycle needs at least {least} vertices, and the graph has {n}")
    return None

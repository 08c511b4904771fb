"""All the answers to a question: how many there are, each in turn, and some at random."""

import math
import random
from collections.abc import Generator, Hashable, Iterable, Iterator
from decimal import Decimal

import numpy as np

from hcma.check.many import Checker
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.graphs.formats.objects import as_graph
from hcma.problems.counting.total import Count, total
from hcma.problems.searching import Edges, searching
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError, InputError, InvalidCycleError, UndecidedError


def count(
    graph: object,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = Settings.time_limit,
    memory_limit: int | None = None,
) -> int:
    """The exact number of Hamiltonian cycles, or paths. The arguments are those of `solve`.

    An undirected cycle or path counts once, whatever its direction and wherever a cycle starts.
    Raises `UndecidedError`, whose `at_least` is a lower bound, if the time runs out.
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit)
    question = Question.of(as_graph(graph, directed=directed), path, start, end, require, forbid)
    with searching(settings) as context:
        number = count_answers(question, context)
    if not number.exact:
        raise _undecided(number.at_least, settings)
    return number.at_least


def all_cycles(
    graph: object,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = math.inf,
    memory_limit: int | None = None,
) -> Iterator[list[Hashable]]:
    """Each Hamiltonian cycle, or path, once: verified, as a list of labels, and as it is found.

    The arguments are those of `solve`. `time_limit` runs from the first `next`, and then the iterator raises
    `UndecidedError`.
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit)
    question = Question.of(as_graph(graph, directed=directed), path, start, end, require, forbid)

    def cycles() -> Iterator[list[Hashable]]:
        labels = np.fromiter(question.graph.labels, object, question.graph.n)
        with searching(settings) as context:
            for orders in list_answers(question, context):
                yield from labels[orders].tolist()

    return cycles()


def sample(
    graph: object,
    draws: int = 1,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    directed: bool = False,
    require: Edges | None = None,
    forbid: Edges | None = None,
    time_limit: float = Settings.time_limit,
    memory_limit: int | None = None,
    seed: int | None = None,
) -> list[list[Hashable]]:
    """Independent draws among all Hamiltonian cycles, or paths, each equally likely; [] if there is none.

    The arguments are those of `solve`, but without a `seed` each call draws afresh.
    Raises `UndecidedError` if the cycles cannot be counted in time.
    """
    settings = Settings.of(time_limit=time_limit, memory_limit=memory_limit, seed=seed_or_fresh(seed))
    if not isinstance(draws, int | np.integer) or isinstance(draws, bool) or draws < 1:
        raise InputError(f"draws must be a whole number from 1, not {draws!r}")
    question = Question.of(as_graph(graph, directed=directed), path, start, end, require, forbid)
    labels = np.fromiter(question.graph.labels, object, question.graph.n)
    with searching(settings) as context:
        return [
            row for orders in draw_answers(question, context, int(draws)) for row in labels[orders].tolist()
        ]


def seed_or_fresh(seed: int | None) -> int:
    return random.SystemRandom().getrandbits(63) if seed is None else seed


def count_answers(question: Question, context: Context, cap: int | None = None) -> Count:
    """It may stop once there are more than `cap`."""
    if (orders := _by_definition(question)) is not None:
        return Count(len(orders), True)
    return total(question.undirected_cycle(), context, math.inf if cap is None else cap + 1)


def list_answers(
    question: Question, context: Context, limit: float = math.inf
) -> Generator[Ints, None, None]:
    """Verified answers in vertex numbers, some rows at a time. Raises `UndecidedError`."""
    if (orders := _by_definition(question)) is not None:
        if len(orders):
            yield orders
        return
    from hcma.problems.counting.listing import batches

    listed = 0
    try:
        for orders in _verified(question, batches(question.undirected_cycle(), context, limit)):
            listed += len(orders)
            yield orders
    except OutOfTime:
        raise _undecided(listed, context.settings) from None


def draw_answers(question: Question, context: Context, draws: int) -> Iterator[Ints]:
    """As `list_answers`, for uniform draws."""
    if (orders := _by_definition(question)) is not None:
        if len(orders):
            yield orders.repeat(draws, axis=0)
        return
    from hcma.problems.counting.drawing import drawn

    try:
        yield from _verified(question, drawn(question, context, draws))
    except (OutOfTime, MemoryError) as error:
        limit = (
            f"time limit of {context.settings.time_limit:g} s"
            if isinstance(error, OutOfTime)
            else "memory limit"
        )
        raise UndecidedError(
            f"cannot draw uniformly within the {limit}, since that takes counting the cycles; "
            "`hcma run --seed N` finds varied cycles, though they are not equally likely"
        ) from None


def _verified(question: Question, batches: Iterable[Ints]) -> Iterator[Ints]:
    """From cycles of `question.undirected_cycle()`."""
    checker = Checker(question.graph, question.path)
    try:
        for orders in map(question.lift_all, batches):
            checker.check(orders)
            if not question.has_ends(orders).all():
                raise InvalidCycleError("the path has other ends than those asked for")
            yield orders
    except InvalidCycleError as error:
        raise EngineError(f"the search returned a wrong answer: {error}") from error


def _by_definition(question: Question) -> Ints | None:
    """The answers for a graph that is too small to search."""
    n = question.graph.n
    if n >= (2 if question.path or question.graph.directed else 3):
        return None
    return np.zeros((int(question.path and n == 1), n), np.int64)


def in_digits(number: int) -> str:
    """`str` refuses more than 4300 digits."""
    return str(Decimal(number))


def _undecided(at_least: int, settings: Settings) -> UndecidedError:
    reason = f"the time limit of {settings.time_limit:g} s was reached"
    return UndecidedError(f"{reason}; the count is at least {in_digits(at_least)}", at_least)

"""Counts, lists and draws the answers to a `Question`, for the library and for the command line.

Answers come in *batches*: arrays with one cycle or path in each row, in vertex numbers. Every row has been
verified against the user's graph. Listing and drawing are imported late, since a count seldom needs them.
"""

import math
import random
from collections.abc import Generator, Iterable, Iterator
from decimal import Decimal

import numpy as np

from hcma.check.many import Checker
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.problems.counting.directions import Restatement
from hcma.problems.counting.total import Count, count_cycles
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError, InvalidCycleError, UndecidedError


def count_answers(question: Question, context: Context, cap: int | None = None) -> Count:
    """Count the answers. The count is a lower bound if time runs out, and it may be one if above `cap`."""
    trivial = _answers_by_definition(question)
    if trivial is not None:
        return Count(len(trivial), exact=True)

    restated = Restatement(question)
    enough = math.inf if cap is None else restated.cycles_for(cap + 1)
    cycles = count_cycles(restated.graph, context, enough)
    return Count(cycles.at_least * restated.answers_per_cycle, cycles.exact)


def list_answers(
    question: Question, context: Context, limit: float = math.inf
) -> Generator[Ints, None, None]:
    """Yield batches that hold each answer once, up to `limit` in all. Raises `UndecidedError`."""
    trivial = _answers_by_definition(question)
    if trivial is not None:
        if len(trivial):
            yield trivial
        return

    from hcma.problems.counting.listing import list_cycles

    restated = Restatement(question)
    cycles = list_cycles(restated.graph, context, restated.cycles_for(limit))

    listed = 0
    try:
        for orders in _verified(question, map(restated.all_answers, cycles)):
            if listed + len(orders) > limit:
                orders = orders[: int(limit) - listed]
            listed += len(orders)
            yield orders
    except OutOfTime:
        raise out_of_time(listed, context.settings) from None


def draw_answers(question: Question, context: Context, draws: int) -> Iterator[Ints]:
    """Yield batches that hold so many uniform draws, or none if there is no answer.

    Raises `UndecidedError` at the time limit or the memory limit.
    """
    trivial = _answers_by_definition(question)
    if trivial is not None:
        if len(trivial):
            yield trivial.repeat(draws, axis=0)
        return

    from hcma.problems.counting.drawing import draw_uniformly

    try:
        yield from _verified(question, draw_uniformly(question, context, draws))
    except OutOfTime:
        raise _cannot_draw(f"time limit of {context.settings.time_limit:g} s") from None
    except MemoryError:
        raise _cannot_draw("memory limit") from None


def seed_or_fresh(seed: int | None) -> int:
    return random.SystemRandom().getrandbits(63) if seed is None else seed


def in_digits(number: int) -> str:
    """Write a number of any size. `str` refuses one of more than 4300 digits."""
    return str(Decimal(number))


def out_of_time(at_least: int, settings: Settings) -> UndecidedError:
    """Return the error for a count or a listing that was cut short after so many answers."""
    reason = f"the time limit of {settings.time_limit:g} s was reached"
    return UndecidedError(f"{reason}; the count is at least {in_digits(at_least)}", at_least)


def _cannot_draw(limit: str) -> UndecidedError:
    return UndecidedError(
        f"cannot draw uniformly within the {limit}, since that takes counting the cycles; "
        "`hcma run --seed N` finds varied cycles, though they are not equally likely"
    )


def _verified(question: Question, batches: Iterable[Ints]) -> Iterator[Ints]:
    checker = Checker(question.graph, question.path)
    try:
        for orders in batches:
            checker.check(orders)
            if not question.has_ends(orders).all():
                raise InvalidCycleError("the path has other ends than those asked for")
            yield orders
    except InvalidCycleError as error:
        raise EngineError(f"the search returned a wrong answer: {error}") from error


def _answers_by_definition(question: Question) -> Ints | None:
    """Return all answers if the graph is too small to be searched, and otherwise None."""
    n = question.graph.n
    least = 2 if question.path or question.graph.directed else 3
    if n >= least:
        return None

    if question.path and n == 1:
        return np.zeros((1, 1), np.int64)  # The only vertex is the only path.
    return np.zeros((0, n), np.int64)

"""Guards round a user's own operators and steering.

A guard has the signature of what it wraps, so the loop cannot tell it from a built-in operator. It checks
what the user's code returns, and carries any exception out of the search with a note that names the culprit.
"""

import copy
import inspect
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hcma.lkh.problem import Problem
from hcma.memetic.population import Agent, Solution
from hcma.memetic.search import Operator, Search, name_of
from hcma.memetic.steering import Steering
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import InputError, OperatorFailed, blame_operator

_PARAMETERS = {
    "crossover": ("first", "second", "search"),
    "mutation": ("tour", "search"),
    "local_search": ("tour", "search"),
}

_steerings_in_use: set[int] = set()  # by their id
_steerings_lock = threading.Lock()


def accepted(keyword: str, given: Any) -> Any:
    """Check what the user passed to `solve` under this keyword. A class is replaced by an instance."""
    if inspect.isclass(given) and (keyword != "steering" or issubclass(given, Steering)):
        given = _instance_of(given, keyword)

    if keyword == "steering":
        if not isinstance(given, Steering):
            raise InputError(f"steering must be a subclass of hcma.Steering, or an instance, not {given!r}")
        return given

    if not callable(given):
        raise InputError(f"{keyword} must be a function, not {given!r}")
    parameters = _PARAMETERS[keyword]
    try:
        inspect.signature(given).bind(*parameters)
    except TypeError:
        raise InputError(f"the {_in_words(keyword, given)} must take ({', '.join(parameters)})") from None
    except ValueError:  # Some built-in functions do not tell their signature.
        pass
    return given


def _instance_of(kind: type, keyword: str) -> object:
    culprit = f"the {_in_words(keyword, kind)}"
    if inspect.isabstract(kind):
        missing = ", ".join(sorted(vars(kind)["__abstractmethods__"]))
        raise InputError(f"{culprit} must define the method {missing}")
    try:
        return kind()
    except Exception as error:
        raise InputError(f"{culprit} cannot be made with no arguments: {error!r}") from error


def _in_words(keyword: str, operator: object) -> str:
    return f"{keyword.replace('_', ' ')} {name_of(operator)}"


@contextmanager
def _blaming(culprit: str) -> Iterator[None]:
    """Run the user's code. hcma's own handlers must not take its exceptions for failures of an engine."""
    try:
        yield
    except OutOfTime:
        raise
    except Exception as error:
        blame_operator(error, culprit)
        raise OperatorFailed(error) from None


class GuardedOperator:
    """A user's crossover, mutation or local search."""

    def __init__(self, keyword: str, operator: Operator) -> None:
        self.__name__ = name_of(operator)
        self._operator = operator
        self._culprit = f"the {_in_words(keyword, operator)}"

    def __call__(self, *tours_and_search: Any) -> Ints:
        search: Search = tours_and_search[-1]
        with _blaming(self._culprit), _keeping_population(search):
            returned = self._operator(*tours_and_search)
            if isinstance(returned, Iterator):  # A generator runs the user's code only now.
                returned = list(returned)

        try:
            return search.checked(returned, f"{self._culprit} must return", self._culprit)
        except InputError as error:
            raise OperatorFailed(error) from None


class GuardedSteering(Steering):
    """A user's steering."""

    def __init__(self, steering: Steering) -> None:
        self.__name__ = name_of(steering)
        self._steering = steering
        self._is_in_call = False

    def start(self, search: Search) -> None:
        with self._running("start", search):
            self._steering.start(search)

    def problem(self, tour: Ints, search: Search) -> Problem:
        with self._in_call(), self._running("problem", search):
            return self._steering.problem(tour, search)

    def observe(self, tour: Ints, search: Search) -> None:
        with self._in_call(), self._running("observe", search):
            self._steering.observe(tour, search)

    def end_generation(self, search: Search) -> None:
        with self._running("end_generation", search):
            self._steering.end_generation(search)

    @contextmanager
    def _running(self, method: str, search: Search) -> Iterator[None]:
        with _blaming(f"the steering {self.__name__}.{method}"), _keeping_population(search):
            yield

    @contextmanager
    def _in_call(self) -> Iterator[None]:
        if self._is_in_call:
            raise InputError("inside `problem` and `observe`, search.lkh needs a problem of its own")
        self._is_in_call = True
        try:
            yield
        finally:
            self._is_in_call = False


@contextmanager
def _keeping_population(search: Search) -> Iterator[None]:
    """The user's code may replace the agents' solutions, but must leave a usable population."""
    size = len(search.population)
    yield

    if len(search.population) != size or not all(isinstance(agent, Agent) for agent in search.population):
        raise InputError("agents cannot be added to search.population, or removed from it")
    if not all(isinstance(solution, Solution) for solution in search.population.solutions()):
        raise InputError("an agent's pocket and current must come from search.evaluate(tour)")


@contextmanager
def borrowed(steering: Steering) -> Iterator[Steering]:
    """The user's own object, so that they can inspect it afterwards, or a copy if another search has it."""
    with _steerings_lock:
        if id(steering) in _steerings_in_use:
            steering = copy.copy(steering)
        _steerings_in_use.add(id(steering))
    try:
        yield steering
    finally:
        _steerings_in_use.discard(id(steering))

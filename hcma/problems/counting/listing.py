"""Every cycle once. The search finds them, and `auto` steps in wherever the search is stuck."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from hcma import strategies
from hcma.core.graph import Graph, is_cycle
from hcma.core.protocol import Answer, Context, found, refuted
from hcma.problems.counting.enumeration import Search
from hcma.problems.counting.tables import count_by_tables, factors
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError
from hcma.strategies.rows import Row
from hcma.strategies.scheduler import race

_FIRST_PATIENCE = 40  # slices of the search without a cycle, before `auto` is worth loading
_PATIENCE = 4


def batches(graph: Graph, context: Context, limit: float = math.inf) -> Iterator[Ints]:
    """The cycles of an undirected graph of 3 or more vertices, some rows at a time. Raises `OutOfTime`."""
    search, clock = Search(graph), context.deadline.clock
    patience = _FIRST_PATIENCE
    stuck, skip_after = 0.0, 0.1  # seconds
    while limit > 0 and not search.exhausted:
        most = int(min(limit, 2**31))
        cycles = _advance(search, most, context, patience)
        if not len(cycles) and not search.exhausted:
            began, patience = clock.seconds(), _PATIENCE
            if stuck > skip_after:
                skip_after = 2 * stuck
                if _skip_by_counts(search, context.within(stuck)):
                    stuck = skip_after = 0.1
                    continue
                began = clock.seconds()
            cycles = _with_help(search, most, context)
            stuck += clock.seconds() - began
        if len(cycles):
            limit -= len(cycles)
            yield cycles


def _advance(search: Search, most: int, context: Context, slices: float) -> Ints:
    """Until there are cycles, or the search is over, or it has had so many slices."""
    while True:
        context.deadline.check()
        slices -= 1
        if len(cycles := search.advance(most)) or search.exhausted or slices <= 0:
            return cycles


def _with_help(search: Search, most: int, context: Context) -> Ints:
    """Race `auto` on the largest subproblem that has given no cycle yet, until it gives one or is refuted."""
    level, subproblem = search.fresh, search.subproblem(search.fresh)
    cycles = np.empty((0, subproblem.n), np.int64)

    def go_on(_: Graph, own: Context) -> Answer:
        nonlocal cycles
        while not len(cycles) and search.fresh == level:
            cycles = _advance(search, most, own, 1)
        return found("search", cycles[0]) if len(cycles) else refuted("search", "no branch has a cycle")

    answer = race([Row("auto", strategies.run, share=4), Row("search", go_on)], subproblem, context)
    if len(cycles) or search.fresh != level:
        return cycles
    if answer.status == "non-hamiltonian":
        search.abandon(level)
    elif (cycle := answer.cycle) is not None:
        if not np.array_equal(np.sort(cycle), np.arange(subproblem.n)) or not is_cycle(subproblem, cycle):
            raise EngineError(f"{' and '.join(answer.engines)} returned a wrong answer")
        search.follow(cycle)
        return _advance(search, most, context, math.inf)
    return cycles


def _skip_by_counts(search: Search, context: Context) -> bool:
    """Leave the largest subproblem whose cycles have all been found, if the DP can tell by bisection.

    A narrow graph with few cycles then needs a few counts, where `auto` would refute level after level.
    """
    low, high = 0, search.fresh + 1
    with suppress(OutOfTime):
        while low < high:
            middle = (low + high) // 2
            if (count := _count(search.subproblem(middle), context)) is None:
                break
            low, high = (low, middle) if count == search.found_within(middle) else (middle + 1, high)
    if high > search.fresh:
        return False
    search.abandon(high)
    return True


def _count(graph: Graph, context: Context) -> int | None:
    total, pieces = factors(graph, context)
    for piece in pieces:
        if (count := count_by_tables(piece, context)) is None:
            return None
        total *= count
    return total

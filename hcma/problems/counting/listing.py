"""Lists every Hamiltonian cycle of an undirected graph once.

The depth-first search of `enumeration.py` finds the cycles. It is quick while they are plentiful, but it can
be stuck for ever in a subproblem that has none, or hides its few. Two things then help it.

- `auto` takes turns with it on the largest subproblem that has given no cycle yet. A refutation ends that
  subproblem, and a cycle shows the search the way.
- A dynamic programme counts the cycles of larger subproblems. One whose cycles have all been listed is left.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from hcma import strategies
from hcma.core.graph import Graph, is_cycle
from hcma.core.protocol import Answer, Context, found, refuted
from hcma.problems.counting.enumeration import Enumeration
from hcma.problems.counting.tables import count_by_tables, factors
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError
from hcma.strategies.rows import Row
from hcma.strategies.scheduler import race

# The search counts as stuck after so many calls without a cycle. The first time, `auto` must also be loaded.
_FIRST_PATIENCE = 40
_LATER_PATIENCE = 4

# Counting is first tried once the search has been stuck for this long in all.
_SECONDS_BEFORE_COUNTING = 0.1


def list_cycles(graph: Graph, context: Context, limit: float = math.inf) -> Iterator[Ints]:
    """Yield batches of up to `limit` cycles in all. The graph has 3 or more vertices. Raises `OutOfTime`."""
    search = Enumeration(graph)
    clock = context.deadline.clock
    patience = _FIRST_PATIENCE

    # Counting gets as much time as was spent stuck. If it fails, it is tried again when that has doubled.
    seconds_stuck = 0.0
    count_after = _SECONDS_BEFORE_COUNTING

    while limit > 0 and not search.is_exhausted:
        most = int(min(limit, 2**31))
        cycles = _advance(search, most, context, patience)

        if not len(cycles) and not search.is_exhausted:
            patience = _LATER_PATIENCE
            if seconds_stuck > count_after:
                count_after = 2 * seconds_stuck
                if _skip_by_counts(search, context.within(seconds_stuck)):
                    seconds_stuck = count_after = _SECONDS_BEFORE_COUNTING
                    continue

            began = clock.seconds()
            cycles = _advance_with_auto(search, most, context)
            seconds_stuck += clock.seconds() - began

        if len(cycles):
            limit -= len(cycles)
            yield cycles


def _advance(search: Enumeration, most: int, context: Context, calls: float) -> Ints:
    """Call the search until it gives cycles, is exhausted, or has been called so many times."""
    while True:
        context.deadline.check()
        cycles = search.advance(most)
        calls -= 1
        if len(cycles) or search.is_exhausted or calls <= 0:
            return cycles


def _advance_with_auto(search: Enumeration, most: int, context: Context) -> Ints:
    """Race `auto` and the search on the largest subproblem without a cycle so far. Returns any new cycles."""
    level = search.barren_level
    subproblem = search.subproblem(level)
    cycles = np.empty((0, subproblem.n), np.int64)

    def go_on(_: Graph, own: Context) -> Answer:
        nonlocal cycles
        while not len(cycles) and search.barren_level == level:
            cycles = _advance(search, most, own, 1)
        return found("search", cycles[0]) if len(cycles) else refuted("search", "no branch has a cycle")

    answer = race([Row("auto", strategies.run, share=4), Row("search", go_on)], subproblem, context)
    if len(cycles) or search.barren_level != level:  # The search has settled the subproblem by itself.
        return cycles

    if answer.status == "non-hamiltonian":
        search.abandon(level)
    if answer.cycle is None:
        return cycles

    is_permutation = np.array_equal(np.sort(answer.cycle), np.arange(subproblem.n))
    if not is_permutation or not is_cycle(subproblem, answer.cycle):
        raise EngineError(f"{' and '.join(answer.engines)} returned a wrong answer")
    search.follow(answer.cycle)
    return _advance(search, most, context, math.inf)


def _skip_by_counts(search: Enumeration, context: Context) -> bool:
    """Leave the largest subproblem whose cycles have all been listed. Returns whether one was found.

    If a level is finished, so are all deeper ones, and bisection finds the first. A narrow graph with few
    cycles then needs a few counts, where `auto` would have to refute one level after another.
    """
    low = 0
    high = search.barren_level + 1

    with suppress(OutOfTime):
        while low < high:
            middle = (low + high) // 2
            count = _count_if_narrow(search.subproblem(middle), context)
            if count is None:
                break
            if count == search.found_within(middle):
                high = middle
            else:
                low = middle + 1

    if high > search.barren_level:
        return False
    search.abandon(high)
    return True


def _count_if_narrow(graph: Graph, context: Context) -> int | None:
    """Count the cycles without listing any, or return None if some piece is too wide for that."""
    total, pieces = factors(graph, context)
    for piece in pieces:
        count = count_by_tables(piece, context)
        if count is None:
            return None
        total *= count
    return total

"""Small examples that between them call every kernel, with every type of argument that it ever gets.

`hcma compile` runs them all, and a benchmark those of its strategy, so that it measures the search alone.
A new row of the portfolio is covered without a change here. A test names any kernel that is missed.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.core.questions.question import Question
from hcma.core.settings import Part, Settings
from hcma.engines.gadgets.annealing import choices
from hcma.engines.gadgets.clusters import find_gadgets
from hcma.engines.gadgets.engine import search_network
from hcma.engines.gadgets.network import network_of
from hcma.engines.gadgets.symmetry import Symmetry
from hcma.graphs.generate.classic import cubic, knight, petersen
from hcma.graphs.generate.obstructed import hidden_cut, inflated
from hcma.problems.counting.census import counted_lines
from hcma.problems.counting.library import all_cycles
from hcma.problems.counting.library import count as count_cycles
from hcma.problems.counting.tables import count_by_tables
from hcma.problems.describe import describe
from hcma.problems.longest.branching import branch_and_cut
from hcma.problems.longest.library import cover
from hcma.problems.longest.local_search import walk
from hcma.problems.longest.part import Part as Component
from hcma.problems.solver import solve
from hcma.problems.streams.library import solve_all
from hcma.runtime import compiling
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.errors import HcmaError
from hcma.strategies.auto import decide
from hcma.strategies.portfolio import portfolio
from hcma.strategies.table import STRATEGIES

_CHECKS = 15  # stopping points, after which an engine has shown what it uses


def _reductions() -> None:
    solve(cubic(1000, 0), "rotation", reduce=True)


def _dp() -> None:
    solve(petersen(99, 2), "dp")
    solve(petersen(99, 2), "rank")
    solve(knight(8, 8), "dp", dp_states=100)  # its tables outgrow their room


def _sat() -> None:
    solve(cubic(1000, 0), "sat")


def _lp() -> None:
    solve(cubic(100, 0), "lp")
    solve(petersen(11, 2), "lp")


def _memetic() -> None:
    with suppress(HcmaError):  # a missing LKH is for the run itself to report
        for strategy in ("paper", "memetic"):
            for reduction in ("tc", "sr"):
                options = {"dp_share": 0, "max_generations": 1, "mutation_rate": 1, "reduction": reduction}
                solve(petersen(11, 2), strategy, **options)  # type: ignore[arg-type]
        solve(petersen(11, 2), "guided", max_generations=1, calls=1, initial_tour=range(1, 23))


def _lkh() -> None:
    with suppress(HcmaError):
        solve(petersen(6, 1), "lkh")


def _gadgets() -> None:
    graph = Graph.from_edges(6, [(v, (v + 1) % 6) for v in range(6)], forced=[(0, 1), (2, 3), (4, 5)])
    with _context() as context:
        find_gadgets(petersen(5, 1), context.deadline)
        if network := network_of(graph, []):
            search_network(network, graph, context)
            next(choices(network, Symmetry.identity(network), 0))


def _portfolio() -> None:
    for graph in inflated("petersen", 20, 0), hidden_cut(5, 30, 0):
        for row in (rows := portfolio(decide)):
            with suppress(OutOfTime, HcmaError), _context(_CHECKS) as context:
                rows += more if isinstance(more := row.engine(graph, context), list) else []
    solve(petersen(601, 2))  # the quick tries


def _streams() -> None:
    list(solve_all(["C~"] * 1000))


def _counting() -> None:
    count_cycles(knight(6, 6))
    next(all_cycles(petersen(9, 2)))
    list(counted_lines(b"C~\n" * 20, False, False, None))
    with _context() as context:  # in `count`, another method might win the race
        count_by_tables(petersen(63, 2), context)


def _nearest() -> None:
    cover(cubic(1000, 0), time_limit=0)
    for is_cover in (False, True):
        graph = petersen(5, 2)
        part = Component(
            Question(graph, is_cover), is_cover, np.arange(graph.m), np.zeros(0, np.int64), graph.n
        )
        for search in (walk, branch_and_cut):
            with suppress(OutOfTime), _context(2) as context:
                search(replace(part), context)


def _description() -> None:
    describe(cubic(200, 0))


# Each with the part that needs it. The slowest to compile come first, so that all cores end together.
EXAMPLES: dict[Callable[[], None], Part | None] = {
    _reductions: None,
    _dp: "dp",
    _gadgets: "portfolio",
    _memetic: "loop",
    _counting: None,
    _nearest: None,
    _streams: None,
    _portfolio: "portfolio",
    _sat: "sat",
    _lp: "lp",
    _description: None,
    _lkh: "lkh",
}


def warm_up(strategy: str) -> None:
    compiling.insist()
    _reductions()
    for example, part in EXAMPLES.items():
        if part in STRATEGIES[strategy].parts:
            example()


@contextmanager
def _context(checks: float = math.inf) -> Iterator[Context]:
    """It ends by a count and not by the clock, so that a busy machine gets as far as a quiet one."""
    made = count()
    with Children() as children:
        yield Context(Settings(), Deadline(math.inf, lambda: next(made) > checks), 0, children)

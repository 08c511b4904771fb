"""Small examples that between them call every kernel, with every type of argument that it ever gets.

numba compiles a kernel when it is first called, so running the examples fills the cache. `hcma compile` runs
all of them. A benchmark runs those of its strategy beforehand, so that it measures the search alone. A test
names any kernel that the examples miss.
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
from hcma.engines.dp.join_order import improved
from hcma.engines.dp.retries import survey
from hcma.engines.gadgets.annealing import choices
from hcma.engines.gadgets.clusters import find_gadgets
from hcma.engines.gadgets.engine import search_network
from hcma.engines.gadgets.network import network_of
from hcma.engines.gadgets.symmetry import Symmetry
from hcma.engines.presolve.programme import Programme
from hcma.graphs.generate.classic import cubic, knight, petersen
from hcma.graphs.generate.obstructed import hidden_cut, inflated
from hcma.problems.counting.census import counted_lines
from hcma.problems.counting.library import all_cycles
from hcma.problems.counting.library import count as count_cycles
from hcma.problems.counting.tables import count_by_tables
from hcma.problems.describe import describe
from hcma.problems.longest.branching import branch_and_cut
from hcma.problems.longest.library import cover
from hcma.problems.longest.local_search.runs import local_search
from hcma.problems.longest.part import Part as Component
from hcma.problems.solver import solve
from hcma.problems.streams.library import solve_all
from hcma.runtime import uncompiled
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.errors import HcmaError
from hcma.strategies.auto import decide
from hcma.strategies.portfolio import portfolio
from hcma.strategies.table import STRATEGIES

# After this many stopping points, an engine has called all its kernels.
_STOPPING_POINTS = 15


def _reductions() -> None:
    solve(cubic(1000, 0), "rotation", reduce=True)


def _dp() -> None:
    solve(petersen(99, 2), "dp")
    solve(petersen(99, 2), "rank")
    solve(knight(8, 8), "dp", dp_states=100)  # With so few states allowed, tables must be dropped.
    with _context() as context:
        graph = cubic(100, 0)
        if task := survey(graph, context):
            improved(graph, task.plan, graph.m, 0, context.deadline)


def _sat() -> None:
    solve(cubic(1000, 0), "sat")


def _lp() -> None:
    solve(cubic(100, 0), "lp")
    solve(petersen(11, 2), "lp")


def _memetic() -> None:
    with suppress(HcmaError):  # If LKH is missing, the run that needs it says so.
        for strategy in ("paper", "memetic"):
            for reduction in ("tc", "sr"):
                options = {"dp_share": 0, "max_generations": 1, "mutation_rate": 1, "reduction": reduction}
                solve(petersen(11, 2), strategy, **options)  # type: ignore[arg-type]
        solve(petersen(11, 2), "guided", max_generations=1, calls=1, initial_tour=range(1, 23))


def _lkh() -> None:
    with suppress(HcmaError):
        solve(petersen(6, 1), "lkh")


def _gadgets() -> None:
    diamond = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)]  # Its last edge leads to the next diamond.
    necklace = Graph.from_edges(160, [(i + u, (i + v) % 160) for i in range(0, 160, 4) for u, v in diamond])
    graph = Graph.from_edges(6, [(v, (v + 1) % 6) for v in range(6)], forced=[(0, 1), (2, 3), (4, 5)])
    with _context() as context:
        find_gadgets(necklace, context.deadline)
        if network := network_of(graph, []):
            search_network(network, graph, context)
            next(choices(network, Symmetry.identity(network), 0))


def _presolve() -> None:
    complete_bipartite = [(u, v) for u in range(4) for v in range(4, 8)]
    Programme.of(Graph.from_edges(8, complete_bipartite, forced=[(0, 1)]), Deadline(math.inf))


def _portfolio() -> None:
    """Run each row of the portfolio briefly, so that a new row needs no example of its own."""
    for graph in (inflated("petersen", 20, 0), hidden_cut(5, 30, 0)):
        rows = portfolio(decide)
        for row in rows:
            with suppress(OutOfTime, HcmaError), _context(_STOPPING_POINTS) as context:
                outcome = row.engine(graph, context)
                if isinstance(outcome, list):  # The row has found further rows to run.
                    rows.extend(outcome)

    # This graph is too large for the opening, and so reaches the quick tries.
    solve(petersen(601, 2))


def _streams() -> None:
    list(solve_all(["C~"] * 1000))


def _counting() -> None:
    count_cycles(knight(6, 6))
    next(all_cycles(petersen(9, 2)))
    list(counted_lines(b"C~\n" * 20, False, False, None))
    with _context() as context:  # Inside `count`, another method might finish first.
        count_by_tables(petersen(63, 2), context)


def _longest_and_cover() -> None:
    cover(cubic(1000, 0), time_limit=0)
    for is_cover in (False, True):
        graph = petersen(5, 2)
        part = Component(
            Question(graph, is_cover), is_cover, np.arange(graph.m), np.zeros(0, np.int64), graph.n
        )
        for search in (local_search, branch_and_cut):
            with suppress(OutOfTime), _context(2) as context:
                search(replace(part), context)


def _description() -> None:
    describe(cubic(200, 0))


# Each example is listed with the part of a strategy that needs its kernels, or None if it serves no single
# part. The slowest to compile come first, so that all cores finish at about the same time.
EXAMPLES: dict[Callable[[], None], Part | None] = {
    _reductions: None,
    _dp: "dp",
    _gadgets: "portfolio",
    _memetic: "loop",
    _counting: None,
    _longest_and_cover: None,
    _streams: None,
    _portfolio: "portfolio",
    _presolve: "portfolio",
    _sat: "sat",
    _lp: "lp",
    _description: None,
    _lkh: "lkh",
}


def warm_up(strategy: str) -> None:
    """Compile or load every kernel that the strategy may call."""
    uncompiled.forbid()
    _reductions()
    for example, part in EXAMPLES.items():
        if part in STRATEGIES[strategy].parts:
            example()


@contextmanager
def _context(stopping_points: float = math.inf) -> Iterator[Context]:
    """A context whose deadline passes after so many stopping points.

    It does not go by the clock, so that a busy machine gets as far as a quiet one.
    """
    passed = count()
    deadline = Deadline(math.inf, cancelled=lambda: next(passed) > stopping_points)
    with Children() as children:
        yield Context(Settings(), deadline, 0, children)

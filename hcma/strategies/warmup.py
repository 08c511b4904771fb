"""Loads a strategy's code and kernels ahead of time, so that a benchmark measures the search alone."""

import math
from contextlib import suppress

from hcma.engines.gadgets.annealing import choices
from hcma.engines.gadgets.clusters import find_gadgets
from hcma.engines.gadgets.engine import search_network
from hcma.engines.gadgets.network import network_of
from hcma.engines.protocol import Context
from hcma.errors import HcmaError
from hcma.generate.classic import cubic, petersen
from hcma.graph import Graph
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.settings import Settings
from hcma.solver import solve


def warm_up(strategy: str) -> None:
    wide, narrow = cubic(1000, 0), petersen(99, 2)
    solve(wide, "rotation", reduce=True)
    if strategy != "rotation":
        solve(narrow, "dp")
    if strategy in ("auto", "rank"):
        solve(narrow, "rank")
    if strategy in ("auto", "sat"):
        solve(wide, "sat")
    if strategy == "auto":
        solve(narrow)
        solve(petersen(5, 2))
        _warm_up_gadgets()
    with suppress(HcmaError):  # a missing LKH is for the run itself to report
        if strategy in ("auto", "paper", "memetic"):
            for reduction in ("tc", "sr"):
                name = "paper" if strategy == "paper" else "memetic"
                solve(
                    petersen(5, 2), name, dp_share=0, max_generations=1, mutation_rate=1, reduction=reduction
                )
        if strategy == "lkh":
            solve(petersen(6, 1), "lkh")


def _warm_up_gadgets() -> None:
    graph = Graph.from_edges(6, [(v, (v + 1) % 6) for v in range(6)], forced=[(0, 1), (2, 3), (4, 5)])
    with Children() as children:
        context = Context(Settings(), Deadline(math.inf), 0, children)
        find_gadgets(petersen(5, 1), context.deadline)
        if network := network_of(graph, []):
            search_network(graph, network, context)
            next(choices(network, 0))

"""The strategies: the ways of searching a graph that a user chooses with `--strategy`.

Begin with `table.py`, which lists them, and `dispatch.py`, which runs one. `paper.py` is the paper's
Algorithm 1. `auto.py` is the default strategy: it reduces the graph, and lets the engines that
`portfolio.py` lists take turns on what is left. `scheduler.py` deals those turns, and `shares.py` says how
much of the time each engine gets.

Importing this package loads no engine, since `hcma --help` imports it to read the table.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hcma.core.graph import Graph
    from hcma.core.protocol import Answer, Context


def run(graph: "Graph", context: "Context") -> "Answer":
    """Search an undirected graph for a Hamiltonian cycle, with the strategy that the settings name."""
    from hcma.strategies.dispatch import run_strategy

    return run_strategy(graph, context)

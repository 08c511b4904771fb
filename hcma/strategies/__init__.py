"""Runs a strategy of `table`. Nothing is imported before that, since `hcma --help` comes this way."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hcma.core.graph import Graph
    from hcma.core.protocol import Answer, Context


def run(graph: "Graph", context: "Context") -> "Answer":
    from hcma.strategies.dispatch import run

    return run(graph, context)

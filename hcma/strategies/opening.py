"""What `auto` tries first, in plain Python, before any kernel is loaded."""

from hcma.engines.backtrack import backtrack
from hcma.engines.protocol import Answer, Context, undecided
from hcma.graph import Graph

_TINY = 32  # vertices


def opening(graph: Graph, context: Context) -> Answer:
    return backtrack(graph, 20_000) if graph.n <= _TINY else undecided("too large to backtrack")

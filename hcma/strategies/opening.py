"""The first step of `auto`: a short backtracking search in plain Python, before any kernel is loaded.

It runs whether or not the kernels are compiled, and is bounded by steps and not by the clock. So a seed gives
a small graph the same answer on the first run as on every later one.
"""

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.engines.backtrack import backtrack

_MAX_VERTICES = 1000
_MAX_EDGES = 10_000

# An easy graph takes about 3 steps for each edge, and a step takes about a microsecond.
_STEPS_PER_EDGE = 8
_MAX_STEPS = 40_000

# A graph this small gets more steps, which are often enough to search it exhaustively.
_SMALL_GRAPH_VERTICES = 100
_SMALL_GRAPH_EXTRA_STEPS = 40_000


def opening(graph: Graph, context: Context) -> Answer:
    """Backtrack briefly. A small graph gets its search even if the time limit has already passed."""
    if graph.n > _MAX_VERTICES or graph.m > _MAX_EDGES:
        return undecided("too large to backtrack")

    steps = min(_STEPS_PER_EDGE * graph.m, _MAX_STEPS)
    if graph.n <= _SMALL_GRAPH_VERTICES:
        steps += _SMALL_GRAPH_EXTRA_STEPS
    else:
        context.deadline.check()
    return backtrack(graph, steps, context.seed)

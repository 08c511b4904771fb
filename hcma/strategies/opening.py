"""What `auto` tries first, in plain Python, before any kernel is loaded.

It runs whether or not kernels are at hand, and is bounded by steps, so a seed gives one answer cold and warm.
"""

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.engines.backtrack import backtrack

_MOST_VERTICES, _MOST_EDGES = 1000, 10_000
_STEPS_AN_EDGE = 8  # an easy graph takes about 3, and a step about a microsecond
_SMALL, _SMALL_STEPS = 100, 40_000  # up to so many vertices, so many more steps may exhaust the search


def opening(graph: Graph, context: Context) -> Answer:
    if graph.n > _MOST_VERTICES or graph.m > _MOST_EDGES:
        return undecided("too large to backtrack")
    if graph.n > _SMALL:
        context.deadline.check()
    steps = min(_STEPS_AN_EDGE * graph.m, _SMALL_STEPS) + _SMALL_STEPS * (graph.n <= _SMALL)
    return backtrack(graph, steps, context.seed)

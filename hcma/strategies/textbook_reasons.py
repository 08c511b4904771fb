"""Looks for a reason that a reader can check by hand, once a solver has shown that there is no cycle.

"The SAT solver finds no cycle" is true but teaches nothing. "Removing these 5 vertices leaves 6 components"
can be quoted in a paper. So after a refutation by search, each obstacle gets a brief try on the whole graph.
"""

from contextlib import suppress

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, refuted
from hcma.engines.obstacles.linear import obstacle
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.shortage import ignoring_shortage
from hcma.runtime.stopping import call_in_thread_if_large
from hcma.strategies.rows import Row

# The engines that refute a graph by searching it.
_SOLVERS = {"backtrack", "dp", "rank", "sat", "lp", "gadgets", "presolve"}

# Together the obstacles get this fraction of the time that the refutation took, and each at least so long.
_FRACTION_OF_TIME = 0.3
_LEAST_SECONDS = 0.03


def prefer_textbook_reason(answer: Answer, graph: Graph, context: Context, seconds: float) -> Answer:
    """A refutation by a textbook obstacle if one is cheap to find, and otherwise `answer`.

    `seconds` is the time that `answer` took. An answer with a proof is never traded for one without.
    """
    if answer.status != "non-hamiltonian":
        return answer
    obstacles = _obstacles_to_try(answer)
    if not obstacles:
        return answer

    with suppress(OutOfTime):
        witness = call_in_thread_if_large(lambda: obstacle(graph), graph.m, context.deadline)
        if witness:
            return refuted("reduce", *witness)

    seconds_each = max(_LEAST_SECONDS, _FRACTION_OF_TIME * seconds / len(obstacles))
    for row in obstacles:
        with suppress(OutOfTime), ignoring_shortage(), context.timing(row.name):
            context.deadline.check()
            plainer = row.engine(graph, context.within(seconds_each))
            assert isinstance(plainer, Answer)  # an obstacle is not a survey
            if plainer.status == "non-hamiltonian" and (plainer.proof or not answer.proof):
                return plainer
    return answer


def _obstacles_to_try(refutation: Answer) -> list[Row]:
    """The obstacles that might give a plainer reason than this refutation does."""
    from hcma.strategies.portfolio import OBSTACLES

    if not _SOLVERS.isdisjoint(refutation.engines):
        return list(OBSTACLES)

    # An obstacle that was found in a piece is often plainer in the whole graph, where no edge is forced.
    if refutation.engines[0] == "reduce":
        return [row for row in OBSTACLES if row.name in refutation.engines]
    return []

"""Trading "the solver proves it" for a reason that a graph theorist can check and quote."""

from contextlib import suppress

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, refuted
from hcma.engines.obstacles.linear import obstacle
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.shortage import sparing
from hcma.runtime.stopping import unblocking

_SOLVERS = {"backtrack", "dp", "rank", "sat", "lp", "gadgets"}
_LEAST_SECONDS, _SHARE = 0.03, 0.3  # for each obstacle; and for all, of the time that the answer took


def quotable(answer: Answer, graph: Graph, context: Context, seconds: float) -> Answer:
    """A textbook obstacle in the whole graph if one is cheap to find, and otherwise `answer`."""
    if answer.status != "non-hamiltonian":
        return answer
    from hcma.strategies.portfolio import OBSTACLES

    # An obstacle in a piece is often plainer in the whole graph, where no edge is forced.
    by_solver, in_piece = not _SOLVERS.isdisjoint(answer.engines), answer.engines[0] == "reduce"
    if not (rows := [row for row in OBSTACLES if by_solver or (in_piece and row.name in answer.engines)]):
        return answer
    with suppress(OutOfTime):
        if seen := unblocking(lambda: obstacle(graph), graph.m, context.deadline):
            return refuted("reduce", *seen)
    for row in rows:
        with suppress(OutOfTime), sparing(), context.timing(row.name):
            context.deadline.check()
            better = row.engine(graph, context.within(max(_LEAST_SECONDS, _SHARE * seconds / len(rows))))
            assert isinstance(better, Answer)
            if better.status == "non-hamiltonian" and (better.proof or not answer.proof):
                return better
    return answer

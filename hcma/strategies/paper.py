"""The `paper` strategy."""

from hcma.engines.protocol import Answer, Context
from hcma.events import Stage
from hcma.graph import Graph
from hcma.runtime.deadline import OutOfTime
from hcma.strategies.alone import alone


def paper(piece: Graph, context: Context) -> Answer:
    """Algorithm 1: the naive DP and, if that gives up, the memetic algorithm."""
    if share := context.settings.dp_share:
        try:
            answer = alone("dp", piece, context.within(share * context.deadline.remaining()))
            if answer.status != "unknown":
                return answer
        except OutOfTime:
            context.deadline.check()
    from hcma.memetic.engine import paper_memetic

    context.emit(Stage("memetic", piece.n, piece.m))
    return paper_memetic(piece, context)

"""The `paper` strategy."""

from dataclasses import replace

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.engines.dp.engine import Limits, attempt, naive_dp
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.limits import check_matrix_size
from hcma.strategies.rows import Row
from hcma.strategies.scheduler import race

FIRST_STATES = 300_000  # a table of this size takes a fraction of a second

_HOPEFUL = undecided("the DP may finish with larger tables")


def paper(piece: Graph, context: Context) -> Answer:
    """Algorithm 1: the naive DP and, if that gives up, the memetic algorithm."""
    if context.settings.reduction != "sr" and not context.settings.reduce:
        check_matrix_size(piece.n, "the strategy 'paper' with its TC reduction")
    if context.settings.dp_share:
        try:
            if (answer := _dp_within_share(piece, context)).status != "unknown":
                return answer
        except OutOfTime:
            context.deadline.check()
    return race([Row("memetic", _memetic)], piece, context)


def _dp_within_share(piece: Graph, context: Context) -> Answer:
    """A DP whose tables grow large stops, so that nobody waits for it in vain.

    It starts again if the tables seem to fit the memory, and LKH's opening call does not find the graph easy.
    """
    clock, share = context.deadline.clock, context.settings.dp_share * context.deadline.remaining()
    began = clock.seconds()
    answer = race([Row("dp", _with_small_tables)], piece, context.within(share))
    if answer is not _HOPEFUL:
        return answer
    share -= clock.seconds() - began
    # With a seed of its own, or the search that may follow would begin by repeating this call.
    opening = replace(context, seed=context.seed ^ 1, settings=replace(context.settings, max_generations=0))
    answer = race([Row("memetic", _memetic)], piece, opening)
    return race([Row("dp", naive_dp)], piece, context.within(share)) if answer.status == "unknown" else answer


def _memetic(piece: Graph, context: Context) -> Answer:
    from hcma.memetic.engine import paper_memetic

    return paper_memetic(piece, context)


def _with_small_tables(piece: Graph, context: Context) -> Answer:
    answer, hopeful = attempt(piece, context, 0, Limits(states=FIRST_STATES))
    return _HOPEFUL if hopeful else answer

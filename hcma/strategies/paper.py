"""The strategy `paper`: the first lines of Algorithm 1, which try the DP before the memetic algorithm.

The paper does not say when its DP gives up. Here it first runs with small tables, so that nobody waits for it
in vain. If those overflow, but larger ones seem to fit the memory, LKH's opening call has a try, since that
settles an easy graph at once. Only then does the DP get the rest of its share of the time.
"""

from dataclasses import replace

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.engines.dp.engine import Limits, attempt, naive_dp
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.limits import check_matrix_size
from hcma.strategies.rows import Row
from hcma.strategies.scheduler import race

# The DP's first run stops at a table of this many states, which takes a fraction of a second.
FIRST_STATES = 300_000

_NEEDS_LARGER_TABLES = undecided("the DP may finish with larger tables")


def paper(piece: Graph, context: Context) -> Answer:
    """Algorithm 1: the naive DP and, if that gives up, the memetic algorithm."""
    settings = context.settings
    reduction = settings.reduction or "tc"
    if reduction != "sr" and not settings.reduce:
        check_matrix_size(piece.n, f"the strategy 'paper' with its {reduction.upper()} reduction")

    if settings.dp_share:
        try:
            answer = _dp_within_share(piece, context)
            if answer.status != "unknown":
                return answer
        except OutOfTime:
            context.deadline.check()  # The search goes on if only the DP's share has run out.

    return race([Row("memetic", _memetic)], piece, context)


def _dp_within_share(piece: Graph, context: Context) -> Answer:
    clock = context.deadline.clock
    seconds_for_dp = context.settings.dp_share * context.deadline.remaining()

    began = clock.seconds()
    answer = race([Row("dp", _dp_with_small_tables)], piece, context.within(seconds_for_dp))
    if answer is not _NEEDS_LARGER_TABLES:
        return answer
    seconds_for_dp -= clock.seconds() - began

    # The opening call has a seed of its own, or the search that may follow would begin by repeating it.
    no_generations = replace(context.settings, max_generations=0)
    opening_only = replace(context, seed=context.seed ^ 1, settings=no_generations)
    answer = race([Row("memetic", _memetic)], piece, opening_only)
    if answer.status != "unknown":
        return answer

    return race([Row("dp", naive_dp)], piece, context.within(seconds_for_dp))


def _memetic(piece: Graph, context: Context) -> Answer:
    from hcma.memetic.engine import paper_memetic

    return paper_memetic(piece, context)


def _dp_with_small_tables(piece: Graph, context: Context) -> Answer:
    answer, larger_tables_may_fit = attempt(piece, context, 0, Limits(states=FIRST_STATES))
    return _NEEDS_LARGER_TABLES if larger_tables_may_fit else answer

"""The `auto` strategy: reduce and split, then cheap tries, then the race."""

from hcma.engines.backtrack import backtrack
from hcma.engines.protocol import Answer, Context, refuted, undecided
from hcma.graph import Graph
from hcma.lkh.locate import locate
from hcma.obstacles.linear import obstacle
from hcma.obstacles.two_factor import no_two_factor

_TINY = 32  # vertices


def auto(graph: Graph, context: Context) -> Answer:
    # Tiny graphs come by the thousand, and are done before numba has loaded.
    answer = backtrack(graph, 20_000) if graph.n <= _TINY else undecided("too large to backtrack")
    if answer.status == "unknown":
        from hcma.reduce.pieces import by_pieces
        from hcma.strategies.portfolio import SCHEDULE

        if locate(context.settings.lkh_path) is None:
            context.note("no LKH was found, so auto runs without the memetic algorithm")
        answer = by_pieces(graph, context, SCHEDULE)
    if answer.status == "non-hamiltonian" and (seen := obstacle(graph) or no_two_factor(graph)):
        return refuted("reduce", seen.reason, seen.proof)
    return answer

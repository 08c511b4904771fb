"""The memetic algorithm as an engine: as published, and with our settings."""

from hcma.engines.protocol import Answer, Context, found, undecided
from hcma.graph import Graph
from hcma.lkh.driver import open_driver
from hcma.lkh.screening import screen
from hcma.memetic.plan import PAPER, TUNED, Plan
from hcma.memetic.search import Search
from hcma.reduce.piece import NoCycle, Piece
from hcma.reduce.propagate import propagate
from hcma.reduce.reduction import Reduction
from hcma.runtime.limits import check_matrix_size


def paper_memetic(piece: Graph, context: Context) -> Answer:
    return _memetic(piece, PAPER.overridden(context.settings), context)


def tuned_memetic(piece: Graph, context: Context) -> Answer:
    """Searches only what is left once forced edges are followed."""
    try:
        taken, rest = propagate(Piece.whole(piece))
    except NoCycle as obstacle:
        return undecided(f"no search was made, since {obstacle}")
    if rest is None:
        return found("memetic", Reduction(piece, [taken], []).lift([]))
    answer = _memetic(rest.graph, TUNED.overridden(context.settings), context)
    if answer.cycle is None:
        return answer
    return found("memetic", Reduction(piece, [taken], [rest]).lift([answer.cycle]), answer.stage)


def _memetic(piece: Graph, plan: Plan, context: Context) -> Answer:
    if plan.reduction == "tc":
        check_matrix_size(piece.n, "the TC reduction")
    if answer := screen(piece, "memetic"):
        return answer
    with open_driver(piece, context, plan.preset) as driver:
        success = Search(piece, plan, driver, context).run()
    if success is None:
        return undecided(f"the limit of {plan.generations(piece.n)} generations was reached")
    return found("memetic", success.cycle, success.stage)

"""The memetic algorithm as an engine, under each of its plans."""

from dataclasses import replace

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, found, undecided
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.propagate import propagate
from hcma.engines.reduce.reduction import Reduction
from hcma.memetic import plans
from hcma.memetic.extensions.renumbering import breadth_first_order, renumbered
from hcma.memetic.plan import Plan
from hcma.memetic.search import Search
from hcma.runtime.limits import check_matrix_size

_CACHED_VERTICES = 50_000  # the search of a larger graph repays new vertex numbers


def paper_memetic(piece: Graph, context: Context) -> Answer:
    from hcma.engines.screening import screen  # loads scipy, which the other plans can do without

    return screen(piece, "memetic") or _search(piece, plans.paper(context.settings), context)


def tuned_memetic(piece: Graph, context: Context) -> Answer:
    return _on_the_rest(piece, plans.tuned(context.settings), context)


def guided_memetic(piece: Graph, context: Context) -> Answer:
    answer = _on_the_rest(piece, plans.guided(context.settings), context)
    return replace(answer, engines=("guided",) * len(answer.engines))


def memetic_in_portfolio(piece: Graph, context: Context) -> Answer:
    return _on_the_rest(piece, plans.in_portfolio(context.settings), context)


def _on_the_rest(piece: Graph, plan: Plan, context: Context) -> Answer:
    """Searches only what is left once forced edges are followed."""
    try:
        taken, rest = propagate(Piece.whole(piece))
    except NoCycle as obstacle:
        return undecided(f"no search was made, since {obstacle}")
    if rest is None:
        return found("memetic", Reduction(piece, [taken], []).lift([]), "forced edges")
    order = breadth_first_order(rest.graph)
    if len(order) < rest.graph.n:
        return undecided("no search was made, since the graph is disconnected")
    searched, kept = rest.graph, context.tally.tours
    kept.divide(piece, [taken], [(searched, rest.origin)])
    if large := len(order) > _CACHED_VERTICES:
        searched, rows = renumbered(rest.graph, order)
        kept.divide(rest.graph, [], [(searched, rows)])
    answer = _search(searched, plan, context)
    if answer.cycle is None:
        return answer
    cycle = order[answer.cycle] if large else answer.cycle
    return replace(
        answer, cycle=cycle if rest.graph is piece else Reduction(piece, [taken], [rest]).lift([cycle])
    )


def _search(piece: Graph, plan: Plan, context: Context) -> Answer:
    if plan.reduction == "tc":
        check_matrix_size(piece.n, "the TC reduction")
    if (success := Search(piece, plan, context).run()) is None:
        return undecided(f"the limit of {plan.generations(piece.n)} generations was reached")
    return found("memetic", success.cycle, success.stage)

"""The memetic algorithm as an engine: one function for each strategy that runs it."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, found, undecided
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.propagate import propagate
from hcma.engines.reduce.reduction import Reduction
from hcma.memetic import variants
from hcma.memetic.extensions.renumbering import breadth_first_order, renumbered
from hcma.memetic.search import CycleFound, Search
from hcma.memetic.user_operators import borrowed

MakeVariant = Callable[[Graph, Context], variants.Variant]

# A graph with more vertices than this does not fit the processor's cache, and repays renumbering.
RENUMBER_ABOVE = 50_000


def paper_memetic(piece: Graph, context: Context) -> Answer:
    """The paper's algorithm after its DP. It searches the graph as it is."""
    from hcma.engines.screening import screen  # This loads scipy, which the other variants can do without.

    return screen(piece, "memetic") or _search(piece, variants.paper, context)


def tuned_memetic(piece: Graph, context: Context) -> Answer:
    """The strategy `memetic`."""
    return _search_after_forced_edges(piece, variants.tuned, context)


def memetic_in_portfolio(piece: Graph, context: Context) -> Answer:
    """The strategy `memetic` as a row of `auto`."""
    return _search_after_forced_edges(piece, partial(variants.tuned, in_portfolio=True), context)


def guided_memetic(piece: Graph, context: Context) -> Answer:
    """The strategy `guided`."""
    answer = _search_after_forced_edges(piece, variants.guided, context)
    return replace(answer, engines=("guided",)) if answer.engines else answer


def _search_after_forced_edges(piece: Graph, make_variant: MakeVariant, context: Context) -> Answer:
    """Follow the edges that every cycle must use, and search only the graph that is left."""
    try:
        taken, rest = propagate(Piece.whole(piece))
    except NoCycle as obstacle:
        return undecided(f"no search was made, since {obstacle}")
    if rest is None:
        return found("memetic", Reduction(piece, [taken], []).lift([]), "forced edges")

    context.tally.tours.divide(piece, [taken], [(rest.graph, rest.origin)])
    answer = _search_in_good_order(rest.graph, make_variant, context)
    if answer.cycle is None or rest.graph is piece:
        return answer
    return replace(answer, cycle=Reduction(piece, [taken], [rest]).lift([answer.cycle]))


def _search_in_good_order(graph: Graph, make_variant: MakeVariant, context: Context) -> Answer:
    """Search a large graph under new vertex numbers, with which neighbours lie close in memory."""
    order = breadth_first_order(graph)
    if len(order) < graph.n:
        return undecided("no search was made, since the graph is disconnected")
    if graph.n <= RENUMBER_ABOVE:
        return _search(graph, make_variant, context)

    searched, old_rows = renumbered(graph, order)
    context.tally.tours.divide(graph, [], [(searched, old_rows)])
    answer = _search(searched, make_variant, context)
    return answer if answer.cycle is None else replace(answer, cycle=order[answer.cycle])


def _search(graph: Graph, make_variant: MakeVariant, context: Context) -> Answer:
    with ExitStack() as resources:
        if "steering" in context.operators:
            steering = resources.enter_context(borrowed(context.operators["steering"]))
            context = replace(context, operators={**context.operators, "steering": steering})

        algorithm, costs, lkh = make_variant(graph, context)
        resources.enter_context(closing(lkh))
        try:
            algorithm.run(Search(costs, algorithm.steering, lkh, context))
        except CycleFound as success:
            return found("memetic", success.cycle, success.stage)
    return undecided(f"the limit of {algorithm.max_generations} generations was reached")

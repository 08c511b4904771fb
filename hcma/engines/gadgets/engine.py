"""The engines for a piece that is made of gadgets."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, found, refuted, undecided
from hcma.engines.gadgets.annealing import choices
from hcma.engines.gadgets.clusters import Gadget, find_gadgets
from hcma.engines.gadgets.lookahead import Lookahead
from hcma.engines.gadgets.network import Network, network_of
from hcma.engines.gadgets.symmetry import Symmetry, find_symmetries, unlike_cases
from hcma.engines.reduce.cycles import cycle_of
from hcma.engines.remote import apart
from hcma.engines.sat.refinement import Refinement
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime

_COVERED = 0.9  # of the vertices
_TURN_SECONDS = 0.02
_PLAIN_SECONDS = 0.3  # about what finding the symmetries can cost
_ROUNDS = 6  # of annealing under a symmetry, for each turn of lookahead
_FAVOUR = 8  # the most promising search gets so many turns for each one of the others


def survey(piece: Graph, context: Context) -> tuple[list[Gadget], Network | None]:
    """The gadgets, if they cover the piece; and their network, if most are crossed by a single path."""
    gadgets = find_gadgets(piece, context.deadline, context.seed)
    if sum(len(gadget.vertices) for gadget in gadgets) < _COVERED * piece.n:
        return [], None
    network = network_of(piece, gadgets)
    return gadgets, network if network and network.groups <= 2 * len(gadgets) else None


def sat_on_patterns(gadgets: list[Gadget], piece: Graph, context: Context) -> Answer:
    return apart(partial(_sat_on_patterns, gadgets), piece, context)


def anneal_network(network: Network, piece: Graph, context: Context) -> Answer:
    for rows in _annealed(network, Symmetry.identity(network), context):
        if rows is not None:
            return found("gadgets", cycle_of(piece, rows))
    return undecided("the gadgets' junctions are too large for annealing")


def search_network(network: Network, piece: Graph, context: Context) -> Answer:
    """Exhaustive. A search that proves long begins again, if symmetries spare it some cases."""
    searches = {Lookahead(network, Symmetry.identity(network)): network}
    with suppress(OutOfTime):
        return _exhausted(searches, piece, context.within(_PLAIN_SECONDS))
    cases = unlike_cases(network, context.deadline)
    return _exhausted(
        {Lookahead(each, Symmetry.identity(each)): each for each in cases} or searches, piece, context
    )


def _exhausted(searches: dict[Lookahead, Network], piece: Graph, context: Context) -> Answer:
    sizes = 0.5 ** np.arange(len(searches))  # a guess; each case has fewer crossings than the last
    with context.ending(lambda: float(np.average([each.done() for each in searches], weights=sizes))):
        for search, network in searches.items():
            if (arcs := search.search(context.deadline)) is not None:
                return found("gadgets", cycle_of(piece, network.edges_of(arcs)))
    return refuted("gadgets", "an exhaustive search of the ways to cross its gadgets fails")


def search_symmetries(network: Network, piece: Graph, context: Context) -> Answer:
    """Looks for the cycles of each symmetry, in turns."""
    searches = [_both_ways(network, each, context) for each in find_symmetries(network, context.deadline)]
    while searches:
        for search in [*searches[1:], *searches[:1] * _FAVOUR]:
            try:
                if (rows := next(search)) is not None:
                    return found("gadgets", cycle_of(piece, rows))
            except StopIteration:
                searches.remove(search)
                break
    return undecided("no cycle has a symmetry that was found")


def _both_ways(network: Network, symmetry: Symmetry, context: Context) -> Iterator[Ints | None]:
    """Annealing and lookahead by turns, as `_annealed` yields. It ends if no cycle has the symmetry."""
    lookahead, annealing = Lookahead(network, symmetry), _annealed(network, symmetry, context)
    while True:
        with suppress(OutOfTime):
            if (arcs := lookahead.search(context.deadline.within(_TURN_SECONDS))) is not None:
                yield network.edges_of(arcs)
            return
        context.deadline.check()
        yield from islice(annealing, _ROUNDS)


def _annealed(whole: Network, symmetry: Symmetry, context: Context) -> Iterator[Ints | None]:
    """The edges of each cycle that is met, and None at each pause.

    Annealing proposes a crossing for each group, and lookahead tries to join them into one cycle.
    """
    for chosen in choices(whole, symmetry, context.seed):
        rows = None
        if chosen is not None:
            network = whole.restricted(chosen)
            with suppress(OutOfTime):
                joining = Lookahead(network, Symmetry.identity(network))
                if (arcs := joining.search(context.deadline.within(_TURN_SECONDS))) is not None:
                    rows = network.edges_of(arcs)
        context.deadline.check()
        yield rows


def _sat_on_patterns(gadgets: list[Gadget], piece: Graph, context: Context) -> Answer:
    refinement = Refinement(piece, context.seed, gadgets)
    return refinement.search(replace(context, certify=False))  # a certificate has no step for patterns

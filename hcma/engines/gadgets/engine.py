"""The engines for a piece that is made of gadgets. `survey` finds what the other four need."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count, islice

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, found, refuted, undecided
from hcma.engines.gadgets.annealing import choices
from hcma.engines.gadgets.clusters import Gadget, find_gadgets
from hcma.engines.gadgets.lookahead import Lookahead
from hcma.engines.gadgets.network import Network, network_of
from hcma.engines.gadgets.symmetry import Symmetry, distinct_cases, find_symmetries
from hcma.engines.reduce.cycles import cycle_of
from hcma.engines.remote import apart
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime

_LEAST_COVERAGE = 0.9  # gadgets must hold this share of the vertices
_SECONDS_BEFORE_CASES = 0.3  # about what it can cost to find the symmetries
_LOOKAHEAD_SECONDS = 0.02  # for one turn of lookahead, beside annealing
_ANNEALING_ROUNDS = 8  # under a symmetry, for each such turn
_FEW_TURNS = 30  # annealing waits while lookahead expects to finish within so many turns
_FIRST_SYMMETRY_TURNS = 8  # the symmetry of highest order gets so many turns for each turn of another

# Until lookahead seems to have done this share of its work, its forecast can be many times too hopeful. It is
# then kept from the scheduler, which would take the time away from annealing.
_LEAST_TRUSTED_SHARE = 0.25

# A search that takes turns yields None at each pause, and the rows of a cycle's edges when it has one.
_Pauses = Iterator[Ints | None]


def survey(piece: Graph, context: Context) -> tuple[list[Gadget], Network | None]:
    """Return the gadgets if they cover the piece, and their network if most are crossed by a single path."""
    gadgets = find_gadgets(piece, context.deadline, context.seed)
    covered = sum(len(gadget.vertices) for gadget in gadgets)
    if covered < _LEAST_COVERAGE * piece.n:
        return [], None
    network = network_of(piece, gadgets)
    if network is None or network.groups > 2 * len(gadgets):
        return gadgets, None
    return gadgets, network


def sat_on_patterns(gadgets: list[Gadget], piece: Graph, context: Context) -> Answer:
    """Run the SAT engine with a variable for each pattern."""
    return apart(partial(_sat_on_patterns, gadgets), piece, context)


def anneal_network(network: Network, piece: Graph, context: Context) -> Answer:
    """Look for a cycle by annealing, which cannot refute."""
    for rows in _annealing(network, Symmetry.identity(network), context):
        if rows is not None:
            return found("gadgets", cycle_of(piece, rows))
    return undecided("the gadgets' junctions are too large for annealing")


def search_network(network: Network, piece: Graph, context: Context) -> Answer:
    """Decide the piece by lookahead. If that takes long and symmetries spare some cases, begin again."""
    whole = Lookahead(network)
    with suppress(OutOfTime):
        return _exhaust([whole], piece, context.within(_SECONDS_BEFORE_CASES))
    cases = [Lookahead(case) for case in distinct_cases(network, context.deadline)]
    return _exhaust(cases or [whole], piece, context)


def search_symmetries(network: Network, piece: Graph, context: Context) -> Answer:
    """Look for a cycle that has one of the network's symmetries, with a search for each in turns."""
    symmetries = find_symmetries(network, context.deadline)
    searches = [_symmetric_search(network, symmetry, context) for symmetry in symmetries]
    while searches:
        for search in searches[1:] + [searches[0]] * _FIRST_SYMMETRY_TURNS:
            try:
                rows = next(search)
            except StopIteration:
                searches.remove(search)
                break
            if rows is not None:
                return found("gadgets", cycle_of(piece, rows))
    return undecided("no cycle has a symmetry that was found")


def _sat_on_patterns(gadgets: list[Gadget], piece: Graph, context: Context) -> Answer:
    from hcma.engines.sat.refinement import Refinement

    refinement = Refinement(piece, context.seed, gadgets)
    return refinement.search(replace(context, certify=False))  # a certificate has no step for patterns


def _exhaust(cases: list[Lookahead], piece: Graph, context: Context) -> Answer:
    """Search each case to its end, and keep the scheduler informed of how much is done."""
    sizes = 0.5 ** np.arange(len(cases))  # a guess, since each case has fewer crossings than the last

    def share_done() -> float:
        share = float(np.average([case.done() for case in cases], weights=sizes))
        return share if share >= _LEAST_TRUSTED_SHARE else 0.0

    with context.forecasting_end(share_done):
        for case in cases:
            arcs = case.search(context.deadline)
            if arcs is not None:
                return found("gadgets", cycle_of(piece, case.network.edges_of(arcs)))
    return refuted("gadgets", "an exhaustive search of the ways to cross its gadgets fails")


def _symmetric_search(network: Network, symmetry: Symmetry, context: Context) -> _Pauses:
    """Run lookahead and annealing by turns. This ends if lookahead shows that no cycle has the symmetry."""
    lookahead = Lookahead(network, symmetry)
    annealing = _annealing(network, symmetry, context)
    for turns in count(1):
        with suppress(OutOfTime):
            arcs = lookahead.search(context.deadline.within(_LOOKAHEAD_SECONDS))
            if arcs is not None:
                yield network.edges_of(arcs)
            return
        context.deadline.check()
        yield None
        if lookahead.done() < turns / _FEW_TURNS:
            yield from islice(annealing, _ANNEALING_ROUNDS)


def _annealing(network: Network, symmetry: Symmetry, context: Context) -> _Pauses:
    """Annealing proposes a crossing for each group, and lookahead tries to link those into one cycle."""
    for crossings in choices(network, symmetry, context.seed):
        rows = None
        if crossings is not None:
            chosen = network.restricted(crossings)
            with suppress(OutOfTime):
                arcs = Lookahead(chosen).search(context.deadline.within(_LOOKAHEAD_SECONDS))
                rows = None if arcs is None else chosen.edges_of(arcs)
        context.deadline.check()
        yield rows

"""What `auto` does with the pieces: cheap tries on all of them, then a race on each that is left."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hcma.engines.backtrack import backtrack
from hcma.engines.dp.engine import dynamic_programme
from hcma.engines.gadgets.clusters import find_gadgets
from hcma.engines.gadgets.engine import GadgetSearch, GadgetWalk
from hcma.engines.gadgets.network import network_of
from hcma.engines.protocol import Answer, Context, Engine, refuted, undecided
from hcma.engines.remote import Remote
from hcma.engines.rotation.engine import rotation
from hcma.engines.sat.engine import resumable_sat
from hcma.engines.sat.refinement import Refinement
from hcma.errors import EngineError
from hcma.events import Stage
from hcma.graph import Graph
from hcma.lkh.locate import locate
from hcma.obstacles.two_factor import no_two_factor
from hcma.runtime.deadline import OutOfTime
from hcma.strategies.scheduler import Contender, take_turns

Search = Callable[[Context], Answer]

_FLOW_EDGES = 200_000  # past this, the flow may outlast the deadline
_GADGET_EDGES = 20_000  # past this, looking for gadgets takes too long


def _cheap_tries(piece: Graph, context: Context) -> Answer:
    if piece.n <= 12 and (answer := backtrack(piece, 2000)).status != "unknown":
        return answer
    tries, passes = (1, 50) if piece.n < 20_000 else (2, 100)  # on a huge piece, all else is much slower
    if (answer := rotation(piece, context, tries, passes)).status != "unknown":
        return answer
    return dynamic_programme(piece, context, variant=0, width=10, steps=20_000 * piece.m)


def _race(piece: Graph, context: Context) -> Answer:
    """The memetic algorithm against SAT and its allies: side by side if there are jobs to spare."""
    if piece.m <= _FLOW_EDGES and (seen := no_two_factor(piece)):
        return refuted("reduce", seen.reason, seen.proof)
    context.emit(Stage("sat", piece.n, piece.m))
    with resumable_sat(piece, context) as sat:
        with suppress(OutOfTime):  # most pieces end here, before any process is started
            return sat(context.within(max(0.2, piece.m / 5000)))
        context.deadline.check()
        if locate(context.settings.lkh_path) is None:
            return take_turns(_allies(piece, context, sat), context)
        if context.settings.jobs == 1:
            memetic = Contender(0.25, partial(_memetic, piece), least=0.5)
            return take_turns([*_allies(piece, context, sat), memetic], context)
    with Remote(_without_lkh, piece, context) as rival:
        settings = replace(context.settings, jobs=context.settings.jobs - 1)
        with suppress(OutOfTime):
            answer = _memetic(
                piece, replace(context, settings=settings, deadline=context.deadline.unless(rival.done))
            )
            if answer.status != "unknown":
                return answer
        return rival.search(context)


def _without_lkh(piece: Graph, context: Context) -> Answer:
    return take_turns(_allies(piece, context, Refinement(piece, context.seed).search), context)


def _allies(piece: Graph, context: Context, sat: Search) -> list[Contender]:
    """SAT, and the searches that are strong where it is weak."""
    contenders = [
        Contender(1, sat),
        Contender(0.25, partial(dynamic_programme, piece, variant=2, width=20), least=0.1),
        Contender(0.1, partial(rotation, piece)),
    ]
    gadgets = find_gadgets(piece, context.deadline, context.seed) if piece.m <= _GADGET_EDGES else []
    if sum(len(gadget.vertices) for gadget in gadgets) >= 0.9 * piece.n:
        contenders.append(Contender(1, Refinement(piece, context.seed, gadgets).search))
        network = network_of(piece, gadgets)
        if network and network.groups <= 2 * len(gadgets):
            search, walk = (
                GadgetSearch(piece, network, context.deadline),
                GadgetWalk(piece, network, context.seed),
            )
            contenders[:0] = [Contender(8, search.search), Contender(12, walk.search)]
    return contenders


def _memetic(piece: Graph, context: Context) -> Answer:
    from hcma.memetic.engine import tuned_memetic

    context.emit(Stage("memetic", piece.n, piece.m))
    try:
        return tuned_memetic(piece, context)
    except EngineError as error:
        if context.settings.lkh_path or context.settings.lkh_params:
            raise
        context.note(f"the search goes on without LKH: {error}")
        return undecided(str(error))


SCHEDULE: list[Engine] = [_cheap_tries, _race]

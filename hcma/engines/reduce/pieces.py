"""Solves a graph piece by piece."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Engine, refuted, undecided
from hcma.engines.reduce.piece import NoCycle
from hcma.engines.reduce.reduction import in_piece, reduce
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError
from hcma.runtime.events import Stage
from hcma.runtime.stopping import unblocking


def by_pieces(graph: Graph, context: Context, engines: Sequence[Engine]) -> Answer:
    """Reduce the graph, then give each engine in turn the pieces that are still undecided.

    So no piece gets a long search while a cheap engine could still refute another. A proof comes
    back in `graph`'s own vertex numbers.
    """
    context.emit(Stage("reduce", graph.n, graph.m))
    try:
        reduction = unblocking(partial(reduce, graph, context.deadline), graph.m, context.deadline)
    except NoCycle as refutation:
        return refuted("reduce", str(refutation), refutation.proof)
    pieces = [piece.graph for piece in reduction.pieces]
    context.tally.tours.divide(
        graph, reduction.taken, [(each.graph, each.origin) for each in reduction.pieces]
    )
    statistics = context.tally.statistics
    statistics["pieces"] = len(pieces)
    statistics["reduced_vertices"] = sum(piece.n for piece in pieces)
    statistics["largest_piece"] = max((piece.n for piece in pieces), default=0)

    answers = [undecided("no engine ran")] * len(pieces)
    for at, engine in enumerate(engines):
        for i, piece in enumerate(pieces):
            if answers[i].status == "unknown":
                context.deadline.check()
                answer = answers[i] = engine(piece, context)
                statistics.update(f"pieces_by_{name}" for name in answer.engines)
                if answer.cycle is not None:
                    context.tally.tours.offer(piece, answer.cycle, 0)
                if answer.status == "non-hamiltonian":
                    if context.certify:
                        answer = _proved(answer, piece, context, engines[at + 1 :])
                    return replace(
                        answer,
                        reason=in_piece(piece, graph, answer.reason),
                        engines=_engines(graph, pieces, [answer]),
                        proof=answer.proof and reduction.pieces[i].refuting_input(answer.proof),
                    )
    cycles = [answer.cycle for answer in answers if answer.cycle is not None]
    if len(cycles) < len(pieces):
        return next(answer for answer in answers if answer.cycle is None)
    stage = ", ".join(sorted({answer.stage for answer in answers if answer.stage}))
    return Answer("hamiltonian", reduction.lift(cycles), "", _engines(graph, pieces, answers), stage=stage)


def _proved(refutation: Answer, piece: Graph, context: Context, engines: Sequence[Engine]) -> Answer:
    """The first refutation that comes with a proof; failing that, the one at hand."""
    with suppress(OutOfTime):
        for engine in engines if refutation.proof is None else []:
            if (answer := engine(piece, context)).proof is not None:
                return answer
            if answer.cycle is not None:
                raise EngineError(
                    "one engine found a cycle that another had ruled out; this is a bug in hcma"
                )
    return refutation


def _engines(graph: Graph, pieces: list[Graph], answers: list[Answer]) -> tuple[str, ...]:
    names = [] if pieces == [graph] else ["reduce"]
    return tuple(dict.fromkeys(names + [name for answer in answers for name in answer.engines]))

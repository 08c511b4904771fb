"""Solves a graph piece by piece, and puts the answers together."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Engine, refuted, undecided
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.reduction import Reduction, in_piece, reduce
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError
from hcma.runtime.events import Stage
from hcma.runtime.stopping import call_in_thread_if_large


def by_pieces(graph: Graph, context: Context, engines: Sequence[Engine]) -> Answer:
    """Reduce the graph, and then give each engine in turn all the pieces that are still undecided.

    So no piece gets a long search while a cheap engine could still refute another. The cycle or the proof
    that comes back is one for `graph`.
    """
    context.emit(Stage("reduce", graph.n, graph.m))
    try:
        reduction = call_in_thread_if_large(
            partial(reduce, graph, context.deadline), graph.m, context.deadline
        )
    except NoCycle as refutation:
        return refuted("reduce", str(refutation), refutation.proof)
    _record(reduction, context)

    answers = [undecided("no engine ran")] * len(reduction.pieces)
    for position, engine in enumerate(engines):
        for i, piece in enumerate(reduction.pieces):
            if answers[i].status != "unknown":
                continue

            answer = _solve_piece(engine, piece.graph, context)
            if answer.status == "non-hamiltonian":
                if context.certify and answer.proof is None:
                    later_engines = engines[position + 1 :]
                    answer = _refutation_with_proof(later_engines, piece.graph, context) or answer
                return _lifted_refutation(answer, piece, reduction)
            answers[i] = answer

    return _combined(answers, reduction)


def _record(reduction: Reduction, context: Context) -> None:
    """Enter the pieces in the statistics, and in the record of the best tours."""
    pieces = [(piece.graph, piece.origin) for piece in reduction.pieces]
    context.tally.tours.divide(reduction.graph, reduction.taken, pieces)

    sizes = [piece.graph.n for piece in reduction.pieces]
    statistics = context.tally.statistics
    statistics["pieces"] = len(sizes)
    statistics["reduced_vertices"] = sum(sizes)
    statistics["largest_piece"] = max(sizes, default=0)


def _solve_piece(engine: Engine, piece: Graph, context: Context) -> Answer:
    context.deadline.check()
    answer = engine(piece, context)

    context.tally.statistics.update(f"pieces_by_{name}" for name in answer.engines)
    if answer.cycle is not None:
        context.tally.tours.offer(piece, answer.cycle, conflicts=0)
    return answer


def _refutation_with_proof(engines: Sequence[Engine], piece: Graph, context: Context) -> Answer | None:
    """For a piece that is known to have no cycle: the first answer of these engines that has a proof."""
    with suppress(OutOfTime):
        for engine in engines:
            answer = engine(piece, context)
            if answer.proof is not None:
                return answer
            if answer.cycle is not None:
                message = "one engine found a cycle that another had ruled out; this is a bug in hcma"
                raise EngineError(message)
    return None


def _lifted_refutation(answer: Answer, piece: Piece, reduction: Reduction) -> Answer:
    """The answer for the whole graph, from the refutation of one piece."""
    return replace(
        answer,
        reason=in_piece(piece.graph, reduction.graph, answer.reason),
        engines=_engine_names([answer], reduction),
        proof=piece.refuting_input(answer.proof) if answer.proof else None,
    )


def _combined(answers: list[Answer], reduction: Reduction) -> Answer:
    """The graph's cycle if each piece has one, and otherwise the answer of the first undecided piece."""
    cycles = []
    for answer in answers:
        if answer.cycle is None:
            return answer
        cycles.append(answer.cycle)

    stages = sorted({answer.stage for answer in answers if answer.stage})
    engines = _engine_names(answers, reduction)
    return Answer("hamiltonian", reduction.lift(cycles), engines=engines, stage=", ".join(stages))


def _engine_names(answers: list[Answer], reduction: Reduction) -> tuple[str, ...]:
    """The engines that had a part in the answers, each once. The reductions count if they did anything."""
    names = [] if reduction.changed_nothing else ["reduce"]
    for answer in answers:
        names += answer.engines
    return tuple(dict.fromkeys(names))

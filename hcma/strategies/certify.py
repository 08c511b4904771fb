"""From a refutation to its certificate."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from hcma.check.certificate import FORMAT, IGNORE_DIRECTIONS, VERSION
from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Step, Tally
from hcma.core.questions.question import Question
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError


def certificate_of(
    question: Question, refutation: Answer, context: Context, searched: Question
) -> dict[str, Any] | None:
    """Return the certificate, or None, with a note, if no proof is found in the time that is left.

    `refutation` answers `searched`, which is `question` itself or that question without its directions.
    """
    proof = refutation.proof
    if proof is None and refutation.engines != ("definition",):
        if context.settings.strategy != "auto":  # which has tried all its engines already
            proof = _proof_by_auto(searched.undirected_cycle(), context)
        if proof is None:
            when = " within the time limit" if context.deadline.expired() else ""
            context.note(
                f"the answer stands, but it has no certificate: no engine found a checkable proof{when}"
            )
            return None
    if question.graph.directed and not searched.graph.directed:
        proof = {"step": IGNORE_DIRECTIONS, "proof": proof}
    return {
        "format": FORMAT,
        "version": VERSION,
        "question": {
            "directed": question.graph.directed,
            "path": bool(question.path),
            "start": question.start,
            "end": question.end,
            "require": [list(pair) for pair in question.require],
            "forbid": [list(pair) for pair in question.forbid],
        },
        "vertices": [str(label) for label in question.graph.labels],
        "proof": proof,
    }


def _proof_by_auto(graph: Graph, context: Context) -> Step | None:
    from hcma.strategies.auto import auto

    with suppress(OutOfTime):
        answer = auto(graph, replace(context, tally=Tally()))  # the statistics stay those of the strategy
        if answer.status == "hamiltonian":
            raise EngineError(
                "one engine found a cycle and another proved that there is none; this is a bug in hcma"
            )
        return answer.proof
    return None

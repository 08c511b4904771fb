"""Checks a whole certificate: its version, its vertices, its question, and then its proof."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hcma.check.clauses import Refutation
from hcma.check.problem import Edge, Flaw, require, whole
from hcma.check.question import Input, Question
from hcma.check.steps import check

FORMAT = "hcma certificate"
VERSION = 1
IGNORE_DIRECTIONS = "undirected"  # This step can only begin a proof. Its own proof is about edges, not arcs.


class Verdict(NamedTuple):
    refuted: Question
    lines: list[str]
    refutations: list[Refutation]


def check_certificate(graph: Input, certificate: Mapping[str, Any], asked: Question | None) -> Verdict:
    """Raises `Flaw` unless the answer to `asked` is proved to be no. None means the certificate's own."""
    try:
        place = _places(graph.names, certificate["vertices"])
        stated = _question(graph, certificate["question"], place)
        proof = certificate["proof"]
        ignoring_directions = isinstance(proof, Mapping) and proof.get("step") == IGNORE_DIRECTIONS
        if ignoring_directions:
            proof = proof["proof"]
    except (LookupError, TypeError, ValueError) as error:
        raise Flaw(f"the certificate is malformed: {error!r:.100}") from error
    if asked is not None and not stated.settles(asked):
        raise Flaw(f"the certificate claims that there is no {stated}, but the question is of a {asked}")
    problem, lines = _renumbered(stated, place).problem(ignoring_directions)
    if problem.n < 3:
        return Verdict(stated, ["the graph has too few vertices"], [])
    argument = check(problem, proof)
    return Verdict(stated, lines + argument.lines, argument.refutations)


def _places(names: Sequence[str], listed: Sequence[str]) -> list[int]:
    """The graph's vertex for each of the certificate's: by name if the names are the same, else in order.

    Any one-to-one choice is sound, since the proof is checked on the graph that results.
    """
    require(
        len(listed) == len(names), f"the certificate has {len(listed)} vertices, and the graph {len(names)}"
    )
    vertex = {name: v for v, name in enumerate(names)}
    if len(vertex) == len(names) and vertex.keys() == set(listed):
        return [vertex[name] for name in listed]
    return list(range(len(names)))


def _question(graph: Input, fields: Mapping[str, Any], place: list[int]) -> Question:
    """The certificate's question, in the graph's numbers."""

    def vertex(number: object) -> int:
        require(0 <= whole(number) < len(place), "its question names a vertex that the graph does not have")
        return place[whole(number)]

    def pairs(name: str) -> frozenset[Edge]:
        return frozenset(graph.pair(vertex(u), vertex(v)) for u, v in fields[name])

    if fields["directed"] is not graph.directed:
        kind, other = ("directed", "undirected") if graph.directed else ("undirected", "directed")
        raise Flaw(f"the certificate is of a graph that is {other}, and this one was read as {kind}")
    start, end = (None if fields[name] is None else vertex(fields[name]) for name in ("start", "end"))
    path = fields["path"] is True or start is not None or end is not None
    return Question(graph, path, start, end, pairs("require"), pairs("forbid"))


def _renumbered(question: Question, place: list[int]) -> Question:
    """From the graph's numbers to the certificate's."""
    graph, number = question.graph, {v: i for i, v in enumerate(place)}
    edges, fixed, required, forbidden = (
        frozenset(graph.pair(number[u], number[v]) for u, v in pairs)
        for pairs in (graph.edges, graph.fixed, question.required, question.forbidden)
    )
    start, end = (None if v is None else number[v] for v in (question.start, question.end))
    graph = replace(graph, names=[graph.names[v] for v in place], edges=edges, fixed=fixed)
    return Question(graph, question.path, start, end, required, forbidden)

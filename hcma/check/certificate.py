"""Checks a whole certificate: first its vertices, then its question, and then its proof.

A certificate holds no edges. The graph that its proof must refute is built here from the user's own graph,
so a certificate that was made for another graph passes only if its proof happens to hold for this one too.
"""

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
    """What a valid certificate shows."""

    refuted: Question  # The answer to this question is no.
    lines: list[str]  # These retell the proof.
    refutations: list[Refutation]  # These are the clausal proofs of its SAT steps.


def check_certificate(graph: Input, certificate: Mapping[str, Any], asked: Question | None) -> Verdict:
    """Raise `Flaw` unless the certificate proves that the answer to `asked` is no.

    If `asked` is None, the certificate is checked against the question that it states itself.
    """
    try:
        graph_vertex = _match_vertices(graph.names, certificate["vertices"])
        stated = _read_question(graph, certificate["question"], graph_vertex)
        proof = certificate["proof"]
        ignoring_directions = isinstance(proof, Mapping) and proof.get("step") == IGNORE_DIRECTIONS
        if ignoring_directions:
            proof = proof["proof"]
    except (LookupError, TypeError, ValueError) as error:
        raise Flaw(f"the certificate is malformed: {error!r:.100}") from error

    if asked is not None and not stated.settles(asked):
        raise Flaw(f"the certificate claims that there is no {stated}, but the question is of a {asked}")

    problem, lines = _in_certificate_numbers(stated, graph_vertex).problem(ignoring_directions)
    if problem.n < 3:
        return Verdict(stated, ["the graph has too few vertices"], [])
    argument = check(problem, proof)
    return Verdict(stated, lines + argument.lines, argument.refutations)


def _match_vertices(names: Sequence[str], listed: Sequence[str]) -> list[int]:
    """Return the graph's vertex for each vertex that the certificate lists.

    They are matched by name if both have the same names, and otherwise in order. Any one-to-one matching is
    sound, because it only renumbers the graph on which the proof is checked.
    """
    if len(listed) != len(names):
        raise Flaw(f"the certificate has {len(listed)} vertices, and the graph {len(names)}")

    vertex_named = {name: v for v, name in enumerate(names)}
    names_are_distinct = len(vertex_named) == len(names)
    if names_are_distinct and vertex_named.keys() == set(listed):
        return [vertex_named[name] for name in listed]
    return list(range(len(names)))


def _read_question(graph: Input, fields: Mapping[str, Any], graph_vertex: list[int]) -> Question:
    """Return the question that the certificate states, in the graph's vertex numbers."""

    def vertex(witness: object) -> int:
        number = whole(witness)
        require(0 <= number < len(graph_vertex), "its question names a vertex that the graph does not have")
        return graph_vertex[number]

    def pairs(name: str) -> frozenset[Edge]:
        return frozenset(graph.pair(vertex(u), vertex(v)) for u, v in fields[name])

    if fields["directed"] is not graph.directed:
        read_as = "directed" if graph.directed else "undirected"
        stated = "undirected" if graph.directed else "directed"
        raise Flaw(f"the certificate is of a graph that is {stated}, and this one was read as {read_as}")

    start = None if fields["start"] is None else vertex(fields["start"])
    end = None if fields["end"] is None else vertex(fields["end"])
    is_path = fields["path"] is True or start is not None or end is not None
    return Question(graph, is_path, start, end, pairs("require"), pairs("forbid"))


def _in_certificate_numbers(question: Question, graph_vertex: list[int]) -> Question:
    """Return the same question about the same graph, with the vertex numbers that the proof uses."""
    graph = question.graph
    number = {v: i for i, v in enumerate(graph_vertex)}

    def renumbered(pairs: frozenset[Edge]) -> frozenset[Edge]:
        return frozenset(graph.pair(number[u], number[v]) for u, v in pairs)

    names = [graph.names[v] for v in graph_vertex]
    return Question(
        graph=replace(graph, names=names, edges=renumbered(graph.edges), fixed=renumbered(graph.fixed)),
        path=question.path,
        start=None if question.start is None else number[question.start],
        end=None if question.end is None else number[question.end],
        required=renumbered(question.required),
        forbidden=renumbered(question.forbidden),
    )

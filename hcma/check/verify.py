"""`hcma.verify`: from the user's objects to the checkers of cycles and of certificates."""

import os
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any, Literal, get_args

from hcma.check import cycles
from hcma.check.certificate import Verdict, check_certificate
from hcma.check.files import is_certificate, of_known_version, read_certificate
from hcma.check.problem import Edge, Flaw
from hcma.check.question import Input, Question
from hcma.core.graph import Graph
from hcma.graphs.formats.objects import as_graph
from hcma.graphs.formats.source import opened
from hcma.graphs.formats.tour import tour_in
from hcma.runtime.errors import InputError, InvalidCertificateError, InvalidCycleError

Claim = Literal["cycle", "none"]
Pairs = Iterable[Iterable[Hashable]] | None


def verify(
    graph: object,
    cycle: Iterable[Hashable] | Mapping[str, Any] | os.PathLike[str],
    *,
    path: bool = False,
    directed: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    require: Pairs = None,
    forbid: Pairs = None,
    expect: Claim | None = None,
) -> list[str] | None:
    """Check an answer to the question that `solve` would take from the same arguments.

    `cycle` lists the graph's labels, each once: `InvalidCycleError` names the fault unless it is a
    Hamiltonian cycle (or path). Or it is a certificate, or a certificate's file: `InvalidCertificateError`
    names the first step that fails unless it proves that there is none, and the lines of its argument are
    returned.

    `expect` is "cycle" or "none". A valid answer that proves the other claim then raises too, and a file may
    also hold a tour.
    """
    if expect not in (None, *get_args(Claim)):
        raise InputError(f"expect must be 'cycle' or 'none', not {expect!r}")
    graph = as_graph(graph, directed=directed)
    answer: Any = cycle
    if answer is None:
        raise InputError("there is no cycle or certificate to check: it is None")
    # A short string may also be a cycle, through vertices that are named by letters.
    if isinstance(answer, os.PathLike) or (isinstance(answer, str) and set(answer) - set(graph.labels)):
        if isinstance(answer, str) and not os.path.exists(answer):
            raise InvalidCycleError(f"{answer!r:.200} is not a file, and has a letter that is not a vertex")
        with opened(answer) as source:
            is_tour = expect and not is_certificate(source)
            answer = tour_in(source, graph)[0] if is_tour else read_certificate(source, graph)
    if isinstance(answer, Mapping) and ("format" in answer or "proof" in answer):
        asked = question_of(graph, path, start, end, require, forbid)
        verdict = checked(asked.graph, of_known_version(answer), asked)
        check_claim("none", expect)
        return [*verdict.lines, f"so there is no {verdict.refuted}"]
    order = list(answer)
    cycles.verify(graph, order, path=path or start is not None or end is not None)
    if start is not None or end is not None or require is not None or forbid is not None:
        number = {label: v for v, label in enumerate(graph.labels)}
        _check_conditions(question_of(graph, path, start, end, require, forbid), [number[v] for v in order])
    check_claim("cycle", expect)
    return None


def check_claim(proved: Claim, expect: str | None) -> None:
    if proved == "none" and expect == "cycle":
        raise InvalidCycleError("a tour was expected, and this is a valid certificate that there is none")
    if proved == "cycle" and expect == "none":
        raise InvalidCertificateError("a certificate of none was expected, and this is a valid tour")


def checked(graph: Input, certificate: Mapping[str, Any], asked: Question | None) -> Verdict:
    try:
        return check_certificate(graph, certificate, asked)
    except Flaw as flaw:
        raise InvalidCertificateError(str(flaw)) from None
    except RecursionError:
        raise InvalidCertificateError("its steps are nested too deeply") from None


def plain_copy(graph: Graph) -> Input:
    edges, fixed = (
        frozenset(zip(*rows.T.tolist(), strict=True)) for rows in (graph.edges, graph.edges[graph.forced])
    )
    return Input([str(label) for label in graph.labels], edges, fixed, graph.directed)


def question_of(
    graph: Graph, path: bool, start: Hashable | None, end: Hashable | None, require: Pairs, forbid: Pairs
) -> Question:
    plain, number = plain_copy(graph), {label: v for v, label in enumerate(graph.labels)}

    def vertex(label: Hashable) -> int:
        if not isinstance(label, Hashable) or label not in number:
            raise InputError(f"{label!r} is not a vertex of the graph")
        return number[label]

    def pairs(named: Pairs, verb: str) -> frozenset[Edge]:
        try:
            chosen = frozenset(plain.pair(*map(vertex, pair)) for pair in (() if named is None else named))
        except TypeError:
            raise InputError(f"{verb} must be a list of pairs of vertices") from None
        for u, v in chosen - plain.edges:
            raise InputError(f"cannot {verb} {graph.labels[u]!r} {graph.labels[v]!r}: it is not in the graph")
        return chosen

    first, last = (None if label is None else vertex(label) for label in (start, end))
    path = bool(path) or first is not None or last is not None
    return Question(plain, path, first, last, pairs(require, "require"), pairs(forbid, "forbid"))


def _check_conditions(asked: Question, order: list[int]) -> None:
    names = asked.graph.names
    if asked.start not in (None, order[0]) or asked.end not in (None, order[-1]):
        raise InvalidCycleError(f"the path runs from {names[order[0]]} to {names[order[-1]]}")
    used = {asked.graph.pair(u, v) for u, v in pairwise(order if asked.path else [*order, order[0]])}
    for u, v in sorted(asked.required - used):
        raise InvalidCycleError(f"the required edge from {names[u]} to {names[v]} is not used")
    for u, v in sorted(asked.forbidden & used):
        raise InvalidCycleError(f"the forbidden edge from {names[u]} to {names[v]} is used")

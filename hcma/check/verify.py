"""`hcma.verify`, which takes the user's objects to the checker of cycles or to that of certificates."""

import os
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any, Literal, get_args

from hcma.check.certificate import Verdict, check_certificate
from hcma.check.cycles import check_order, order_of
from hcma.check.files import is_certificate, of_known_version, read_certificate
from hcma.check.problem import Edge, Flaw
from hcma.check.question import Input, Question
from hcma.core.graph import Graph
from hcma.graphs.formats.objects import as_graph
from hcma.graphs.formats.source import opened
from hcma.graphs.formats.tour import tour_in
from hcma.runtime.arrays import Ints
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
    """Check a Hamiltonian cycle, or a certificate that there is none, without running any solver.

    The question is the one that `solve` would take from the same arguments. A valid answer returns, and an
    invalid one raises an error that names the fault.

    Parameters
    ----------
    graph : Graph, or anything else that `solve` takes
        The graph that the answer is about.
    cycle : iterable of vertices, dict or path
        The answer. A cycle or path lists each of the graph's labels once. A certificate is
        `Result.certificate`, or the path of its file. If `expect` is given, the file may also hold a tour.
    path : bool, default False
        The question asks for a Hamiltonian path, which need not close.
    directed : bool, default False
        Take a list of pairs or a matrix as a directed graph.
    start, end : vertex, optional
        The path must begin, or end, at this vertex. Either implies `path`.
    require, forbid : list of pairs of vertices, optional
        The cycle must use all the required edges, and none of the forbidden ones.
    expect : {"cycle", "none"}, optional
        The claim that the answer must prove. Without it, a valid answer of either kind passes.

    Returns
    -------
    list of str or None
        For a certificate, lines that retell its proof. For a cycle or a path, None.

    Raises
    ------
    InvalidCycleError
        If the cycle does not answer the question, or if a cycle was expected and a certificate was given.
    InvalidCertificateError
        If a step of the certificate fails, if it answers another question, or if a certificate was expected
        and a cycle was given. This is a subclass of `InvalidCycleError`.
    InputError
        If the graph or the question cannot be used, or the file is damaged or of a later version.

    Examples
    --------
    >>> import hcma
    >>> square = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
    >>> hcma.verify(square, ["a", "b", "c", "d"])
    >>> hcma.verify(square, ["a", "c", "b", "d"])
    Traceback (most recent call last):
    hcma.runtime.errors.InvalidCycleError: there is no edge from 'a' to 'c'

    Two triangles that share a vertex have no Hamiltonian cycle.

    >>> bowtie = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 3)]
    >>> result = hcma.solve(bowtie, certificate=True)
    >>> hcma.verify(bowtie, result.certificate, expect="none")[-1]
    'so there is no Hamiltonian cycle'
    """
    if expect not in (None, *get_args(Claim)):
        raise InputError(f"expect must be 'cycle' or 'none', not {expect!r}")
    graph = as_graph(graph, directed=directed)

    answer: Any = cycle
    if answer is None:
        raise InputError("there is no cycle or certificate to check: it is None")
    if _names_a_file(answer, graph):
        answer = _read_answer(answer, graph, may_be_tour=expect is not None)

    if isinstance(answer, Mapping) and ("format" in answer or "proof" in answer):
        asked = question_of(graph, path, start, end, require, forbid)
        verdict = checked(asked.graph, of_known_version(answer), asked)
        check_claim("none", expect)
        return [*verdict.lines, f"so there is no {verdict.refuted}"]

    order = order_of(graph, answer)
    has_ends = start is not None or end is not None
    check_order(graph, order, path=path or has_ends)
    if has_ends or require is not None or forbid is not None:
        asked = question_of(graph, path, start, end, require, forbid)
        _check_conditions(asked, order.tolist())
    check_claim("cycle", expect)
    return None


def check_claim(proved: Claim, expect: str | None) -> None:
    """Raise an error if a valid answer proves the opposite of what the user expected."""
    if proved == "none" and expect == "cycle":
        raise InvalidCycleError("a tour was expected, and this is a valid certificate that there is none")
    if proved == "cycle" and expect == "none":
        raise InvalidCertificateError("a certificate of none was expected, and this is a valid tour")


def checked(graph: Input, certificate: Mapping[str, Any], asked: Question | None) -> Verdict:
    """Run `check_certificate`, and report a flaw as the public `InvalidCertificateError`."""
    try:
        return check_certificate(graph, certificate, asked)
    except Flaw as flaw:
        raise InvalidCertificateError(str(flaw)) from None
    except RecursionError:
        raise InvalidCertificateError("its steps are nested too deeply") from None


def plain_copy(graph: Graph) -> Input:
    """Copy a graph from NumPy's arrays into the plain Python values that the checker of certificates uses."""

    def pairs(rows: Ints) -> frozenset[Edge]:
        tails, heads = rows.T.tolist()
        return frozenset(zip(tails, heads, strict=True))

    names = [str(label) for label in graph.labels]
    return Input(names, pairs(graph.edges), pairs(graph.edges[graph.forced]), graph.directed)


def question_of(
    graph: Graph, path: bool, start: Hashable | None, end: Hashable | None, require: Pairs, forbid: Pairs
) -> Question:
    """Turn the user's question, which names vertices by their labels, into the checker's."""
    plain_graph = plain_copy(graph)
    number = {label: v for v, label in enumerate(graph.labels)}

    def vertex(label: Hashable) -> int:
        if not isinstance(label, Hashable) or label not in number:
            raise InputError(f"{label!r} is not a vertex of the graph")
        return number[label]

    def edges(pairs: Pairs, verb: str) -> frozenset[Edge]:
        if pairs is None:
            return frozenset()
        try:
            chosen = frozenset(plain_graph.pair(*map(vertex, pair)) for pair in pairs)
        except TypeError:
            raise InputError(f"{verb} must be a list of pairs of vertices") from None
        absent = chosen - plain_graph.edges
        if absent:
            u, v = min(absent)
            raise InputError(f"cannot {verb} {graph.labels[u]!r} {graph.labels[v]!r}: it is not in the graph")
        return chosen

    first = None if start is None else vertex(start)
    last = None if end is None else vertex(end)
    is_path = bool(path) or first is not None or last is not None
    return Question(plain_graph, is_path, first, last, edges(require, "require"), edges(forbid, "forbid"))


def _names_a_file(answer: object, graph: Graph) -> bool:
    """Say whether the answer is a file's path. A string such as "abcd" is a cycle if those are vertices."""
    if not isinstance(answer, str):
        return isinstance(answer, os.PathLike)
    if set(answer) <= set(graph.labels):
        return False
    if not os.path.exists(answer):
        raise InvalidCycleError(f"{answer!r:.200} is not a file, and has a letter that is not a vertex")
    return True


def _read_answer(
    file: str | os.PathLike[str], graph: Graph, *, may_be_tour: bool
) -> list[Hashable] | Mapping[str, Any]:
    with opened(file) as source:
        if may_be_tour and not is_certificate(source):
            tour, _notes = tour_in(source, graph)
            return tour
        return read_certificate(source, graph)


def _check_conditions(asked: Question, order: list[int]) -> None:
    """Check that a Hamiltonian cycle or path has the ends and the edges that the question asks for."""
    names = asked.graph.names
    first = order[0]
    last = order[-1]
    if asked.start not in (None, first) or asked.end not in (None, last):
        raise InvalidCycleError(f"the path runs from {names[first]} to {names[last]}")

    walk = order if asked.path else [*order, first]
    used = {asked.graph.pair(u, v) for u, v in pairwise(walk)}
    if not asked.required <= used:
        u, v = min(asked.required - used)
        raise InvalidCycleError(f"the required edge from {names[u]} to {names[v]} is not used")
    if asked.forbidden & used:
        u, v = min(asked.forbidden & used)
        raise InvalidCycleError(f"the forbidden edge from {names[u]} to {names[v]} is used")

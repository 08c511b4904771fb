"""The formats of the DIMACS and PACE challenges.

A problem line `p <kind> <vertices> <edges>` comes first, in which the kind may be missing. Then each line is
an edge `e u v`, an arc `a u v`, or in PACE's files just `u v`. Vertices are numbered from 1. Comments,
weights, and lines that describe a vertex are passed over.
"""

import re
from collections.abc import Iterator

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.raw.numbers import Integers
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints

_FLAGS = re.I | re.A
_PROBLEM = re.compile(r"(?m)^[ \t]*p(?:[ \t]+([a-z]\S*))?[ \t]+(\d{1,100})[ \t]+(\d{1,100})[ \t]*$", _FLAGS)
_EDGE = re.compile(r"(?m)^[ \t]*[ea][ \t]+\d+[ \t]+\d", _FLAGS)

# Each of these starts at a line end, which the regular expression engine can find quickly.
_LINE_TO_SKIP = re.compile(r"\n[ \t]*+(?:[c#%].*|[nv][ \t]+\d.*|\bEOF\b)", _FLAGS)
_NOT_A_PLAIN_EDGE = re.compile(r"\n(?![ \t]*+(?:(?:[ea][ \t]++)?\d++[ \t]++\d++[ \t]*+)?(?:\n|\Z)).*", _FLAGS)
_EDGE_WITH_WEIGHT = re.compile(r"(\n[ \t]*+[ea][ \t]++\d++[ \t]++\d++)[ \t]++[-+.\d#].*", _FLAGS)
_TAGS_TO_SPACES = str.maketrans("eEaA", "    ")

# The kinds of problem whose graphs are undirected, and those that are about something other than a graph.
_UNDIRECTED_KINDS = {"", "edge", "edges", "col", "clq", "graph", "undirected", "hcp", "mat"}
_UNDIRECTED_KINDS |= {"tw", "td", "tdp", "tww", "cep", "ds", "vc"}
_NOT_GRAPHS = {
    "cnf": "a formula in CNF",
    "wcnf": "a formula in CNF",
    "hs": "a hypergraph",
    "htd": "a hypergraph",
}


def read(source: Source) -> Iterator[Reading]:
    """Read the file's one graph."""
    problem = _problem_line(source)
    line = source.line_at(problem.start())
    kind = (problem[1] or "").lower()
    n = int(problem[2])
    m = int(problem[3])
    if kind in _NOT_GRAPHS:
        raise source.error(f"this is {_NOT_GRAPHS[kind]}, not a graph", line)
    source.check_size(n, m, line)

    body = _plain_edges(source, source.text[problem.end() :], line)
    has_arcs = "a" in body or "A" in body
    if has_arcs and ("e" in body or "E" in body):
        raise source.error("the file mixes edges (`e`) and arcs (`a`); write each edge as two arcs", line)

    numbers = Integers(source, body.translate(_TAGS_TO_SPACES), line)
    numbers.check_vertices(n)
    pairs = numbers.values.reshape(-1, 2)
    _check_count(source, len(pairs), m, line)
    # The last number may have been cut short only if it would still be a vertex with one more digit.
    if body[-1:].isdigit() and 10 * pairs[-1, 1] <= n:
        source.notes.append(NO_FINAL_NEWLINE)

    if has_arcs and kind == "max":
        _check_flow_problem(source, pairs, problem.start())
    elif not has_arcs and len(pairs) and kind not in _UNDIRECTED_KINDS:
        source.doubt_direction(f"a problem of the kind {quoted(kind)} may be about edges or arcs", line)
    if not has_arcs:
        source.note_mention_of_direction(problem.start())
    yield Reading(range(1, n + 1), pairs - 1, True if has_arcs else None)


def _problem_line(source: Source) -> re.Match[str]:
    problem = _PROBLEM.search(source.text)
    if not problem:
        raise source.error("there is no line `p edge <vertices> <edges>`", 1)

    early_edge = _EDGE.search(source.text, 0, problem.start())
    if early_edge:
        raise source.error_at(early_edge.start(), "an edge comes before the `p` line")
    return problem


def _plain_edges(source: Source, body: str, first_line: int) -> str:
    """The text with only `e u v`, `a u v`, `u v` and blank lines left, each on the line where it was."""
    if not _NOT_A_PLAIN_EDGE.search(body):
        return body

    body = _LINE_TO_SKIP.sub("\n", body)
    if not _NOT_A_PLAIN_EDGE.search(body):
        return body

    body = _EDGE_WITH_WEIGHT.sub(lambda edge: edge[1], body)
    other = _NOT_A_PLAIN_EDGE.search(body)
    if other:
        hint = "; is the file truncated?" if other.end() == len(body) else ""
        line = first_line + body.count("\n", 0, other.end())
        raise source.error(f"expected an edge of two vertex numbers, found {quoted(other[0])}{hint}", line)
    return body


def _check_count(source: Source, listed: int, declared: int, line: int) -> None:
    if listed < declared:
        cause = f"the file ends after {listed:,} of the {declared:,} edges that line {line} declares"
        raise source.error(f"{cause}; it is truncated, or that count is wrong", source.last_line())
    if listed > declared:
        source.notes.append(f"the file lists {listed:,} edges, and declares only {declared:,}")


def _check_flow_problem(source: Source, pairs: Ints, problem_offset: int) -> None:
    """Warn that the arcs of a flow problem may stand for edges, and doubt them if igraph wrote the file.

    igraph saves any graph as a flow problem, and an undirected edge as one arc to the higher vertex.
    """
    if source.directed or source.options.undirected:
        return

    cause = "this is a flow problem, in which an undirected edge may be written as one arc"
    is_from_igraph = "created by igraph" in source.text[:problem_offset]
    if is_from_igraph and (pairs[:, 0] <= pairs[:, 1]).all():
        source.doubt_direction(cause, source.line_at(problem_offset))
    source.notes.append(f"{cause}; --undirected drops all directions")

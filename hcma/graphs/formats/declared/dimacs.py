"""DIMACS (`p edge n m` or `p n m`, then `e u v` or `a u v`) and PACE (`p tw n m`, then `u v`)."""

import re
from collections.abc import Iterator

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.raw.numbers import Integers
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source

_FLAGS = re.I | re.A
_PROBLEM = re.compile(r"(?m)^[ \t]*p(?:[ \t]+([a-z]\S*))?[ \t]+(\d{1,100})[ \t]+(\d{1,100})[ \t]*$", _FLAGS)
# Each of these starts at a line end, which the regular expression engine can skip to.
_NO_EDGE = re.compile(r"\n[ \t]*+(?:[c#%].*|[nv][ \t]+\d.*|\bEOF\b)", _FLAGS)  # comments; vertices' weights
_NOT_PLAIN = re.compile(r"\n(?![ \t]*+(?:(?:[ea][ \t]++)?\d++[ \t]++\d++[ \t]*+)?(?:\n|\Z)).*", _FLAGS)
_WEIGHTED = re.compile(r"(\n[ \t]*+[ea][ \t]++\d++[ \t]++\d++)[ \t]++[-+.\d#].*", _FLAGS)
_TAGS = str.maketrans("eEaA", "    ")


def read(source: Source) -> Iterator[Reading]:
    text = source.text
    if not (problem := _PROBLEM.search(text)):
        raise source.error("there is no line `p edge <vertices> <edges>`", 1)
    line, n, m = source.line_at(problem.start()), int(problem[2]), int(problem[3])
    if (problem[1] or "").lower() in ("cnf", "wcnf"):
        raise source.error("this is a formula in CNF, not a graph", line)
    source.check_size(n, m, line)
    if early := re.compile(r"^[ \t]*[ea][ \t]+\d+[ \t]+\d", re.M | _FLAGS).search(text, 0, problem.start()):
        raise source.error_at(early.start(), "an edge comes before the `p` line")

    body = _edge_lines(source, text[problem.end() :], line)
    arcs, edges = ("a" in body or "A" in body), ("e" in body or "E" in body)
    if arcs and edges:
        raise source.error("the file mixes edges (`e`) and arcs (`a`); write each edge as two arcs", line)
    numbers = Integers(source, body.translate(_TAGS), line)
    numbers.check_vertices(n)
    pairs = numbers.values.reshape(-1, 2)
    if len(pairs) < m:
        cause = f"the file ends after {len(pairs):,} of the {m:,} edges that line {line} declares"
        raise source.error_at(len(text.rstrip()), f"{cause}; it is truncated, or that count is wrong")
    if len(pairs) > m:
        source.notes.append(f"the file lists {len(pairs):,} edges, and declares only {m:,}")
    if body[-1:].isdigit() and 10 * pairs[-1, 1] <= n:
        source.notes.append(NO_FINAL_NEWLINE)
    if arcs and (problem[1] or "").lower() == "max" and not source.directed:
        cause = "this is a flow problem, in which an undirected edge may be written as one arc"
        if "created by igraph" in text[: problem.start()] and (pairs[:, 0] <= pairs[:, 1]).all():
            source.doubt(cause, line, "write `e` for `a` if these are edges", directed=[True])
        source.notes.append(cause)
    yield Reading(range(1, n + 1), pairs - 1, arcs or None)


def _edge_lines(source: Source, body: str, first_line: int) -> str:
    """The text with only `e u v`, `a u v`, `u v` and blank lines left, each on the line where it was."""
    if _NOT_PLAIN.search(body):
        body = _NO_EDGE.sub("\n", body)
    if _NOT_PLAIN.search(body):
        body = _WEIGHTED.sub(lambda match: match[1], body)
        if bad := _NOT_PLAIN.search(body):
            hint = "; is the file truncated?" * (bad.end() == len(body))
            line = first_line + body.count("\n", 0, bad.end())
            raise source.error(f"expected an edge of two vertex numbers, found {quoted(bad[0])}{hint}", line)
    return body

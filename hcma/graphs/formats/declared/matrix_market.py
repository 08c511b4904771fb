"""Matrix Market. Every entry but 0 is an edge, and vertices are numbered from 1."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.matrices import entries_at, is_asymmetric, row_lengths
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Array

_HEAD = re.compile(r"\s*%+MatrixMarket(.*)\n(?:[ \t]*+(?:%.*)?\n)*+(.*)", re.I)
_BANNER = re.compile(r"matrix (coordinate|array) (\w+) (general|symmetric|skew-symmetric|hermitian)")
_VALUES = {"pattern": 0, "integer": 1, "real": 1, "double": 1, "complex": 2}
_REAL = r"-?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d{1,3})?"


def read(source: Source) -> Iterator[Reading]:
    head = _HEAD.match(source.text)
    banner = head and _BANNER.fullmatch(" ".join(head[1].lower().split()))
    if not head or not banner or banner[2] not in _VALUES:
        raise source.error("expected a line such as `%%MatrixMarket matrix coordinate pattern symmetric`", 1)
    line, listed, general = source.line_at(head.end()), banner[1] == "coordinate", banner[3] == "general"
    if len(sizes := head[2].split()) != 2 + listed or not all(re.fullmatch("[0-9]{1,99}", k) for k in sizes):
        raise source.error(f"expected the matrix's size, found {quoted(head[2])}", line)
    n, columns, *count = map(int, sizes)
    if n != columns:
        raise source.error(f"an adjacency matrix is square, and this one is {n} x {columns}", line)
    source.check_size(n, count[0] if listed else n * n // (1 if general else 2), line)
    # An array is listed by columns, so this is the part of its transpose.
    part = {"general": "FULL", "skew-symmetric": "UPPER"}.get(banner[3], "UPPER_DIAG")
    fields = [r"\d++"] * 2 * listed + [r"-?\d++" if banner[2] == "integer" else _REAL] * _VALUES[banner[2]]
    rows = _rows(source, source.text[head.end() :], fields, line)
    if len(rows) != (entries := count[0] if listed else row_lengths(n, part).sum()):
        fault = "truncated" if len(rows) < entries else "damaged"
        cause = f"the file is {fault}: it has {len(rows):,} entries, and line {line} declares {entries:,}"
        raise source.error_at(len(source.text.rstrip()), cause)
    if listed and (outside := ((rows[:, :2] < 1) | (rows[:, :2] > n)).any(axis=1)).any():
        starts = re.compile(r"^[ \t]*\d", re.M).finditer(source.text, head.end())
        start = next(islice(starts, int(outside.argmax()), None)).start()
        raise source.error_at(start, f"a vertex is outside 1..{n}")
    edge = np.flatnonzero(rows[:, 2 * listed :].any(axis=1) | (banner[2] == "pattern"))
    pairs = rows[edge, :2].astype(np.int64) - 1 if listed else entries_at(edge, n, part)[:, ::-1]
    if arcs := general and not source.directed and is_asymmetric(n, pairs):
        source.notes.append("the matrix is not symmetric, so it is read as a directed graph")
    source.notes += [NO_FINAL_NEWLINE] * (len(rows) > 0 and source.text[-1].isdigit())
    yield Reading(range(1, n + 1), pairs, general and (arcs or None), "matrix" if general else "edges")


def _rows(source: Source, body: str, fields: list[str], line: int) -> Array:
    entry, body = r"[ \t]*+" + r"[ \t]++".join(fields), re.sub("%.*", "", body)
    if bad := re.search(rf"\n(?!(?:{entry})?[ \t]*+(?:\n|\Z)).*", body, re.A):
        cause = f"expected an entry of {len(fields)} numbers, found {quoted(bad[0])}"
        raise source.error(cause, line + body.count("\n", 0, bad.end()))
    return (np.fromstring(body, sep=" ") if body.strip() else np.empty(0)).reshape(-1, max(len(fields), 1))

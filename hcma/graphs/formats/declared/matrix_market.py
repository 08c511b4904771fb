"""Matrix Market. Every entry but 0 is an edge, and vertices are numbered from 1.

The first line names the layout, the type of the values, and the symmetry:

    %%MatrixMarket matrix coordinate pattern symmetric

Comments and the matrix's size follow. Then the layout `coordinate` has a row, a column and a value on each
line, and `array` has all values column by column. Only a `general` matrix lists both triangles.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.matrices import entries_at, is_asymmetric, is_symmetric, row_lengths
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Array, Ints

_HEADER = re.compile(r"\s*%+MatrixMarket(?P<banner>.*)\n(?:[ \t]*+(?:%.*)?\n)*+(?P<size>.*)", re.I)
_BANNER = re.compile(r"matrix (coordinate|array) (\w+) (general|symmetric|skew-symmetric|hermitian)")
_COUNT = re.compile("[0-9]{1,99}")
_ENTRY_START = re.compile(r"^[ \t]*\d", re.M)

# For each type of value, a regular expression for each of its numbers.
_REAL = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d{1,3})?"
_NUMBERS = {
    "pattern": [],
    "integer": [r"[-+]?\d++"],
    "real": [_REAL],
    "double": [_REAL],
    "complex": [_REAL] * 2,
}

# An array is listed by columns, so these are the parts of its transpose.
_ARRAY_PARTS = {
    "general": "FULL",
    "skew-symmetric": "UPPER",
    "symmetric": "UPPER_DIAG",
    "hermitian": "UPPER_DIAG",
}


class _Header(NamedTuple):
    has_coordinates: bool
    value_type: str
    symmetry: str
    n: int
    entries: int
    line: int  # of the matrix's size
    end: int  # the offset at which the entries begin


def read(source: Source) -> Iterator[Reading]:
    """Read the file's one matrix."""
    header = _header(source)
    rows = _entries(source, header)
    if len(rows) and source.text[-1].isdigit():
        source.notes.append(NO_FINAL_NEWLINE)

    values = rows[:, 2:] if header.has_coordinates else rows
    nonzero = np.arange(len(rows)) if header.value_type == "pattern" else np.flatnonzero(values.any(axis=1))
    if header.has_coordinates:
        _check_coordinates(source, header, rows[:, :2])
        pairs = rows[nonzero, :2].astype(np.int64) - 1
    else:
        pairs = entries_at(nonzero, header.n, _ARRAY_PARTS[header.symmetry])[:, ::-1]

    labels = range(1, header.n + 1)
    if header.symmetry == "general":
        yield Reading(labels, pairs, _are_arcs(source, header.n, pairs), "matrix")
    else:
        yield Reading(labels, pairs, False)


def _are_arcs(source: Source, n: int, pairs: Ints) -> bool | None:
    """True if a `general` matrix can only be a digraph's. None leaves the question to the user's flags."""
    if source.directed or source.options.undirected:
        return None
    if is_asymmetric(n, pairs):
        source.notes.append("the matrix is not symmetric, so it is read as a directed graph")
        return True

    if not is_symmetric(n, pairs):
        cause = "the matrix is `general` and triangular, so it may hold arcs, or each edge once"
        source.doubt_direction(cause, 1, "declare it `symmetric` if it holds edges")
    return None


def _header(source: Source) -> _Header:
    """Parse the banner and the size."""
    header = _HEADER.match(source.text)
    banner = header and _BANNER.fullmatch(" ".join(header["banner"].lower().split()))
    if not header or not banner or banner[2] not in _NUMBERS:
        raise source.error("expected a line such as `%%MatrixMarket matrix coordinate pattern symmetric`", 1)
    layout, value_type, symmetry = banner.groups()
    has_coordinates = layout == "coordinate"

    line = source.line_at(header.end())
    size = header["size"].split()
    if len(size) != (3 if has_coordinates else 2) or not all(map(_COUNT.fullmatch, size)):
        raise source.error(f"expected the matrix's size, found {quoted(header['size'])}", line)
    n = int(size[0])
    if n != int(size[1]):
        raise source.error(f"an adjacency matrix is square, and this one is {n} x {int(size[1])}", line)

    if has_coordinates:
        entries = int(size[2])
        source.check_size(n, entries, line)
    else:
        source.check_size(n, n * n if symmetry == "general" else n * n // 2, line)
        entries = int(row_lengths(n, _ARRAY_PARTS[symmetry]).sum())
    return _Header(has_coordinates, value_type, symmetry, n, entries, line, header.end())


def _entries(source: Source, header: _Header) -> Array:
    """An array with a row of numbers for each entry."""
    coordinates = [r"\d++", r"\d++"] if header.has_coordinates else []
    fields = coordinates + _NUMBERS[header.value_type]
    entry = r"[ \t]*+" + r"[ \t]++".join(fields)

    body = re.sub("%.*", "", source.text[header.end :])
    other_line = re.search(rf"\n(?!(?:{entry})?[ \t]*+(?:\n|\Z)).*", body, re.A)
    if other_line:
        cause = f"expected an entry of {len(fields)} numbers, found {quoted(other_line[0])}"
        raise source.error(cause, header.line + body.count("\n", 0, other_line.end()))

    numbers = np.fromstring(body, sep=" ") if body.strip() else np.empty(0)
    rows = numbers.reshape(-1, max(len(fields), 1))
    if len(rows) != header.entries:
        fault = "truncated" if len(rows) < header.entries else "damaged"
        counts = f"it has {len(rows):,} entries, and line {header.line} declares {header.entries:,}"
        raise source.error(f"the file is {fault}: {counts}", source.last_line())
    return rows


def _check_coordinates(source: Source, header: _Header, coordinates: Array) -> None:
    is_outside = ((coordinates < 1) | (coordinates > header.n)).any(axis=1)
    if is_outside.any():
        entries = _ENTRY_START.finditer(source.text, header.end)
        entry = next(islice(entries, int(is_outside.argmax()), None))
        raise source.error_at(entry.start(), f"a vertex is outside 1..{header.n}")

"""Edge lists: one edge a row, as two numbers or two names."""

import io
import re
import unicodedata
import warnings
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal

import numpy as np

from hcma.formats import lookalikes
from hcma.formats.columns import named_ends
from hcma.formats.headers import Layout, find_layout
from hcma.formats.labels import named, numbered
from hcma.formats.source import MAY_BE_CUT, Source
from hcma.formats.table import Table
from hcma.graph import Graph
from hcma.runtime.arrays import Ints

_WHOLE = re.compile(r"[-+]?(0|[1-9]\d{0,17})([.,]0*)?|[-+]?\d(\.\d+)?e\+?\d{1,2}", re.I | re.A)
_PADDED = re.compile(r"0(?<![\d.]0)\d", re.A)


def read(source: Source, directed: bool) -> Iterator[Graph]:
    table = Table(source)
    lookalikes.refuse_matrix(table)
    lookalikes.refuse_error_cells(source)
    layout = find_layout(table)
    if not layout.rows:
        raise source.error("the file is empty" if not source.text.strip() else "the file holds no edges")
    lookalikes.refuse_adjacency_lists(table, layout)
    body = source.text[layout.rows[0].offset :]
    if layout.header:  # files that were joined end to end repeat it
        body = body.replace(f"\n{layout.header.text}\n", "\n\n")
    source.check_size(0, body.count("\n"))
    if (values := _plain_numbers(body, table, layout)) is not None:
        labels, edges = _numbered(source, values, layout)
    else:
        labels, edges = _named(table, body, layout)
    if body.rpartition("\n")[2].strip():
        source.notes.append(MAY_BE_CUT)
    yield source.graph(labels, edges, directed)


def _plain_numbers(body: str, table: Table, layout: Layout) -> Ints | None:
    """The ends as integers, if numpy's parser takes them. It is several times faster than `_named`."""
    if '"' in body or re.search(r"#(?<=\S#)", body):
        return None
    if max(layout.columns) == 1 and re.search(r"\n[ \t]*+(?:\d++[\s,;|]++)?0\d", "\n" + body):
        return None  # 007 is a name
    if max(layout.columns) > 1 and _PADDED.search(body):
        return None
    try:
        # Older numpy rounds 1.5 to an integer, and only warns.
        with warnings.catch_warnings(action="error", category=DeprecationWarning):
            return np.loadtxt(
                io.StringIO(body), np.int64, delimiter=table.delimiter, usecols=layout.columns, ndmin=2
            )
    except (ValueError, OverflowError, DeprecationWarning):
        return None


def _numbered(source: Source, values: Ints, layout: Layout) -> tuple[Sequence[Hashable], Ints]:
    if (n := lookalikes.declared_size(source, values, layout.rows[0])) is not None:
        first = int(values[1:].min())
        first = min(first, 1)
        return range(first, first + n), values[1:] - first
    labels, edges = numbered(values)
    low, high = int(values.min()), int(values.max())
    if (gaps := high - low + 1 - len(labels)) > 0:
        source.notes.append(
            f"{gaps:,} of the numbers from {low} to {high} are in no edge, so are not vertices"
        )
    return labels, edges


def _named(table: Table, body: str, layout: Layout) -> tuple[Sequence[Hashable], Ints]:
    names, ends = named_ends(table, body, layout)
    if (values := _whole_numbers(names)) is not None:
        return _numbered(table.source, values[ends], layout)
    # One name may be padded or quoted in two ways, or have its accents encoded in two ways.
    keys = names if body.isascii() else [unicodedata.normalize("NFC", name) for name in names]
    if len(set(keys)) < len(keys):
        first: dict[str, int] = {}
        same = [first.setdefault(key, i) for i, key in enumerate(keys)]
        names, ends = [names[i] for i in first.values()], np.searchsorted(list(first.values()), same)[ends]
    lookalikes.check_names(table, layout, names, ends)
    labels, places = named(names)
    return labels, places[ends]


def _whole_numbers(names: list[str]) -> Ints | None:
    """A spreadsheet or numpy may write 3 as 3.0 or 3.000e+00. But among plain numbers, 1,000 is not 1."""
    if not all(map(_WHOLE.fullmatch, names)):
        return None
    if 0 < sum(name.endswith((".000", ",000")) for name in names) < len(names):
        return None
    exact = [Decimal(name.replace(",", ".")) for name in names]
    if any(value != int(value) or abs(value) >= 10**18 for value in exact):
        return None
    return np.array(list(map(int, exact)), np.int64)

"""Lists of neighbours alone: the first row is the first vertex's, and so on. Vertices count from 0 or 1."""

from collections.abc import Iterator

import numpy as np

from hcma.graphs.formats.matrices import is_symmetric
from hcma.graphs.formats.raw.numbers import IntegerRows
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.preamble import Declarations
from hcma.graphs.formats.rows.table import Evidence, Table
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError


def evidence(table: Table, suggested: bool) -> Evidence:
    rows = [row.fields for row in table.sample[table.titles :]]
    widths = set(map(len, rows))
    if not table.numeric or len(rows) < 3 or any(len(set(row)) < len(row) for row in rows):
        return Evidence.NONE
    if (table.headed and widths == {2}) or not (table.complete or _names_its_last_row(table)):
        return Evidence.NONE
    try:
        labels, pairs, symmetric = _parse(table)
    except InputError:
        return Evidence.NONE
    if (pairs[:, 0] == pairs[:, 1]).any():
        return Evidence.NONE
    if symmetric:
        return Evidence.POSSIBLE if widths == {2} or (widths == {3} and len(rows) < 6) else Evidence.CERTAIN
    # In an edge list the highest vertex is seldom the number of rows.
    all_named = bool(np.bincount(pairs[:, 1], minlength=len(labels)).all())
    return Evidence(suggested or (all_named and max(widths) > 2 and not table.headed))


def _names_its_last_row(table: Table) -> bool:
    """A quick test that spares nearly every long edge list a second reading."""
    text = table.source.text
    last = text.count("\n") - table.sample[table.titles].line + 1
    highest = max(int(field) for row in table.sample[table.titles :] for field in row.fields)
    return highest <= last + 1 and any(str(last - k) in text for k in (0, 1))


def read(source: Source) -> Iterator[Reading]:
    table = Table(source)
    if table.sample:
        declared = Declarations(source, table.sample[table.below_titles()])
        labels, pairs, _ = _parse(table)
        source.read_as.append(f"rows numbered from {labels[0]}")
        if source.text[len(source.text.rstrip()) :].count("\n") > 1:
            source.notes.append("blank lines at the end are no vertices, as they would be in METIS")
        source.notes += [NO_FINAL_NEWLINE] * source.text[-1].isdigit()
        yield declared.reading(labels, pairs, "lists")


def _parse(table: Table) -> tuple[range, Ints, bool]:
    """The labels, the pairs, and whether each edge is listed at both ends."""
    title = table.sample[table.titles - 1] if table.titles and table.numeric else None
    rows = IntegerRows(table.source, title.line + 1 if title else 1)
    values, filled = rows.numbers.values, np.flatnonzero(rows.sizes)
    if not len(values):
        raise table.source.error("the file holds no edges")
    readings = []
    # A blank line is a vertex without neighbours, or just a blank line.
    for n, tails in [(int(filled[-1]) + 1, filled), (len(filled), np.arange(len(filled)))]:
        for first in (0, 1):
            if first <= values.min() and values.max() < first + n:
                pairs = np.column_stack([tails.repeat(rows.sizes[filled]), values - first])
                if is_symmetric(n, pairs):
                    return range(first, first + n), pairs, True
                readings.append((range(first, first + n), pairs, False))
    if not readings:
        n = int(filled[-1]) + 1
        cause = f"{n:,} rows list the vertices {values.min()} to {values.max()}; is the file truncated?"
        raise rows.numbers.error(int(values.argmin() if values.min() < 0 else values.argmax()), cause)
    if len({labels for labels, _, _ in readings}) > 1:
        raise table.source.error("it is not clear whose each row is; begin each as in `1: 2 3`")
    return readings[0]

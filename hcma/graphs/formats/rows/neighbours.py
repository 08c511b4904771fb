"""Lists of neighbours alone: the first row is the first vertex's, and so on. Vertices count from 0 or 1."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.graphs.formats.matrices import is_symmetric
from hcma.graphs.formats.raw.numbers import IntegerRows
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.preamble import Preamble
from hcma.graphs.formats.rows.table import Fit, Table
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError


class _Lists(NamedTuple):
    labels: range
    pairs: Ints
    are_symmetric: bool


def read(source: Source) -> Iterator[Reading]:
    """Read the file's one graph."""
    table = Table(source)
    if not table.sample:
        return

    preamble = Preamble(source, table.sample[table.skip_titles()])
    labels, pairs, _ = _parse(table)
    source.read_as.append(f"rows numbered from {labels[0]}")

    trailing_space = source.text[len(source.text.rstrip()) :]
    if trailing_space.count("\n") > 1:
        source.notes.append("blank lines at the end are no vertices, as they would be in METIS")
    if source.text[-1].isdigit():
        source.notes.append(NO_FINAL_NEWLINE)
    yield preamble.reading(labels, pairs, "lists")


def fit(table: Table, suggested: bool) -> Fit:
    """How well the rows fit lists of neighbours alone.

    The fit is certain if they give each edge at both ends, unless they are so few or short that this could
    be chance.
    """
    rows = table.data_rows
    widths = set(map(len, rows))
    if not table.is_numeric or len(rows) < 3 or any(len(set(row)) < len(row) for row in rows):
        return Fit.NONE
    if (table.has_header and widths == {2}) or not (table.is_all_sampled or _mentions_last_row(table)):
        return Fit.NONE

    try:
        labels, pairs, are_symmetric = _parse(table)
    except InputError:
        return Fit.NONE
    tails, heads = pairs.T
    if (tails == heads).any():
        return Fit.NONE

    if are_symmetric:
        may_be_chance = widths == {2} or (widths == {3} and len(rows) < 6)
        return Fit.POSSIBLE if may_be_chance else Fit.CERTAIN

    # These could be lists of arcs. In an edge list, the vertices are seldom just as many as the rows.
    all_are_neighbours = np.bincount(heads, minlength=len(labels)).all()
    may_list_arcs = all_are_neighbours and max(widths) > 2 and not table.has_header
    return Fit.POSSIBLE if suggested or may_list_arcs else Fit.NONE


def _mentions_last_row(table: Table) -> bool:
    """Whether the vertices could be as many as the rows, with the last row's vertex mentioned somewhere.

    This quick test spares nearly every long edge list a second reading.
    """
    text = table.source.text
    row_count = text.count("\n") - table.sample[table.title_count].line + 1
    highest = max(int(field) for row in table.data_rows for field in row)
    return highest <= row_count + 1 and (str(row_count) in text or str(row_count - 1) in text)


def _parse(table: Table) -> _Lists:
    """Work out which vertex each row belongs to.

    A numbering that makes the lists symmetric wins. Failing that, there must be only one that fits.
    """
    has_titles = table.title_count and table.is_numeric
    first_line = table.sample[table.title_count - 1].line + 1 if has_titles else 1
    rows = IntegerRows(table.source, first_line)
    values = rows.numbers.values
    if not len(values):
        raise table.source.error("the file holds no edges")

    asymmetric = []
    for lists in _possible_lists(rows):
        if lists.are_symmetric:
            return lists
        asymmetric.append(lists)

    if not asymmetric:
        n = int(np.flatnonzero(rows.sizes)[-1]) + 1
        cause = f"{n:,} rows list the vertices {values.min()} to {values.max()}; is the file truncated?"
        culprit = values.argmin() if values.min() < 0 else values.argmax()
        raise rows.numbers.error(int(culprit), cause)
    if len({lists.labels for lists in asymmetric}) > 1:
        raise table.source.error("it is not clear whose each row is; begin each as in `1: 2 3`")
    return asymmetric[0]


def _possible_lists(rows: IntegerRows) -> Iterator[_Lists]:
    """The lists under each numbering of the rows that fits.

    Vertices may count from 0 or 1, and a blank line may be a vertex without neighbours or mere spacing.
    """
    values = rows.numbers.values
    filled_rows = np.flatnonzero(rows.sizes)
    for vertices in (filled_rows, np.arange(len(filled_rows))):
        n = int(vertices[-1]) + 1
        tails = vertices.repeat(rows.sizes[filled_rows])
        for first in (0, 1):
            if first <= values.min() and values.max() < first + n:
                pairs = np.column_stack([tails, values - first])
                yield _Lists(range(first, first + n), pairs, is_symmetric(n, pairs))

"""Several edges a row, each as two numbers: `1 2  1 3  2 3`."""

from collections.abc import Iterator

from hcma.graphs.formats.raw.numbers import IntegerRows
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.preamble import Preamble
from hcma.graphs.formats.rows.table import Fit, Table
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError


def read(source: Source) -> Iterator[Reading]:
    table = Table(source)
    if not table.sample:
        return

    first_row = table.sample[table.skip_titles(keep_counts=True)]
    preamble = Preamble(source, first_row, table.sample)
    labels, edges = preamble.label_edges(_parse(table))
    if source.text[-1].isdigit():
        source.notes.append(NO_FINAL_NEWLINE)
    yield preamble.reading(labels, edges)


def fit(table: Table, suggested: bool) -> Fit:
    """How well the rows fit several edges a row.

    A row of four numbers could also be one edge with a weight and a time. So the fit is certain only if a
    first row `n m` counts the pairs below it.
    """
    if not table.is_numeric or table.has_header or not _sample_may_be_edges(table):
        return Fit.NONE
    try:
        pairs = _parse(table)
    except InputError:
        return Fit.NONE

    n, m = pairs[0]
    if len(table.data_rows[0]) == 2 and m == len(pairs) - 1 and m >= n >= pairs[1:].max():
        return Fit.CERTAIN

    # The numbers that name vertices leave few gaps between them, unlike weights.
    distinct = len(set(pairs.ravel().tolist()))
    return Fit.POSSIBLE if distinct >= 0.75 * (pairs.max() - pairs.min() + 1) else Fit.NONE


def _sample_may_be_edges(table: Table) -> bool:
    """Whether some row has several pairs, and no pair is a repeat, a loop, or too large for a vertex."""
    rows = table.data_rows
    if any(len(row) % 2 for row in rows) or max(map(len, rows)) < 4:
        return False

    pairs = [pair for row in rows for pair in zip(row[::2], row[1::2], strict=True)]
    has_repeats = len(set(pairs)) < len(pairs)
    has_loops = any(u == v for u, v in pairs[1:])  # the first pair may be the counts
    highest = max(int(end) for pair in pairs for end in pair)
    return not has_repeats and not has_loops and highest <= len(table.source.text)


def _parse(table: Table) -> Ints:
    first_row = table.sample[table.title_count if table.is_numeric else 0]
    rows = IntegerRows(table.source, first_row.line)

    is_odd = rows.sizes % 2 == 1
    if is_odd.any():
        numbers_before = int(rows.sizes[: is_odd.argmax()].sum())
        raise rows.numbers.error(numbers_before, "the row ends inside an edge")
    return rows.numbers.values.reshape(-1, 2)

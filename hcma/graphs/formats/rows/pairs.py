"""Several edges a row, each as two numbers."""

from collections.abc import Iterator

from hcma.graphs.formats.raw.numbers import IntegerRows
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.preamble import Declarations
from hcma.graphs.formats.rows.table import Evidence, Table
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError


def evidence(table: Table, suggested: bool) -> Evidence:
    rows = [row.fields for row in table.sample[table.titles :]]
    if not table.numeric or table.headed or any(len(row) % 2 for row in rows) or max(map(len, rows)) < 4:
        return Evidence.NONE
    pairs = [pair for row in rows for pair in zip(row[::2], row[1::2], strict=True)]
    if len(set(pairs)) < len(pairs) or any(u == v for u, v in pairs[1:]):
        return Evidence.NONE
    if max(int(end) for pair in pairs for end in pair) > len(table.source.text):
        return Evidence.NONE  # times or weights
    try:
        values = _parse(table)
    except InputError:
        return Evidence.NONE
    if len(rows[0]) == 2 and values[0, 1] == len(values) - 1 >= values[0, 0] >= values[1:].max():
        return Evidence.CERTAIN
    # Vertices leave few numbers out.
    return Evidence(bool(len({*values.ravel().tolist()}) >= 0.75 * (values.max() - values.min() + 1)))


def read(source: Source) -> Iterator[Reading]:
    table = Table(source)
    if table.sample:
        first = table.sample[table.below_titles(counts=False)]
        declared = Declarations(source, first, table.sample)
        labels, edges = declared.numbered(_parse(table))
        source.notes += [NO_FINAL_NEWLINE] * source.text[-1].isdigit()
        yield declared.reading(labels, edges)


def _parse(table: Table) -> Ints:
    rows = IntegerRows(table.source, table.sample[table.titles if table.numeric else 0].line)
    if (odd := rows.sizes % 2 > 0).any():
        raise rows.numbers.error(int(rows.sizes[: odd.argmax()].sum()), "the row ends inside an edge")
    return rows.numbers.values.reshape(-1, 2)

"""Doubts a row that has another width than the rest of an edge list.

Such a row may be a header like `n k m`, a query below the edges, a vertex with several neighbours, or a name
that holds the delimiter. To read its first two fields as an edge would give a wrong graph in each case.
Empty cells count towards the width, so in a CSV file a row may leave out its weight.
"""

from hcma.graphs.formats.column_names import NUMBER
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.rows.edgelist.layout import Layout
from hcma.graphs.formats.rows.table import Table


def without_counts(table: Table, layout: Layout, end: int) -> Layout:
    """Leave out a first row `n m` above m wider rows, which end at the offset `end`. `Preamble` reads it."""
    first, *others = layout.rows
    is_narrower = len(first.fields) == 2 and others and all(len(row.fields) > 2 for row in others)
    if is_narrower and first.may_be_counts and table.is_above_rows(first, int(first.fields[1]), end):
        return layout._replace(rows=others)
    return layout


def check_first_row(table: Table, layout: Layout) -> None:
    """Doubt a first row of numbers whose width differs from that of all the other rows.

    A spreadsheet pads a short header with empty cells, so those do not count towards the width here.
    """
    first, *others = layout.rows
    widths = {_width(row.fields) for row in others}
    is_numbers = all(map(NUMBER.fullmatch, first.fields))
    if layout.has_explicit_header or not is_numbers or len(others) < 2 or len(widths) > 1:
        return

    (usual,) = widths
    if len(first.fields) != usual:
        cause = f"{quoted(first.text)} has {len(first.fields)} numbers where other rows have {usual}"
        edit = "start the line with # if it is a header"
        table.source.doubt(f"{cause}, so it may be no edge", first.line, edit, format=[], columns=[])


class WidthCheck:
    """Compares each row with the typical one, or with a header that names the columns."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self._table = table
        self._layout = layout
        self._has_noted = False

        typical = layout.typical_row
        self._usual = _width(typical.fields)
        self._most_fields = self._cells(typical.text, typical.fields)
        self._fewest_cells = self._usual
        if layout.has_explicit_header:
            self._most_fields = max(self._most_fields, len(layout.names))
            self._fewest_cells = 0

    def check(self, fields: list[str], text: str, line: int) -> None:
        """Doubt a row of another width. If the user overrules that, the first such row gets a note."""
        if len(fields) == self._usual or self._has_noted:
            return
        width = _width(fields)
        if width <= self._most_fields and self._cells(text, fields) >= self._fewest_cells:
            return

        source = self._table.source
        cause = f"{quoted(text)} has {width} fields where other rows have {self._usual}"
        edit = "write one edge a row, and put names that hold the delimiter in double quotes"
        may_be_header = line == self._layout.rows[0].line
        source.doubt(
            cause, line, edit, format=[], columns=[] if may_be_header else self._safe_columns(fields)
        )
        source.notes.append(f"read line {line} as an edge, though {cause}")
        self._has_noted = True

    def _cells(self, text: str, fields: list[str]) -> int:
        """The row's width, with the empty cells at its end."""
        delimiter = self._table.delimiter
        if not delimiter:
            return _width(fields)
        padding = text[len(text.rstrip(f'{delimiter} "')) :]
        return _width(fields) + padding.count(delimiter)

    def _safe_columns(self, odd_row: list[str]) -> list[str]:
        """The columns to recommend. There are none if the extra fields of wider rows could be vertices."""
        rows = [odd_row, *(row.fields for row in self._layout.rows)]
        tail, head = self._layout.columns
        narrowest = min(map(len, rows))
        if narrowest <= max(tail, head):
            return []

        vertices = {row[column] for row in rows for column in (tail, head)}
        extras = {field for row in rows for field in row[narrowest:]}
        may_be_vertices = any(field in vertices or field.isdigit() for field in extras)
        return [] if may_be_vertices else [f"{tail + 1},{head + 1}"]


def _width(fields: list[str]) -> int:
    """The number of fields before any attributes in braces, which networkx writes and commas may split."""
    if fields[-1].endswith("}"):
        return next((index for index, field in enumerate(fields) if field.startswith("{")), len(fields))
    return len(fields)

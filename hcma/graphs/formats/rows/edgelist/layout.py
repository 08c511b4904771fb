"""Finds where the edges of an edge list begin, and which two columns hold their ends.

There are three ways, in this order of preference.

1. The user names the columns, and the row that has those names is the header.
2. A row has words with which people head such columns, like `source,target` or `city1,city2`.
3. The first two columns hold the ends. The rows above the first one that looks like an edge are titles.

The main sign of a title is a *stranger*: a word in the place of a vertex that occurs in no later row.
"""

import re
from typing import NamedTuple

from hcma.graphs.formats.column_names import LETTER_HEADERS, NUMBER, common_stem, endpoint_columns, words_in
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.rows.table import MAX_TITLES, Row, Table

ColumnPair = tuple[int, int]

_COLUMN_NUMBER = re.compile("[1-9][0-9]{0,5}")


class Layout(NamedTuple):
    """Where the edges are."""

    rows: list[Row]  # the sample's rows from the first edge on
    columns: ColumnPair  # counted from 0
    header: Row | None = None
    is_explicit: bool = False  # whether the header's words or the user chose the columns

    @property
    def names(self) -> list[str]:
        return self.header.fields if self.header else []

    @property
    def has_explicit_header(self) -> bool:
        return self.header is not None and self.is_explicit

    @property
    def typical_row(self) -> Row:
        """A row from the middle of the sample, which is neither a title nor cut short."""
        return self.rows[len(self.rows) // 2]

    def description(self) -> str:
        names = dict(enumerate(self.names))
        tail, head = (repr(names[column]) if names.get(column) else column + 1 for column in self.columns)
        return f"columns {tail} and {head}"


def find_layout(table: Table) -> Layout:
    """Find the layout, and record the titles as skipped."""
    wanted = table.source.options.two_columns()
    if wanted and not all(map(_COLUMN_NUMBER.fullmatch, wanted)):
        return _layout_by_names(table, wanted)

    filled = {
        column for row in _typical_rows(table.sample) for column, field in enumerate(row.fields) if field
    }
    filled_columns = sorted(filled)
    if wanted:
        columns = (int(wanted[0]) - 1, int(wanted[1]) - 1)
    elif len(filled_columns) > 1:
        columns = (filled_columns[0], filled_columns[1])
    else:
        columns = (0, 1)

    layout = _layout_under_known_header(table, columns) or _layout_under_titles(
        table, columns, filled_columns
    )
    return layout._replace(columns=columns, is_explicit=True) if wanted else layout


# 1. The user names the columns


def _layout_by_names(table: Table, wanted: tuple[str, str]) -> Layout:
    """The header is the first row that has each name once. Letter case matters only if it must."""
    rows = table.sample
    headers = [(0, _header_in_comment(table))]  # each comes with the index of the row below it
    for index, row in enumerate(rows[:MAX_TITLES], 1):
        headers.append((index, _aligned(row, rows[index:])))

    for spelling in (str, str.casefold):
        tail, head = map(spelling, wanted)
        for start, header in headers:
            names = list(map(spelling, header.fields)) if header else []
            if names.count(tail) == names.count(head) == 1:
                table.skip(rows[: max(start - 1, 0)], keep_counts=True)
                return Layout(rows[start:], (names.index(tail), names.index(head)), header, is_explicit=True)

    cause = f"no header has the columns {quoted(wanted[0])} and {quoted(wanted[1])} once each"
    if rows:
        cause += f"; the first row is {quoted(rows[0].text)}"
    raise table.source.error(f"{cause}; --columns also takes numbers from 1")


# 2. A header has known words


def _layout_under_known_header(table: Table, default: ColumnPair) -> Layout | None:
    """Look for such a header above the first row that could be an edge in the `default` columns."""
    for index, row in enumerate(table.sample[:MAX_TITLES]):
        below = table.sample[index + 1 :]
        row = _aligned(row, below)
        ends = _ends(row, default)
        if ends and not _strangers(table, row, ends):
            return None

        columns = _columns_named_by(table, row, _typical_rows(below), default)
        if columns and not any(table.recurs(row, name) for name in _ends(row, columns)):
            table.skip(table.sample[:index], keep_counts=True)
            return Layout(below, columns, row, is_explicit=True)
    return None


def _columns_named_by(table: Table, row: Row, typical: list[Row], default: ColumnPair) -> ColumnPair | None:
    """The columns of the two ends, if the row's words are those that people head them with."""
    if table.delimiter is None and _differs_in_width(row, typical):
        return None  # its words do not stand over the columns

    columns = endpoint_columns(row.fields, default)
    words = {word for column in columns or () for word in words_in(row.fields[column])}
    if words != {"source", "target"}:
        after_index = (default[1], default[1] + 1)  # the first column may number the edges
        for pair in (default, after_index):
            if max(pair) < len(row.fields) and _are_twin_names(row, typical, pair):
                return pair

    if columns and (columns == default or all(_ends(other, columns) for other in typical)):
        return columns
    return None


def _are_twin_names(row: Row, typical: list[Row], columns: ColumnPair) -> bool:
    """Whether the row has a matching pair of names in these columns, such as `city1,city2` or `u,v`.

    Such a row could also be an edge. So it counts only if no vertex in the typical rows is spelt like it.
    """
    vertices = [end.lower() for other in typical for end in _ends(other, columns)]
    if not vertices:
        return False
    if tuple(name.lower() for name in _ends(row, columns)) in LETTER_HEADERS:
        return not any(re.fullmatch(r"[a-z]\d*", vertex) for vertex in vertices)

    stem = common_stem(row.fields[columns[0]], row.fields[columns[1]])
    return bool(stem) and not any(stem in vertex for vertex in vertices)


def _header_in_comment(table: Table) -> Row | None:
    """The comment above the first row, if it has a short name for each column, as SNAP's and numpy's do."""
    if not table.sample:
        return None
    first = table.sample[0]
    text = table.source.text[: first.offset].rstrip().rpartition("\n")[2]
    fields = [] if '"' in text else table.split(text.lstrip("#%/ \t"))

    if len(fields) == len(first.fields) and all(len(words_in(field)) <= 3 for field in fields):
        return Row(first.line - 1, first.offset, text, fields)
    return None


def _aligned(header: Row, below: list[Row]) -> Row:
    """Put an empty name first if the header is from R's write.table, which has none for the rows' numbers."""
    if not header.text.startswith('"') or len(header.fields) < 2 or any(map(NUMBER.fullmatch, header.fields)):
        return header

    wider = [row for row in below if row.text.startswith('"') and len(row.fields) == len(header.fields) + 1]
    row_numbers = {row.fields[0] for row in wider if row.fields[0].isdigit()}
    if below and len(row_numbers) == len(below):
        return header._replace(fields=["", *header.fields])
    return header


# 3. Neither the user nor a header says where the ends are


def _layout_under_titles(table: Table, columns: ColumnPair, filled_columns: list[int]) -> Layout:
    """Pass over titles up to the first edge. The last title is the header, if it is wide enough."""
    rows = table.sample
    header = None
    for index, row in enumerate(rows):
        below = rows[index + 1 :]
        if index == MAX_TITLES or not _is_title(table, row, _typical_rows(below), columns):
            return Layout(rows[index:], columns, header) if index else _layout_without_titles(table, columns)

        table.skip([row], keep_counts=True)
        row = _aligned(row, below)
        header = row if len(row.fields) > max(columns) and not row.may_be_counts else None

        # pandas and R write an index, and leave its name empty.
        if len(filled_columns) > 2:
            first, second, third = filled_columns[:3]
            if len(row.fields) > third and not row.fields[first]:
                table.source.notes.append("skipped the first column, which has no name, as an index")
                return Layout(below, (second, third), row, is_explicit=len(filled_columns) == 3)
    return Layout([], columns)


def _layout_without_titles(table: Table, columns: ColumnPair) -> Layout:
    """The first row is an edge, but a comment above it may still name the columns."""
    rows = table.sample
    comment = _header_in_comment(table)
    named_columns = comment and _columns_named_by(table, comment, _typical_rows(rows), columns)
    if named_columns:
        return Layout(rows, named_columns, comment, is_explicit=True)

    if not comment and _may_be_default_header(table, rows[0]):
        table.source.notes.append(
            "read line 1 as an edge; if it is pandas' default header, pass --columns 0,1"
        )
    return Layout(rows, columns)


def _may_be_default_header(table: Table, row: Row) -> bool:
    """Whether the first line is `0,1`, with which pandas heads columns that have no names."""
    if row.line != 1 or "{" in row.text or row.fields != list(map(str, range(len(row.fields)))):
        return False
    if table.delimiter or row.text.startswith(" "):
        return True

    # With spaces, most edge lists begin so. It is worth a note only if that edge alone rules out a cycle.
    degree_of_vertex_1 = sum("1" in other.fields[:2] for other in table.sample)
    return degree_of_vertex_1 > 2 and not table.recurs(row, "0")


def _is_title(table: Table, row: Row, typical: list[Row], columns: ColumnPair) -> bool:
    """Whether a row with only titles above it is a title too. If it could be an edge, that is a doubt."""
    ends = _ends(row, columns)
    if not ends:
        filled = [field for field in row.fields if field]
        has_empty_cell = len(filled) == 1 and filled[0] != row.text.strip()
        is_damaged_edge = has_empty_cell and not _strangers(table, row, filled)
        return bool(typical) and not is_damaged_edge

    strangers = _strangers(table, row, ends)
    if not strangers:
        # Above names, two numbers that occur nowhere else are counts, or the header that pandas writes.
        has_numbers = any(_is_number(other, column) for other in typical for column in columns)
        is_above_names = len(typical) > 1 and not has_numbers
        return is_above_names and all(end.isdigit() and not table.recurs(row, end) for end in ends)
    if _differs_in_width(row, typical):
        words = {field for field in row.fields[:10] if field and not NUMBER.fullmatch(field)}
        return sum(table.recurs(row, word) for word in words) < 2  # with several vertices it is data
    if empty_named_column(row, typical, columns) is not None:
        return True

    # A word above a column of weights shows a header. So do two words above two columns of numbers.
    numeric_columns = {column for column in range(len(row.fields)) if _is_numeric_column(typical, column)}
    if any(not _is_number(row, column) for column in numeric_columns.difference(columns)):
        return True
    is_above_numbers = numeric_columns.issuperset(columns)
    if is_above_numbers and len(strangers) == 2:
        return True

    has_only_weights = all(map(NUMBER.fullmatch, row.fields[columns[1] + 1 :]))
    is_header_of_r = row.text.startswith('""')
    is_the_only_edge = not typical and has_only_weights and not is_header_of_r
    if not is_the_only_edge and (len(strangers) == 2 or is_above_numbers):
        cause = f"{quoted(row.text)} may be a header or an edge: {quoted(strangers[0])} occurs nowhere else"
        table.source.doubt(cause, row.line, "start the line with # if it is a header, and else move it down")
    return False


# Small questions about rows


def empty_named_column(header: Row, rows: list[Row], columns: ColumnPair) -> int | None:
    """A column before the chosen ones that has a name and no values, and so was passed over."""
    for column, name in enumerate(header.fields[: max(columns)]):
        if name and rows and not any("".join(row.fields[column : column + 1]) for row in rows):
            return column
    return None


def _typical_rows(rows: list[Row]) -> list[Row]:
    """The later half, which is clear of titles, without the last row, which may be cut short."""
    return rows[len(rows) // 2 : -1] or rows[-1:]


def _differs_in_width(row: Row, others: list[Row]) -> bool:
    return bool(others) and all(len(other.fields) != len(row.fields) for other in others)


def _ends(row: Row, columns: ColumnPair) -> list[str]:
    """The row's fields in the two columns, or nothing if either is empty."""
    ends = [row.fields[column] for column in columns if column < len(row.fields)]
    return ends if len(ends) == 2 and all(ends) else []


def _is_number(row: Row, column: int) -> bool:
    return column < len(row.fields) and bool(NUMBER.fullmatch(row.fields[column]))


def _is_numeric_column(rows: list[Row], column: int) -> bool:
    return bool(rows) and all(_is_number(row, column) for row in rows)


def _strangers(table: Table, row: Row, names: list[str]) -> list[str]:
    return [name for name in names if not NUMBER.fullmatch(name) and not table.recurs(row, name)]

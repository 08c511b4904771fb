"""Where the edges of an edge list begin, below its titles and header, and which columns hold their ends."""

import re
from typing import NamedTuple

from hcma.graphs.formats.column_names import LETTER_HEADERS, NUMBER, common_stem, endpoint_columns, words_in
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.rows.table import MOST_TITLES, Row, Table, is_counts

Columns = tuple[int, int]


class Layout(NamedTuple):
    rows: list[Row]  # the sample's rows from the first edge on
    columns: Columns
    header: Row | None
    named: bool = False  # whether the header's words, or the user, chose the columns

    @property
    def names(self) -> list[str]:
        return self.header.fields if self.header else []


def find_layout(table: Table) -> Layout:
    rows, wanted = table.sample, table.source.options.two_columns()
    filled = sorted({i for row in _body(rows) for i, field in enumerate(row.fields) if field})
    first = (filled[0], filled[1]) if len(filled) > 1 else (0, 1)
    if wanted and not all(re.fullmatch("[1-9][0-9]{0,5}", name) for name in wanted):
        return _chosen_by_name(table, wanted)
    chosen = (int(wanted[0]) - 1, int(wanted[1]) - 1) if wanted else None
    layout = _under_header(table, chosen or first) or _under_titles(table, chosen or first, filled)
    return layout._replace(columns=chosen, named=True) if chosen else layout


def _under_header(table: Table, first: Columns) -> Layout | None:
    for at, row in enumerate(table.sample[:MOST_TITLES]):
        row = _aligned(table, row, table.sample[at + 1 :])
        if (ends := _ends(row, first)) and not _strangers(table, row, ends):
            break
        columns = _named_columns(table, row, _body(table.sample[at + 1 :]), first)
        if columns and not any(table.recurs(row, name) for name in _ends(row, columns)):
            table.skip(table.sample[:at], counts=False)
            return Layout(table.sample[at + 1 :], columns, row, named=True)
    return None


def _under_titles(table: Table, first: Columns, filled: list[int]) -> Layout:
    rows, notes = table.sample, table.source.notes
    header = None
    for at, row in enumerate(rows):
        if at == MOST_TITLES or not _is_title(table, row, _body(rows[at + 1 :]), first):
            if not at and (comment := _commented_header(table)):
                if columns := _named_columns(table, comment, _body(rows), first):
                    return Layout(rows, columns, comment, named=True)
            elif row.line == 1 and row.fields == list(map(str, range(len(row.fields)))):
                note = "read line 1 as an edge; if it is pandas' default header, pass --columns 0,1"
                # Between spaces most lists begin so. There it is odd only if it alone rules out a cycle.
                odd = not table.recurs(row, "0") and sum("1" in each.fields[:2] for each in rows) > 2
                notes += [note] * bool((table.delimiter or row.text[0] == " " or odd) and "{" not in row.text)
            return Layout(rows[at:], first, header)
        table.skip([row], counts=False)
        row = _aligned(table, row, rows[at + 1 :])
        header = row if len(row.fields) > max(first) and not is_counts(row) else None
        if len(filled) > 2 and len(row.fields) > filled[2] and not row.fields[filled[0]]:
            notes.append("skipped the first column, which has no name, as an index")  # pandas and R write one
            return Layout(rows[at + 1 :], (filled[1], filled[2]), row, named=len(filled) == 3)
    return Layout([], first, None)


def _chosen_by_name(table: Table, wanted: tuple[str, str]) -> Layout:
    rows = table.sample
    headers = [(at + 1, _aligned(table, row, rows[at + 1 :])) for at, row in enumerate(rows[:MOST_TITLES])]
    for spelt in (str, str.casefold):
        for at, row in [(0, _commented_header(table)), *headers]:
            names = list(map(spelt, row.fields)) if row else []
            if all(names.count(spelt(name)) == 1 for name in wanted):
                table.skip(rows[: max(at - 1, 0)], counts=False)
                tail, head = (names.index(spelt(name)) for name in wanted)
                return Layout(rows[at:], (tail, head), row, True)
    found = f"; the first row is {quoted(rows[0].text)}" if rows else ""
    cause = f"no header has the columns {quoted(wanted[0])} and {quoted(wanted[1])} once each{found}"
    raise table.source.error(f"{cause}; --columns also takes numbers from 1")


def _aligned(table: Table, row: Row, below: list[Row]) -> Row:
    """R's write.table heads every column but the first, which holds the rows' names. It quotes both."""
    longer = (each for each in below if each.text[0] == '"' and len(each.fields) == len(row.fields) + 1)
    names = {each.fields[0] for each in longer}
    indexed = row.text[0] == '"' and len(row.fields) > 1 and len(names) == len(below) > 0
    if indexed and all(map(str.isdigit, names)) and not any(map(NUMBER.fullmatch, row.fields)):
        return row._replace(fields=["", *row.fields])
    return row


def _commented_header(table: Table) -> Row | None:
    """The comment above the first row, if it has a word for each column, as SNAP's and numpy's have."""
    if not table.sample:
        return None
    first = table.sample[0]
    text = table.source.text[: first.offset].rstrip().rpartition("\n")[2]
    fields = [] if '"' in text else table.split(text.lstrip("#%/ \t"), None)
    is_header = len(fields) == len(first.fields) and all(len(words_in(field)) <= 3 for field in fields)
    return Row(first.line - 1, first.offset, text, fields) if is_header else None


def _body(rows: list[Row]) -> list[Row]:
    """Rows that are clear of the titles, and of a last line that may be cut short."""
    return rows[len(rows) // 2 : -1] or rows[-1:]


def _named_columns(table: Table, row: Row, body: list[Row], first: Columns) -> Columns | None:
    """The columns of the two ends, if the row's words are those that people head them with."""
    if table.delimiter is None and body and all(len(other.fields) != len(row.fields) for other in body):
        return None  # its words do not stand over the columns
    words = list(map(words_in, row.fields))
    columns = endpoint_columns(row.fields, first)
    if not columns or {*words[columns[0]], *words[columns[1]]} != {"source", "target"}:
        for tail, head in [first, (first[1], first[1] + 1)]:  # the first column may number the edges
            if max(tail, head) < len(words) and _are_twins(row, body, (tail, head)):
                return tail, head
    return columns if columns == first or (columns and all(_ends(other, columns) for other in body)) else None


def _are_twins(row: Row, body: list[Row], columns: Columns) -> bool:
    """`city1,city2` and `u,v` could be edges as well, but then other vertices would be spelt like them."""
    ends = [end.lower() for other in body for end in _ends(other, columns)]
    if tuple(end.lower() for end in _ends(row, columns)) in LETTER_HEADERS:
        return bool(ends) and not any(re.fullmatch(r"[a-z]\d*", end) for end in ends)
    stem = common_stem(*(row.fields[column] for column in columns))
    return bool(stem and ends) and not any(stem in end for end in ends)


def _is_title(table: Table, row: Row, body: list[Row], columns: Columns) -> bool:
    """Whether a first row with no known column names is a title. One that may be an edge is a doubt."""
    if not (ends := _ends(row, columns)):
        filled = [field for field in row.fields if field]
        half_edge = len(filled) == 1 and filled[0] != row.text.strip() and not _strangers(table, row, filled)
        return bool(body) and not half_edge
    if not (strangers := _strangers(table, row, ends)):
        # Above names, two numbers that occur nowhere else are counts, or the header that pandas writes.
        among_names = len(body) > 1 and not any(_is_number(other, i) for other in body for i in columns)
        return among_names and all(end.isdigit() and not table.recurs(row, end) for end in ends)
    if body and all(len(other.fields) != len(row.fields) for other in body):
        return True
    numeric = [i for i in range(len(row.fields)) if body and all(_is_number(other, i) for other in body)]
    if any(i not in columns and not _is_number(row, i) for i in numeric):
        return True
    among_numbers = set(columns) <= set(numeric)
    if among_numbers and len(strangers) == 2:
        return True
    lone_edge = not body and all(map(NUMBER.fullmatch, row.fields[columns[1] + 1 :]))
    lone_edge &= not row.text.startswith('""')  # R's header, above no rows
    if not lone_edge and (len(strangers) > 1 or among_numbers):
        cause = f"{quoted(row.text)} may be a header or an edge: {quoted(strangers[0])} occurs nowhere else"
        table.source.doubt(cause, row.line, "start the line with # if it is a header")
    return False


def _ends(row: Row, columns: Columns) -> list[str]:
    ends = [row.fields[column] for column in columns if column < len(row.fields)]
    return ends if len(ends) == 2 and all(ends) else []


def _is_number(row: Row, column: int) -> bool:
    return column < len(row.fields) and bool(NUMBER.fullmatch(row.fields[column]))


def _strangers(table: Table, row: Row, names: list[str]) -> list[str]:
    return [name for name in names if not NUMBER.fullmatch(name) and not table.recurs(row, name)]

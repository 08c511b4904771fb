"""The two columns of an edge list, as text."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from hcma.graphs.formats.column_names import NUMBER
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.rows.edgelist.layout import Layout
from hcma.graphs.formats.rows.table import Table
from hcma.runtime.arrays import Ints

_BLOCK = 1 << 16  # characters
_WIDEST = 100
_Lines = dict[str, int]


def named_ends(table: Table, body: str, layout: Layout) -> tuple[list[str], Ints]:
    """A name for each distinct spelling in the two columns, and for each edge the places of its two."""
    (tail, head), delimiter = layout.columns, table.delimiter
    width = max(len(layout.rows[len(layout.rows) // 2].text.split(delimiter)), tail + 1, head + 1)
    irregular = _irregular_line(delimiter, width, layout) if width <= _WIDEST else re.compile("")
    unread: _Lines = {}  # fields of rows that are wider than the sample's, and their lines
    places: defaultdict[str, int] = defaultdict(count().__next__)
    parts, line = [], layout.rows[0].line
    for block in _blocks(body):
        if irregular.search("\n" + block):
            ends = list(_line_by_line(table, layout, block, line, unread))
        else:  # all its lines have the same fields, so one split does for them all
            fields = block.replace("\n", delimiter or " ").split(delimiter)
            ends = [""] * (2 * len(fields) // width)
            ends[::2], ends[1::2] = fields[tail::width], fields[head::width]
        parts.append(np.fromiter(map(places.__getitem__, ends), np.int64, len(ends)))
        line += block.count("\n") + 1
    names = [spelling.strip() for spelling in places]
    names = [name[1:-1].strip() if name[0] == '"' else name for name in names]
    if unread:
        _account_for(table, unread, names)
    return names, np.concatenate(parts).reshape(-1, 2)


def _account_for(table: Table, unread: _Lines, names: list[str]) -> None:
    source = table.source
    for name in [] if source.options.columns else names:
        if name in unread and not NUMBER.fullmatch(name):
            cause = f"the row has more fields than others, and {quoted(name)} is a vertex elsewhere"
            source.doubt(cause, unread[name], "write one edge a row, and quote names that hold the delimiter")
    field, line = next(iter(unread.items()))
    source.skip(f"the last fields of longer rows, such as {quoted(field)} on line {line}")


def _blocks(body: str) -> Iterator[str]:
    """Whole lines, without the last line end."""
    start, stop = 0, len(body) - body.endswith("\n")
    while start < stop:
        end = body.find("\n", start + _BLOCK, stop)
        end = stop if end < 0 else end
        yield body[start:end]
        start = end + 1


def _irregular_line(delimiter: str | None, width: int, layout: Layout) -> re.Pattern[str]:
    """Finds a line that has another width, an empty end, a comment, or quotes that hide a delimiter."""
    mark = re.escape(delimiter) if delimiter else r"\s"
    pad, gap = (" *+", mark) if delimiter else ("", r"[ \t]++")
    rest = rf'[^{mark}\n"#{{]*+'
    word = rf'[^{mark}\s"#{{%/`,;|]{rest}'
    fields = [rf'(?:{rest}|"{rest}")' if delimiter else word] * width
    for column in {0, *layout.columns}:
        fields[column] = rf'{pad}(?:{word}|"{word}"{pad})'
    return re.compile(rf"\n(?!{gap.join(fields)} *+(?:\n|\Z))")


def _line_by_line(table: Table, layout: Layout, block: str, top: int, unread: _Lines) -> Iterator[str]:
    width = max(len(layout.names), len(layout.rows[len(layout.rows) // 2].fields), max(layout.columns) + 1)
    for line, text in enumerate(block.split("\n"), top):
        if text and (fields := table.split(text, line)):
            _check_row(table, layout, fields, text, line)
            if len(fields) > width and len(unread) < 1000:
                unread.setdefault(fields[-1], line)
            for column in layout.columns:  # a quote that is part of a name must survive the unquoting
                yield f'"{fields[column]}"' if fields[column][0] == '"' else fields[column]


def _check_row(table: Table, layout: Layout, fields: list[str], text: str, line: int) -> None:
    if len(fields) <= max(layout.columns) or not all(fields[column] for column in layout.columns):
        between = {None: "spaces", "\t": "a tab"}.get(table.delimiter, repr(table.delimiter))
        raise table.source.error(f"expected two vertices separated by {between}, found {quoted(text)}", line)
    usual = len(layout.rows[len(layout.rows) // 2].fields)
    if table.delimiter is None and len(fields) != usual:
        words = [field for field in fields[2:3] if not NUMBER.fullmatch(field) and field[:1] not in "#{%"]
        if words and not (fields[0].isdigit() and fields[1].isdigit()):
            cause = f"{quoted(text)} has {len(fields)} words where other rows have {usual}"
            table.source.doubt(cause, line, "put names with spaces in double quotes, or use commas")

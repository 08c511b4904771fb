"""Extracts the two columns of an edge list, in the fastest of three ways that the text allows.

numpy's parser takes a table of plain numbers. Other text is cut into blocks of lines. A block whose lines are
all regular is split in one call, and any other block is split and checked line by line. So the two fast ways
must give up on every row that the slow way would doubt.
"""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.rows.edgelist.layout import Layout
from hcma.graphs.formats.rows.edgelist.widths import WidthCheck
from hcma.graphs.formats.rows.table import Table
from hcma.runtime.arrays import Ints

_BLOCK_LENGTH = 1 << 16
_MAX_REGULAR_WIDTH = 100

_HASH_INSIDE_WORD = re.compile(r"#(?<=\S#)")
_LEADING_ZERO = re.compile(r"0(?<![\d.]0)\d", re.A)
_LEADING_ZERO_IN_FIRST_TWO = re.compile(r"\n[ \t]*+(?:\d++[\s,;|]++)?0\d")


def ends_as_numbers(table: Table, layout: Layout, body: str) -> Ints | None:
    """The ends as an (m, 2) array, or None unless they are plain whole numbers in rows of one width."""
    if '"' in body or _HASH_INSIDE_WORD.search(body) or _may_have_leading_zeros(layout, body):
        return None

    # numpy can cut the lines at one character: at a comment, or else at networkx's attributes in braces.
    trailer = "#" if "#" in body else "{"
    width = len(layout.typical_row.text.partition(trailer)[0].split(table.delimiter))
    if not max(layout.columns) < width <= _MAX_REGULAR_WIDTH:
        return None

    # With a type for every column, numpy checks each row's width. Of the other columns it keeps nothing.
    row_type = [(str(column), "i8" if column in layout.columns else "U0") for column in range(width)]
    try:
        with warnings.catch_warnings(action="error", category=DeprecationWarning):  # old numpy rounds 1.5
            rows = np.loadtxt(io.StringIO(body), row_type, trailer, table.delimiter, ndmin=1)
    except (ValueError, OverflowError, DeprecationWarning):
        return None
    return np.column_stack([rows[str(column)] for column in layout.columns])


def _may_have_leading_zeros(layout: Layout, body: str) -> bool:
    """Whether an end may be spelt like 007, which is a name and must not be read as the number 7."""
    if not _LEADING_ZERO.search(body):
        return False
    return max(layout.columns) > 1 or bool(_LEADING_ZERO_IN_FIRST_TWO.search("\n" + body))


def ends_as_names(table: Table, layout: Layout, body: str) -> tuple[list[str], Ints]:
    """A name for each distinct spelling in the two columns, and the ends as indices into these."""
    tail, head = layout.columns
    delimiter = table.delimiter
    width = max(len(layout.typical_row.text.split(delimiter)), tail + 1, head + 1)
    irregular_line = _irregular_line(delimiter, width, layout)
    width_check = WidthCheck(table, layout)

    index_of: defaultdict[str, int] = defaultdict(count().__next__)  # a new spelling gets the next index
    parts = []
    line = layout.rows[0].line
    for block in _blocks(body):
        if irregular_line.search("\n" + block):
            ends = list(_ends_line_by_line(table, layout, block, line, width_check))
        else:
            fields = block.replace("\n", delimiter or " ").split(delimiter)
            ends = [""] * (2 * len(fields) // width)
            ends[0::2] = fields[tail::width]
            ends[1::2] = fields[head::width]

        parts.append(np.fromiter(map(index_of.__getitem__, ends), np.int64, len(ends)))
        line += block.count("\n") + 1

    spellings = map(str.strip, index_of)
    names = [spelling[1:-1].strip() if spelling[0] == '"' else spelling for spelling in spellings]
    return names, np.concatenate(parts).reshape(-1, 2)


def _blocks(body: str) -> Iterator[str]:
    """Runs of whole lines, each without its last line end."""
    stop = len(body) - 1 if body.endswith("\n") else len(body)
    start = 0
    while start < stop:
        end = body.find("\n", start + _BLOCK_LENGTH, stop)
        if end < 0:
            end = stop
        yield body[start:end]
        start = end + 1


def _irregular_line(delimiter: str | None, width: int, layout: Layout) -> re.Pattern[str]:
    """Finds a line that has another width, an empty end, a comment, or quotes that hide a delimiter."""
    if width > _MAX_REGULAR_WIDTH:
        return re.compile("")

    mark = re.escape(delimiter) if delimiter else r"\s"
    plain_text = rf'[^{mark}\n"#{{]*+'
    name = rf'[^{mark}\s"#{{%/`,;|]{plain_text}'  # this is not empty, and does not start like a comment
    padding = " *+" if delimiter else ""

    any_field = rf'(?:{plain_text}|"{plain_text}")' if delimiter else name
    name_field = rf'{padding}(?:{name}|"{name}"{padding})'
    fields = [name_field if column in (0, *layout.columns) else any_field for column in range(width)]

    separator = mark if delimiter else r"[ \t]++"
    return re.compile(rf"\n(?!{separator.join(fields)} *+(?:\n|\Z))")


def _ends_line_by_line(
    table: Table, layout: Layout, block: str, first_line: int, width_check: WidthCheck
) -> Iterator[str]:
    """The tail and the head of each edge in turn."""
    tail, head = layout.columns
    for line, text in enumerate(block.split("\n"), first_line):
        fields = table.split(text, line) if text else []
        if not fields:
            continue
        if len(fields) <= max(tail, head) or not fields[tail] or not fields[head]:
            raise table.source.error(_why_no_edge(table, layout, fields, text), line)
        width_check.check(fields, text, line)

        # The caller takes off quotes, so a name that itself begins with one gets a second pair.
        for name in (fields[tail], fields[head]):
            yield f'"{name}"' if name[0] == '"' else name


def _why_no_edge(table: Table, layout: Layout, fields: list[str], text: str) -> str:
    between = {None: "spaces", "\t": "a tab"}.get(table.delimiter, repr(table.delimiter))
    cause = f"expected two vertices separated by {between}, found {quoted(text)}"

    empty = next(column for column in layout.columns if column >= len(fields) or not fields[column])
    if layout.has_explicit_header and empty < len(layout.names):
        cause += f": the column {layout.names[empty]!r} is empty"
    return cause

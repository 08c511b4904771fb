"""Edge lists: one edge a row, as two numbers or two names."""

import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from hcma.graphs.formats.column_names import DIRECTION_COLUMNS, directions_in_column
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.reading import Labels, Reading
from hcma.graphs.formats.rows.edgelist.columns import account_for_columns
from hcma.graphs.formats.rows.edgelist.endpoints import named_ends
from hcma.graphs.formats.rows.edgelist.layout import Layout, find_layout
from hcma.graphs.formats.rows.preamble import Declarations
from hcma.graphs.formats.rows.table import Table
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Bools, Ints

_WHOLE = re.compile(r"[-+]?(0|[1-9]\d{0,17})([.,]0*)?|[-+]?\d(\.\d+)?e\+?\d{1,2}", re.I | re.A)
_PADDED = re.compile(r"0(?<![\d.]0)\d", re.A)
_PADDED_END = re.compile(r"\n[ \t]*+(?:\d++[\s,;|]++)?0\d")  # in the first two columns
_UNPAIRED = r"[(\[{]+[^)\]}\n]*|[^(\[{\n]*[)\]}]+[,;]?"
_PUNCTUATED = re.compile(rf"(?m)^(<?[-=]+>?|{_UNPAIRED}|\d+[,;:]|[,;:]\d*|[─-╿]+)$")
_END_MARK = re.compile(r"(?:\n[ \t]*+(?:-1|EOF|END)[ \t]*+)++\s*+\Z", re.I)


def read(source: Source) -> Iterator[Reading]:
    table = Table(source)
    if cell := re.search(r"#(?<![^\n]#)(N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!)(?=[\t,;])", source.text):
        raise source.error_at(cell.start(), f"the spreadsheet's error {cell[0]} stands in place of a vertex")
    layout = find_layout(table)
    if not layout.rows:
        raise source.error("the file is empty" if not source.text.strip() else "the file holds no edges")
    body = source.text[layout.rows[0].offset :]
    if mark := _END_MARK.search(body, max(len(body) - 200, 0)):
        body, end = body[: mark.start() + 1], layout.rows[0].offset + mark.start()
        layout = layout._replace(rows=[row for row in layout.rows if row.offset <= end])
    if layout.header:  # files that were joined end to end repeat it
        body = body.replace(f"\n{layout.header.text}\n", "\n\n")
    tail, head = (repr(layout.names[i]) if any(layout.names[i : i + 1]) else i + 1 for i in layout.columns)
    source.read_as.append(f"columns {tail} and {head}")
    source.check_size(0, body.count("\n"))
    account_for_columns(table, layout)
    declared = Declarations(source, layout.rows[0], table.sample)
    if (values := _plain_numbers(body, table, layout)) is not None:
        labels, edges = declared.numbered(values)
    else:
        labels, edges = _named(table, body, layout, declared)
    source.notes += [NO_FINAL_NEWLINE] * bool(body.rpartition("\n")[2].strip())
    # LGL and its like put one end of the edges in a comment above them.
    if "#" in body and len(headings := re.findall(r"^# *(\S+) *\n(?!\1\b)", source.text, re.M)) > 1:
        if all(map(str.isdigit, headings)):
            source.doubt("the comments may be vertices", source.line_of("#"), "delete them")
        source.skip("the comments", source.line_of("#"), headings, note=False)
    reading, one_way = declared.reading(labels, edges), _own_directions(table, body, layout, len(edges))
    yield reading if one_way is None else reading._replace(arcs=one_way)


def _own_directions(table: Table, body: str, layout: Layout, edges: int) -> Bools | None:
    """For each edge whether it is an arc, if a column says so."""
    for column, name in enumerate(layout.names):
        if name.lower() in DIRECTION_COLUMNS and column not in layout.columns:
            rows = (table.split(text, None) for text in body.split("\n"))
            cells = ["".join(fields[column : column + 1]) for fields in rows if fields]
            if (one_way := directions_in_column(name, cells[:edges], table.source)) is not None:
                return one_way
    return None


def _plain_numbers(body: str, table: Table, layout: Layout) -> Ints | None:
    """The ends as integers, if numpy's parser takes them. It is several times faster than `_named`."""
    if '"' in body or re.search(r"#(?<=\S#)", body):
        return None
    if _PADDED.search(body) and (max(layout.columns) > 1 or _PADDED_END.search("\n" + body)):
        return None  # 007 is a name
    # numpy would skip the extra fields of a longer row unseen, unless it is to read them all.
    width = max(len(layout.names), len(layout.rows[len(layout.rows) // 2].fields))
    if table.delimiter and body.count(table.delimiter) > (width - 1) * (body.count("\n") + 1):
        return None
    columns = None if width == 2 and layout.columns == (0, 1) and "{" not in body else layout.columns
    try:
        # Older numpy rounds 1.5 to an integer, and only warns.
        with warnings.catch_warnings(action="error", category=DeprecationWarning):
            values = np.loadtxt(io.StringIO(body), int, delimiter=table.delimiter, usecols=columns, ndmin=2)
    except (ValueError, OverflowError, DeprecationWarning):
        return None
    return values if values.shape[1] == 2 else None


def _named(table: Table, body: str, layout: Layout, declared: Declarations) -> tuple[Labels, Ints]:
    names, ends = named_ends(table, body, layout)
    if (values := _whole_numbers(names)) is not None:
        return declared.numbered(values[ends])
    # One name may be padded or quoted in two ways, or have its accents encoded in two ways.
    keys = names if body.isascii() else [unicodedata.normalize("NFC", name) for name in names]
    if len(set(keys)) < len(keys):
        first: dict[str, int] = {}
        same = [first.setdefault(key, i) for i, key in enumerate(keys)]
        names, ends = [names[i] for i in first.values()], np.searchsorted(list(first.values()), same)[ends]
    _check_spelling(table.source, names)
    labels, places = label_distinct_names(names)
    return labels, places[ends]


def _check_spelling(source: Source, names: list[str]) -> None:
    """Slips that make a second name of one vertex."""
    listed, known = "\n".join(names), set(names)

    def slip(name: str, fault: str, edit: str) -> None:
        source.doubt(f"the vertex {quoted(name)} {fault}", source.line_of(name), edit)

    if odd := _PUNCTUATED.search(listed):
        slip(odd[0], "holds punctuation", "write each edge as `u v` or `u,v`")
    for name in re.findall(r"^(?:#|%|//).*", listed, re.M)[:20]:
        if re.search(rf"^{re.escape(name)}[\s,;|]", source.text, re.M):
            slip(name, "also starts a comment", "put it in double quotes")
    for name in re.findall(r"^(?:\+|0)\d+$", listed, re.M | re.A):
        if (name.lstrip("+0") or "0") in known:
            slip(name, "is also written without its leading zeros", "choose one spelling")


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

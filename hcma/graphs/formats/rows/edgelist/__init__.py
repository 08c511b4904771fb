"""Edge lists: one edge a row, as two numbers or two names, perhaps with further columns.

This is the format of any file that fits no other, so its reader must be the most suspicious. Begin with
`read` below, which takes these steps.

1. `layout.py` finds the first edge below any titles and header, and the two columns that hold the ends.
2. `columns.py` doubts that choice if two other columns would do as well.
3. `endpoints.py` extracts the two columns, and `widths.py` doubts any row of another width than the rest.
4. `names.py` turns them into labels, and looks for two spellings of one vertex.
"""

import re
from collections.abc import Iterator

from hcma.graphs.formats.column_names import DIRECTION_COLUMNS, directions_in_column
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.edgelist.columns import check_columns
from hcma.graphs.formats.rows.edgelist.endpoints import ends_as_names, ends_as_numbers
from hcma.graphs.formats.rows.edgelist.layout import Layout, find_layout
from hcma.graphs.formats.rows.edgelist.names import as_whole_numbers, label_ends
from hcma.graphs.formats.rows.edgelist.widths import check_first_row, without_counts
from hcma.graphs.formats.rows.preamble import Preamble
from hcma.graphs.formats.rows.table import Table
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Bools

_SPREADSHEET_ERROR = re.compile(r"#(?<![^\n]#)(N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!)(?=[\t,;])")
_END_MARK = re.compile(r"(?:\n[ \t]*+(?:-1|EOF|END)[ \t]*+)++\s*+\Z", re.I)
_ONE_WORD_COMMENT = re.compile(r"^# *(\S+) *\n(?!\1\b)", re.M)


def read(source: Source) -> Iterator[Reading]:
    """Read the file's one graph."""
    table = Table(source)
    cell = _SPREADSHEET_ERROR.search(source.text)  # at the start of a line, it would pass for a comment
    if cell:
        raise source.error_at(cell.start(), f"the spreadsheet's error {cell[0]} stands in place of a vertex")

    layout = find_layout(table)
    if not layout.rows:
        raise source.error("the file holds no edges" if source.text.strip() else "the file is empty")
    layout, end = _without_end_mark(source, layout)
    layout = without_counts(table, layout, end)

    body = source.text[layout.rows[0].offset : end]
    if layout.header:  # files that were joined end to end repeat it
        body = body.replace(f"\n{layout.header.text}\n", "\n\n")
    source.read_as.append(layout.description())
    source.check_size(0, body.count("\n"))

    check_columns(table, layout)
    check_first_row(table, layout)

    preamble = Preamble(source, layout.rows[0], table.sample)
    numbers = ends_as_numbers(table, layout, body)
    if numbers is not None:
        labels, edges = preamble.label_edges(numbers)
    else:
        names, ends = ends_as_names(table, layout, body)
        numbers = as_whole_numbers(names)
        labels, edges = (
            label_ends(source, names, ends) if numbers is None else preamble.label_edges(numbers[ends])
        )

    if body.rpartition("\n")[2].strip():
        source.notes.append(NO_FINAL_NEWLINE)
    if "#" in body:
        _check_comments(source)

    reading = preamble.reading(labels, edges)
    directions = _directions(table, layout, body, len(edges))
    yield reading if directions is None else reading._replace(arcs=directions)


def _without_end_mark(source: Source, layout: Layout) -> tuple[Layout, int]:
    """Leave out last lines such as -1 or EOF. The number is the offset at which the edges end."""
    text = source.text
    mark = _END_MARK.search(text, max(len(text) - 200, layout.rows[0].offset))
    if not mark:
        return layout, len(text)
    rows = [row for row in layout.rows if row.offset <= mark.start()]
    return layout._replace(rows=rows), mark.start() + 1


def _check_comments(source: Source) -> None:
    """Check that comments of one word are not vertices.

    The format LGL writes a vertex as such a comment, and its neighbours on the lines below.
    """
    words = _ONE_WORD_COMMENT.findall(source.text)
    if len(words) > 1:
        line = source.line_of("#")
        if all(map(str.isdigit, words)):
            source.doubt("the comments may be vertices", line, "delete them")
        source.skip("the comments", line, words, note=False)


def _directions(table: Table, layout: Layout, body: str, edge_count: int) -> Bools | None:
    """For each edge whether it is an arc, if a column says so."""
    for column, name in enumerate(layout.names):
        if name.lower() in DIRECTION_COLUMNS and column not in layout.columns:
            rows = filter(None, map(table.split, body.split("\n")))
            cells = [fields[column] if column < len(fields) else "" for fields in rows]
            directions = directions_in_column(name, cells[:edge_count], table.source)
            if directions is not None:
                return directions
    return None

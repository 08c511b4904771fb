"""Files that parse as an edge list but may mean something else. A wrong guess is a wrong answer."""

import re
import unicodedata
from collections import Counter

import numpy as np

from hcma.errors import InputError
from hcma.formats.headers import FORCE, Layout
from hcma.formats.source import Source, quoted
from hcma.formats.table import NUMBER, Row, Table
from hcma.runtime.arrays import Ints

_ZERO = re.compile(r"0([.,]0*)?(e[-+]?0+)?", re.I)
_BIT = re.compile(r"[01]([.,]0*)?(e[-+]?0+)?|true|false", re.I)
_PUNCTUATED = re.compile(r"^(?:<?[-=]+>?|[(\[{]+[^)\]}\n]*|[^(\[{\n]*[)\]}]+[,;]?|\d+[,;:]|[,;:]\d*)$", re.M)


def refuse_matrix(table: Table) -> None:
    rows = table.sample
    if table.source.format or len(rows) < 2:
        return
    # A title, a header and a first column of labels may surround the cells.
    for body in (rows, rows[1:], rows[2:]):
        for margin in (0, 1):
            cells = [row.fields[margin:] for row in body]
            if len(cells) < 2 or min(map(len, cells)) < 3:
                continue
            square = len(cells) == len(cells[0]) or len(cells[0]) >= len(cells) > 100
            if (square or not margin) and all(_BIT.fullmatch(cell) for row in cells for cell in row):
                raise _matrix_error(table, body[0], "a table of 0s and 1s")
            if square and all(_ZERO.fullmatch("".join(row[i : i + 1])) for i, row in enumerate(cells)):
                raise _matrix_error(table, body[0], "a square table with zeros on its diagonal")


def _matrix_error(table: Table, row: Row, what: str) -> InputError:
    fix = f"pass --format adjacency if it is one, or {FORCE} if each row is an edge"
    return table.source.error(f"this is {what}, which may be an adjacency matrix; {fix}", row.line)


def refuse_error_cells(source: Source) -> None:
    if cell := re.search(r"#(?<![^\n]#)(N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!)[\t,;]", source.text):
        raise source.error_at(
            cell.start(), f"the spreadsheet's error {cell[0][:-1]} stands in place of a vertex"
        )


def refuse_adjacency_lists(table: Table, layout: Layout) -> None:
    """Rows of a vertex and all its neighbours would lose every neighbour but the first."""
    rows = [row.fields for row in layout.rows]
    if table.source.format or layout.header or len(rows) < 3 or max(map(len, rows)) < 3:
        return
    if len({row[0] for row in rows}) < len(rows):
        return
    whole = (
        [row.fields for row in table.rows() if row.line >= layout.rows[0].line] if len(rows) > 150 else rows
    )
    lists = {row[0].rstrip(":"): row[1:] for row in whole}
    if len(lists) < len(whole) or not all(end in lists for ends in lists.values() for end in ends[1:]):
        return
    mutual = all(vertex in lists.get(end, ()) for vertex in list(lists)[:20] for end in lists[vertex])
    if mutual or len(set(map(len, whole))) > 1:
        raise table.source.error(
            "each row may list a vertex and all its neighbours; write one edge a row, "
            f"or {FORCE} to read only the first two columns",
            layout.rows[0].line,
        )


def declared_size(source: Source, values: Ints, first: Row) -> int | None:
    """The number of vertices, if the first row is not an edge but counts the vertices and the edges."""
    (n, m), rest = values[0].tolist(), values[1:]
    if len(first.fields) != 2 or len(rest) < 2 or rest.min() < 0 or rest.max() - min(rest.min(), 1) >= n:
        return None
    if m == len(rest) >= n:  # as an edge it would be a loop, or lead to a vertex that has no other
        source.notes.append(f"read line {first.line} as the numbers of vertices and edges")
        return int(n)
    if source.format or not (m == len(rest) or n + 1 < m <= n * (n - 1)):
        return None
    cut = f" (but {len(rest):,} follow, so the file may be truncated)" * (m != len(rest))
    fix = f"write it as `p {n} {m}`" if rest.min() and first.text.split() == first.fields else "delete it"
    raise source.error(
        f"{quoted(first.text)} may be an edge, or count {n:,} vertices and {m:,} edges{cut}; "
        f"{fix} if it counts them, or {FORCE} if it is an edge",
        first.line,
    )


def check_names(table: Table, layout: Layout, names: list[str], ends: Ints) -> None:
    """Refuse names that are probably slips, since each would add a vertex that no cycle can reach."""
    source, listed = table.source, "\n".join(names)
    lonely = [names[vertex] for vertex in np.flatnonzero(np.bincount(ends.ravel()) == 1)]
    if lonely:
        _note_twins(source, lonely, names)
    if source.format:
        return
    if odd := _PUNCTUATED.search(listed):
        raise _name_error(table, layout, odd[0], "holds punctuation; write each edge as `u v` or `u,v`")
    for name in re.findall(r"^(?:#|%|//).*", listed, re.M)[:20]:
        if re.search(rf"^{re.escape(name)}[\s,;|]", source.text, re.M):
            raise _name_error(table, layout, name, "also starts a comment; put it in double quotes")
    numbers = re.findall(r"^[-+]?\d+$", listed, re.M | re.A)
    if len(set(plain := [number.lstrip("+0") for number in numbers])) < len(numbers):
        twin = Counter(plain).most_common(1)[0][0]
        name = max((number for number in numbers if number.lstrip("+0") == twin), key=len)
        raise _name_error(
            table, layout, name, "is also written without its leading zeros; choose one spelling"
        )
    if 2 * len(numbers) > len(names):
        for name in lonely:
            if not NUMBER.fullmatch(name):
                raise _name_error(table, layout, name, "occurs once among numbers; correct the line")


def _note_twins(source: Source, lonely: list[str], names: list[str]) -> None:
    def gist(name: str) -> str:
        return unicodedata.normalize("NFKC", name).casefold().rstrip(".")

    suspects = {gist(name): name for name in lonely[:1000]}
    for name in names:
        if (twin := suspects.get(gist(name), name)) != name:
            source.notes.append(f"{twin!r} occurs only once, and is a different vertex from {name!r}")
            return


def _name_error(table: Table, layout: Layout, name: str, fault: str) -> InputError:
    rows = (row for row in table.rows() if row.line >= layout.rows[0].line and name in row.fields)
    line = next(rows, layout.rows[0]).line
    return table.source.error(f"the vertex {quoted(name)} {fault}, or {FORCE} if it is meant", line)

"""Square tables. Every cell but 0 is an edge. Blank cells count as 0. A gap or a title parts tables."""

from collections.abc import Iterable, Iterator

import numpy as np

from hcma.graphs.formats.column_names import NUMBER
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.matrices import is_surely_adjacency
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.table import Evidence, Row, Table
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError

_WORDS = {"true": 1.0, "false": 0.0, "": 0.0, "-": 0.0}


def evidence(table: Table, suggested: bool) -> Evidence:
    rows = [row.fields for row in table.sample]
    first, *others = _blocks(table, table.sample)
    tops = [rows, *[rows[: len(first)]] * (bool(others) and len(rows[len(first) - 1]) > 3)]
    if not any(_may_be_cells(table, top, skip, suggested) for top in tops for skip in range(3)):
        return Evidence.NONE
    try:
        trial = Table(table.source.copy_with())
        reading, values = _matrix(trial, _blocks(trial, trial.rows())[0])
    except InputError:
        return Evidence.POSSIBLE
    return Evidence(1 + is_surely_adjacency(len(reading.labels), reading.pairs, values <= {0, 1}))


def _may_be_cells(table: Table, rows: list[list[str]], skip: int, suggested: bool) -> bool:
    """A title, a header and a first column of labels may surround them."""
    body, header = rows[skip:], [[], *rows, [], []][skip]
    if (length := len(body)) < 2 or (width := max(map(len, body))) < 3:
        return False
    if [row[0] for row in body] == header[-length:] and length > 2 and (width > length or not table.numeric):
        return True
    for margin, n in [(0, width), (1, width - 1)]:
        square = n > 2 and (n == length or n >= length > 100)
        spellings = {cell for row in body for cell in row[margin:]}
        if (square or not margin) and all(_value(cell) in (0, 1) for cell in spellings):
            return True
        if square and sum(map(len, body)) >= n * length // 2:
            cells = [(row[margin:] + [""] * n)[:length] for row in body]
            hollow = all(_value(row[i]) == 0 for i, row in enumerate(cells))
            fits = hollow or suggested or (n > 3 and cells == [*map(list, zip(*cells, strict=True))])
            if fits and (table.delimiter or all(len(row) == width for row in body)):
                return True
    return False


def read(source: Source) -> Iterator[Reading]:
    table = Table(source)
    for rows in source.each_graph(_blocks(table, table.rows())):
        yield _matrix(table, rows)[0]


def _blocks(table: Table, rows: Iterable[Row]) -> list[list[Row]]:
    """The rows of each table. They keep only their first fields, since all would take too much memory."""
    blocks: list[list[Row]] = []
    width = 0
    for row in rows:
        last = blocks[-1] if blocks else [row]
        square = 2 <= width <= len(last) and last[-1].line - last[-width].line == width - 1
        if not blocks or (square and (row.line > last[-1].line + 1 or _room(table, row) < width - 1)):
            blocks.append([])
            width = 0
        blocks[-1].append(row._replace(fields=row.fields[:1]))
        width = max(width, _room(table, row))
    return blocks


def _matrix(table: Table, rows: list[Row]) -> tuple[Reading, set[float | None]]:
    """The graph, and the values that the cells hold."""

    def whole(row: Row) -> Row:
        return row._replace(fields=table.split(row.text, row.line))

    source, place = table.source, rows[0].line
    titles = next((at for at, row in enumerate(rows) if not _is_title(table, whole(row), len(rows))), 0)
    above, rows, first = rows[:titles], rows[titles:], whole(rows[titles])
    count, width = len(rows), max(len(whole(row).fields) for row in rows[:200][-100:])
    width = max(width, min(_room(table, rows[-1]), count))  # the last column may be blank
    # A header has one row more than the cells; a first column of labels makes that table square again.
    worded = any(_value(field) is None for field in first.fields[count < width :])
    worded |= first.fields[not first.fields[0] :] == [row.fields[0] for row in rows[1:]] and count == width
    header = [field for field in first.fields if field] if worded or count == width + 1 else None
    names = [row.fields[0] for row in rows[header is not None :]]
    n, margin = len(names), int(width == len(names) + 1)
    if header is None and margin and n > 1 and {*map(_value, names)} <= {0, 1}:
        raise source.error(f"there are {n} rows of {width} cells, so the file may be truncated", first.line)
    if not n:
        raise source.error("the table has a header and no rows", first.line)
    source.check_matrix_size(n, first.line)
    for title in above:
        source.skip(f"line {title.line} as a title", title.line, title.fields, title.text.strip() != str(n))
    values: dict[str, float | None] = {}
    heads = [_neighbours(table, whole(row), n, margin, values) for row in rows[-n:]]
    if header is not None and margin and header[-n:] != names:
        rows_of = _rows_of(source, header[-n:], names, first.line)
        heads = [rows_of[columns] for columns in heads]
    names = names if margin else header or []
    if (header is not None or margin) and not len(names) == len(set(names)) == n:
        raise source.error(f"expected {n} different labels", first.line)
    labels, places = label_distinct_names(names) if names else (range(n), np.arange(n))
    pairs = np.column_stack([np.arange(n).repeat(list(map(len, heads))), np.concatenate(heads)])
    return Reading(labels, places[pairs], None, "matrix", True, position=place), set(values.values())


def _is_title(table: Table, row: Row, rows: int) -> bool:
    short = sum(map(bool, row.fields)) == 1 or _room(table, row) <= min(rows - 3, 2)
    return short and not {*row.fields} <= {"0", "1"}


def _room(table: Table, row: Row) -> int:
    """The row's cells, with the blank ones at its end."""
    return row.text.count(table.delimiter) + 1 if table.delimiter else len(row.fields)


def _rows_of(source: Source, header: list[str], names: list[str], line: int) -> Ints:
    """For each column, the row that has its label."""
    for spelling in (str, str.casefold):
        row = {spelling(name): at for at, name in enumerate(names)}
        if sorted(map(spelling, header)) == sorted(row) and len(row) == len(names):
            return np.array([row[spelling(name)] for name in header], np.int64)
    raise source.error("the columns must have the same labels as the rows, each once", line)


def _neighbours(table: Table, row: Row, n: int, margin: int, values: dict[str, float | None]) -> Ints:
    cells, weight = row.fields[margin:], table.source.options.edge_weight
    if not len(cells) <= n <= _room(table, row) - margin:
        raise table.source.error(f"{n} rows need {n} cells each, and this has {len(cells)}", row.line)
    own = {cell: _value(cell) for cell in dict.fromkeys(cells)}
    for cell in (cell for cell in own if own[cell] is None):
        raise table.source.error(f"expected a number, found {quoted(cell)}", row.line)
    values |= own if len(values) < 100 else {}
    return np.flatnonzero([own[cell] != 0 if weight is None else own[cell] == weight for cell in cells])


def _value(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else _WORDS.get(cell.lower())

"""Adjacency matrices as text. Every cell but 0 or a blank is an edge.

A matrix may have titles, a header with the labels of the columns, and a first column with the labels of the
rows. A file may hold several, with a gap or a title between them.

A matrix can have 400 million cells, so the rows that are kept here have only their first field. `_fields`
splits one again when it is needed.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hcma.graphs.formats.column_names import NUMBER
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.matrices import is_surely_adjacency
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.table import Fit, Row, Table
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError

_VALUE_OF_WORD = {"true": 1.0, "false": 0.0, "": 0.0, "-": 0.0}


class _Layout(NamedTuple):
    """The parts of one matrix."""

    titles: list[Row]
    header: list[str] | None
    rows: list[Row]
    has_row_labels: bool


def read(source: Source) -> Iterator[Reading]:
    table = Table(source)
    for rows in source.each_graph(_split_into_matrices(table, table.rows())):
        reading, _ = _read_matrix(table, rows)
        yield reading


def _split_into_matrices(table: Table, rows: Iterable[Row]) -> list[list[Row]]:
    """The rows of each matrix. Once a matrix is square, a gap or a short row begins the next."""
    matrices: list[list[Row]] = []
    width = 0
    for row in rows:
        cells = _cell_count(table, row, row.fields)
        if not matrices or _begins_next_matrix(row, cells, matrices[-1], width):
            matrices.append([])
            width = 0
        matrices[-1].append(row._replace(fields=row.fields[:1]))
        width = max(width, cells)
    return matrices


def _begins_next_matrix(row: Row, cells: int, matrix: list[Row], width: int) -> bool:
    # A matrix counts as square only if its last `width` rows are on consecutive lines. Some files have a
    # blank line after every row, and in those a gap means nothing.
    last_line = matrix[-1].line
    is_square = 2 <= width <= len(matrix) and last_line - matrix[-width].line == width - 1
    follows_gap = row.line > last_line + 1
    return is_square and (follows_gap or cells < width - 1)


def _read_matrix(table: Table, rows: list[Row]) -> tuple[Reading, bool]:
    """The reading of one matrix, and whether its cells are all 0 or 1."""
    source = table.source
    layout = _find_layout(table, rows)
    n = len(layout.rows)
    line = rows[len(layout.titles)].line
    source.check_matrix_size(n, line)
    for title in layout.titles:
        is_count = title.text.strip() == str(n)
        source.skip(f"line {title.line} as a title", title.line, title.fields, note=not is_count)

    lists = []
    only_bits = True
    for row in layout.rows:
        columns, values = _read_row(table, row, n, layout.has_row_labels)
        lists.append(columns)
        only_bits &= values <= {0, 1}
    tails = np.arange(n).repeat(list(map(len, lists)))
    heads = np.concatenate(lists)

    names = [row.fields[0] for row in layout.rows] if layout.has_row_labels else layout.header
    if names and layout.header is not None and layout.has_row_labels:
        heads = _rows_of_columns(source, layout.header[-n:], names, line)[heads]
    if names is not None and not len(names) == len(set(names)) == n:
        raise source.error(f"expected {n} different labels", line)

    labels, vertices = label_distinct_names(names) if names else (range(n), np.arange(n))
    pairs = vertices[np.column_stack([tails, heads])]
    return Reading(labels, pairs, shape="matrix", guessed=True, position=rows[0].line), only_bits


def _find_layout(table: Table, rows: list[Row]) -> _Layout:
    """Tell the titles, the header and the labels from the cells, mostly by counting rows and columns."""
    start = next((index for index, row in enumerate(rows) if not _is_title(table, row, len(rows))), 0)
    titles = rows[:start]
    rows = rows[start:]
    line = rows[0].line

    # Up to 100 rows are enough to measure the width. In a large matrix they are taken from below the header.
    width = max(len(_fields(table, row)) for row in rows[:200][-100:])
    cells_in_last_row = _cell_count(table, rows[-1], _fields(table, rows[-1]))
    width = max(width, min(cells_in_last_row, len(rows)))  # the last column may be blank

    header = None
    if _starts_with_header(table, rows, width):
        header = [field for field in _fields(table, rows[0]) if field]
        rows = rows[1:]

    n = len(rows)
    if n == 0:
        raise table.source.error("the table has a header and no rows", line)
    has_row_labels = width == n + 1
    if header is None and has_row_labels and n > 1 and all(_value(row.fields[0]) in (0, 1) for row in rows):
        raise table.source.error(f"there are {n} rows of {width} cells, so the file may be truncated", line)
    return _Layout(titles, header, rows, has_row_labels)


def _is_title(table: Table, row: Row, row_count: int) -> bool:
    fields = _fields(table, row)
    is_short = sum(map(bool, fields)) == 1 or _cell_count(table, row, fields) <= min(row_count - 3, 2)
    return is_short and not set(fields) <= {"0", "1"}


def _starts_with_header(table: Table, rows: list[Row], width: int) -> bool:
    """Whether the first row holds the labels of the columns.

    A header makes one row more than there are columns. If the rows have labels too, the table is square
    again, and the header shows only by its content.
    """
    if len(rows) == width + 1:
        return True

    first = _fields(table, rows[0])
    cells = first[1:] if len(rows) < width else first  # then the first field is the row's label
    if any(_value(cell) is None for cell in cells):
        return True

    names = first if first[0] else first[1:]
    row_labels = [row.fields[0] for row in rows[1:]]
    return len(rows) == width and (names == row_labels or (not first[0] and _are_default_names(names)))


def _are_default_names(header: list[str]) -> bool:
    """Whether the names only number the columns, as R's V1, V2, ... and pandas' 0, 1, ... do."""
    first = re.fullmatch("([VXvx]?)([01])", header[0]) if len(header) > 2 else None
    if not first:
        return False
    return header == [f"{first[1]}{int(first[2]) + column}" for column in range(len(header))]


def _rows_of_columns(source: Source, header: list[str], names: list[str], line: int) -> Ints:
    """For each column, the row of the same vertex."""
    for spelling in (str, str.casefold):
        row_of = {spelling(name): row for row, name in enumerate(names)}
        if len(row_of) == len(names) and sorted(map(spelling, header)) == sorted(row_of):
            return np.array([row_of[spelling(name)] for name in header], np.int64)

    # When R reads a table, it makes the columns' names fit for variables: 1 becomes X1, and a space a dot.
    as_in_r = [re.sub(r"^(?=\d)", "X", re.sub(r"[^\w.]", ".", name)) for name in names]
    if header in (names, as_in_r) or (len(header) == len(names) and _are_default_names(header)):
        return np.arange(len(names))
    raise source.error("the columns must have the same labels as the rows, each once", line)


def _read_row(table: Table, row: Row, n: int, has_label: bool) -> tuple[Ints, set[float | None]]:
    """The columns in which the row has an edge, and the values in its cells."""
    source = table.source
    margin = int(has_label)
    fields = _fields(table, row)
    cells = fields[margin:]
    if not len(cells) <= n <= _cell_count(table, row, fields) - margin:
        raise source.error(f"{n} rows need {n} cells each, and this has {len(cells)}", row.line)

    value_of = {cell: _value(cell) for cell in dict.fromkeys(cells)}
    for cell, value in value_of.items():
        if value is None:
            raise source.error(f"expected a number, found {quoted(cell)}", row.line)

    weight = source.options.edge_weight
    is_edge = {cell: value != 0 if weight is None else value == weight for cell, value in value_of.items()}
    mask = np.fromiter(map(is_edge.__getitem__, cells), np.bool_, len(cells))
    return np.flatnonzero(mask), set(value_of.values())


def _fields(table: Table, row: Row) -> list[str]:
    return table.split(row.text, row.line)


def _cell_count(table: Table, row: Row, fields: list[str]) -> int:
    """The number of the row's cells, with the blank ones at its end."""
    return row.text.count(table.delimiter) + 1 if table.delimiter else len(fields)


def _value(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else _VALUE_OF_WORD.get(cell.lower())


# Are the rows a matrix?


def fit(table: Table, suggested: bool) -> Fit:
    """How well the rows fit a matrix. The whole file is read on trial only if the sample may be one."""
    rows = [row.fields for row in table.sample]
    candidates = [rows]
    first_matrix, *others = _split_into_matrices(table, table.sample)
    if others and len(rows[len(first_matrix) - 1]) > 3:
        candidates.append(rows[: len(first_matrix)])

    # Up to two rows, a title and a header, may stand above the cells.
    if not any(_may_be_matrix(table, each, above, suggested) for each in candidates for above in range(3)):
        return Fit.NONE

    try:
        trial = Table(table.source.copy_with())
        reading, only_bits = _read_matrix(trial, _split_into_matrices(trial, trial.rows())[0])
    except InputError:
        return Fit.POSSIBLE
    return Fit.CERTAIN if is_surely_adjacency(len(reading.labels), reading.pairs, only_bits) else Fit.POSSIBLE


def _may_be_matrix(table: Table, rows: list[list[str]], rows_above: int, suggested: bool) -> bool:
    """Whether the rows, without the first `rows_above`, may be a matrix or the top of one."""
    body = rows[rows_above:]
    height = len(body)
    width = max(map(len, body), default=0)
    if height < 2 or width < 3:
        return False

    header = rows[rows_above - 1] if rows_above else []
    labels_match_header = [row[0] for row in body] == header[-height:]
    if labels_match_header and height > 2 and (width > height or not table.is_numeric):
        return True

    for margin in (0, 1):  # the first column may hold labels
        n = width - margin
        is_square = n > 2 and (n == height or n >= height > 100)  # the sample ends early in a large matrix
        spellings = {cell for row in body for cell in row[margin:]}
        if (is_square or not margin) and all(_value(cell) in (0, 1) for cell in spellings):
            return True

        is_half_filled = sum(map(len, body)) >= n * height // 2
        has_aligned_cells = table.delimiter or all(len(row) == width for row in body)
        if is_square and is_half_filled and has_aligned_cells:
            cells = [(row[margin:] + [""] * n)[:height] for row in body]
            has_zero_diagonal = all(_value(row[index]) == 0 for index, row in enumerate(cells))
            is_symmetric = cells == list(map(list, zip(*cells, strict=True)))
            if has_zero_diagonal or suggested or (n > 3 and is_symmetric):
                return True
    return False

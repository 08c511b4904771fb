"""Works out which graph a plain list or dict holds.

A list may hold records, the rows of a matrix, lists of neighbours, or edges. A dict may map each vertex to
its neighbours, or be one of the forms in which pandas saves a table. Where two of these fit, it is a doubt.
"""

from collections.abc import Collection, Mapping, Set
from itertools import chain
from numbers import Integral, Number
from typing import Any

import numpy as np

from hcma.graphs.formats.column_names import DIRECTION_COLUMNS, common_stem, endpoint_columns
from hcma.graphs.formats.context import ReadContext
from hcma.graphs.formats.matrices import is_symmetric
from hcma.graphs.formats.objects.parts import ROW_TYPES, Parts, parts_of_lists, parts_of_matrix, transposed
from hcma.graphs.formats.objects.tables import parts_of_table


def parts_of(value: list[Any] | Mapping[Any, Any], context: ReadContext, called_lists: bool = False) -> Parts:
    """The graph in a container. `called_lists` says that its key or name promises lists of neighbours."""
    if isinstance(value, Mapping):
        return _parts_of_dict(value, context)
    if value and all(isinstance(row, Mapping) for row in value):
        return _parts_of_records(value, context)
    if context.options.columns and all(isinstance(row, list) for row in value):
        columns = transposed(value)
        return parts_of_table([""] * len(columns), columns, context)
    return parts_of_matrix(range(len(value)), value) or _parts_of_rows(value, context, called_lists)


# Lists


def _parts_of_records(records: list[Mapping[Any, Any]], context: ReadContext) -> Parts:
    """The first record's keys are the columns. A key for the direction counts wherever it first occurs."""
    names = list(records[0])
    later_keys = set[Any]().union(*records).difference(names)
    names += sorted(key for key in later_keys if str(key).lower() in DIRECTION_COLUMNS)

    columns = [[record.get(name) for record in records] for name in names]
    return parts_of_table(names, columns, context)


def _parts_of_rows(rows: list[Any], context: ReadContext, called_lists: bool) -> Parts:
    """Read lists of neighbours, or edges. A third item in an edge is its weight or its attributes."""
    for index, row in enumerate(rows):
        if not isinstance(row, ROW_TYPES) or isinstance(row, str | bytes):
            raise context.error(f"edge {index} must be a pair of labels, not {row!r:.60}")

    for first_vertex in (0, 1):
        lists = _parts_of_numbered_lists(rows, first_vertex, context, called_lists)
        if lists:
            return lists

    for index, row in enumerate(rows):
        if len(row) != 2 and (len(row) != 3 or isinstance(row, Set)):
            is_table = all(len(other) == len(row) != len(rows) for other in rows)  # and no square matrix
            cause = f"edge {index} must be a pair of labels, not {row!r:.60}"
            context.doubt(cause, columns=["1,2"] if is_table else [])

    if len(rows) == 3 and all(isinstance(row, list) and row[i : i + 1] == [0] for i, row in enumerate(rows)):
        context.doubt("the rows may be a matrix, or edges and weights", edit="drop the weights", columns=[])
    return Parts([], [end for u, v, *_ in rows for end in (u, v)])


def _parts_of_numbered_lists(
    rows: list[Any], first_vertex: int, context: ReadContext, called_lists: bool
) -> Parts | None:
    """The parts, if the first row lists the neighbours of `first_vertex`, and so on."""
    n = len(rows)
    vertices = range(first_vertex, first_vertex + n)
    if n <= 3 or not all(
        _may_list_neighbours(row, v, vertices) for v, row in zip(vertices, rows, strict=True)
    ):
        return None

    sizes = list(map(len, rows))
    heads = np.fromiter(chain.from_iterable(rows), np.int64) - first_vertex
    pairs = np.column_stack([np.arange(n).repeat(sizes), heads])
    symmetric = len(pairs) > 0 and is_symmetric(n, pairs)
    if symmetric and (called_lists or not set(sizes) <= {2, 3}):
        return parts_of_lists(vertices, rows)

    # Lists of arcs cannot be recognised by symmetry. But weighted edges are usually tuples, and they seldom
    # name most of the rows' numbers.
    may_list_arcs = set(sizes) != {2} and not isinstance(rows[0], tuple) and 2 * len(set(heads)) > n + 1
    if symmetric or may_list_arcs:
        cause = "the rows may be edges, or list the neighbours of each vertex in turn"
        edit = "give each list under its vertex as a key, or each edge as a record with a source and a target"
        context.doubt(cause, edit=edit, columns=[])
    return None


def _may_list_neighbours(row: Any, vertex: int, vertices: range) -> bool:
    """Whether the row holds only other vertices, each once."""
    neighbours = {int(end) for end in row if isinstance(end, Integral) and int(end) in vertices}
    return len(neighbours - {vertex}) == len(row)


# Dicts


def _parts_of_dict(value: Mapping[Any, Any], context: ReadContext) -> Parts:
    """Read a table as pandas saves it, or else the neighbours of each key."""
    data = value.get("data")
    names = value.get("columns")
    if isinstance(data, list) and isinstance(value.get("schema"), Mapping):  # pandas' orient "table"
        return parts_of(data, context)
    if isinstance(data, list) and isinstance(names, list) and _are_rows(data, len(names)):  # orient "split"
        return parts_of_table(names, transposed(data), context)

    for vertex, neighbours in value.items():
        if not isinstance(neighbours, Collection) or isinstance(neighbours, str | bytes):
            raise context.error(f"the dict gives {vertex!r:.40} no neighbours, but {neighbours!r:.40}")

    # In lists of neighbours, the keys also occur among the entries. The two are compared as text, because
    # JSON's keys are always text.
    rows = list(value.values())
    entries = map(str, chain.from_iterable(rows))
    keys_are_no_entries = any(map(len, rows)) and set(map(str, value)).isdisjoint(entries)

    if len(rows) > 1 and len(set(map(len, rows))) == 1:
        table = _parts_of_rectangular_dict(value, keys_are_no_entries, context)
        if table:
            return table

    _check_neighbours(value, keys_are_no_entries, context)
    return parts_of_lists(list(value), rows)


def _are_rows(data: list[Any], width: int) -> bool:
    return bool(data) and all(isinstance(row, list) and len(row) == width for row in data)


def _check_neighbours(value: Mapping[Any, Any], keys_are_no_entries: bool, context: ReadContext) -> None:
    """Refuse a dict whose values seem to be something more than neighbours."""
    if context.options.columns:
        raise context.error("--columns is for tables, and this lists neighbours")
    if keys_are_no_entries and isinstance(next(chain.from_iterable(value.values())), tuple | list):
        raise context.error("the dict may hold weights or points, and no neighbours; give those alone")

    for vertex, neighbours in value.items():
        weights = neighbours.values() if isinstance(neighbours, Mapping) else ()
        if any(isinstance(weight, Number) and not weight for weight in weights):
            raise context.error(f"{vertex!r:.40} has a neighbour of weight 0, which may be none; drop it")


def _parts_of_rectangular_dict(
    value: Mapping[Any, Any], keys_are_no_entries: bool, context: ReadContext
) -> Parts | None:
    """Read a dict whose values all have one length as a matrix or a table. None means lists of neighbours."""
    keys = list(value)
    rows = list(value.values())
    has_chosen_columns = context.options.two_columns() is not None
    is_nested = all(isinstance(row, Mapping) and row.keys() == rows[0].keys() for row in rows)
    if not (is_nested or keys_are_no_entries or has_chosen_columns or len(rows) <= len(rows[0])):
        return None

    inner_keys = list(rows[0]) if is_nested else []
    cells = [[row[key] for key in inner_keys] if is_nested else list(row) for row in rows]
    if not is_nested or inner_keys == keys:
        matrix = parts_of_matrix(keys, cells, only_symmetric=True)  # the rows may as well be the columns
        if matrix:
            return matrix

    # Either the outer or the inner keys may name the columns. A table usually has fewer columns than rows.
    tables = [(inner_keys, transposed(cells)), (keys, cells)] if is_nested else [(keys, cells)]
    tables.sort(key=lambda table: len(table[0]))
    likely_names = tables[0][0]

    if is_nested or not isinstance(rows[0], Mapping):
        for names, columns in tables:
            # Vertices may be called source and target too, but then they are both keys and entries.
            is_headed = keys_are_no_entries and _name_two_ends(names, allow_twins=names is likely_names)
            if has_chosen_columns or is_headed:
                return parts_of_table(names, columns, context)

    has_loops = any(str(key) in map(str, row) for key, row in value.items())
    has_odd_loops = has_loops and (len(rows) <= 3 or (is_nested and len(inner_keys) != len(keys)))
    has_only_bits = len(rows) == len(rows[0]) > 2 and set(map(str, chain(*cells))) == {"0", "1"}
    if keys_are_no_entries or has_only_bits or has_odd_loops:
        cause = "the dict may hold a table's columns or rows, or weights, in place of neighbours"
        may_be_matrix = has_only_bits or len(rows) == len(rows[0])
        choices = [] if may_be_matrix else [",".join(map(str, likely_names[:2]))]
        context.doubt(cause, edit="give every vertex a key and its neighbours alone", columns=choices)
    return None


def _name_two_ends(names: list[Any], allow_twins: bool) -> bool:
    """Whether the names are a header like source and target, or with `allow_twins` like city1 and city2."""
    header = list(map(str, names))
    if endpoint_columns(header):
        return True
    return allow_twins and len(header) > 1 and bool(common_stem(header[0], header[1]))

"""Graphs in Python's own containers, as users and JSON hold them: rows, records, columns and dicts."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from itertools import chain, combinations
from numbers import Integral, Number, Real
from typing import Any, NamedTuple

import numpy as np

from hcma.graphs.formats.column_names import (
    DIRECTION_COLUMNS,
    EDGE_ATTRIBUTES,
    LETTER_HEADERS,
    common_stem,
    directions_in_column,
    endpoint_columns,
)
from hcma.graphs.formats.context import ReadContext
from hcma.graphs.formats.matrices import is_surely_adjacency, is_symmetric
from hcma.graphs.formats.reading import Shape
from hcma.runtime.arrays import Bools

_ROW = (tuple, list, Set, np.ndarray, Sequence)
_MOST_COLUMNS = 100
_NO_ENDS = {*EDGE_ATTRIBUTES, "index"}


class Parts(NamedTuple):
    nodes: Sequence[Any]  # those that are declared
    ends: list[Any]  # of each pair in turn
    shape: Shape = "edges"
    arcs: Bools | None = None


def parts_of(value: list[Any] | Mapping[Any, Any], context: ReadContext, lists: bool = False) -> Parts:
    """`lists` is true if the rows are said to hold neighbours."""
    if isinstance(value, Mapping):
        return _of_dict(value, context)
    if value and all(isinstance(row, Mapping) for row in value):
        return of_table(list(value[0]), [[row.get(key) for row in value] for key in value[0]], context)
    if context.options.columns and all(isinstance(row, list) for row in value):
        return of_table([""] * len(columns := _transposed(value)), columns, context)
    return _of_matrix(range(len(value)), value) or _of_rows(value, context, lists)


def of_table(
    names: list[Any], columns: list[list[Any]], context: ReadContext, first_two: bool = False
) -> Parts:
    """Columns of edges, or of a matrix. With `first_two`, those hold the edges unless others are named."""
    header = list(map(str, names))
    if wanted := context.options.two_columns():
        numbers = [str(at + 1) for at in range(len(header))]
        if not (known := next((each for each in (header, numbers) if {*each} >= {*wanted}), None)):
            raise context.error(f"there are no columns {wanted[0]!r} and {wanted[1]!r} among {header!r:.200}")
        ends = known.index(wanted[0]), known.index(wanted[1])
    elif named := endpoint_columns(header) or (first_two and (0, 1)):
        ends = named
    elif other := _of_matrix(names, _transposed(columns)) or _of_lists(columns):
        return other
    else:
        ends = _likely_ends(header, columns, context)
    pairs = list(chain.from_iterable(zip(*(columns[at] for at in ends), strict=True)))
    for at in (at for at, end in enumerate(pairs) if end is None):
        raise context.error(f"edge {at // 2} lacks a vertex")
    said = [at for at, name in enumerate(header) if name.lower() in DIRECTION_COLUMNS and at not in ends]
    arcs = (own for at in said if (own := directions_in_column(header[at], columns[at], context)) is not None)
    return Parts([], pairs, "edges", next(arcs, None))


def _likely_ends(header: list[str], columns: list[list[Any]], context: ReadContext) -> tuple[int, int]:
    """The two columns that are named alike, or the only two that could hold vertices."""
    free = [at for at, name in enumerate(header[:_MOST_COLUMNS]) if name.lower() not in _NO_ENDS]
    free = [at for at in free if not any(isinstance(cell, float) and cell % 1 > 0 for cell in columns[at])]
    values = {at: set(map(str, columns[at])) for at in free}
    pairs, first = list(combinations(free, 2)), tuple(header[at] for at in free[:2])
    if pairs and (first in LETTER_HEADERS or common_stem(*first)):
        likely = pairs[:1]
    elif len(pairs) == 1 and max(map(len, values.values())) < len(columns[0]):
        likely = pairs  # in a table of vertices, one column would not repeat
    else:  # numbers may meet by chance, so no third column may hold any
        counts = [at for at in free if all(map(str.isdigit, values[at]))]
        likely = [(a, b) for a, b in pairs if values[a] & values[b] and (a not in counts or len(counts) < 3)]
    ranked = likely or sorted(pairs, key=lambda pair: len(values[pair[0]] | values[pair[1]]))
    choices = [f"{header[a]},{header[b]}" for a, b in ranked[:3]]
    if len(likely) != 1 or first == ("x", "y"):
        cause = f"it is not clear which of the columns {header!r:.200} hold the edges"
        context.doubt(cause, edit="name them source and target", columns=choices)
    context.notes += [f"read the columns {choices[0]} as the edges"] * (len(header) > 2)
    context.read_as.append(f"columns {choices[0]}")
    return likely[0]


def _of_lists(columns: list[list[Any]]) -> Parts | None:
    """If one column lists the neighbours, and just one other has all of them, each once."""
    lists = [column for column in columns if all(isinstance(cell, list) for cell in column)]
    if len(lists) != 1 or not (mentioned := set(map(str, chain(*lists[0])))):
        return None
    owners = [each for each in columns if len(own := set(map(str, each))) == len(each) and own >= mentioned]
    return listed(owners[0], lists[0]) if len(owners) == 1 else None


def listed(vertices: Sequence[Any], lists: Iterable[Iterable[Any]]) -> Parts:
    ends = [end for u, others in zip(vertices, lists, strict=True) for v in others for end in (u, v)]
    return Parts(vertices, ends, "lists")


def _of_matrix(labels: Sequence[Any], rows: Sequence[Any], either_way: bool = False) -> Parts | None:
    """With `either_way` the rows may be the columns, so the matrix must be symmetric."""
    square = len(rows) == (n := len(labels)) and all(isinstance(row, _ROW) and len(row) == n for row in rows)
    if not square or not all(issubclass(kind, Real | np.bool_) for kind in {*map(type, chain(*rows))}):
        return None
    entries = np.argwhere(cells := np.array(list(map(list, rows)), object).reshape(n, n) != 0)
    if not is_surely_adjacency(n, entries, {*chain(*rows)} <= {0, 1}) or (
        either_way and (cells != cells.T).any()
    ):
        return None
    return Parts(labels, [labels[end] for end in entries.ravel().tolist()], "matrix")


def _of_rows(rows: list[Any], context: ReadContext, said: bool) -> Parts:
    """A third item in an edge is a weight or attributes."""
    for at, row in enumerate(rows):
        if not isinstance(row, _ROW) or isinstance(row, str | bytes):
            raise context.error(f"edge {at} must be a pair of labels, not {row!r:.60}")
    for first in (0, 1) if len(rows) > 3 else ():
        if lists := _numbered_lists(rows, first, context, said):
            return lists
    for at, row in enumerate(rows):
        if len(row) != 2 and (len(row) != 3 or isinstance(row, Set)):
            context.doubt(f"edge {at} must be a pair of labels, not {row!r:.60}", columns=["1,2"])
    if len(rows) == 3 and all(isinstance(row, list) and row[i : i + 1] == [0] for i, row in enumerate(rows)):
        context.doubt("the rows may be a matrix, or edges and weights", edit="drop those", columns=["1,2"])
    return Parts([], [end for u, v, *_ in rows for end in (u, v)])


def _numbered_lists(rows: list[Any], first: int, context: ReadContext, said: bool) -> Parts | None:
    """If row v lists the neighbours of vertex v, counting from `first`."""
    n, vertices = len(rows), range(first, first + len(rows))
    for vertex, row in zip(vertices, rows, strict=True):
        others = {int(end) for end in row if isinstance(end, Integral) and int(end) in vertices} - {vertex}
        if len(others) < len(row):
            return None
    sizes, heads = list(map(len, rows)), np.fromiter(chain.from_iterable(rows), np.int64) - first
    pairs = np.column_stack([np.arange(n).repeat(sizes), heads])
    symmetric = len(pairs) > 0 and is_symmetric(n, pairs)
    if symmetric and (said or not {*sizes} <= {2, 3}):
        return listed(vertices, rows)
    # Arcs have no such check. But weighted edges are usually tuples, and seldom name every row's number.
    if symmetric or ({*sizes} != {2} and not isinstance(rows[0], tuple) and 2 * len({*heads}) > n + 1):
        cause = "the rows may be edges, or list the neighbours of each vertex in turn"
        edit = "give each list under its vertex as a key, or each edge as a record with a source and a target"
        context.doubt(cause, edit=edit, columns=["1,2"])
    return None


def _of_dict(value: Mapping[Any, Any], context: ReadContext) -> Parts:
    """The neighbours of each key, or one of the shapes that pandas gives a table."""
    data, names = value.get("data"), value.get("columns")
    if isinstance(data, list) and isinstance(value.get("schema"), Mapping):
        return parts_of(data, context)
    widths = {len(row) if isinstance(row, list) else -1 for row in data} if isinstance(data, list) else None
    if isinstance(names, list) and widths == {len(names)}:
        return of_table(names, _transposed(value["data"]), context)
    for vertex, others in value.items():
        if not isinstance(others, Collection) or isinstance(others, str | bytes):
            raise context.error(f"the dict gives {vertex!r:.40} no neighbours, but {others!r:.40}")
    rows, spelt = list(value.values()), set(map(str, value))  # JSON's keys are always text
    apart = any(map(len, rows)) and spelt.isdisjoint(map(str, chain.from_iterable(rows)))
    if len(set(map(len, rows))) == 1 < len(rows) and (table := _table_in(value, apart, context)):
        return table
    if context.options.columns:
        raise context.error("--columns is for tables, and this lists neighbours")
    if apart and isinstance(next(chain.from_iterable(rows)), tuple | list):
        raise context.error("the dict may hold weights or points, and no neighbours; give those alone")
    for vertex, others in value.items():
        if isinstance(others, Mapping) and any(isinstance(w, Number) and not w for w in others.values()):
            raise context.error(f"{vertex!r:.40} has a neighbour of weight 0, which may be none; drop it")
    return listed(list(value), rows)


def _table_in(value: Mapping[Any, Any], apart: bool, context: ReadContext) -> Parts | None:
    """For a dict whose values have one length. `apart` says that no key is among them."""
    keys, rows, wanted = list(value), list(value.values()), context.options.two_columns()
    nested = all(isinstance(row, Mapping) and row.keys() == rows[0].keys() for row in rows)
    if not (nested or apart or wanted or len(rows) <= len(rows[0])):
        return None
    inner = list(rows[0]) if nested else []
    cells = [[row[key] for key in inner] if nested else list(row) for row in rows]
    if (not nested or inner == keys) and (matrix := _of_matrix(keys, cells, either_way=True)):
        return matrix
    # A table has more rows than columns, unless their names say otherwise.
    ways = sorted([(inner, _transposed(cells))] * nested + [(keys, cells)], key=lambda way: len(way[0]))
    for names, columns in ways if nested or not isinstance(rows[0], Mapping) else []:
        twins = names is ways[0][0] and len(names) > 1 and common_stem(str(names[0]), str(names[1]))
        # Vertices may be called source and target too, but then they are keys and neighbours both.
        if wanted or (apart and (endpoint_columns(list(map(str, names))) or twins)):
            return of_table(names, columns, context)
    loops = any(str(key) in map(str, row) for key, row in value.items())
    bits = len(rows) == len(rows[0]) > 2 and {*map(str, chain(*cells))} == {"0", "1"}
    if apart or bits or (loops and (len(rows) <= 3 or (nested and len(inner) != len(keys)))):
        cause = "the dict may hold a table's columns or rows, or weights, in place of neighbours"
        choices = [",".join(map(str, ways[0][0][:2]))] * (not bits)
        context.doubt(cause, edit="give every vertex a key and its neighbours alone", columns=choices)
    return None


def _transposed(rows: Sequence[Any]) -> list[list[Any]]:
    return list(map(list, zip(*rows, strict=False)))

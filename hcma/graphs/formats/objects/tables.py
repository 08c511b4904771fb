"""Finds the edges in a table with named columns, such as a DataFrame or a list of records."""

from itertools import chain, combinations
from typing import Any

from hcma.graphs.formats.column_names import (
    DIRECTION_COLUMNS,
    EDGE_ATTRIBUTES,
    LETTER_HEADERS,
    common_stem,
    directions_in_column,
    endpoint_columns,
)
from hcma.graphs.formats.context import ReadContext
from hcma.graphs.formats.objects.parts import Parts, parts_of_lists, parts_of_matrix, transposed
from hcma.runtime.arrays import Bools

_MAX_COLUMNS_TO_COMPARE = 100
_NEVER_ENDS = {*EDGE_ATTRIBUTES, "index"}

Column = list[Any]


def parts_of_table(
    names: list[Any], columns: list[Column], context: ReadContext, first_two: bool = False
) -> Parts:
    """Read a table of edges, a matrix, or a table with a column of neighbours.

    With `first_two`, the first two columns hold the edges unless the names point to others.
    """
    header = list(map(str, names))
    chosen = _columns_of_user(header, context) or endpoint_columns(header) or ((0, 1) if first_two else None)
    if not chosen:
        other_reading = parts_of_matrix(names, transposed(columns)) or _parts_of_neighbour_column(columns)
        if other_reading:
            return other_reading
        chosen = _guess_columns(header, columns, context)

    tails = columns[chosen[0]]
    heads = columns[chosen[1]]
    ends = list(chain.from_iterable(zip(tails, heads, strict=True)))
    for index, end in enumerate(ends):
        if end is None:
            raise context.error(f"edge {index // 2} lacks a vertex")
    return Parts([], ends, "edges", _directions(header, columns, chosen, context))


def _columns_of_user(header: list[str], context: ReadContext) -> tuple[int, int] | None:
    """The columns that the option `columns` gives, by name or else by number."""
    wanted = context.options.two_columns()
    if not wanted:
        return None

    numbers = [str(column + 1) for column in range(len(header))]
    for known in (header, numbers):
        if wanted[0] in known and wanted[1] in known:
            return known.index(wanted[0]), known.index(wanted[1])
    raise context.error(f"there are no columns {wanted[0]!r} and {wanted[1]!r} among {header!r:.200}")


def _directions(
    header: list[str], columns: list[Column], ends: tuple[int, int], context: ReadContext
) -> Bools | None:
    """For each edge whether it is an arc, if a column says so."""
    for column, name in enumerate(header):
        if name.lower() in DIRECTION_COLUMNS and column not in ends:
            directions = directions_in_column(name, columns[column], context)
            if directions is not None:
                return directions
    return None


def _guess_columns(header: list[str], columns: list[Column], context: ReadContext) -> tuple[int, int]:
    """The two columns that are named alike, or the only two that could hold vertices. Else it is a doubt."""
    values = {
        column: set(map(str, columns[column]))
        for column, name in enumerate(header[:_MAX_COLUMNS_TO_COMPARE])
        if name.lower() not in _NEVER_ENDS and not _has_fractions(columns[column])
    }
    pairs = list(combinations(values, 2))
    first_names = (header[pairs[0][0]], header[pairs[0][1]]) if pairs else None

    if first_names and (first_names in LETTER_HEADERS or common_stem(*first_names)):
        likely = pairs[:1]
    elif len(pairs) == 1 and max(map(len, values.values())) < len(columns[0]):
        likely = pairs  # Both columns repeat values, so this is not a table with a row for each vertex.
    else:
        likely = _pairs_that_share_values(values)

    # Flags are recommended only if every candidate can be, since one of them must be right.
    ranked = likely or sorted(pairs, key=lambda pair: len(values[pair[0]] | values[pair[1]]))
    choices = [f"{header[a]},{header[b]}" for a, b in ranked] if len(ranked) <= 3 else []
    if len(likely) != 1 or first_names == ("x", "y"):  # x and y are more often coordinates
        cause = f"it is not clear which of the columns {header!r:.200} hold the edges"
        context.doubt(cause, edit="name them source and target", columns=choices)

    if len(header) > 2:
        context.notes.append(f"read the columns {choices[0]} as the edges")
    context.read_as.append(f"columns {choices[0]}")
    return likely[0]


def _has_fractions(column: Column) -> bool:
    return any(isinstance(cell, float) and cell % 1 > 0 for cell in column)


def _pairs_that_share_values(values: dict[int, set[str]]) -> list[tuple[int, int]]:
    """The pairs of columns that have a value in common.

    Whole numbers may be shared by chance, so two columns of them count only if there is no third.
    """
    numeric = [column for column in values if all(map(str.isdigit, values[column]))]
    unreliable = numeric if len(numeric) > 2 else []
    return [(a, b) for a, b in combinations(values, 2) if values[a] & values[b] and a not in unreliable]


def _parts_of_neighbour_column(columns: list[Column]) -> Parts | None:
    """The parts, if one column has lists of neighbours and just one other names each of them once."""
    of_lists = [column for column in columns if all(isinstance(cell, list) for cell in column)]
    if len(of_lists) != 1:
        return None
    (lists,) = of_lists
    neighbours = set(map(str, chain(*lists)))

    of_vertices = []
    for column in columns:
        names = set(map(str, column))
        if neighbours and len(names) == len(column) and names >= neighbours:
            of_vertices.append(column)
    return parts_of_lists(of_vertices[0], lists) if len(of_vertices) == 1 else None

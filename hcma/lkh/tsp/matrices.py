"""Reading costs from a matrix of any kind, or from a weighted graph.

The libraries are recognised by what their objects can do, so none of them is imported here.
"""

import os
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from hcma.lkh.tsp.costs import Cities, Costs, MatrixCosts, SparseCosts
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.errors import InputError, LimitError
from hcma.runtime.limits import MAX_MATRIX_VERTICES, check_size

# A larger cost counts as forbidden. `np.nan_to_num` turns infinity into one, and sums of them would overflow.
MAX_COST = 1e300

_NOT_SQUARE = "the costs must be a square matrix of numbers, with at least one row"


def read_costs(given: Any, weight: Hashable = "weight") -> Cities:
    """The cities of whatever was passed to `hcma.LKH`. `weight` names the attribute of a graph's edges."""
    if isinstance(given, str | bytes | os.PathLike):
        raise InputError(f"{_NOT_SQUARE}; to read a file, call hcma.LKH.from_file(path)")
    if isinstance(given, Mapping):
        raise InputError(f"{_NOT_SQUARE}; for a dict of points, call hcma.LKH.from_coordinates(points)")

    if hasattr(given, "is_multigraph"):
        return _read_networkx(given, weight)
    if hasattr(given, "tocoo"):
        return _read_sparse_matrix(given)
    if hasattr(given, "columns") and hasattr(given, "iloc"):
        return _read_data_frame(given)
    return _read_array(given)


def as_floats(given: Any, complaint: str) -> Array:
    """A new array of floats, in which None has become NaN. Raises `InputError` for anything but numbers."""
    try:
        array = np.asarray(given)
        if array.dtype.kind in "biufO":
            return np.array(array, float, order="C")
    except (ValueError, TypeError, OverflowError):
        pass
    raise InputError(complaint)


def costs_of_matrix(matrix: Array) -> Costs:
    """Take over a square matrix of floats. If it allows few steps, only those are kept."""
    np.fill_diagonal(matrix, np.inf)
    matrix[matrix > MAX_COST] = np.inf

    allowed = np.isfinite(matrix)
    if 2 * np.count_nonzero(allowed) < matrix.size:
        tails, heads = np.nonzero(allowed)
        return SparseCosts(len(matrix), tails, heads, matrix[allowed])
    return MatrixCosts(matrix)


def _read_array(given: Any, labels: list[Hashable] | None = None) -> Cities:
    """The cities of anything that numpy takes for a matrix."""
    if np.ma.isMaskedArray(given):
        matrix = as_floats(given.filled(0), _NOT_SQUARE)
        matrix[np.ma.getmaskarray(given)] = np.inf
    else:
        matrix = as_floats(given, _NOT_SQUARE)
    _check_square(matrix.shape)
    if len(matrix) > MAX_MATRIX_VERTICES:
        raise LimitError(
            f"a matrix can have at most {MAX_MATRIX_VERTICES:,} rows, not {len(matrix):,}; "
            "coordinates and sparse matrices can be larger"
        )

    np.fill_diagonal(matrix, 0)
    notes = _complete_triangle(matrix)

    is_bad = ~(matrix >= -MAX_COST)
    if is_bad.any():
        u, v = np.argwhere(is_bad)[0]
        raise _bad_cost(u, v, matrix[u, v], labels)
    return Cities(costs_of_matrix(matrix), labels, notes=notes)


def _complete_triangle(matrix: Array) -> list[str]:
    """If one triangle of the matrix is blank, copy the other into it. Returns the notes for the user."""
    n = len(matrix)
    for side, view in (("below", matrix), ("above", matrix.T)):
        if n < 3 or not all(_is_blank(view[row, :row]) for row in range(n - 1, 0, -1)):
            continue

        # A matrix with zeros nearly everywhere may well be meant as it stands.
        filled = np.count_nonzero(np.nan_to_num(matrix))
        if 4 * filled > n * (n - 1):
            for row in range(1, n):
                view[row, :row] = view[:row, row]
            return [
                f"the matrix has no costs {side} its diagonal, so it was taken as half of a symmetric one"
            ]
        if filled:
            return [f"the matrix has only zeros {side} its diagonal, and those steps are taken to be free"]
    return []


def _is_blank(entries: Array) -> bool:
    return bool(((entries == 0) | np.isnan(entries)).all())


def _read_data_frame(frame: Any) -> Cities:
    """Rows are the cities that steps leave, and the columns are matched to them by their labels."""
    if frame.shape[0] != frame.shape[1]:
        raise InputError(
            f"{_NOT_SQUARE}, but the DataFrame has {frame.shape[0]:,} rows and {frame.shape[1]:,} columns; "
            "make the names its index, or for coordinates call hcma.LKH.from_coordinates"
        )
    labels, columns = _labels_and_columns(frame.index.tolist(), frame.columns.tolist())

    try:
        values = frame.iloc[:, columns].astype("Float64").to_numpy(float, na_value=np.nan)
    except (ValueError, TypeError):
        raise InputError(f"{_NOT_SQUARE}, but the DataFrame holds something else") from None
    return _read_array(values, labels)


def _labels_and_columns(rows: list[Hashable], columns: list[Hashable]) -> tuple[list[Hashable], list[int]]:
    """The label of each city, and the position of its column."""
    positions = list(range(len(rows)))
    if rows == columns:
        return rows, positions

    # A CSV file gives numbers in the index, but the same numbers as text in the header.
    for row_keys, column_keys in ((rows, columns), ([*map(str, rows)], [*map(str, columns)])):
        position_of = dict(zip(column_keys, positions, strict=True))
        if len(position_of) == len(rows) and position_of.keys() == set(row_keys):
            return rows, [position_of[key] for key in row_keys]

    # pandas numbers an axis that was given no labels.
    if rows == positions:
        return columns, positions
    if columns == positions:
        return rows, positions
    raise InputError(
        "the DataFrame's index and columns must have the same labels, each once; "
        "to match them by position, pass frame.to_numpy()"
    )


def _read_sparse_matrix(matrix: Any) -> Cities:
    """Only stored entries are allowed steps. A stored zero is a step that is free."""
    _check_square(matrix.shape)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    values = as_floats(entries.data, _NOT_SQUARE)
    cities = _cities_of_steps(matrix.shape[0], entries.row, entries.col, values, None)

    goes_up = (entries.row < entries.col).any()
    goes_down = (entries.row > entries.col).any()
    if goes_up != goes_down:
        cities.notes.append(
            "the sparse matrix is triangular, so each step is allowed in one direction only; "
            "for both, add its transpose"
        )
    return cities


def _read_networkx(graph: Any, weight: Hashable) -> Cities:
    """Only edges are allowed steps. An edge with no weight costs 1, as it does in networkx."""
    labels = list(graph)
    if not labels:
        raise InputError("the graph has no nodes")
    if set(labels) == set(range(len(labels))):
        labels.sort()  # Then a city's number is its label.
    number_of = {label: number for number, label in enumerate(labels)}

    edges = list(graph.edges(data=True))
    tails = np.array([number_of[u] for u, _, _ in edges], np.int64)
    heads = np.array([number_of[v] for _, v, _ in edges], np.int64)
    complaint = f"the attribute {weight!r} of each edge must be a number"
    values = as_floats([data.get(weight, 1) for _, _, data in edges], complaint)
    if values.ndim != 1:
        raise InputError(complaint)

    if not graph.is_directed():
        tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        values = np.tile(values, 2)
    cities = _cities_of_steps(len(labels), tails, heads, values, labels)

    unweighted = sum(weight not in data for _, _, data in edges)
    if unweighted:
        cities.notes.append(f"{unweighted:,} of the {len(edges):,} edges have no {weight!r}, and cost 1")
    return cities


def _cities_of_steps(
    n: int, tails: Ints, heads: Ints, values: Array, labels: list[Hashable] | None
) -> Cities:
    check_size(n)
    is_step = tails != heads
    bad = np.flatnonzero(is_step & ~(values >= -MAX_COST))
    if len(bad):
        raise _bad_cost(tails[bad[0]], heads[bad[0]], values[bad[0]], labels)

    allowed = is_step & (values <= MAX_COST)
    return Cities(SparseCosts(n, tails[allowed], heads[allowed], values[allowed]), labels)


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) == 2 and shape[0] == shape[1] > 0:
        return
    looks_like_points = len(shape) == 2 and shape[1] in (2, 3) and shape[0] > 0
    advice = "; for coordinates, call hcma.LKH.from_coordinates" if looks_like_points else ""
    raise InputError(f"{_NOT_SQUARE}, not an array of shape {shape}{advice}")


def _bad_cost(u: int, v: int, value: float, labels: list[Hashable] | None) -> InputError:
    tail, head = (int(u), int(v)) if labels is None else (labels[u], labels[v])
    return InputError(
        f"the step from {tail!r} to {head!r} costs {value}; give a number, or inf for a forbidden step"
    )

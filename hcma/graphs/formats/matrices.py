"""Questions about the nonzero entries of an n x n matrix, given as an array of (row, column) pairs.

Lists of neighbours are treated as a matrix too, since both may give an edge at each of its two ends.

A *part* names what a file lists of a matrix, row by row, in TSPLIB's words: "FULL", the triangle "UPPER" or
"LOWER", or a triangle with the diagonal, "UPPER_DIAG" or "LOWER_DIAG".
"""

import numpy as np

from hcma.runtime.arrays import Ints

# A table of weights is taken for a graph only if at most this share of its pairs have a weight.
_MAX_WEIGHTED_DENSITY = 0.9


def is_symmetric(n: int, entries: Ints) -> bool:
    """Whether the reverse of each entry is there too."""
    u, v = entries.T
    upper = np.sort((u * n + v)[u < v])
    mirrored_lower = np.sort((v * n + u)[u > v])
    return np.array_equal(upper, mirrored_lower) or np.array_equal(
        _distinct(upper), _distinct(mirrored_lower)
    )


def _distinct(ascending: Ints) -> Ints:
    """Sorted numbers from 0 without their repeats. This is many times faster than `np.unique`."""
    return ascending[np.flatnonzero(np.diff(ascending, prepend=-1))]


def is_asymmetric(n: int, entries: Ints) -> bool:
    """Whether the entries suggest arcs: they are neither symmetric nor all on one side of the diagonal."""
    u, v = entries.T
    on_both_sides = bool((u < v).any() and (u > v).any())
    return on_both_sides and not is_symmetric(n, entries)


def one_triangle(entries: Ints) -> Ints:
    """Each edge of a symmetric or triangular matrix once, so that no mirror image counts as a repeat."""
    u, v = entries.T
    return entries[u <= v] if (u < v).any() else entries


def is_surely_adjacency(n: int, entries: Ints, only_bits: bool) -> bool:
    """Whether a square table can be nothing but an adjacency matrix.

    `only_bits` says that the table holds only 0s and 1s. A table of distances has the same shape as a
    weighted adjacency matrix, but hardly has 0 between two different vertices.
    """
    has_zero_diagonal = bool((entries[:, 0] != entries[:, 1]).all())
    if only_bits:
        return n > 2 and (has_zero_diagonal or is_symmetric(n, entries))
    if n <= 3 or not has_zero_diagonal:
        return False

    low, high = np.sort(entries).T
    edges = len(np.unique(low * n + high))
    return edges <= _MAX_WEIGHTED_DENSITY * n * (n - 1) / 2


def row_lengths(n: int, part: str) -> Ints:
    """How many cells of each row are in this part of the matrix."""
    if part == "FULL":
        return np.full(n, n)

    growing = np.arange(1, n + 1) if part.endswith("DIAG") else np.arange(n)
    return growing[::-1] if part.startswith("UPPER") else growing


def entries_at(indices: Ints, n: int, part: str) -> Ints:
    """The row and the column of the cells that have these indices, when this part is listed row by row."""
    lengths = row_lengths(n, part)
    row_ends = lengths.cumsum()
    rows = row_ends.searchsorted(indices, "right")

    # Count back from the end of each row. Only the rows of an upper triangle do not start in column 0.
    end_columns = n if part.startswith("UPPER") else lengths[rows]
    columns = end_columns - (row_ends[rows] - indices)
    return np.column_stack([rows, columns])

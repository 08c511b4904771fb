"""The entries of matrices and of lists of neighbours, which may give an edge at both of its ends."""

import numpy as np

from hcma.runtime.arrays import Ints


def is_symmetric(n: int, pairs: Ints) -> bool:
    """Whether the reverse of each pair is there too."""
    u, v = pairs.T
    upper, lower = np.sort((u * n + v)[u < v]), np.sort((v * n + u)[u > v])
    return np.array_equal(upper, lower) or np.array_equal(np.unique(upper), np.unique(lower))


def is_one_way(n: int, entries: Ints) -> bool:
    """Whether a matrix's entries are neither symmetric nor all on one side of the diagonal."""
    u, v = entries.T
    return bool((u < v).any() and (u > v).any()) and not is_symmetric(n, entries)


def one_half(entries: Ints) -> Ints:
    """The edges of a matrix that is not one-way. Its two halves are not repeats, so need no note."""
    upper = entries[:, 0] <= entries[:, 1]
    return entries[upper] if (entries[:, 0] < entries[:, 1]).any() else entries


def is_adjacency(n: int, entries: Ints, bits: bool) -> bool:
    """Whether a square table can be nothing but a graph's. `bits` says that it holds only 0s and 1s.

    A table of distances has the same shape, but hardly two vertices with 0 between them.
    """
    hollow = bool((entries[:, 0] != entries[:, 1]).all())
    if bits:
        return n > 2 and (hollow or is_symmetric(n, entries))
    return n > 3 and hollow and len(np.unique(np.sort(entries) @ [n, 1])) <= 0.9 * n * (n - 1) / 2


def row_lengths(n: int, part: str) -> Ints:
    """`part` is what a file lists of a matrix, in TSPLIB's words: FULL, UPPER, LOWER_DIAG and so on."""
    lengths = np.arange(n) + part.endswith("DIAG")
    return np.full(n, n) if part == "FULL" else lengths[::-1] if part.startswith("UPPER") else lengths


def entries_at(places: Ints, n: int, part: str) -> Ints:
    """The rows and columns of the cells at these places, when that part is listed row by row."""
    ends = (lengths := row_lengths(n, part)).cumsum()
    rows = ends.searchsorted(places, "right")
    return np.column_stack([rows, places - ends[rows] + (n if part.startswith("UPPER") else lengths[rows])])

"""Whether pairs of vertices are arcs or edges, in inputs that may give an edge at both of its ends."""

import numpy as np

from hcma.errors import InputError
from hcma.runtime.arrays import Bools, Ints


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


def listed_edges(n: int, pairs: Ints, flag: str, notes: list[str]) -> Ints:
    """The undirected edges of lists of neighbours. Each is listed at both of its ends, or each at one."""
    if is_symmetric(n, pairs):
        return one_half(pairs)
    u, v = pairs[pairs[:, 0] != pairs[:, 1]].T
    if np.isin(u * n + v, v * n + u).any():
        raise InputError(
            "some edges are listed at both ends and some at one, so they may be arcs; "
            f"pass {flag} if they are, or else list each edge at both ends"
        )
    if is_one_way(n, pairs):
        notes.append(f"each edge is listed at one end only; {flag} reads them as arcs")
    return pairs


def as_arcs(pairs: Ints, one_way: Bools) -> Ints:
    """Among arcs, an undirected edge is two of them."""
    return np.concatenate([pairs, pairs[~one_way, ::-1]])

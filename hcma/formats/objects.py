"""Turns what users hold in memory into a `Graph`."""

import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from hcma.errors import InputError
from hcma.graph import Graph
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.limits import check_size

_KINDS = "a Graph, a networkx graph, a scipy or numpy adjacency matrix, or a list of edges"


def as_graph(graph: object, *, directed: bool = False) -> Graph:
    """`directed` reads the entries of a matrix, or the pairs of an edge list, as arcs."""
    if isinstance(graph, Graph):
        if directed and not graph.directed:
            raise InputError(
                "this Graph is undirected and has no directions left; read it with directed=True"
            )
        return graph
    # Whoever holds an object of these libraries has imported them, so we never need to.
    if (networkx := sys.modules.get("networkx")) and isinstance(graph, networkx.Graph):
        return _from_networkx(graph)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(graph):
        return _from_sparse(graph, directed)
    if isinstance(graph, np.ndarray):
        return _from_array(np.asarray(graph), directed)
    if isinstance(graph, str | bytes | os.PathLike):
        raise InputError(f"expected {_KINDS}; to read a file, call hcma.read(path) first")
    if isinstance(graph, Mapping) or not isinstance(graph, Iterable):
        raise InputError(f"expected {_KINDS}, not a {type(graph).__name__}")
    return _from_edge_list(graph, directed)


def is_one_way(n: int, entries: Ints) -> bool:
    """Whether a matrix's entries are neither symmetric nor all on one side of the diagonal."""
    u, v = entries.T
    upper, lower = np.sort((u * n + v)[u < v]), np.sort((v * n + u)[u > v])
    if not len(upper) or not len(lower) or np.array_equal(upper, lower):
        return False
    return not np.array_equal(np.unique(upper), np.unique(lower))


def one_half(entries: Ints) -> Ints:
    """The edges of a matrix that is not one-way. Its two halves are not repeats, so need no note."""
    upper = entries[:, 0] <= entries[:, 1]
    return entries[upper] if (entries[:, 0] < entries[:, 1]).any() else entries


def _from_networkx(graph: Any) -> Graph:
    check_size(len(graph))
    vertex = {label: v for v, label in enumerate(graph)}
    ends = np.fromiter((vertex[end] for edge in graph.edges() for end in edge), np.int64).reshape(-1, 2)
    return Graph.from_edges(
        len(vertex), ends, labels=list(vertex), directed=graph.is_directed(), name=str(graph.name)
    )


def _from_sparse(matrix: Any, directed: bool) -> Graph:
    n = _order(matrix.shape)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    _check_cells(entries.data)
    return _from_entries(n, np.column_stack([entries.row, entries.col])[entries.data != 0], directed)


def _from_array(array: Array, directed: bool) -> Graph:
    if array.ndim == 2 and array.shape[1] == 2 and not (len(array) == 2 and _is_bit_table(array.tolist())):
        return _from_edge_list(array.tolist(), directed)
    n = _order(array.shape)
    _check_cells(array)
    check_size(n, int(np.count_nonzero(array)) // (1 if directed else 2))
    return _from_entries(n, np.argwhere(array), directed)


def _order(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"an adjacency matrix is square and an array of edges has 2 columns, but this is {shape}"
        )
    check_size(shape[0])
    return shape[0]


def _check_cells(cells: Array) -> None:
    if cells.dtype.kind not in "biuf" or not np.isfinite(cells).all():
        raise InputError("an adjacency matrix must hold finite numbers, with 0 where there is no edge")


def _from_entries(n: int, entries: Ints, directed: bool) -> Graph:
    entries = entries.astype(np.int64)
    if not directed and is_one_way(n, entries):
        raise InputError(
            "the matrix is not symmetric; pass directed=True if its entries are arcs, or else A + A.T"
        )
    return Graph.from_edges(n, entries if directed else one_half(entries), directed=directed)


def _from_edge_list(edges: Iterable[Any], directed: bool) -> Graph:
    rows = list(edges)
    if len(rows) > 2 and _is_bit_table(rows):
        raise InputError("a square table of 0s and 1s is not a list of edges; pass numpy.array(table)")
    vertex: dict[Hashable, int] = {}
    ends: list[int] = []
    for at, row in enumerate(rows):
        try:
            # A third item is a weight or attributes. A string would be taken apart into letters.
            u, v, *rest = islice(row, 0 if isinstance(row, str | bytes) else 4)
            ends += vertex.setdefault(u, len(vertex)), vertex.setdefault(v, len(vertex))
        except (TypeError, ValueError):
            rest = [None, None]
        if len(rest) > 1:
            raise InputError(f"edge {at} must be a pair of hashable labels, not {row!r:.60}")
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    return Graph.from_edges(len(vertex), pairs, labels=list(vertex), directed=directed)


def _is_bit_table(rows: Sequence[Any]) -> bool:
    square = all(isinstance(row, list | tuple | np.ndarray) and len(row) == len(rows) for row in rows)
    return square and all(np.isscalar(cell) and cell in (0, 1) for row in rows for cell in row)

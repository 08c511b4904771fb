"""Turns what users hold in memory into a `Graph`."""

import os
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Set, ValuesView
from typing import Any

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.formats.column_names import LETTER_HEADERS
from hcma.graphs.formats.context import ReadContext
from hcma.graphs.formats.gate import admit
from hcma.graphs.formats.objects.containers import Parts, of_table, parts_of
from hcma.graphs.formats.objects.libraries import from_library, is_a, places
from hcma.graphs.formats.options import ReadOptions
from hcma.graphs.formats.reading import Reading
from hcma.runtime.arrays import Array
from hcma.runtime.errors import InputError
from hcma.runtime.limits import check_size

_KINDS = (
    "a Graph, a graph of networkx, igraph, rustworkx or Sage, an adjacency matrix, a DataFrame, "
    "a dict of neighbours, or a list of edges"
)


def as_graph(graph: object, *, directed: bool = False) -> Graph:
    """`directed` reads a matrix's entries, lists of neighbours, or the pairs of an edge list, as arcs."""
    if isinstance(graph, Graph):
        if directed and not graph.directed:
            raise InputError("this Graph has no directions left; read it with directed=True")
        return graph
    if (theirs := from_library(graph, directed)) is not None:
        return theirs
    context = ReadContext(ReadOptions(directed=directed))
    if isinstance(found := _found_in(graph, context), Parts):
        found = Reading(*places(found.nodes, found.ends), found.arcs, found.shape)
    return admit(found, context)


def _found_in(graph: Any, context: ReadContext) -> Reading | Parts:
    if is_a(graph, "pandas", "DataFrame"):
        return _in_frame(graph, context)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(graph):
        n, entries = _order(graph.shape), graph.tocoo(copy=True)
        entries.sum_duplicates()
        pairs = np.column_stack([entries.row, entries.col])[_edges_among(entries.data)]
        return Reading(range(n), pairs.astype(np.int64), shape="matrix")
    if isinstance(graph, np.ndarray):
        return _in_array(np.asarray(graph), context)
    if isinstance(graph, str | bytes | os.PathLike):
        raise InputError(f"expected {_KINDS}; to read a file, call hcma.read(path) first")
    if isinstance(graph, Mapping | list | tuple | deque | Set | ValuesView | Iterator):
        return parts_of(graph if isinstance(graph, Mapping) else list(graph), context)
    # Iterating another library's graph may give its vertices, or its lists of neighbours.
    hint = "; if it yields edges, pass list() of it" * isinstance(graph, Iterable)
    raise InputError(f"expected {_KINDS}, not a {type(graph).__name__}{hint}")


def _in_array(array: Array, context: ReadContext) -> Reading | Parts:
    if array.ndim == 2 and array.shape[1] == 2 and not _is_two_by_two(array):
        return parts_of(array.tolist(), context)
    n, edges = _order(array.shape), _edges_among(array)
    check_size(n, int(np.count_nonzero(edges)) // (1 if context.directed else 2))
    return Reading(range(n), np.argwhere(edges), shape="matrix")


def _in_frame(frame: Any, context: ReadContext) -> Reading | Parts:
    """It is a matrix if its rows and columns have the same labels."""
    labels, names = frame.index.tolist(), list(frame.columns)
    if len(labels) == len(set(labels)) == len(names) and set(labels) == set(names):
        cells = np.array(frame[labels].to_numpy().tolist())
        if len(labels) != 2 or _is_two_by_two(cells):
            return Reading(labels, np.argwhere(_edges_among(cells)).reshape(-1, 2), shape="matrix")
    columns = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
    plain = len(names) == 2 or tuple(str(name).lower() for name in names[:2]) in LETTER_HEADERS
    return of_table(names, columns, context, first_two=plain)


def _is_two_by_two(array: Array) -> bool:
    """Whether two rows of two are a matrix, and not two edges."""
    return len(array) == 2 and all(np.isscalar(cell) and cell in (0, 1) for cell in array.ravel().tolist())


def _order(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a matrix is square and an array of edges has 2 columns, but this is {shape}")
    check_size(shape[0])
    return shape[0]


def _edges_among(cells: Array) -> Any:
    if cells.dtype.kind not in "biuf" or not np.isfinite(cells).all():
        raise InputError("an adjacency matrix must hold finite numbers, with 0 where there is no edge")
    return cells != 0

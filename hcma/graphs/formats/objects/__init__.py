"""Graphs that are held in Python objects, or saved as JSON.

Begin with `as_graph` below, which every public function calls on its argument. `libraries.py` converts the
graphs of networkx and its like. `containers.py` works out what a plain list or dict means, with the help of
`tables.py`, and describes it as the `Parts` of `parts.py`. `json.py` finds such containers in a file, and
`json_dialects.py` and `json_nodes.py` know what particular programs write around them.
"""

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
from hcma.graphs.formats.objects.containers import parts_of
from hcma.graphs.formats.objects.libraries import from_library, is_instance, number_vertices
from hcma.graphs.formats.objects.parts import Parts
from hcma.graphs.formats.objects.tables import parts_of_table
from hcma.graphs.formats.options import ReadOptions
from hcma.graphs.formats.reading import Reading
from hcma.runtime.arrays import Array, Bools
from hcma.runtime.errors import InputError
from hcma.runtime.limits import check_size

_ACCEPTED = (
    "a Graph, a graph of networkx, igraph, rustworkx or Sage, an adjacency matrix, a DataFrame, "
    "a dict of neighbours, or a list of edges"
)


def as_graph(graph: object, *, directed: bool = False) -> Graph:
    """Convert any object that holds a graph.

    `directed` reads a matrix's entries, lists of neighbours, or the pairs of an edge list, as arcs.
    """
    if isinstance(graph, Graph):
        if directed and not graph.directed:
            raise InputError("this Graph has no directions left; read it with directed=True")
        return graph

    converted = from_library(graph, directed)
    if converted is not None:
        return converted

    context = ReadContext(ReadOptions(directed=directed))
    found = _read_object(graph, context)
    if isinstance(found, Parts):
        labels, pairs = number_vertices(found.nodes, found.ends)
        found = Reading(labels, pairs, found.arcs, found.shape)
    return admit(found, context)


def _read_object(graph: Any, context: ReadContext) -> Reading | Parts:
    """Read an object that is no library's graph."""
    sparse = sys.modules.get("scipy.sparse")  # whoever holds a sparse matrix has imported this
    if sparse and sparse.issparse(graph):
        return _read_sparse_matrix(graph)
    if is_instance(graph, "pandas", "DataFrame"):
        return _read_frame(graph, context)
    if isinstance(graph, np.ndarray):
        return _read_array(np.asarray(graph), context)
    if isinstance(graph, Mapping):
        return parts_of(graph, context)
    if isinstance(graph, list | tuple | deque | Set | ValuesView | Iterator):
        return parts_of(list(graph), context)

    if isinstance(graph, str | bytes | os.PathLike):
        raise InputError(f"expected {_ACCEPTED}; to read a file, call hcma.read(path) first")

    # An unknown object is not iterated. Another library's graph might give its vertices, and not its edges.
    hint = "; if it yields edges, pass list() of it" if isinstance(graph, Iterable) else ""
    raise InputError(f"expected {_ACCEPTED}, not a {type(graph).__name__}{hint}")


def _read_sparse_matrix(matrix: Any) -> Reading:
    n = _size_of_matrix(matrix.shape)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    pairs = np.column_stack([entries.row, entries.col])[_is_edge(entries.data)]
    return Reading(range(n), pairs.astype(np.int64), shape="matrix")


def _read_array(array: Array, context: ReadContext) -> Reading | Parts:
    if array.ndim == 2 and array.shape[1] == 2 and not _is_two_by_two_matrix(array):
        return parts_of(array.tolist(), context)

    n = _size_of_matrix(array.shape)
    is_edge = _is_edge(array)
    entries = int(np.count_nonzero(is_edge))
    check_size(n, entries if context.directed else entries // 2)
    return Reading(range(n), np.argwhere(is_edge), shape="matrix")


def _read_frame(frame: Any, context: ReadContext) -> Reading | Parts:
    """A DataFrame is a matrix if its rows and columns have the same labels, and else a table of edges."""
    labels = frame.index.tolist()
    names = list(frame.columns)
    if len(labels) == len(set(labels)) == len(names) and set(labels) == set(names):
        cells = np.array(frame[labels].to_numpy().tolist())
        if len(labels) != 2 or _is_two_by_two_matrix(cells):
            return Reading(labels, np.argwhere(_is_edge(cells)).reshape(-1, 2), shape="matrix")

    columns = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
    first_names = tuple(str(name).lower() for name in names[:2])
    first_two = len(names) == 2 or first_names in LETTER_HEADERS
    return parts_of_table(names, columns, context, first_two=first_two)


def _is_two_by_two_matrix(array: Array) -> bool:
    """Two rows of two are a matrix if they hold only 0s and 1s. Otherwise they are two edges."""
    return len(array) == 2 and all(np.isscalar(cell) and cell in (0, 1) for cell in array.ravel().tolist())


def _size_of_matrix(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a matrix is square and an array of edges has 2 columns, but this is {shape}")
    check_size(shape[0])
    return shape[0]


def _is_edge(cells: Array) -> Bools:
    if cells.dtype.kind not in "biuf" or not np.isfinite(cells).all():
        raise InputError("an adjacency matrix must hold finite numbers, with 0 where there is no edge")
    is_edge: Bools = cells != 0
    return is_edge

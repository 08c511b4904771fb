"""The vertices and edges that a container holds, still as the user's own objects."""

from collections.abc import Iterable, Sequence, Set
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from hcma.graphs.formats.matrices import is_surely_adjacency
from hcma.graphs.formats.reading import Shape
from hcma.runtime.arrays import Bools

ROW_TYPES = (tuple, list, Set, np.ndarray, Sequence)


class Parts(NamedTuple):
    """Like a `Reading`, before the vertices have been numbered."""

    nodes: Sequence[Any]  # the vertices that the container lists apart from its edges
    ends: list[Any]  # the tail and the head of each pair in turn
    shape: Shape = "edges"
    arcs: Bools | None = None


def parts_of_lists(vertices: Sequence[Any], lists: Iterable[Iterable[Any]]) -> Parts:
    """Each vertex has the list of its neighbours."""
    ends = [end for u, neighbours in zip(vertices, lists, strict=True) for v in neighbours for end in (u, v)]
    return Parts(vertices, ends, "lists")


def parts_of_matrix(labels: Sequence[Any], rows: Sequence[Any], only_symmetric: bool = False) -> Parts | None:
    """The parts, if the rows can be nothing but an adjacency matrix with these labels."""
    n = len(labels)
    if len(rows) != n or not all(isinstance(row, ROW_TYPES) and len(row) == n for row in rows):
        return None
    cell_types = set(map(type, chain(*rows)))
    if not all(issubclass(cell_type, Real | np.bool_) for cell_type in cell_types):
        return None

    is_edge = np.array(list(map(list, rows)), object).reshape(n, n) != 0
    entries = np.argwhere(is_edge)
    only_bits = set(chain(*rows)) <= {0, 1}
    if not is_surely_adjacency(n, entries, only_bits) or (only_symmetric and (is_edge != is_edge.T).any()):
        return None
    return Parts(labels, [labels[end] for end in entries.ravel().tolist()], "matrix")


def transposed(rows: Sequence[Any]) -> list[list[Any]]:
    return list(map(list, zip(*rows, strict=False)))

"""Checks a cycle or path that may miss vertices, or several paths, against the input."""

from collections.abc import Sequence

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InvalidCycleError


def check_disjoint(graph: Graph, orders: Sequence[Sequence[int]], *, closed: bool) -> Ints:
    """Their edges' rows. Raises `InvalidCycleError` unless they are disjoint and hold the fixed edges."""
    label, kind = graph.labels, "cycle" if closed else "path"
    if (shortest := min(map(len, orders), default=3)) < (3 - graph.directed if closed else 1):
        raise InvalidCycleError(f"{shortest} vertices are too few for a {kind}")
    visits = np.bincount(np.array([v for order in orders for v in order], np.int64), minlength=1)
    if visits.max() > 1:
        raise InvalidCycleError(f"vertex {label[int(visits.argmax())]!r} is visited more than once")
    pairs = [(order[i - 1], order[i]) for order in orders for i in range(not closed, len(order))]
    rows = find_edges(graph, *np.array(pairs, np.int64).reshape(-1, 2).T)
    if (rows < 0).any():
        u, v = (label[end] for end in pairs[rows.argmin()])
        raise InvalidCycleError(f"there is no {'arc' if graph.directed else 'edge'} from {u!r} to {v!r}")
    if len(unused := np.setdiff1d(np.flatnonzero(graph.forced), rows)):
        u, v = (label[end] for end in graph.edges[unused[0]])
        raise InvalidCycleError(f"the fixed edge from {u!r} to {v!r} is not used")
    return rows

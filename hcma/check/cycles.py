"""The one place where a cycle is checked against the input."""

from collections.abc import Hashable, Iterable

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.graphs.formats.objects import as_graph
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InvalidCycleError


def verify(graph: object, cycle: Iterable[Hashable], *, path: bool = False, directed: bool = False) -> None:
    """Raise `InvalidCycleError`, naming the fault, unless `cycle` is a Hamiltonian cycle (or path).

    `graph` is anything that `solve` takes. `cycle` lists its labels, each once.
    """
    graph = as_graph(graph, directed=directed)
    vertex = {label: v for v, label in enumerate(graph.labels)}
    try:
        order = np.array([vertex[label] for label in cycle], np.int64)
    except KeyError as error:
        raise InvalidCycleError(f"{error.args[0]!r} is not a vertex of the graph") from None
    check_order(graph, order, path=path)


def check_order(graph: Graph, order: Ints, *, path: bool = False) -> None:
    """`verify`, on vertex numbers."""
    label, kind = graph.labels, "path" if path else "cycle"
    if graph.n < (1 if path else 2 if graph.directed else 3):
        raise InvalidCycleError(f"a graph of {graph.n} vertices has no Hamiltonian {kind}")
    if len(order) and not 0 <= order.min() <= order.max() < graph.n:
        raise InvalidCycleError(f"the {kind} names a vertex that the graph does not have")
    visits = np.bincount(order, minlength=graph.n)
    if visits.max() > 1:
        raise InvalidCycleError(f"vertex {label[int(visits.argmax())]!r} is visited more than once")
    if visits.min() == 0:
        raise InvalidCycleError(f"vertex {label[int(visits.argmin())]!r} is not visited")
    rows = tour_edges(graph, order)[: graph.n - path]
    if len(rows) and rows.min() < 0:
        step = int(rows.argmin())
        u, v = label[order[step]], label[order[(step + 1) % graph.n]]
        raise InvalidCycleError(f"there is no {'arc' if graph.directed else 'edge'} from {u!r} to {v!r}")
    unused = graph.forced.copy()
    unused[rows] = False
    if unused.any():
        u, v = (label[end] for end in graph.edges[unused.argmax()])
        raise InvalidCycleError(f"the fixed edge from {u!r} to {v!r} is not used")

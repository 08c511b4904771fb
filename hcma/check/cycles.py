"""Checks a Hamiltonian cycle or path against its graph. Every cycle that hcma reports passes through here."""

from collections.abc import Hashable, Iterable

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError, InvalidCycleError


def order_of(graph: Graph, cycle: Iterable[Hashable]) -> Ints:
    """Return the vertex numbers of a cycle that is given by the graph's labels."""
    vertex = {label: v for v, label in enumerate(graph.labels)}
    if len(vertex) < graph.n:
        raise InputError("two vertices of the graph have the same label, so labels cannot name a cycle")

    try:
        return np.array([vertex[label] for label in cycle], np.int64)
    except KeyError as error:
        raise InvalidCycleError(f"{error.args[0]!r} is not a vertex of the graph") from None
    except TypeError:
        raise InvalidCycleError("a cycle must be a sequence of the graph's labels") from None


def check_order(graph: Graph, order: Ints, *, path: bool = False) -> None:
    """Raise `InvalidCycleError`, naming the fault, unless the vertices in this order are a Hamiltonian cycle.

    The cycle must use every forced edge. With `path`, no edge need lead from the last vertex to the first.
    """
    kind = "path" if path else "cycle"
    if graph.n < fewest_vertices(graph, closed=not path):
        raise InvalidCycleError(f"a graph of {graph.n} vertices has no Hamiltonian {kind}")
    if len(order) and not 0 <= order.min() <= order.max() < graph.n:
        raise InvalidCycleError(f"the {kind} names a vertex that the graph does not have")

    visits = np.bincount(order, minlength=graph.n)
    check_no_repeat(graph, visits)
    if visits.min() == 0:
        missed = graph.labels[int(visits.argmin())]
        raise InvalidCycleError(f"vertex {missed!r} is not visited")

    rows = tour_edges(graph, order)  # A step that is not an edge has the row -1.
    if path:
        rows = rows[:-1]
    if len(rows) and rows.min() < 0:
        step = int(rows.argmin())
        raise missing_edge(graph, order[step], order[(step + 1) % graph.n])
    check_fixed_edges(graph, rows)


def fewest_vertices(graph: Graph, *, closed: bool) -> int:
    """Return how many vertices a cycle, or a path, needs at least. Two opposite arcs are a cycle."""
    if not closed:
        return 1
    return 2 if graph.directed else 3


def check_no_repeat(graph: Graph, visits: Ints) -> None:
    """Raise `InvalidCycleError` if a vertex is visited twice. `visits[v]` counts the visits to v."""
    if visits.max() > 1:
        repeated = graph.labels[int(visits.argmax())]
        raise InvalidCycleError(f"vertex {repeated!r} is visited more than once")


def missing_edge(graph: Graph, u: int, v: int) -> InvalidCycleError:
    kind = "arc" if graph.directed else "edge"
    return InvalidCycleError(f"there is no {kind} from {graph.labels[u]!r} to {graph.labels[v]!r}")


def check_fixed_edges(graph: Graph, used_rows: Ints) -> None:
    """Raise `InvalidCycleError` unless these rows of `graph.edges` include every forced edge."""
    unused = graph.forced.copy()
    unused[used_rows] = False
    if unused.any():
        u, v = graph.edges[unused.argmax()]
        raise InvalidCycleError(f"the fixed edge from {graph.labels[u]!r} to {graph.labels[v]!r} is not used")

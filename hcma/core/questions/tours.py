"""Carrying a tour between the user's graph and the graph that restates the question.

A tour is any order of all vertices, so some of its steps may be conflicting edges, which the graph lacks.
Only its true edges are carried over, and they are joined into a tour again on the other side.
"""

from collections.abc import Hashable, Iterable

import numpy as np

from hcma.core.graph import Graph, find_edges, permutation, tour_edges
from hcma.core.greedy_tour import greedy_tour, steps_of
from hcma.core.questions.question import Question, exits_to_entries
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.errors import InputError


def order_of(graph: Graph, labels: Iterable[Hashable]) -> Ints:
    """Turn a tour of labels into vertex numbers. It must visit each vertex once."""
    vertex_of = {label: vertex for vertex, label in enumerate(graph.labels)}
    try:
        visited = [vertex_of[label] for label in labels]
    except KeyError as error:
        raise InputError(f"the initial tour visits {error}, which is not a vertex of the graph") from None
    except TypeError:
        raise InputError("the initial tour must be a list of the graph's vertices") from None

    order = permutation(visited, graph.n)
    if order is None:
        raise InputError(
            f"the initial tour must visit each of the {graph.n:,} vertices once, "
            f"and has {len(visited):,} visits to {len(set(visited)):,}"
        )
    return order


def edges_of(question: Question, restated: Graph, order: Ints) -> Bools:
    """Mark the edges of `restated` that a tour of the user's graph stands for, and its forced edges."""
    graph = question.graph
    if question.path:
        if not graph.directed and _has_ends(question, order[::-1]):
            order = order[::-1]
        hub = graph.n
        order = np.append(order, hub)

    steps = steps_of(order)
    if graph.directed:
        steps = exits_to_entries(steps)

    rows = find_edges(restated, steps[:, 0], steps[:, 1])
    marked = restated.forced.copy()
    marked[rows[rows >= 0]] = True
    return marked


def tour_on(question: Question, restated: Graph, rows: Ints) -> Ints:
    """Make a tour of the user's graph from the forced edges of `restated` and those at `rows`."""
    graph = question.graph
    pairs = np.concatenate([restated.edges[restated.forced], restated.edges[rows]])

    if graph.directed:
        starts_at_exit = pairs[:, :1] % 2 == 1  # An arc runs from an exit, which is odd, to an entry.
        pairs = np.where(starts_at_exit, pairs, pairs[:, ::-1]) // 2

    if not question.path:
        return _starting_at(greedy_tour(graph.n, pairs, graph.directed), 0)

    hub = graph.n
    closed = greedy_tour(graph.n + 1, pairs, graph.directed)
    path = _starting_at(closed, hub)[1:]
    if graph.directed or _has_ends(question, path):
        return path
    return path[::-1]


def conflicts_of(question: Question, order: Ints) -> int:
    """Count the steps that are not edges. A path has no step back to its start."""
    rows = tour_edges(question.graph, order)
    if question.path:
        rows = rows[:-1]
    return int(np.count_nonzero(rows < 0))


def _has_ends(question: Question, order: Ints) -> bool:
    return bool(question.has_ends(order[np.newaxis])[0])


def _starting_at(tour: Ints, vertex: int) -> Ints:
    place = int(np.flatnonzero(tour == vertex)[0])
    return np.roll(tour, -place)

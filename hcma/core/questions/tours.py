"""Tours that may have conflicting edges, between the user's graph and the one that restates the question."""

from collections.abc import Hashable, Iterable

import numpy as np

from hcma.core.graph import Graph, find_edges, permutation, tour_edges
from hcma.core.greedy_tour import chain, steps_of
from hcma.core.questions.question import Question
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.errors import InputError


def order_of(graph: Graph, labels: Iterable[Hashable]) -> Ints:
    """Raises `InputError` unless the labels are those of the graph's vertices, each once."""
    vertex = {label: v for v, label in enumerate(graph.labels)}
    try:
        order = [vertex[label] for label in labels]
    except KeyError as error:
        raise InputError(f"the initial tour visits {error}, which is not a vertex of the graph") from None
    except TypeError:
        raise InputError("the initial tour must be a list of the graph's vertices") from None
    if (checked := permutation(order, graph.n)) is None:
        visits = f"{len(order):,} visits to {len(set(order)):,}"
        raise InputError(
            f"the initial tour must visit each of the {graph.n:,} vertices once, and has {visits}"
        )
    return checked


def edges_of(question: Question, restated: Graph, order: Ints) -> Bools:
    """The edges of `restated` that a tour of the user's graph stands for, and its forced ones."""
    if question.path:
        backwards = not question.graph.directed and question.has_ends(order[None, ::-1])[0]
        order = np.append(order[::-1] if backwards else order, question.graph.n)
    pairs: Ints = 2 * steps_of(order) + np.arange(2)[::-1] if question.graph.directed else steps_of(order)
    rows, marked = find_edges(restated, pairs[:, 0], pairs[:, 1]), restated.forced.copy()
    marked[rows[rows >= 0]] = True
    return marked


def tour_on(question: Question, restated: Graph, rows: Ints) -> Ints:
    """A tour of the user's graph, from edges of `restated`."""
    n, directed = question.graph.n, question.graph.directed
    pairs = np.concatenate([restated.edges[restated.forced], restated.edges[rows]])
    if directed:  # an arc runs from an exit, which is odd, to an entry
        pairs = np.where(pairs[:, :1] % 2, pairs, pairs[:, ::-1]) // 2
    tour = chain(n + question.path, pairs, directed)
    tour = np.roll(tour, -int(np.flatnonzero(tour == (n if question.path else 0))[0]))[int(question.path) :]
    return tour if directed or question.has_ends(tour[None])[0] else tour[::-1]


def conflicts_of(question: Question, order: Ints) -> int:
    """The steps that are not edges. A path has no step back to its start."""
    return int(np.count_nonzero(tour_edges(question.graph, order)[: len(order) - question.path] < 0))

"""Required and forbidden edges: checking them, and applying them to a graph."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError

Pair = tuple[int, int]


def pairs_of(graph: Graph, named: Iterable[Iterable[Hashable]] | None, verb: str) -> tuple[Pair, ...]:
    """Turn pairs of labels into pairs of vertex numbers. `verb` is the option's name, for errors."""
    if named is None:
        return ()
    if isinstance(named, str) or not isinstance(named, Iterable):
        raise InputError(f"{verb} must be a list of pairs of vertices, not {named!r}")

    label_pairs = [_two_labels(pair, verb) for pair in named]
    if not label_pairs:
        return ()

    vertex_of = {label: vertex for vertex, label in enumerate(graph.labels)}
    for first, second in label_pairs:
        for label in (first, second):
            if label not in vertex_of:
                raise InputError(
                    f"cannot {verb} {first!r} {second!r}: {label!r} is not a vertex of the graph"
                )

    return tuple((vertex_of[first], vertex_of[second]) for first, second in label_pairs)


def constrained(graph: Graph, require: tuple[Pair, ...], forbid: tuple[Pair, ...]) -> Graph:
    """Return the graph with the edges `require` forced, and without the edges `forbid`."""
    if not require and not forbid:
        return graph

    required = _rows_of(graph, require, "require")
    forbidden = _rows_of(graph, forbid, "forbid")

    also_required = np.isin(forbidden, required)
    for pair, row, is_required in zip(forbid, forbidden, also_required, strict=True):
        if is_required:
            raise _refusal(graph, "forbid", pair, "it is also required")
        if graph.forced[row]:
            raise _refusal(graph, "forbid", pair, "it is a fixed edge")

    return restricted(graph, required, forbidden)


def restricted(graph: Graph, required: Ints, forbidden: Ints) -> Graph:
    """Do as `constrained` does, for edges that are given as rows of `graph.edges` and need no checking."""
    forced = graph.forced.copy()
    forced[required] = True

    kept = np.ones(graph.m, np.bool_)
    kept[forbidden] = False

    return replace(graph, edges=graph.edges[kept], forced=forced[kept])


def _two_labels(pair: object, verb: str) -> tuple[Hashable, Hashable]:
    if isinstance(pair, Iterable) and not isinstance(pair, str):
        labels = [label.item() if isinstance(label, np.generic) else label for label in pair]
        if len(labels) == 2 and all(isinstance(label, Hashable) for label in labels):
            return labels[0], labels[1]
    raise InputError(f"{verb} must be a list of pairs of vertices, and {pair!r} is not a pair")


def _rows_of(graph: Graph, pairs: tuple[Pair, ...], verb: str) -> Ints:
    """Find each pair in `graph.edges`, and refuse the first that is not there."""
    ends = np.array(pairs, np.int64).reshape(-1, 2)
    rows = find_edges(graph, ends[:, 0], ends[:, 1])
    if (rows < 0).any():
        missing = pairs[int(rows.argmin())]
        kind = "an arc" if graph.directed else "an edge"
        raise _refusal(graph, verb, missing, f"it is not {kind} of the graph")
    return rows


def _refusal(graph: Graph, verb: str, pair: Pair, reason: str) -> InputError:
    first, second = (graph.labels[vertex] for vertex in pair)
    return InputError(f"cannot {verb} {first!r} {second!r}: {reason}")

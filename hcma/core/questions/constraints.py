"""Required and forbidden edges."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from hcma.core.graph import Graph, find_edges
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError

Pair = tuple[int, int]


def pairs_of(graph: Graph, named: Iterable[Iterable[Hashable]] | None, verb: str) -> tuple[Pair, ...]:
    """Pairs of labels as pairs of vertex numbers. `verb` names the option in errors."""
    if named is None:
        return ()
    if isinstance(named, str) or not isinstance(named, Iterable):
        raise InputError(f"{verb} must be a list of pairs of vertices, not {named!r}")
    vertex: dict[Hashable, int] = {}
    pairs = []
    for pair in named:
        ends = list(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else []
        ends = [end.item() if isinstance(end, np.generic) else end for end in ends]
        if len(ends) != 2 or not all(isinstance(end, Hashable) for end in ends):
            raise InputError(f"{verb} must be a list of pairs of vertices, and {pair!r} is not a pair")
        vertex = vertex or {label: v for v, label in enumerate(graph.labels)}
        for end in ends:
            if end not in vertex:
                raise InputError(
                    f"cannot {verb} {ends[0]!r} {ends[1]!r}: {end!r} is not a vertex of the graph"
                )
        pairs.append((vertex[ends[0]], vertex[ends[1]]))
    return tuple(pairs)


def constrained(graph: Graph, require: tuple[Pair, ...], forbid: tuple[Pair, ...]) -> Graph:
    """The graph with the edges `require` forced, and without the edges `forbid`."""
    if not require and not forbid:
        return graph
    required, forbidden = _rows(graph, require, "require"), _rows(graph, forbid, "forbid")
    for pair, row, twice in zip(forbid, forbidden, np.isin(forbidden, required), strict=True):
        if twice or graph.forced[row]:
            raise _refusal(graph, "forbid", pair, "it is also required" if twice else "it is a fixed edge")
    return restricted(graph, required, forbidden)


def restricted(graph: Graph, required: Ints, forbidden: Ints) -> Graph:
    """`constrained`, for rows of `graph.edges`."""
    forced, kept = graph.forced.copy(), np.ones(graph.m, np.bool_)
    forced[required], kept[forbidden] = True, False
    return replace(graph, edges=graph.edges[kept], forced=forced[kept])


def _rows(graph: Graph, pairs: tuple[Pair, ...], verb: str) -> Ints:
    rows = find_edges(graph, *np.array(pairs, np.int64).reshape(-1, 2).T)
    if (rows < 0).any():
        kind = "an arc" if graph.directed else "an edge"
        raise _refusal(graph, verb, pairs[int(rows.argmin())], f"it is not {kind} of the graph")
    return rows


def _refusal(graph: Graph, verb: str, pair: Pair, reason: str) -> InputError:
    return InputError(f"cannot {verb} {graph.labels[pair[0]]!r} {graph.labels[pair[1]]!r}: {reason}")

"""The graphs of networkx, igraph, rustworkx and Sage.

None of these libraries is imported here. Whoever holds such a graph has already imported its library.
"""

import sys
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError
from hcma.runtime.limits import check_size


def is_instance(value: object, module: str, *class_names: str) -> bool:
    """Like `isinstance`, for classes of a module that may not have been imported."""
    classes = (getattr(sys.modules.get(module), name, None) for name in class_names)
    return isinstance(value, tuple(filter(None, classes)))


def from_library(graph: Any, directed: bool) -> Graph | None:
    """Convert a library's graph or its view of the edges. The result is None for any other object."""
    if is_instance(graph, "networkx", "Graph"):
        return _build(graph, graph.edges(), graph.is_directed(), str(graph.name))
    if is_instance(graph, "networkx.classes.reportviews", "OutEdgeView", "OutEdgeDataView"):
        # Only the names of the classes tell a directed graph's views from the others.
        has_arcs = type(graph).__name__.startswith(("Out", "In"))
        return _build((), graph, directed or has_arcs, full_size=len(getattr(graph, "_adjdict", ())))

    if is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph)

    if is_instance(graph, "rustworkx", "PyGraph", "PyDiGraph"):
        return _build(graph.node_indices(), graph.edge_list(), is_instance(graph, "rustworkx", "PyDiGraph"))
    if is_instance(graph, "rustworkx", "EdgeList", "WeightedEdgeList"):
        return _build((), graph, directed)

    if is_instance(graph, "sage.graphs.views", "EdgesView"):
        return _build((), graph, directed or graph._graph.is_directed(), full_size=graph._graph.order())
    if is_instance(graph, "sage.graphs.generic_graph", "GenericGraph"):
        edges = graph.edge_iterator(labels=False)
        return _build(graph.vertex_iterator(), edges, graph.is_directed(), graph.name())
    return None


def _from_igraph(graph: Any) -> Graph:
    """The attribute `name` gives the labels, if it tells all the vertices apart."""
    n = graph.vcount()
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    are_distinct = all(isinstance(name, Hashable) for name in names) and len(set(names)) == n
    labels = names if are_distinct else None
    return Graph.from_edges(n, graph.get_edgelist(), labels=labels, directed=graph.is_directed())


def _build(
    nodes: Iterable[Hashable], edges: Any, directed: bool, name: str = "", full_size: int = 0
) -> Graph:
    """The ends of an edge are its first two items. For a view of edges, `full_size` is its graph's size."""
    ends = chain.from_iterable((edge[0], edge[1]) for edge in edges)
    labels, pairs = number_vertices(nodes, ends)

    notes = []
    isolated = full_size - len(labels)
    if isolated > 0:
        notes.append(f"{isolated:,} of the graph's vertices are in no edge; pass the graph to keep them")
    return Graph.from_edges(len(labels), pairs, labels=labels, directed=directed, name=name, notes=notes)


def number_vertices(nodes: Iterable[Hashable], ends: Iterable[Hashable]) -> tuple[list[Hashable], Ints]:
    """The labels in order of their first mention, and the ends as an (m, 2) array of indices into them."""
    try:
        index_of = {label: index for index, label in enumerate(nodes)}
        check_size(len(index_of))
        indices = np.fromiter((index_of.setdefault(end, len(index_of)) for end in ends), np.int64)
    except TypeError:
        raise InputError("the vertices must be hashable labels") from None
    return list(index_of), indices.reshape(-1, 2)

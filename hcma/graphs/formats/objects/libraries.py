"""The graphs of other libraries. Whoever holds one has imported its library, so we never need to."""

import sys
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError
from hcma.runtime.limits import check_size


def is_a(value: object, module: str, *names: str) -> bool:
    classes = (getattr(sys.modules.get(module), name, None) for name in names)
    return isinstance(value, tuple(filter(None, classes)))


def from_library(graph: Any, directed: bool) -> Graph | None:
    """None if the object is none of theirs."""
    if is_a(graph, "networkx", "Graph"):
        return labelled(graph, graph.edges(), graph.is_directed(), str(graph.name))
    if is_a(graph, "networkx.classes.reportviews", "OutEdgeView", "OutEdgeDataView"):
        # Only the names of the classes tell a directed graph's views from the others.
        arcs = directed or type(graph).__name__.startswith(("Out", "In"))
        return labelled((), graph, arcs, order=len(getattr(graph, "_adjdict", ())))
    if is_a(graph, "igraph", "Graph"):
        names = graph.vs["name"] if "name" in graph.vs.attributes() else []
        distinct = all(isinstance(name, Hashable) for name in names) and len(set(names)) == graph.vcount()
        labels, edges = names if distinct else None, graph.get_edgelist()
        return Graph.from_edges(graph.vcount(), edges, labels=labels, directed=graph.is_directed())
    if is_a(graph, "rustworkx", "PyGraph", "PyDiGraph"):
        return labelled(graph.node_indices(), graph.edge_list(), is_a(graph, "rustworkx", "PyDiGraph"))
    if is_a(graph, "rustworkx", "EdgeList", "WeightedEdgeList"):
        return labelled((), graph, directed)
    if is_a(graph, "sage.graphs.views", "EdgesView"):
        return labelled((), graph, directed or graph._graph.is_directed(), order=graph._graph.order())
    if is_a(graph, "sage.graphs.generic_graph", "GenericGraph"):
        edges = graph.edge_iterator(labels=False)
        return labelled(graph.vertex_iterator(), edges, graph.is_directed(), graph.name())
    return None


def labelled(nodes: Iterable[Hashable], edges: Any, directed: bool, name: str = "", order: int = 0) -> Graph:
    """The ends of an edge are its first two items. `order` counts the vertices that the edges are among."""
    labels, pairs = places(nodes, chain.from_iterable((edge[0], edge[1]) for edge in edges))
    note = f"{order - len(labels):,} of the graph's vertices are in no edge; pass the graph to keep them"
    notes = [note] * (order > len(labels))
    return Graph.from_edges(len(labels), pairs, labels=labels, directed=directed, name=name, notes=notes)


def places(vertices: Iterable[Hashable], ends: Iterable[Hashable]) -> tuple[list[Hashable], Ints]:
    try:
        vertex = {label: v for v, label in enumerate(vertices)}
        check_size(len(vertex))
        pairs = np.fromiter((vertex.setdefault(end, len(vertex)) for end in ends), np.int64).reshape(-1, 2)
    except TypeError:
        raise InputError("the vertices must be hashable labels") from None
    return list(vertex), pairs

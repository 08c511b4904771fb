"""Renumbering a graph, so that no solver profits from the order in which it was built."""

import numpy as np

from hcma.core.graph import Graph


def shuffled(graph: Graph, seed: int) -> Graph:
    """Each vertex keeps its label, so a cycle of the result is a cycle of `graph` as it stands."""
    new_number = np.random.default_rng([seed, graph.n]).permutation(graph.n)
    old_numbers = np.argsort(new_number).tolist()
    return Graph.from_edges(
        graph.n,
        new_number[graph.edges],
        forced=new_number[graph.edges[graph.forced]],
        labels=[graph.labels[v] for v in old_numbers],
        directed=graph.directed,
        name=graph.name,
        notes=graph.notes,
    )

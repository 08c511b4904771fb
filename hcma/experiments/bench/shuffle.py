"""Renumbering a graph, so that no solver profits from the order in which it was built."""

import numpy as np

from hcma.core.graph import Graph


def shuffled(graph: Graph, seed: int) -> Graph:
    """Each vertex keeps its label, so a cycle of the result is a cycle of `graph` as it stands."""
    place = np.random.default_rng([seed, graph.n]).permutation(graph.n)
    return Graph.from_edges(
        graph.n,
        place[graph.edges],
        forced=place[graph.edges[graph.forced]],
        labels=[graph.labels[v] for v in np.argsort(place).tolist()],
        directed=graph.directed,
        name=graph.name,
        notes=graph.notes,
    )

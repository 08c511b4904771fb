"""What the constructions of all families share."""

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError

# A group of edges is two arrays (u, v) of vertex numbers, with an edge from each u[i] to v[i]. The arrays are
# broadcast against each other, so a column and a row give all the edges between two sets.
Edges = tuple[Ints, Ints]


def graph_of(name: str, n: int, *groups: Edges, directed: bool = False) -> Graph:
    """Return the graph with the edges of all the groups. Its labels are 1 to n, as in a TSPLIB file."""
    pairs = []
    for group in groups:
        tails, heads = np.broadcast_arrays(*group)
        pairs.append(np.column_stack([tails.ravel(), heads.ravel()]))
    return Graph.from_edges(n, np.concatenate(pairs), labels=range(1, n + 1), name=name, directed=directed)


def ring(vertices: Ints) -> Edges:
    """Return the edges of a cycle through the vertices in order. Each row of a matrix gets its own cycle."""
    return vertices, np.roll(vertices, -1, axis=-1)


def seeded(seed: int) -> np.random.Generator:
    require(seed >= 0, "the seed must be a whole number from 0")
    return np.random.default_rng(seed)


def require(holds: bool, message: str) -> None:
    if not holds:
        raise InputError(message)

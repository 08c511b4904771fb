"""What every family is built with. Vertices are labelled from 1, as in a TSPLIB file."""

import numpy as np

from hcma.core.graph import Graph
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError


def joined(name: str, n: int, *groups: tuple[Ints, Ints], directed: bool = False) -> Graph:
    """The graph with an edge from u[i] to v[i] for each group (u, v). A group's arrays are broadcast."""
    edges = np.concatenate([np.stack(np.broadcast_arrays(*ends), axis=-1).reshape(-1, 2) for ends in groups])
    return Graph.from_edges(n, edges, labels=range(1, n + 1), name=name, directed=directed)


def seeded(seed: int) -> np.random.Generator:
    require(seed >= 0, "the seed must be a whole number from 0")
    return np.random.default_rng(seed)


def require(holds: bool, message: str) -> None:
    if not holds:
        raise InputError(message)

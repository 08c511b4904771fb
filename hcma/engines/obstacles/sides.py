"""A cycle of a bipartite graph alternates between the sides."""

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.obstacles.witness import Obstacle, cut_step, named
from hcma.engines.structure.palm import PalmTree


def unequal_sides(graph: Graph, tree: PalmTree) -> Obstacle | None:
    """`graph` must be connected."""
    odd = tree.depth % 2 == 1
    count = int(odd.sum())
    if 2 * count == graph.n or (odd[graph.edges[:, 0]] == odd[graph.edges[:, 1]]).any():
        return None
    fewer = np.flatnonzero(odd if 2 * count < graph.n else ~odd)
    reason = (
        f"the graph is bipartite with unequal sides of {len(fewer)} and {graph.n - len(fewer)} vertices; "
        f"the smaller side is {named(graph, fewer)}"
    )
    return Obstacle(reason, cut_step(fewer))

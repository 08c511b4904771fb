"""A cycle in a bipartite graph alternates between the two sides, so it needs sides of equal size."""

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.obstacles.witness import Obstacle, cut_step, named
from hcma.engines.structure.palm import PalmTree


def unequal_sides(graph: Graph, tree: PalmTree) -> Obstacle | None:
    """Test a connected graph. If it is bipartite, its sides are the even and odd levels of the tree."""
    is_odd = tree.depth % 2 == 1
    odd_count = int(is_odd.sum())
    if 2 * odd_count == graph.n:
        return None
    is_within_a_side = is_odd[graph.edges[:, 0]] == is_odd[graph.edges[:, 1]]
    if is_within_a_side.any():
        return None

    smaller = np.flatnonzero(is_odd if 2 * odd_count < graph.n else ~is_odd)
    reason = (
        f"the graph is bipartite with unequal sides of {len(smaller)} and {graph.n - len(smaller)} vertices; "
        f"the smaller side is {named(graph, smaller)}"
    )
    return Obstacle(reason, cut_step(smaller))

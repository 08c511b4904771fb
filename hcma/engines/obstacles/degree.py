"""A cycle has two edges at every vertex."""

from hcma.core.graph import Graph, degrees
from hcma.engines.obstacles.witness import Obstacle, cut_step


def low_degree(graph: Graph) -> Obstacle | None:
    v = int(degrees(graph).argmin())
    if (degree := degrees(graph)[v]) >= 2:
        return None
    neighbours = graph.edges[graph.edges[:, ::-1] == v]
    reason = f"vertex {graph.labels[v]!r} has degree {degree}, and a cycle needs 2"
    return Obstacle(reason, cut_step(neighbours))

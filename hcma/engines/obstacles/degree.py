"""A Hamiltonian cycle has two edges at every vertex."""

from hcma.core.graph import Graph, degrees
from hcma.engines.obstacles.witness import Obstacle, cut_step


def low_degree(graph: Graph) -> Obstacle | None:
    """Look for a vertex of degree under 2.

    The proof is a cut set: removing the vertex's neighbour, if it has one, cuts the vertex off.
    """
    v = int(degrees(graph).argmin())
    degree = degrees(graph)[v]
    if degree >= 2:
        return None
    other_end = graph.edges[:, ::-1]
    neighbours = graph.edges[other_end == v]
    reason = f"vertex {graph.labels[v]!r} has degree {degree}, and a cycle needs 2"
    return Obstacle(reason, cut_step(neighbours))

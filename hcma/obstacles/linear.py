"""The obstacles that take linear time, and so are tried on every graph."""

from hcma.graph import Graph
from hcma.obstacles.connectivity import cut_vertex, disconnected
from hcma.obstacles.degree import low_degree
from hcma.obstacles.sides import unequal_sides
from hcma.obstacles.witness import Obstacle


def obstacle(graph: Graph) -> Obstacle | None:
    """The first that applies to an undirected graph of 3 or more vertices."""
    return low_degree(graph) or disconnected(graph) or cut_vertex(graph) or unequal_sides(graph)

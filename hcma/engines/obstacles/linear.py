"""The obstacles that take linear time, and so are tried on every graph."""

from hcma.core.graph import Graph
from hcma.engines.obstacles.connectivity import cut_vertex, disconnected
from hcma.engines.obstacles.degree import low_degree
from hcma.engines.obstacles.sides import unequal_sides
from hcma.engines.obstacles.witness import Obstacle
from hcma.engines.structure.palm import palm_tree


def obstacle(graph: Graph) -> Obstacle | None:
    """Return the first of these obstacles that an undirected graph of 3 or more vertices has, if any."""
    found = low_degree(graph)
    if found is not None:
        return found
    tree = palm_tree(graph)
    return disconnected(graph, tree) or cut_vertex(graph, tree) or unequal_sides(graph, tree)

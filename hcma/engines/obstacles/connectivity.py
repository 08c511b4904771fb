"""A graph with a Hamiltonian cycle is connected, and stays connected without any one of its vertices."""

from hcma.core.graph import Graph
from hcma.engines.obstacles.witness import Obstacle, cut_step
from hcma.engines.structure.palm import PalmTree


def disconnected(graph: Graph, tree: PalmTree) -> Obstacle | None:
    """Look for a vertex that the depth-first tree from vertex 0 does not reach."""
    if tree.size[0] == graph.n:
        return None
    root = graph.labels[0]
    unreached = graph.labels[int(tree.number.argmin())]
    return Obstacle(f"the graph is disconnected: no path joins {root!r} and {unreached!r}", cut_step([]))


def cut_vertex(graph: Graph, tree: PalmTree) -> Obstacle | None:
    """Look for a cut vertex of a connected graph, by the method of Hopcroft and Tarjan (1973).

    A vertex's parent cuts its subtree off if no edge leads from the subtree past the parent, and if the graph
    has some vertex besides the subtree and the parent.
    """
    stays_below_parent = tree.low >= tree.number[tree.parent]
    is_cut_off = stays_below_parent & (tree.size < graph.n - 1)
    if not is_cut_off.any():
        return None
    child = int(is_cut_off.argmax())
    cut = int(tree.parent[child])

    # The vertices of a subtree have consecutive numbers.
    first_number = tree.number[child]
    is_outside = (tree.number < first_number) | (tree.number >= first_number + tree.size[child])
    is_outside[cut] = False
    outsider = int(is_outside.argmax())

    label = graph.labels
    reason = (
        f"{label[cut]!r} is a cut vertex: "
        f"every path from {label[child]!r} to {label[outsider]!r} goes through it"
    )
    return Obstacle(reason, cut_step([cut]))

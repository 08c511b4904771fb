"""A cycle is connected, and stays so without any one of its vertices."""

from hcma.core.graph import Graph
from hcma.engines.obstacles.witness import Obstacle, cut_step
from hcma.engines.structure.palm import PalmTree


def disconnected(graph: Graph, tree: PalmTree) -> Obstacle | None:
    if tree.size[0] == graph.n:
        return None
    first, other = graph.labels[0], graph.labels[int(tree.number.argmin())]
    return Obstacle(f"the graph is disconnected: no path joins {first!r} and {other!r}", cut_step([]))


def cut_vertex(graph: Graph, tree: PalmTree) -> Obstacle | None:
    """`graph` must be connected."""
    hangs = (tree.low >= tree.number[tree.parent]) & (tree.size < graph.n - 1)
    if not hangs.any():
        return None
    inner = int(hangs.argmax())
    cut = int(tree.parent[inner])
    beyond = (tree.number < tree.number[inner]) | (tree.number >= tree.number[inner] + tree.size[inner])
    beyond[cut] = False
    cut_label, *ends = (graph.labels[v] for v in (cut, inner, int(beyond.argmax())))
    reason = f"{cut_label!r} is a cut vertex: every path from {ends[0]!r} to {ends[1]!r} goes through it"
    return Obstacle(reason, cut_step([cut]))

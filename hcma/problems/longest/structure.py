"""Components and blocks, and the longest chain of them that a path could follow."""

from graphlib import TopologicalSorter
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hcma.core.graph import Graph
from hcma.core.questions.question import Question
from hcma.engines.obstacles.parts import parts
from hcma.engines.structure.palm import PalmTree, palm_tree
from hcma.runtime.arrays import Ints


def matrix(n: int, pairs: Ints, values: Any = 1) -> Any:
    return sparse.csr_array((np.broadcast_to(values, len(pairs)), tuple(pairs.T.astype(np.int32))), (n, n))


def forest(n: int, edges: Ints) -> PalmTree:
    """A depth-first tree of each component, whatever the directions. Their common root is numbered 0."""
    roots = np.unique(parts(n, edges)) + 1
    rooted = Graph.from_edges(n + 1, np.concatenate([edges + 1, np.column_stack([0 * roots, roots])]))
    tree = PalmTree(*(column[1:] for column in palm_tree(rooted)))
    return tree._replace(parent=tree.parent - 1)


def blocks(n: int, edges: Ints) -> Ints:
    """For each edge, a number below n that names its block."""
    tree = forest(n, edges)
    inner = np.flatnonzero((tree.parent >= 0) & (tree.low < tree.number[tree.parent]))
    block = parts(n, np.column_stack([inner, tree.parent[inner]]))  # of the edge up to each vertex's parent
    return block[np.where(tree.depth[edges[:, 0]] > tree.depth[edges[:, 1]], edges[:, 0], edges[:, 1])]


def members(n: int, edges: Ints, name: Ints) -> Ints:
    """Each pair of an edge's name and one of its vertices, once."""
    return np.column_stack(np.divmod(np.unique(name[:, None] * n + edges), n))


def strong_components(graph: Graph) -> Ints:
    labels: Ints = csgraph.connected_components(matrix(graph.n, graph.edges), connection="strong")[1]
    return labels.astype(np.int64)


def chain(question: Question) -> tuple[int, Ints]:
    """A bound on a path's edges in a connected graph, and a path, which ignores forced edges.

    A path never comes back to a block, or to a strong component. Those form a tree, or an acyclic digraph.
    """
    graph = question.graph
    bound, first, last, usable = (_of_components if graph.directed else _of_blocks)(question)
    return bound, _shortest(graph, usable, first, last)


def is_bipartite(graph: Graph) -> bool:
    return bool((_spans(graph) % 2).all())


def some_cycle(graph: Graph) -> Ints:
    """In a block, the longest that one edge closes in a depth-first tree. In a strong digraph, any."""
    if graph.directed:
        return _shortest(graph, graph.edges, *graph.edges[0, ::-1])
    span = _spans(graph)
    return _shortest(graph, graph.edges[span == 1], *graph.edges[span.argmax()])


def _spans(graph: Graph) -> Ints:
    """For each edge, how far apart its ends are in a depth-first tree, whose paths tend to be long."""
    spans: Ints = np.ptp(forest(graph.n, graph.edges).depth[graph.edges], axis=1)
    return spans


def _shortest(graph: Graph, usable: Ints, first: int, last: int) -> Ints:
    before = csgraph.breadth_first_order(matrix(graph.n, usable), first, graph.directed)[1].tolist()
    order = [last]
    while before[order[-1]] >= 0:
        order.append(before[order[-1]])
    return np.array(order[::-1])


def _of_blocks(question: Question) -> tuple[int, int, int, Ints]:
    n, edges = question.graph.n, question.graph.edges
    held = members(n, edges, blocks(n, edges))
    # In the tree of blocks and their vertices, the way across a block is twice what a path can take there.
    tree = matrix(2 * n, held + np.array([n, 0]), np.bincount(held[:, 0])[held[:, 0]] - 1)

    def reach(v: int) -> Ints:
        return csgraph.dijkstra(tree, directed=False, indices=v)[:n].astype(np.int64) // 2  # type: ignore[no-any-return]

    given = [v for v in (question.start, question.end) if v is not None] or [int(reach(0).argmax())]
    far = reach(given[0])
    last = given[1] if len(given) == 2 else int(far.argmax())
    return int(far[last]), given[0], last, edges[_spans(question.graph) == 1]


def _of_components(question: Question) -> tuple[int, int, int, Ints]:
    graph, start, end = question.graph, question.start, question.end
    name = strong_components(graph)
    sizes, pairs = np.bincount(name).tolist(), name[graph.edges]
    earlier: dict[int, list[int]] = {c: [] for c in range(len(sizes))}
    for a, b in pairs[pairs[:, 0] != pairs[:, 1]].tolist():
        earlier[b].append(a)
    most, before = [0] * len(sizes), np.full(len(sizes), -1)
    for c in TopologicalSorter(earlier).static_order():
        best = max(earlier[c], key=most.__getitem__, default=c)
        if most[best]:
            most[c], before[c] = most[best] + sizes[c], best
        elif start is None or name[start] == c:
            most[c] = sizes[c]
    last = int(np.array(most)[name].argmax()) if end is None else end
    c = name[last]
    while before[c] >= 0:
        c = before[c]
    usable = (pairs[:, 0] == pairs[:, 1]) | (pairs[:, 0] == before[pairs[:, 1]])
    first = int((name == c).argmax()) if start is None else start
    return max(most[name[last]] - 1, 0), first, last, graph.edges[usable]

"""Blocks and strong components, and the first answers and bounds that they give.

A *block* is a maximal subgraph with no cut vertex. A path that leaves a block, or a strong component of a
digraph, never comes back to it. The blocks form a tree, and the strong components an acyclic digraph. So no
path has more vertices than the heaviest chain of them.
"""

from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hcma.core.graph import Graph
from hcma.core.questions.question import Question
from hcma.engines.obstacles.parts import parts
from hcma.engines.structure.palm import PalmTree, palm_tree
from hcma.runtime.arrays import Ints


def sparse_matrix(n: int, pairs: Ints, values: Any = 1) -> Any:
    """Return an n by n matrix for scipy's graph routines, with `values` at `pairs`."""
    rows, columns = pairs.T.astype(np.int32)
    return sparse.csr_array((np.broadcast_to(values, len(pairs)), (rows, columns)), (n, n))


def depth_first_forest(n: int, edges: Ints) -> PalmTree:
    """Return a depth-first tree of each component, with directions ignored. A root's parent is -1."""
    # One search covers all components if it starts at a new vertex 0 that is joined to each of them.
    roots = np.unique(parts(n, edges)) + 1
    to_roots = np.column_stack([np.zeros_like(roots), roots])
    connected = Graph.from_edges(n + 1, np.concatenate([edges + 1, to_roots]))

    forest = PalmTree(*(column[1:] for column in palm_tree(connected)))
    return forest._replace(parent=forest.parent - 1)


def blocks(n: int, edges: Ints) -> Ints:
    """Return for each edge a number below n that stands for its block. This is Hopcroft and Tarjan's."""
    forest = depth_first_forest(n, edges)

    # Each vertex stands for the tree edge above it. That edge is in the same block as the one above the
    # parent if the vertex's subtree has an edge to somewhere above the parent.
    reaches_above_parent = (forest.parent >= 0) & (forest.low < forest.number[forest.parent])
    children = np.flatnonzero(reaches_above_parent)
    block_above = parts(n, np.column_stack([children, forest.parent[children]]))

    # Any edge is in the same block as the tree edge above its deeper end.
    u, v = edges.T
    deeper_end = np.where(forest.depth[u] > forest.depth[v], u, v)
    block_of_edge: Ints = block_above[deeper_end]
    return block_of_edge


def memberships(n: int, edges: Ints, group_of_edge: Ints) -> Ints:
    """Given a group for each edge, return a row (group, vertex) for each vertex of each group."""
    keys = np.unique(group_of_edge[:, np.newaxis] * n + edges)
    return np.column_stack(np.divmod(keys, n))


def strong_components(graph: Graph) -> Ints:
    """Return the number of each vertex's strong component."""
    matrix = sparse_matrix(graph.n, graph.edges)
    component: Ints = csgraph.connected_components(matrix, connection="strong")[1]
    return component.astype(np.int64)


def is_bipartite(graph: Graph) -> bool:
    """Whether every edge joins an even and an odd level of a depth-first tree."""
    return bool((_levels_spanned(graph) % 2).all())


def some_cycle(graph: Graph) -> Ints:
    """Return a cycle of a block, or of a strongly connected digraph. It may miss forced edges."""
    if graph.directed:
        tail, head = graph.edges[0]
        return _shortest_path(graph, graph.edges, head, tail)

    # The paths of a depth-first tree tend to be long. This is the longest that one more edge closes.
    levels = _levels_spanned(graph)
    first, last = graph.edges[levels.argmax()]
    return _shortest_path(graph, graph.edges[levels == 1], first, last)


def path_bound(question: Question) -> tuple[int, Ints]:
    """Return a bound on the edges of a path in a connected graph, and a path that may miss forced edges."""
    graph = question.graph
    chain = _chain_of_components(question) if graph.directed else _chain_of_blocks(question)
    return chain.most_edges, _shortest_path(graph, chain.edges, chain.first, chain.last)


class _Chain(NamedTuple):
    """The heaviest chain of blocks or strong components. Its `edges` hold a path from `first` to `last`."""

    most_edges: int
    first: int
    last: int
    edges: Ints


def _chain_of_blocks(question: Question) -> _Chain:
    """Find the heaviest chain as a longest path in the tree that joins each block to its vertices."""
    graph = question.graph
    n = graph.n
    members = memberships(n, graph.edges, blocks(n, graph.edges))

    # Block b is node n + b of the tree. A path takes at most k - 1 edges in a block of k vertices. The way
    # into the block's node and the way out both get that length, so distances are twice the bound.
    block_sizes = np.bincount(members[:, 0])
    tree = sparse_matrix(2 * n, members + np.array([n, 0]), block_sizes[members[:, 0]] - 1)

    def most_edges_from(vertex: int) -> Ints:
        distances: Ints = csgraph.dijkstra(tree, directed=False, indices=vertex)[:n].astype(np.int64)
        return distances // 2

    # In a tree, the vertex farthest from any one vertex is an end of a longest path.
    given_ends = [v for v in (question.start, question.end) if v is not None]
    first = given_ends[0] if given_ends else int(most_edges_from(0).argmax())
    most_edges = most_edges_from(first)
    last = given_ends[1] if len(given_ends) == 2 else int(most_edges.argmax())

    depth_first_edges = graph.edges[_levels_spanned(graph) == 1]
    return _Chain(int(most_edges[last]), first, last, depth_first_edges)


def _chain_of_components(question: Question) -> _Chain:
    """Find the heaviest chain by dynamic programming over the strong components, in topological order."""
    graph = question.graph
    component = strong_components(graph)
    sizes = np.bincount(component).tolist()
    component_arcs = component[graph.edges]
    of_tail, of_head = component_arcs.T

    predecessors: dict[int, list[int]] = {each: [] for each in range(len(sizes))}
    for earlier, later in component_arcs[of_tail != of_head].tolist():
        predecessors[later].append(earlier)

    # These describe the heaviest chain that ends in each component. It has no vertices if none can.
    most_vertices = [0] * len(sizes)
    previous = np.full(len(sizes), -1)
    for current in TopologicalSorter(predecessors).static_order():
        best = max(predecessors[current], key=most_vertices.__getitem__, default=current)
        if most_vertices[best]:
            most_vertices[current] = most_vertices[best] + sizes[current]
            previous[current] = best
        elif question.start is None or component[question.start] == current:
            most_vertices[current] = sizes[current]

    last = question.end
    if last is None:
        last = int(np.array(most_vertices)[component].argmax())

    first = question.start
    if first is None:
        earliest = component[last]
        while previous[earliest] >= 0:
            earliest = previous[earliest]
        first = int((component == earliest).argmax())

    follows_a_chain = (of_tail == of_head) | (of_tail == previous[of_head])
    most_edges = max(most_vertices[component[last]] - 1, 0)
    return _Chain(most_edges, first, last, graph.edges[follows_a_chain])


def _levels_spanned(graph: Graph) -> Ints:
    """Return for each edge the difference in depth of its ends. It is 1 for the depth-first tree's edges."""
    depth = depth_first_forest(graph.n, graph.edges).depth
    levels: Ints = np.ptp(depth[graph.edges], axis=1)
    return levels


def _shortest_path(graph: Graph, edges: Ints, first: int, last: int) -> Ints:
    """Return a shortest path along these edges, or `last` alone if there is none."""
    _, predecessors = csgraph.breadth_first_order(sparse_matrix(graph.n, edges), first, graph.directed)
    previous = predecessors.tolist()

    backwards = [last]
    while previous[backwards[-1]] >= 0:
        backwards.append(previous[backwards[-1]])
    return np.array(backwards[::-1])

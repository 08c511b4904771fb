"""Splits a 2-connected graph at all its cuts of two vertices, in linear time.

To *split* at a cut {a, b} is to take one side out as a component, and to give it and the rest a new *virtual
edge* a-b each. When no split is left, each component is a triangle, three parallel edges, or 3-connected.

The method is Hopcroft and Tarjan's (1973), with the corrections of Gutwenger and Mutzel (2001), whose paper
has the proofs and whose terms are used here. In a depth-first tree, a *tree arc* leads down and a *frond*
leads back up to an ancestor. The search follows *paths*, each of some tree arcs and then one frond. This file
orders the edges and numbers the vertices as the search needs them, and `path_search.py` is the search.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.reduce.path_search import path_search
from hcma.engines.structure.palm import palm_tree
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import dual_kernel, plain_if_small


class Components(NamedTuple):
    """The edge `member[i]` lies in the component `component[i]`, and `component` is in ascending order.

    Edge e joins the two vertices `ends[e]`. The first m edges are the graph's, and lie in one component each.
    The later ones are virtual, and lie in two.
    """

    ends: Ints
    member: Ints
    component: Ints


def split_components(graph: Graph) -> Components:
    """The split components of a 2-connected graph."""
    tree = palm_tree(graph)
    u, v = graph.edges.T
    is_u_above = tree.number[u] < tree.number[v]
    upper = np.where(is_u_above, u, v)
    lower = np.where(is_u_above, v, u)
    is_arc = tree.parent[lower] == upper
    tail = np.where(is_arc, upper, lower)
    head = np.where(is_arc, lower, upper)

    # Each vertex tries first the edges that lead furthest back. Among those that lead equally far, a frond
    # comes after the subtrees that also reach a second proper ancestor of the tail, and before the others.
    reaches_second_ancestor = tree.second_low[head] < tree.number[tail]
    rank_of_arc = 3 * tree.low[head] + np.where(reaches_second_ancestor, 0, 2)
    rank_of_frond = 3 * tree.number[head] + 1
    rank = np.where(is_arc, rank_of_arc, rank_of_frond)
    order = np.argsort(tail * (3 * graph.n + 3) + rank)
    start = np.searchsorted(tail[order], np.arange(graph.n + 1))
    new_number, walk, starts_path = plain_if_small(_walk_tree, graph.m)(start, order, head, is_arc, tree.size)

    # The search knows the vertices by their new numbers only.
    vertex = np.argsort(new_number)
    new_of_old_number = new_number[np.argsort(tree.number)]
    low = new_of_old_number[tree.low[vertex]]
    second_low = new_of_old_number[tree.second_low[vertex]]

    directed_edges = np.column_stack([new_number[tail], new_number[head]])
    ends, member, component = path_search(
        directed_edges, walk, starts_path, low, second_low, tree.size[vertex]
    )
    return Components(vertex[ends], member, component)


@dual_kernel
def _walk_tree(start: Ints, order: Ints, head: Ints, is_arc: Bools, size: Ints) -> tuple[Ints, Ints, Bools]:
    """Walk round the tree, where the edges out of v are `order[start[v]:start[v + 1]]`.

    Returns three arrays. The first gives new numbers, under which a subtree is still an interval that begins
    with its root, but earlier children have higher numbers. The second lists e for each step along an edge e,
    and ~e for each step back up a tree arc e. The third says for each edge whether a path starts with it.
    """
    n = len(size)
    new_number = np.zeros(n, np.int64)
    walk = np.empty(len(order) + n - 1, np.int64)
    starts_path = np.zeros(len(order), np.bool_)

    next_place = start.copy()
    arcs_from_root = np.empty(n, np.int64)
    depth = 0
    unfinished = n  # the vertices that the walk has not yet left for good have the numbers below this
    is_path_over = True

    for step in range(len(walk)):
        v = head[arcs_from_root[depth - 1]] if depth > 0 else 0
        if next_place[v] == start[v + 1]:
            depth -= 1
            unfinished -= 1
            walk[step] = ~arcs_from_root[depth]
            continue

        e = order[next_place[v]]
        next_place[v] += 1
        walk[step] = e
        starts_path[e] = is_path_over
        is_path_over = not is_arc[e]
        if is_arc[e]:
            new_number[head[e]] = unfinished - size[head[e]]
            arcs_from_root[depth] = e
            depth += 1

    return new_number, walk, starts_path

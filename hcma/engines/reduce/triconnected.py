"""Split components in linear time: Hopcroft and Tarjan's search, with Gutwenger and Mutzel's corrections."""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.structure.palm import palm_tree
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import dual_kernel, sized


class Components(NamedTuple):
    """Edge `member[i]` lies in component `component[i]`; the rows of one component are adjacent.

    Edges 0..m-1 are the graph's, and lie in one component each. Later ones are virtual: each joins the
    two vertices of a cut, and lies in two. A component is a triangle, three parallel edges, or 3-connected.
    """

    ends: Ints
    member: Ints
    component: Ints


def split_components(graph: Graph) -> Components:
    """`graph` must be 2-connected."""
    tree = palm_tree(graph)
    u, v = graph.edges.T
    downward = tree.number[u] < tree.number[v]
    upper, lower = np.where(downward, u, v), np.where(downward, v, u)
    is_arc = tree.parent[lower] == upper
    tail, head = np.where(is_arc, upper, lower), np.where(is_arc, lower, upper)

    # Each vertex tries its edges in order of how far back they lead.
    rank = np.where(
        is_arc,
        3 * tree.low[head] + 2 * (tree.second_low[head] >= tree.number[tail]),
        3 * tree.number[head] + 1,
    )
    order = np.argsort(tail * (3 * graph.n + 3) + rank)
    start = np.searchsorted(tail[order], np.arange(graph.n + 1))
    name, walk, opens = sized(_walk, graph.m)(start, order, head, is_arc, tree.size)

    vertex = np.argsort(name)
    renamed = name[np.argsort(tree.number)]
    low, second_low = renamed[tree.low[vertex]], renamed[tree.second_low[vertex]]
    ends, member, component = sized(_search, graph.m)(
        name[tail], name[head], walk, opens, low, second_low, tree.size[vertex]
    )
    return Components(vertex[ends], member, component)


@dual_kernel
def _walk(start: Ints, order: Ints, head: Ints, is_arc: Bools, size: Ints) -> tuple[Ints, Ints, Bools]:
    """Walk the tree in the given order, and name the vertices so that earlier children get higher names.

    `walk` lists e on going along edge e, and ~e on coming back up it. `opens[e]`: e begins a new path.
    """
    n = len(size)
    name = np.zeros(n, np.int64)
    walk = np.empty(len(order) + n - 1, np.int64)
    opens = np.zeros(len(order), np.bool_)
    cursor = start.copy()
    arcs = np.empty(n, np.int64)
    depth, unnamed, fresh = 0, n, True
    for step in range(len(walk)):
        v = head[arcs[depth - 1]] if depth else 0
        if cursor[v] == start[v + 1]:
            depth -= 1
            unnamed -= 1
            walk[step] = ~arcs[depth]
            continue
        e = walk[step] = order[cursor[v]]
        cursor[v] += 1
        opens[e], fresh = fresh, not is_arc[e]
        if is_arc[e]:
            name[head[e]] = unnamed - size[head[e]]
            arcs[depth] = e
            depth += 1
    return name, walk, opens


@dual_kernel
def _search(
    tail: Ints, head: Ints, walk: Ints, opens: Bools, low: Ints, second_low: Ints, size: Ints
) -> tuple[Ints, Ints, Ints]:
    """The path search. An edge is a tree arc if it leads to a higher name, and a frond otherwise.

    `pending` holds the edges walked but not yet split off. `triples` holds (h, a, b): {a, b} may cut off
    a part whose highest vertex is h; a = -1 marks where a path began. The fronds into v that are still
    in the graph form a linked list from `first_frond[v]`, whose entries `gone` removes lazily.
    """
    n, m = len(size), len(tail)
    ends = np.empty((2 * m + 1, 2), np.int64)
    ends[:m, 0], ends[:m, 1] = tail, head
    member, component = np.empty(3 * m, np.int64), np.empty(3 * m, np.int64)
    degree, arcs_left = np.zeros(n, np.int64), np.zeros(n, np.int64)
    parent, parent_arc = np.full(n, -1), np.full(n, -1)
    first_frond, next_frond = np.full(n, -1), np.full(len(ends), -1)
    entry, gone = np.arange(len(ends)), np.arange(len(ends)) >= m
    for e in walk[::-1]:
        if e >= 0:
            v, w = tail[e], head[e]
            degree[v] += 1
            degree[w] += 1
            if v < w:
                parent[w], parent_arc[w] = v, e
                arcs_left[v] += 1
            else:
                next_frond[e], first_frond[w] = first_frond[w], e
    pending = [0][:0]
    triples = [(0, -1, 0)]
    made = np.array([m, 0, 0])  # edges, rows of the output, components

    def move(e: int) -> None:
        """Take e out of the graph, into the component being filled."""
        member[made[1]], component[made[1]] = e, made[2]
        made[1] += 1
        gone[entry[e]] = True
        degree[ends[e, 0]] -= 1
        degree[ends[e, 1]] -= 1

    def close(a: int, b: int) -> int:
        """Finish the component with a virtual edge, which takes its place in the graph."""
        e: int = made[0]
        ends[e, 0], ends[e, 1] = a, b
        member[made[1]], component[made[1]] = e, made[2]
        made[0], made[1], made[2] = e + 1, made[1] + 1, made[2] + 1
        degree[a] += 1
        degree[b] += 1
        return e

    def joins(e: int, a: int, b: int) -> bool:
        return bool(ends[e, 0] + ends[e, 1] == a + b and (ends[e, 0] == a or ends[e, 0] == b))

    def high(v: int) -> int:
        while first_frond[v] >= 0 and gone[first_frond[v]]:
            first_frond[v] = next_frond[first_frond[v]]
        return int(ends[first_frond[v], 0]) if first_frond[v] >= 0 else -1

    for step in walk:
        e = step if step >= 0 else ~step
        v, w = tail[e], head[e]
        if step >= 0:
            if opens[e]:
                h, a, b = (w + size[w] - 1, low[w], v) if v < w else (v, w, v)
                if v > w and triples[-1][1] > a:
                    h = 0
                while triples[-1][1] > a:
                    popped, _, b = triples.pop()
                    h = max(h, popped)
                triples.append((h, a, b))
                if v < w:
                    triples.append((0, -1, 0))
            if v > w:
                pending.append(e)
            continue

        # Back up the arc from v to w. First, cuts {v, b} that take out a stretch of the tree below v.
        pending.append(parent_arc[w])
        arcs_left[v] -= 1
        while v > 0:
            h, a, b = triples[-1]
            in_series = degree[w] == 2 and ends[pending[-2], 0] == w and ends[pending[-2], 1] > w
            if a == v and parent[b] == v:
                triples.pop()
                continue
            parallel = -1
            if in_series:
                b = ends[pending[-2], 1]
                move(pending.pop())
                move(pending.pop())
                if pending and joins(pending[-1], v, b):
                    parallel = pending.pop()
            elif a == v:
                triples.pop()
                while pending and v <= ends[pending[-1], 0] <= h and v <= ends[pending[-1], 1] <= h:
                    if joins(pending[-1], v, b):
                        parallel = pending.pop()
                    else:
                        move(pending.pop())
            else:
                break
            virtual = close(v, b)
            if parallel >= 0:
                move(parallel)
                move(virtual)
                virtual = close(v, b)
            pending.append(virtual)
            parent[b], parent_arc[b] = v, virtual
            w = b

        # Then a cut {low[w], v} that takes out w's whole subtree.
        a = low[w]
        if second_low[w] >= v > a and (parent[v] != 0 or arcs_left[v] > 0):
            while pending and (
                w <= ends[pending[-1], 0] < w + size[w] or w <= ends[pending[-1], 1] < w + size[w]
            ):
                move(pending.pop())
            virtual = close(v, a)
            if pending and joins(pending[-1], v, a):
                parallel = pending.pop()
                was_gone = gone[entry[parallel]]
                move(parallel)
                move(virtual)
                virtual = close(v, a)
                entry[virtual], gone[entry[parallel]] = entry[parallel], was_gone
            if a == parent[v]:
                move(virtual)
                move(parent_arc[v])
                parent_arc[v] = close(a, v)
            else:
                pending.append(virtual)
                if gone[entry[virtual]] and high(a) < v:
                    entry[virtual], gone[virtual] = virtual, False
                    next_frond[virtual], first_frond[a] = first_frond[a], virtual

        if opens[e]:
            while triples.pop()[1] >= 0:
                pass
        while (
            triples[-1][1] >= 0 and triples[-1][1] != v and triples[-1][2] != v and high(v) > triples[-1][0]
        ):
            triples.pop()

    for e in pending:
        move(e)
    return ends[: made[0]], member[: made[1]], component[: made[1]]

"""The path search of Hopcroft and Tarjan, which splits off the components. `triconnected.py` has the terms.

The search walks round the depth-first tree, and keeps the edges that it has passed on a stack. Each time
it comes back up a tree arc from w to v, it looks for two types of cut, whose side then tops the stack:

- A cut of *type 1* is v and an ancestor. It cuts off the subtree of w, whose fronds reach no other ancestor.
- A cut of *type 2* is v and a descendant b. It cuts off the stretch of the tree between the two.

The candidates for type 2 wait on a second stack, as triples (h, a, b). The cut would be {a, b}, and h is the
highest vertex of the part that it would cut off. A frond that leads past a candidate rules it out.

Vertices have the numbers that `triconnected.py` gives them. So an edge is a tree arc if it leads to a higher
number, and otherwise a frond.
"""

from typing import NamedTuple

import numpy as np

from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.kernels import dual_kernel, inner_kernel, plain_if_small

# The counters of the search: the edges, the places filled in `member`, the finished components, and the
# heights of the two stacks.
_EDGES, _MEMBERS, _COMPONENTS, _STACKED_EDGES, _STACKED_TRIPLES = range(5)

# A triple with this as its a marks where a path started.
_MARK = -1


class _Search(NamedTuple):
    """The graph as it is after the splits so far, the stacks, and the output."""

    # For each edge, real or virtual: its tail and its head.
    ends: Ints

    # For each vertex. The first three are as in `PalmTree`, and never change.
    low: Ints
    second_low: Ints
    size: Ints
    degree: Ints
    parent: Ints
    parent_arc: Ints
    arcs_left: Ints  # the tree arcs out of it that the walk has yet to come back from

    # The fronds into v are a linked list from `first_frond[v]`, in the order of the walk. An edge that leaves
    # the graph is only marked in `is_gone`. A virtual edge may take over the entry of the edge it replaces.
    first_frond: Ints
    next_frond: Ints
    entry: Ints
    is_gone: Bools

    edge_stack: Ints
    triple_stack: Ints
    member: Ints
    component: Ints
    counters: Ints


def path_search(
    edges: Ints, walk: Ints, starts_path: Bools, low: Ints, second_low: Ints, size: Ints
) -> tuple[Ints, Ints, Ints]:
    """Returns the fields of `Components`. `edges` holds the tail and the head of each edge."""
    n = len(size)
    m = len(edges)
    most_edges = 2 * m + 1
    ends = np.empty((most_edges, 2), np.int64)
    ends[:m] = edges

    search = _Search(
        ends=ends,
        low=low,
        second_low=second_low,
        size=size,
        degree=np.bincount(edges.ravel(), minlength=n),
        parent=np.full(n, -1),
        parent_arc=np.full(n, -1),
        arcs_left=np.zeros(n, np.int64),
        first_frond=np.full(n, -1),
        next_frond=np.full(most_edges, -1),
        entry=np.arange(most_edges),
        is_gone=np.arange(most_edges) >= m,
        edge_stack=np.empty(m + 1, np.int64),
        triple_stack=np.empty((2 * m + 1, 3), np.int64),
        member=np.empty(3 * m, np.int64),
        component=np.empty(3 * m, np.int64),
        counters=np.array([m, 0, 0, 0, 0]),
    )
    plain_if_small(_run, m)(search, walk, starts_path)

    members = search.counters[_MEMBERS]
    return ends[: search.counters[_EDGES]], search.member[:members], search.component[:members]


@dual_kernel
def _run(search: _Search, walk: Ints, starts_path: Bools) -> None:
    """`walk` has e for a step along edge e, and ~e for a step back up it."""
    for e in walk[::-1]:
        if e >= 0:
            _enter_edge(search, e)
    _push_triple(search, 0, _MARK, 0)

    for step in walk:
        e = step if step >= 0 else ~step
        v = search.ends[e, 0]
        w = search.ends[e, 1]

        if step >= 0:
            if starts_path[e]:
                _start_path(search, v, w)
            if v > w:
                _push_edge(search, e)
            continue

        _push_edge(search, search.parent_arc[w])
        search.arcs_left[v] -= 1
        w = _split_type_2(search, v, w)
        _split_type_1(search, v, w)
        _drop_triples(search, v, starts_path[e])

    # What is left of the graph is the last component.
    for e in search.edge_stack[: search.counters[_STACKED_EDGES]]:
        _move(search, e)


@inner_kernel
def _enter_edge(search: _Search, e: int) -> None:
    """Before the walk, record a tree arc at its ends, or put a frond at the front of its list."""
    v = search.ends[e, 0]
    w = search.ends[e, 1]
    if v < w:
        search.parent[w] = v
        search.parent_arc[w] = e
        search.arcs_left[v] += 1
    else:
        search.next_frond[e] = search.first_frond[w]
        search.first_frond[w] = e


# The candidates for cuts of type 2.


@inner_kernel
def _start_path(search: _Search, v: int, w: int) -> None:
    """Add the candidate of a path that starts with the edge from v to w. It absorbs those that it passes."""
    is_arc = v < w
    a = search.low[w] if is_arc else w
    b = v
    if is_arc:
        h = w + search.size[w] - 1
    elif _top_triple(search)[1] > a:
        h = 0
    else:
        h = v

    while _top_triple(search)[1] > a:
        absorbed_h, _, b = _top_triple(search)
        search.counters[_STACKED_TRIPLES] -= 1
        h = max(h, absorbed_h)

    _push_triple(search, h, a, b)
    if is_arc:
        _push_triple(search, 0, _MARK, 0)


@inner_kernel
def _drop_triples(search: _Search, v: int, is_back_at_start_of_path: bool) -> None:
    """Drop the candidates of a path that is finished, and those that a frond into v leads past."""
    if is_back_at_start_of_path:
        while _top_triple(search)[1] != _MARK:
            search.counters[_STACKED_TRIPLES] -= 1
        search.counters[_STACKED_TRIPLES] -= 1

    h, a, b = _top_triple(search)
    while a != _MARK and a != v and b != v and _high(search, v) > h:
        search.counters[_STACKED_TRIPLES] -= 1
        h, a, b = _top_triple(search)


@inner_kernel
def _high(search: _Search, v: int) -> int:
    """The tail of the first frond into v that is still in the graph, or -1."""
    first = search.first_frond[v]
    while first >= 0 and search.is_gone[first]:
        first = search.next_frond[first]
    search.first_frond[v] = first
    return int(search.ends[first, 0]) if first >= 0 else -1


# The splits.


@inner_kernel
def _split_type_2(search: _Search, v: int, w: int) -> int:
    """Split at each cut {v, b} below the tree arc from v to w. Returns v's child in the place of w."""
    while v > 0:
        h, a, b = _top_triple(search)
        if a == v and search.parent[b] == v:  # nothing lies between the two
            search.counters[_STACKED_TRIPLES] -= 1
            continue

        parallel = -1  # an edge between v and b, which belongs to neither side
        child = _only_child(search, w)
        if child >= 0:  # w has degree 2, and its edges make a triangle with the virtual edge
            b = child
            _move(search, _pop_edge(search))
            _move(search, _pop_edge(search))
            if _top_edge_joins(search, v, b):
                parallel = _pop_edge(search)
        elif a == v:
            search.counters[_STACKED_TRIPLES] -= 1
            while _ends_of_top_edge_within(search, v, h) == 2:
                if _top_edge_joins(search, v, b):
                    parallel = _pop_edge(search)
                else:
                    _move(search, _pop_edge(search))
        else:
            break

        virtual = _finish_component(search, v, b)
        if parallel >= 0:
            virtual = _split_off_parallel(search, parallel, virtual, v, b)

        # The virtual edge becomes a tree arc.
        _push_edge(search, virtual)
        search.parent[b] = v
        search.parent_arc[b] = virtual
        w = b

    return w


@inner_kernel
def _split_type_1(search: _Search, v: int, w: int) -> None:
    """Split off the subtree of w, if its fronds reach just one proper ancestor a of v."""
    a = search.low[w]
    reaches_only_one = a < v <= search.second_low[w]
    leaves_a_vertex = search.parent[v] != 0 or search.arcs_left[v] > 0
    if reaches_only_one and leaves_a_vertex:
        while _ends_of_top_edge_within(search, w, w + search.size[w] - 1) > 0:
            _move(search, _pop_edge(search))
        virtual = _finish_component(search, v, a)

        if _top_edge_joins(search, v, a):
            frond = _pop_edge(search)
            entry = search.entry[frond]
            was_gone = search.is_gone[entry]
            virtual = _split_off_parallel(search, frond, virtual, v, a)
            search.entry[virtual] = entry
            search.is_gone[entry] = was_gone

        if a == search.parent[v]:
            search.parent_arc[v] = _split_off_parallel(search, virtual, search.parent_arc[v], a, v)
        else:
            _add_virtual_frond(search, virtual, v, a)


@inner_kernel
def _add_virtual_frond(search: _Search, e: int, v: int, a: int) -> None:
    """Put a frond from v to a on the stack. It enters the list of a only if it would be the first there."""
    _push_edge(search, e)
    if search.is_gone[search.entry[e]] and _high(search, a) < v:
        search.entry[e] = e
        search.is_gone[e] = False
        search.next_frond[e] = search.first_frond[a]
        search.first_frond[a] = e


@inner_kernel
def _split_off_parallel(search: _Search, one: int, other: int, tail: int, head: int) -> int:
    """Make a component of two parallel edges. Returns the virtual edge that takes their place."""
    _move(search, one)
    _move(search, other)
    return _finish_component(search, tail, head)


@inner_kernel
def _move(search: _Search, e: int) -> None:
    """Take an edge out of the graph, and put it into the component that is being filled."""
    _add_member(search, e)
    search.is_gone[search.entry[e]] = True
    search.degree[search.ends[e, 0]] -= 1
    search.degree[search.ends[e, 1]] -= 1


@inner_kernel
def _finish_component(search: _Search, tail: int, head: int) -> int:
    """Give the component a new virtual edge, which also takes its place in the graph. Returns that edge."""
    e = int(search.counters[_EDGES])
    search.counters[_EDGES] += 1
    search.ends[e, 0] = tail
    search.ends[e, 1] = head
    search.degree[tail] += 1
    search.degree[head] += 1

    _add_member(search, e)
    search.counters[_COMPONENTS] += 1
    return e


@inner_kernel
def _add_member(search: _Search, e: int) -> None:
    place = search.counters[_MEMBERS]
    search.member[place] = e
    search.component[place] = search.counters[_COMPONENTS]
    search.counters[_MEMBERS] += 1


# The two stacks.


@inner_kernel
def _push_triple(search: _Search, h: int, a: int, b: int) -> None:
    place = search.counters[_STACKED_TRIPLES]
    search.triple_stack[place, 0] = h
    search.triple_stack[place, 1] = a
    search.triple_stack[place, 2] = b
    search.counters[_STACKED_TRIPLES] += 1


@inner_kernel
def _top_triple(search: _Search) -> tuple[int, int, int]:
    top = search.counters[_STACKED_TRIPLES] - 1
    return search.triple_stack[top, 0], search.triple_stack[top, 1], search.triple_stack[top, 2]


@inner_kernel
def _push_edge(search: _Search, e: int) -> None:
    search.edge_stack[search.counters[_STACKED_EDGES]] = e
    search.counters[_STACKED_EDGES] += 1


@inner_kernel
def _pop_edge(search: _Search) -> int:
    search.counters[_STACKED_EDGES] -= 1
    return int(search.edge_stack[search.counters[_STACKED_EDGES]])


@inner_kernel
def _stacked_ends(search: _Search, depth: int) -> tuple[int, int]:
    """The tail and the head of the edge so far below the top of the stack, or -1 twice if there is none."""
    place = search.counters[_STACKED_EDGES] - 1 - depth
    if place < 0:
        return -1, -1
    e = search.edge_stack[place]
    return search.ends[e, 0], search.ends[e, 1]


@inner_kernel
def _top_edge_joins(search: _Search, a: int, b: int) -> bool:
    tail, head = _stacked_ends(search, 0)
    return bool((tail == a and head == b) or (tail == b and head == a))


@inner_kernel
def _ends_of_top_edge_within(search: _Search, lowest: int, highest: int) -> int:
    tail, head = _stacked_ends(search, 0)
    return int(lowest <= tail <= highest) + int(lowest <= head <= highest)


@inner_kernel
def _only_child(search: _Search, w: int) -> int:
    """The child of w if w has just the arc into it, on top of the stack, and one arc out. Otherwise -1."""
    tail, head = _stacked_ends(search, 1)
    return head if search.degree[w] == 2 and tail == w and head > w else -1

"""Decides the graphs on some lines, one after another, and verifies each cycle against its line.

Graphs are held as the bit masks that `decode.py` describes. As elsewhere, a path is a cycle through one more
vertex, the hub, and a digraph whose arcs all go both ways is searched as an undirected graph.
"""

from typing import Any, NamedTuple

import numpy as np

from hcma.problems.streams.decode import IN_ARCS, MAX_VERTICES, ONE, decode, is_two_way
from hcma.problems.streams.search import (
    FOUND,
    NO_VERTEX,
    REFUTED,
    Scratch,
    all_vertices,
    random_vertex,
    search,
)
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import bit_count, lean_kernel, lowest_bit

# These are the outcomes of a line. The four after SOLVED prove that there is no answer, and those from
# TOO_HARD on leave the line unsettled.
SOLVED, LOW_DEGREE, DISCONNECTED, CUT_VERTEX, EXHAUSTED, TOO_HARD, NOT_READ, WRONG_ANSWER = range(8)

ANY_VERTEX = NO_VERTEX  # in place of an end of the path

# The first search of a graph is allowed this many dead ends, and each restart this many times more.
_FIRST_DEAD_ENDS = 12
_RESTART_GROWTH = 4

# The kernel returns after this many dead ends, so that Python can see Ctrl-C.
_DEAD_ENDS_PER_CALL = 300_000


class BatchQuestion(NamedTuple):
    """What is asked of every graph of a stream."""

    path: bool
    start: int
    end: int
    seed: int
    expects_arcs: bool  # If so, an undirected graph is left to the reader, which remarks on it.
    max_dead_ends: int  # of one search, beyond which the graph is too hard


class Findings(NamedTuple):
    """Arrays with a row for each line.

    `order` is the cycle or path. After `LOW_DEGREE` or `CUT_VERTEX`, its first entry is the vertex at fault.
    """

    outcome: Array
    vertices: Array
    edges: Array
    directed: Array
    order: Array

    @classmethod
    def for_lines(cls, lines: int) -> "Findings":
        return cls(
            outcome=np.empty(lines, np.uint8),
            vertices=np.empty(lines, np.uint8),
            edges=np.empty(lines, np.int16),
            directed=np.empty(lines, np.bool_),
            order=np.empty((lines, MAX_VERTICES), np.uint8),
        )


class Workspace(NamedTuple):
    """Room that the kernels use again for each line."""

    decoded: Ints  # the masks of the graph as it was read
    searched: Ints  # the masks of the graph that is searched, with a hub for a path
    spare: Ints
    scratch: Scratch

    @classmethod
    def new(cls) -> "Workspace":
        decoded, searched, spare = np.zeros((3, 2 * MAX_VERTICES), np.int64)
        return cls(decoded, searched, spare, Scratch.new())


@lean_kernel
def decide(
    text: Array, starts: Ints, line: int, question: BatchQuestion, findings: Findings, workspace: Workspace
) -> int:
    """Decide the lines from `line` on for a while, and return the first that is still to do.

    Line i, with its end, is `text[starts[i]:starts[i + 1]]`.
    """
    decoded, searched, spare, scratch = workspace
    total_dead_ends = 0

    while line < len(starts) - 1 and total_dead_ends < _DEAD_ENDS_PER_CALL:
        n, edges, has_arcs = decode(text, starts[line], starts[line + 1] - 1, decoded)
        order = findings.order[line]
        outcome = NOT_READ

        has_ends = max(question.start, question.end) < n
        if edges >= 0 and n >= 3 and has_ends and (has_arcs or not question.expects_arcs):
            directed = has_arcs and not is_two_way(decoded, n)
            size = _restate(decoded, n, directed, question, searched)
            has_hub = size > n
            outcome, dead_ends = _settle(searched, size, has_hub, directed, question, order, spare, scratch)
            total_dead_ends += dead_ends

            if outcome == SOLVED:
                _put_in_order(scratch.chosen, n, has_hub, directed, question, spare, order)
                if not is_answer(decoded, n, question, order):
                    outcome = WRONG_ANSWER
            elif question.path and not has_hub:
                outcome = TOO_HARD  # A graph with no cycle may still have a path.

        findings.outcome[line] = outcome
        findings.vertices[line] = n
        findings.edges[line] = edges
        findings.directed[line] = has_arcs
        line += 1

    return line


@lean_kernel
def _restate(decoded: Ints, n: int, directed: bool, question: BatchQuestion, searched: Ints) -> int:
    """Write the graph in which to look for a cycle, and return its number of vertices."""
    for vertex in range(n):
        searched[vertex] = decoded[vertex]
        searched[IN_ARCS + vertex] = decoded[IN_ARCS + vertex]
    if not question.path:
        return n

    # With 64 vertices there is no room for a hub. Any cycle still gives a path, though not one with given
    # ends. For those, a vertex is stripped of its edges, so that the search fails at once.
    if n == MAX_VERTICES:
        if question.start != ANY_VERTEX or question.end != ANY_VERTEX:
            searched[0] = 0
        return n

    possible_starts = all_vertices(n) if question.start == ANY_VERTEX else ONE << question.start
    possible_ends = all_vertices(n) if question.end == ANY_VERTEX else ONE << question.end
    if not directed:
        possible_starts = possible_ends = possible_starts | possible_ends

    hub = n
    searched[hub] = possible_starts
    searched[IN_ARCS + hub] = possible_ends
    for vertex in range(n):
        searched[vertex] |= (possible_ends >> vertex & 1) << hub
        searched[IN_ARCS + vertex] |= (possible_starts >> vertex & 1) << hub
    return n + 1


@lean_kernel
def _settle(
    masks: Ints,
    n: int,
    has_hub: bool,
    directed: bool,
    question: BatchQuestion,
    order: Array,
    spare: Ints,
    scratch: Scratch,
) -> tuple[int, int]:
    """Return the outcome, and the dead ends that were met. A vertex at fault is put first in `order`.

    The search restarts with new random choices, since luck varies a lot. Most graphs fall to the first short
    search, so the look for a cut vertex comes only after that.
    """
    for vertex in range(n):
        if _has_too_few_edges(masks, vertex, directed):
            order[0] = vertex
            return LOW_DEGREE, 0

    # The search of a path starts at the hub, and takes its edge to a given end.
    hub = n - 1 if has_hub else NO_VERTEX
    second = NO_VERTEX
    if has_hub:
        second = question.start if directed or question.start != ANY_VERTEX else question.end

    random = question.seed
    allowed = _FIRST_DEAD_ENDS
    total_dead_ends = 0
    while allowed <= question.max_dead_ends:
        random = (random ^ random >> 29) * 0x2545F4914F6CDD1D + 1
        first = hub if has_hub else random_vertex(random, n)
        verdict, dead_ends = search(masks, n, directed, first, second, random, allowed, scratch)
        total_dead_ends += dead_ends
        if verdict == FOUND:
            return SOLVED, total_dead_ends

        if allowed == _FIRST_DEAD_ENDS:
            is_connected, cut_vertex = _find_cut_vertex(masks, n, directed, spare)
            if not is_connected or (has_hub and cut_vertex == hub):
                return DISCONNECTED, total_dead_ends
            if cut_vertex != NO_VERTEX:
                order[0] = cut_vertex
                return CUT_VERTEX, total_dead_ends

        if verdict == REFUTED:
            return EXHAUSTED, total_dead_ends
        allowed *= _RESTART_GROWTH

    return TOO_HARD, total_dead_ends


@lean_kernel
def _has_too_few_edges(masks: Ints, vertex: int, directed: bool) -> bool:
    if directed:
        return bool(masks[vertex] == 0 or masks[IN_ARCS + vertex] == 0)
    return bit_count(masks[vertex]) < 2


@lean_kernel
def _find_cut_vertex(masks: Ints, n: int, directed: bool, spare: Ints) -> tuple[bool, int]:
    """Return whether the graph is connected, and a cut vertex or `NO_VERTEX`. Directions are ignored.

    In a depth-first tree, the root is a cut vertex if it has two children. Any other vertex is one if the
    subtree of some child has no edge to a vertex above it.
    """
    path = spare[:MAX_VERTICES]
    reached = spare[MAX_VERTICES:]  # for each vertex of the path, the neighbours of its finished subtrees
    path[0] = 0
    reached[0] = 0
    depth = 0

    all_but_root = all_vertices(n) & ~ONE
    unseen = all_but_root
    on_path = ONE
    cut_vertex = NO_VERTEX

    while True:
        vertex = path[depth]
        neighbours = masks[vertex] | masks[IN_ARCS + vertex] if directed else masks[vertex]

        if neighbours & unseen:
            if depth == 0 and unseen != all_but_root:
                cut_vertex = vertex
            child = lowest_bit(neighbours & unseen)
            unseen &= ~(ONE << child)
            on_path |= ONE << child
            depth += 1
            path[depth] = child
            reached[depth] = 0
            continue

        if depth == 0:
            return unseen == 0, cut_vertex

        from_subtree = reached[depth] | neighbours
        on_path &= ~(ONE << vertex)
        depth -= 1
        reached[depth] |= from_subtree
        above_parent = on_path & ~(ONE << path[depth])
        if depth and not from_subtree & above_parent:
            cut_vertex = path[depth]


@lean_kernel
def _put_in_order(
    chosen: Array, n: int, has_hub: bool, directed: bool, question: BatchQuestion, links: Ints, order: Array
) -> None:
    """Write the vertices along the chosen edges: a cycle from vertex 0, or a path from after the hub."""
    size = n + 1 if has_hub else n
    home = n if has_hub else 0

    # `links[v]` is the XOR of v's two neighbours, so that one of them gives the other.
    for i in range(size):
        links[i] = 0
    vertex: Any = 0
    for i in range(size):
        tail = chosen[i, 0]
        head = chosen[i, 1]
        links[tail] ^= head
        links[head] ^= tail
        if tail == home:
            vertex = np.int64(head)
        elif head == home and not directed:
            vertex = np.int64(tail)

    other_neighbour = links[home] ^ vertex
    if has_hub and (vertex == question.end or other_neighbour == question.start):
        vertex = other_neighbour

    order[0] = 0
    previous = home
    for place in range(0 if has_hub else 1, n):
        order[place] = vertex
        previous, vertex = vertex, links[vertex & 63] ^ previous


@lean_kernel
def is_answer(decoded: Ints, n: int, question: BatchQuestion, order: Array) -> bool:
    """Whether `order` answers the question, in the graph as it was read."""
    visited = np.int64(0)
    all_are_edges = ONE
    for place in range(n):
        vertex = order[place]
        if vertex >= n:
            return False
        visited |= ONE << vertex
        if place + 1 < n:
            all_are_edges &= decoded[vertex] >> order[place + 1]
        elif not question.path:
            all_are_edges &= decoded[vertex] >> order[0]

    has_start = question.start == ANY_VERTEX or order[0] == question.start
    has_end = question.end == ANY_VERTEX or order[n - 1] == question.end
    return bool(all_are_edges and visited == all_vertices(n) and has_start and has_end)

"""An exact search for a Hamiltonian cycle in a graph of up to 64 vertices, on bit masks.

This is the multi-path method (Christofides; Kocay, 1992). The edges taken so far form several paths. A vertex
with no edge to spare takes those that it has left, and an edge that would close a path too early is removed.
When nothing more follows, the search takes a random edge, and on failure removes that edge instead.

The state after each choice is a *frame*, which is a run of n numbers for each of these:

1. for each vertex, the mask of the edges or outgoing arcs that it may still use;
2. for each end of a path, its far end, where a vertex on no path is its own far end;
3. in a digraph only, for each vertex, the mask of the incoming arcs that it may still use.

A choice copies the frame, so taking the choice back costs nothing.
"""

from typing import NamedTuple

import numpy as np

from hcma.problems.streams.decode import IN_ARCS, MAX_VERTICES, ONE
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import bit_count, lean_kernel, lowest_bit

FOUND, REFUTED, UNDECIDED = range(3)
NO_VERTEX = -1

_DEAD_END = -1  # in place of the number of edges taken

# The columns of `Scratch.choices`: the chosen edge, and three variables of `search` as they were before it.
_TAIL, _HEAD, _NEEDS_EXIT, _NEEDS_ENTRY, _TAKEN = range(5)


class Scratch(NamedTuple):
    """Room for one search."""

    frames: Ints
    choices: Ints  # a row for each choice that may still be taken back
    chosen: Array  # a row for each edge taken so far

    @classmethod
    def new(cls) -> "Scratch":
        n = MAX_VERTICES
        return cls(
            frames=np.zeros(3 * n * (n + 1), np.int64),
            choices=np.zeros((n, 5), np.int64),
            chosen=np.zeros((n, 2), np.uint8),
        )


@lean_kernel
def all_vertices(n: int) -> int:
    """Return the mask of n vertices. The shift is in two steps, since one by 64 places is undefined."""
    mask: int = ~(-ONE << (n - 1) << 1)
    return mask


@lean_kernel
def random_vertex(random: int, n: int) -> int:
    """Scale 16 of a random number's higher bits to a number below n."""
    return (random >> 32 & 0xFFFF) * n >> 16


@lean_kernel
def search(
    masks: Ints, n: int, directed: bool, u: int, v: int, random: int, max_dead_ends: int, scratch: Scratch
) -> tuple[int, int]:
    """Return the verdict, and the number of dead ends met. A cycle's edges are left in `scratch.chosen`.

    The search begins at u, and takes the edge from u to v unless v is `NO_VERTEX`.
    """
    frames, choices, chosen = scratch
    frame_size = 3 * n if directed else 2 * n
    incoming = 2 * n if directed else 0  # where a frame lists the edges at their heads
    for vertex in range(n):
        frames[vertex] = masks[vertex]
        frames[n + vertex] = vertex
        frames[2 * n + vertex] = masks[IN_ARCS + vertex]

    # The first two are the vertices that still need an arc out, and an arc in. In an undirected graph, both
    # are the vertices that still need an edge. The third are those that may have no edge to spare.
    needs_exit = all_vertices(n)
    needs_entry = all_vertices(n)
    to_check = all_vertices(n)

    depth = 0
    taken = 0
    dead_ends = 0
    while True:
        frame = frames[depth * frame_size :]
        if directed:
            needs_exit, needs_entry, taken, u = _take_arcs(
                frame, n, needs_exit, needs_entry, taken, u, v, chosen
            )
        else:
            needs_exit, taken, u = _take_edges(frame, n, needs_exit, to_check, taken, u, v, chosen)
            needs_entry = needs_exit

        if taken == n:
            return FOUND, dead_ends

        if taken == _DEAD_END:
            dead_ends += 1
            if depth == 0:
                return REFUTED, dead_ends
            if dead_ends == max_dead_ends:
                return UNDECIDED, dead_ends

            # Go back to the frame before the last choice, and remove the chosen edge from it.
            depth -= 1
            u = choices[depth, _TAIL]
            v = choices[depth, _HEAD]
            needs_exit = choices[depth, _NEEDS_EXIT]
            needs_entry = choices[depth, _NEEDS_ENTRY]
            taken = choices[depth, _TAKEN]
            frames[depth * frame_size + u] &= ~(ONE << v)
            frames[depth * frame_size + incoming + v] &= ~(ONE << u)
            to_check = ONE << u | ONE << v
            v = NO_VERTEX
            continue

        # Choose the first of u's options from a random vertex on. The generator is Knuth's, from MMIX.
        random = random * 6364136223846793005 + 1442695040888963407
        options = frame[u] & needs_entry
        later_options = options & (-ONE << random_vertex(random, n))
        v = lowest_bit(later_options if later_options else options)
        to_check = 0

        choices[depth, _TAIL] = u
        choices[depth, _HEAD] = v
        choices[depth, _NEEDS_EXIT] = needs_exit
        choices[depth, _NEEDS_ENTRY] = needs_entry
        choices[depth, _TAKEN] = taken
        depth += 1
        for i in range(frame_size):
            frame[np.uint64(frame_size + i)] = frame[i]


@lean_kernel
def _take_edges(
    frame: Ints, n: int, unfinished: int, to_check: int, taken: int, u: int, v: int, chosen: Array
) -> tuple[int, int, int]:
    """Take the edge uv unless v is `NO_VERTEX`, and then all edges that are forced, beginning at `to_check`.

    Returns the vertices that still need an edge, the number of edges taken, and the vertex to go on from.
    The `& 63` on vertices changes nothing, but spares numba its test for a negative index.
    """
    far_end = frame[n:]
    go_on_from = u

    while True:
        if v >= 0:
            u &= 63
            v &= 63
            far_u = far_end[u] & 63
            far_v = far_end[v] & 63
            chosen[taken, 0] = u
            chosen[taken, 1] = v
            taken += 1

            if taken == n - 1:  # The path has all vertices, and only the edge between its ends is missing.
                chosen[taken, 0] = far_v
                chosen[taken, 1] = far_u
                closes = frame[far_u] >> far_v & 1
                return unfinished, (n if closes else _DEAD_END), far_u

            frame[u] &= ~(ONE << v)
            frame[v] &= ~(ONE << u)
            new_ends = ONE << far_u | ONE << far_v
            unfinished = unfinished & ~(ONE << u | ONE << v) | new_ends

            # A vertex that now has two edges is lost to its other neighbours, and the two ends lose the edge
            # between them. Products stand for conditions here, since those would be hard to predict.
            to_check |= ONE << u
            to_check |= frame[u] * (far_u != u)
            to_check |= frame[v] * (far_v != v)
            to_check |= new_ends * (frame[far_u] >> far_v & 1)

            far_end[far_u] = far_v
            far_end[far_v] = far_u
            frame[far_u] &= ~(ONE << far_v)
            frame[far_v] &= ~(ONE << far_u)
            go_on_from = far_v

        # Look for a vertex with no edge to spare.
        to_check &= unfinished
        while True:
            if not to_check:
                return unfinished, taken, go_on_from
            u = lowest_bit(to_check) & 63
            to_check &= to_check - 1
            options = frame[u] & unfinished
            needed = 1 + (far_end[u] == u)
            spare = bit_count(options) - needed
            if spare <= 0:
                break

        if spare < 0:
            return unfinished, _DEAD_END, u
        v = lowest_bit(options)


@lean_kernel
def _take_arcs(
    frame: Ints, n: int, needs_exit: int, needs_entry: int, taken: int, u: int, v: int, chosen: Array
) -> tuple[int, int, int, int]:
    """Take the arc uv unless v is `NO_VERTEX`, and then each that is a vertex's last way out or last way in.

    Returns the new `needs_exit` and `needs_entry`, the number of arcs taken, and the vertex to go on from.
    """
    far_end = frame[n:]
    incoming = frame[2 * n :]

    while True:
        if v >= 0:
            first = far_end[u]
            last = far_end[v]
            chosen[taken, 0] = u
            chosen[taken, 1] = v
            taken += 1

            if taken == n - 1:  # The path has all vertices, and only the arc back to its start is missing.
                chosen[taken, 0] = last
                chosen[taken, 1] = first
                closes = frame[last] >> first & 1
                return needs_exit, needs_entry, (n if closes else _DEAD_END), u

            needs_exit &= ~(ONE << u)
            needs_entry &= ~(ONE << v)
            far_end[first] = last
            far_end[last] = first
            frame[last] &= ~(ONE << first)
            incoming[first] &= ~(ONE << last)

        u, ways_out = _most_constrained(frame, needs_exit, needs_entry)
        v, ways_in = _most_constrained(incoming, needs_entry, needs_exit)
        if not ways_out or not ways_in:
            return needs_exit, needs_entry, _DEAD_END, u

        if ways_out == 1:
            v = lowest_bit(frame[u] & needs_entry)
        elif ways_in == 1:
            u = lowest_bit(incoming[v] & needs_exit)
        else:
            return needs_exit, needs_entry, taken, u


@lean_kernel
def _most_constrained(options: Ints, among: int, allowed: int) -> tuple[int, int]:
    """Return the vertex with the fewest allowed options, or the first with at most one, and their number."""
    best = 0
    fewest = MAX_VERTICES + 1
    while among and fewest > 1:
        vertex = lowest_bit(among)
        among &= among - 1
        count = bit_count(options[vertex] & allowed)
        if count < fewest:
            best = vertex
            fewest = count
    return best, fewest

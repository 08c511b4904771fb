"""An exact search on bit sets, for up to 64 vertices. It grows many paths at once, with propagation.

A *frame* is a run of `frames`: first the edges or arcs that each vertex may still use, then for each end of
a path its far end, and for a digraph then the arcs that may still enter each vertex. A vertex on no path is
its own far end. A choice copies the frame, so taking it back costs nothing.
"""

from typing import NamedTuple

import numpy as np

from hcma.problems.streams.decode import INTO, MOST_VERTICES, ONE
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import bit_count, lean_kernel, lowest_bit

FOUND, NONE, UNDECIDED = range(3)
_DEAD = -1  # in place of a count of edges


class Scratch(NamedTuple):
    frames: Ints
    choices: Ints  # a row for each open choice: its edge, and `leaving`, `entering` and `taken` before it
    chosen: Array  # the edges taken so far, in rows

    @classmethod
    def new(cls) -> "Scratch":
        n = MOST_VERTICES
        return cls(
            np.zeros(3 * n * (n + 1), np.int64), np.zeros((n, 5), np.int64), np.zeros((n, 2), np.uint8)
        )


@lean_kernel
def everyone(n: int) -> int:
    members: int = ~(-ONE << n - 1 << 1)
    return members


@lean_kernel
def search(
    near: Ints, n: int, directed: bool, u: int, v: int, dice: int, patience: int, scratch: Scratch
) -> tuple[int, int]:
    """The outcome, and the dead ends met: at most `patience`. A cycle is left in `scratch.chosen`.

    It uses the edge uv, unless v is -1. `leaving` holds the vertices that still need an edge or an arc out,
    and `entering` those that need one in.
    """
    frames, choices, chosen = scratch
    size = (3 if directed else 2) * n
    for w in range(n):
        frames[w], frames[n + w], frames[2 * n + w] = near[w], w, near[INTO + w]
    leaving = entering = doubtful = everyone(n)
    depth = taken = dead_ends = 0
    while True:
        frame = frames[depth * size :]
        if directed:
            leaving, entering, taken, u = _follow_arcs(frame, n, leaving, entering, taken, u, v, chosen)
        else:
            leaving, taken, u = _follow_edges(frame, n, leaving, doubtful, taken, u, v, chosen)
            entering = leaving
        if taken == n:
            return FOUND, dead_ends
        if taken == _DEAD:
            dead_ends += 1
            if depth == 0 or dead_ends == patience:
                return (UNDECIDED if depth else NONE), dead_ends
            depth -= 1
            u, v = choices[depth, 0], choices[depth, 1]
            leaving, entering, taken = choices[depth, 2], choices[depth, 3], choices[depth, 4]
            frames[depth * size + u] &= ~(ONE << v)
            frames[depth * size + (2 * n if directed else 0) + v] &= ~(ONE << u)
            doubtful, v = ONE << u | ONE << v, -1
        else:
            dice = dice * 6364136223846793005 + 1442695040888963407
            options = frame[u] & entering
            later = options & -ONE << ((dice >> 32 & 0xFFFF) * n >> 16)
            v, doubtful = lowest_bit(later if later else options), 0
            choices[depth, 0], choices[depth, 1] = u, v
            choices[depth, 2], choices[depth, 3], choices[depth, 4] = leaving, entering, taken
            depth += 1
            for i in range(size):
                frame[np.uint64(size + i)] = frame[i]


@lean_kernel
def _follow_edges(
    frame: Ints, n: int, open_: int, doubtful: int, taken: int, u: int, v: int, chosen: Array
) -> tuple[int, int, int]:
    """Take uv unless v is -1, and all that this forces at `doubtful` vertices and beyond.

    Gives the vertices that still need an edge, the count of edges taken, and the vertex to go on from.
    """
    far, tip = frame[n:], u
    while True:
        if v >= 0:
            u, v = u & 63, v & 63  # spares each index its test for a negative number
            a, b = far[u] & 63, far[v] & 63
            chosen[taken, 0], chosen[taken, 1] = u, v
            taken += 1
            if taken == n - 1:
                chosen[taken, 0], chosen[taken, 1] = b, a
                return open_, (n if frame[a] >> b & 1 else _DEAD), a
            frame[u] &= ~(ONE << v)
            frame[v] &= ~(ONE << u)
            open_ = open_ & ~(ONE << u | ONE << v) | ONE << a | ONE << b
            doubtful |= (
                frame[u] * (a != u) | frame[v] * (b != v) | (ONE << a | ONE << b) * (frame[a] >> b & 1)
            )
            doubtful |= ONE << u
            far[a], far[b], tip = b, a, b
            frame[a] &= ~(ONE << b)  # it would close a short cycle
            frame[b] &= ~(ONE << a)
        doubtful &= open_
        while True:
            if not doubtful:
                return open_, taken, tip
            u = lowest_bit(doubtful) & 63
            doubtful &= doubtful - 1
            options = frame[u] & open_
            spare = bit_count(options) - 1 - (far[u] == u)
            if spare <= 0:
                break
        if spare < 0:
            return open_, _DEAD, u
        v = lowest_bit(options)


@lean_kernel
def _follow_arcs(
    frame: Ints, n: int, leaving: int, entering: int, taken: int, u: int, v: int, chosen: Array
) -> tuple[int, int, int, int]:
    """Take the arc uv unless v is -1, and then each that is the last way out of a vertex or into one."""
    far, into = frame[n:], frame[2 * n :]
    while True:
        if v >= 0:
            first, last = far[u], far[v]
            chosen[taken, 0], chosen[taken, 1] = u, v
            taken += 1
            if taken == n - 1:
                chosen[taken, 0], chosen[taken, 1] = last, first
                return leaving, entering, (n if frame[last] >> first & 1 else _DEAD), u
            leaving, entering = leaving & ~(ONE << u), entering & ~(ONE << v)
            far[first], far[last] = last, first
            frame[last] &= ~(ONE << first)
            into[first] &= ~(ONE << last)
        u, ways_out = _scarcest(frame, leaving, entering)
        v, ways_in = _scarcest(into, entering, leaving)
        if not ways_out or not ways_in:
            return leaving, entering, _DEAD, u
        if ways_out == 1:
            v = lowest_bit(frame[u] & entering)
        elif ways_in == 1:
            u = lowest_bit(into[v] & leaving)
        else:
            return leaving, entering, taken, u


@lean_kernel
def _scarcest(options: Ints, among: int, allowed: int) -> tuple[int, int]:
    """The vertex with the fewest options that are allowed, or the first with at most one, and how many."""
    best, fewest = 0, MOST_VERTICES + 1
    while among and fewest > 1:
        v = lowest_bit(among)
        among &= among - 1
        count = bit_count(options[v] & allowed)
        if count < fewest:
            best, fewest = v, count
    return best, fewest

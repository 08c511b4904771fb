"""Joining pairs of vertices into a tour, as the greedy edge heuristic of the TSP does."""

import numpy as np

from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import kernel, plain_if_small

_NONE = -1

# The two columns of `linked`. In an undirected path the names mean nothing, and either may be filled first.
_BEFORE = 0
_AFTER = 1


def greedy_tour(n: int, pairs: Ints, directed: bool = False) -> Ints:
    """Return a tour of n vertices in which many of the pairs are steps.

    Each pair is taken in turn, unless it would give a vertex a third neighbour or close a cycle. The paths
    that result are then put end to end. If `directed` is set, a pair can only be a step from its first
    vertex to its second.
    """
    writable_pairs = np.array(pairs, np.int64, order="C")  # Any other kind of array would be compiled anew.
    return plain_if_small(_greedy_tour, n + len(pairs))(n, writable_pairs, directed)


def steps_of(tour: Ints) -> Ints:
    """Return the steps of a closed tour, as rows of two vertices."""
    return np.column_stack([tour, np.roll(tour, -1)])


@kernel
def _greedy_tour(n: int, pairs: Ints, directed: bool) -> Ints:
    """Build the paths, and list their vertices.

    `linked[v]` holds the two neighbours of v on its path. If v is an end of its path, `other_end[v]` is the
    other end.
    """
    linked = np.empty((n, 2), np.int64)
    other_end = np.empty(n, np.int64)
    for v in range(n):
        linked[v, _BEFORE] = _NONE
        linked[v, _AFTER] = _NONE
        other_end[v] = v

    for row in range(len(pairs)):
        u = pairs[row, 0]
        v = pairs[row, 1]
        side_of_u = _AFTER if directed or linked[u, _AFTER] == _NONE else _BEFORE
        side_of_v = _BEFORE if directed or linked[v, _BEFORE] == _NONE else _AFTER
        both_are_free = linked[u, side_of_u] == _NONE and linked[v, side_of_v] == _NONE
        if not both_are_free or other_end[u] == v:
            continue

        linked[u, side_of_u] = v
        linked[v, side_of_v] = u
        first = other_end[u]
        last = other_end[v]
        other_end[first] = last
        other_end[last] = first

    tour = np.empty(n, np.int64)
    length = 0
    for first in range(n):
        is_listed = other_end[first] == _NONE
        starts_path = linked[first, _BEFORE] == _NONE or (linked[first, _AFTER] == _NONE and not directed)
        if is_listed or not starts_path:
            continue

        previous = _NONE
        v = first
        while v != _NONE:
            tour[length] = v
            length += 1
            other_end[v] = _NONE  # This marks v as listed.
            following = linked[v, _AFTER] if linked[v, _BEFORE] == previous else linked[v, _BEFORE]
            previous = v
            v = following
    return tour

"""Finds tight sets: sets of vertices that every Hamiltonian cycle enters once and leaves once.

There are two kinds.

- Only three edges leave the set. A cycle uses an even number of them, and so just two.
- The set consists of k independent vertices and their neighbours, of which there are only k + 1. The cycle
  has 2k edges at the independent vertices, which leaves the neighbours just two edge ends for the outside.

`three_cuts.py` finds the first kind. The second is sought greedily, and some may be missed.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.engines.reduce.three_cuts import small_sides
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.deadline import Deadline

# The greedy search gives up at this many independent vertices.
_MOST_INDEPENDENT = 200

# The vertices of a set that may be tight, and its independent vertices if it is of the second kind.
_Candidate = tuple[Ints, list[int]]


@dataclass(frozen=True, eq=False)
class TightSet:
    """A set that every cycle enters only once.

    Attributes
    ----------
    vertices
        Its vertices, in ascending order.
    independent
        Its k independent vertices. The list is empty if the set is tight because three edges leave it.
    inner, leaving
        The rows of the graph's edges that have both ends in the set, and of those that have one.
    """

    vertices: Ints
    independent: list[int]
    inner: Ints
    leaving: Ints


def tight_sets(graph: Graph, deadline: Deadline, most: float = math.inf) -> list[TightSet]:
    """Disjoint tight sets of 2 to `most` vertices. With all of them shrunk, at least 3 vertices remain."""
    start, _, edge = adjacency(graph)
    sets = []
    is_taken = np.zeros(graph.n, np.bool_)
    vertices_left = graph.n

    sides: Iterator[_Candidate] = ((side, []) for side in small_sides(graph, deadline, most))
    for vertices, independent in chain(sides, _with_few_neighbours(graph, is_taken, deadline)):
        left_after_shrinking = vertices_left - len(vertices) + 1
        if len(vertices) > most or is_taken[vertices].any() or left_after_shrinking < 3:
            continue

        incident = np.concatenate([edge[start[v] : start[v + 1]] for v in vertices.tolist()])
        rows, ends_inside = np.unique(incident, return_counts=True)
        leaving = rows[ends_inside == 1]
        if independent or len(leaving) <= 3:
            sets.append(TightSet(vertices, independent, rows[ends_inside == 2], leaving))
            is_taken[vertices] = True
            vertices_left = left_after_shrinking

    return sets


def _with_few_neighbours(graph: Graph, is_taken: Bools, deadline: Deadline) -> Iterator[_Candidate]:
    """Sets of the second kind. The caller marks the sets that it accepts in `is_taken` meanwhile."""
    degree = degrees(graph)

    # Where all degrees are at most 3, such a set is the side of a 3-edge cut, and has been found already.
    has_high_end = (degree[graph.edges] > 3).any(axis=1)
    seeds = np.flatnonzero(np.bincount(graph.edges[has_high_end].ravel()))

    for seed in seeds[degree[seeds] <= _MOST_INDEPENDENT].tolist():
        yield from _grown_from(seed, graph, is_taken, deadline)


def _grown_from(seed: int, graph: Graph, is_taken: Bools, deadline: Deadline) -> Iterator[_Candidate]:
    """Keep adding the independent vertex that brings the fewest new neighbours, while that is at most one."""
    start, neighbour, _ = adjacency(graph)
    degree = degrees(graph)
    independent: list[int] = []
    around: set[int] = set()  # the neighbours of the independent vertices
    shared: Counter[int] = Counter()  # for each vertex, how many of its neighbours are in `around`

    v = seed
    while not is_taken[v] and len(independent) < _MOST_INDEPENDENT:
        deadline.check()
        independent.append(v)
        new = set(neighbour[start[v] : start[v + 1]].tolist()) - around
        around |= new

        surplus = len(around) - len(independent)
        if surplus == 1:
            yield np.array(sorted([*independent, *around])), independent
        if not 1 < surplus < degree[seed]:
            return

        for w in new:
            if degree[w] <= 2 * _MOST_INDEPENDENT:  # counting round a larger one would cost too much
                shared.update(neighbour[start[w] : start[w + 1]].tolist())
        options = shared.keys() - around - set(independent)
        if not options:
            return

        v = min(options, key=lambda w: degree[w] - shared[w])
        if degree[v] - shared[v] > 1:
            return

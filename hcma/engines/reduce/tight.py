"""Tight sets: those that every Hamiltonian cycle enters once and leaves once.

A cycle crosses any cut an even number of times, so it crosses a cut of three edges twice. And if k vertices,
no two adjacent, have only k + 1 neighbours, their edges take all but two of the neighbours' edge ends.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees
from hcma.engines.reduce.three_cuts import small_sides
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline

_MOST_INDEPENDENT = 200


@dataclass(frozen=True, eq=False)
class TightSet:
    vertices: Ints  # in order
    independent: list[int]  # the k vertices; none if three edges leave
    inner: Ints  # rows of the graph's edges
    leaving: Ints


def tight_sets(graph: Graph, deadline: Deadline, most: float = math.inf) -> list[TightSet]:
    """Disjoint ones of two to `most` vertices, which leave at least three vertices when each is shrunk."""
    start, _, edge = adjacency(graph)
    sets, taken, left = [], np.zeros(graph.n, np.bool_), graph.n
    sides: Iterator[tuple[Ints, list[int]]] = ((side, []) for side in small_sides(graph, deadline, most))
    for vertices, independent in chain(sides, _lopsided(graph, taken, deadline)):
        if len(vertices) > most or taken[vertices].any() or left - len(vertices) < 2:
            continue
        touching = np.concatenate([edge[start[v] : start[v + 1]] for v in vertices.tolist()])
        rows, ends_inside = np.unique(touching, return_counts=True)
        if independent or np.count_nonzero(ends_inside == 1) <= 3:
            sets.append(TightSet(vertices, independent, rows[ends_inside == 2], rows[ends_inside == 1]))
            taken[vertices], left = True, left - len(vertices) + 1
    return sets


def _lopsided(graph: Graph, taken: np.ndarray, deadline: Deadline) -> Iterator[tuple[Ints, list[int]]]:
    """From each seed, keep adding the vertex that brings the fewest new neighbours, while those stay few."""
    start, neighbour, _ = adjacency(graph)
    degree = degrees(graph)

    def near(v: int) -> list[int]:
        row: list[int] = neighbour[start[v] : start[v + 1]].tolist()
        return row

    # Among vertices of degree 3 or less, such a set is the side of a 3-edge cut.
    seeds = np.flatnonzero(np.bincount(graph.edges[(degree[graph.edges] > 3).any(axis=1)].ravel()))
    for seed in seeds[degree[seeds] <= _MOST_INDEPENDENT].tolist():
        independent: list[int] = []
        around: set[int] = set()
        shared: Counter[int] = Counter()  # for each vertex, its neighbours in `around`
        v = seed
        while not taken[v] and len(independent) < _MOST_INDEPENDENT:
            deadline.check()
            independent.append(v)
            new = set(near(v)) - around
            around |= new
            if len(around) - len(independent) == 1:
                yield np.array(sorted([*independent, *around])), independent
            if not 1 < len(around) - len(independent) < degree[seed]:
                break
            for w in new:
                if degree[w] <= 2 * _MOST_INDEPENDENT:
                    shared.update(near(w))
            if not (options := shared.keys() - around - set(independent)):
                break
            v = min(options, key=lambda w: degree[w] - shared[w])
            if degree[v] - shared[v] > 1:
                break

"""Finding inequalities that every cycle satisfies and a fractional point does not."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.lp.min_cut import light_sets
from hcma.engines.obstacles.parts import parts
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline

TOLERANCE = 1e-6
_VIOLATION = 0.02  # a cut that is violated by less is not worth a row


class Cut(NamedTuple):
    """With no teeth, a subtour cut: a cycle crosses at least twice.

    With an odd number, a blossom: a cycle crosses an even number of times, so not at exactly the teeth.
    """

    inside: Ints
    crossing: Ints  # rows of edges
    is_tooth: Array  # for each of them

    @property
    def signs(self) -> Ints:
        return np.where(self.is_tooth, -1, 1)

    @property
    def least(self) -> int:
        teeth = int(self.is_tooth.sum())
        return 1 - teeth if teeth else 2


def violated(graph: Graph, x: Array, deadline: Deadline) -> list[Cut]:
    """Cheap kinds first. If `x` is a 2-factor of several cycles, there is always a cut."""
    part = parts(graph.n, graph.edges[x > TOLERANCE])
    if (part != part[0]).any():
        return [Cut(inside, rows, np.zeros(len(rows), np.bool_)) for inside, rows in _sides(graph, part)]
    if (np.minimum(x, 1 - x) <= TOLERANCE).all():
        return []
    return [*_subtours(graph, x, deadline), *_blossoms(graph, x, deadline)]


def _sides(graph: Graph, part: Ints, wanted: Array | None = None) -> Iterator[tuple[Ints, Ints]]:
    """The vertices of each wanted part, and the edges that leave it. By default, all but the largest."""
    sizes = np.bincount(part, minlength=graph.n)
    if wanted is None:
        wanted = sizes > 0
        wanted[sizes.argmax()] = False
    ends = part[graph.edges]
    crossing = np.flatnonzero(ends[:, 0] != ends[:, 1])
    owners = ends[crossing].ravel()
    vertices, rows = part.argsort(), crossing[owners.argsort() // 2]
    counts = np.bincount(owners, minlength=graph.n)
    vertices_end, rows_end = sizes.cumsum(), counts.cumsum()
    for p in np.flatnonzero(wanted).tolist():
        yield (
            vertices[vertices_end[p] - sizes[p] : vertices_end[p]],
            rows[rows_end[p] - counts[p] : rows_end[p]],
        )


def _blossoms(graph: Graph, x: Array, deadline: Deadline) -> list[Cut]:
    """Handles are the parts that the most fractional edges hold together, and teeth the edges near 1."""
    doubt = np.minimum(x, 1 - x)
    for threshold in (TOLERANCE, 0.15, 0.3):
        deadline.check()
        part = parts(graph.n, graph.edges[doubt > threshold])
        crosses = part[graph.edges[:, 0]] != part[graph.edges[:, 1]]
        owners = part[graph.edges[crosses]].ravel()
        teeth = np.bincount(owners, np.repeat(x[crosses] > 0.5, 2), graph.n)
        slack = np.bincount(owners, np.repeat(doubt[crosses], 2), graph.n)
        if (wanted := (teeth % 2 == 1) & (slack < 1 - _VIOLATION)).any():
            return [Cut(inside, rows, x[rows] > 0.5) for inside, rows in _sides(graph, part, wanted)]
    return []


def _subtours(graph: Graph, x: Array, deadline: Deadline) -> Iterator[Cut]:
    path = parts(graph.n, graph.edges[x > 1 - TOLERANCE])  # the lightest cut need not part a whole edge
    ends = path[graph.edges]
    between = (x > TOLERANCE) & (ends[:, 0] != ends[:, 1])
    for members in light_sets(ends[between].tolist(), x[between].tolist(), 2 - _VIOLATION, deadline):
        deadline.check()
        inside = np.zeros(graph.n, np.bool_)
        inside[members] = True
        inside = inside[path]
        rows = np.flatnonzero(inside[graph.edges[:, 0]] != inside[graph.edges[:, 1]])
        smaller = np.flatnonzero(inside if 2 * inside.sum() <= graph.n else ~inside)
        yield Cut(smaller, rows, np.zeros(len(rows), np.bool_))

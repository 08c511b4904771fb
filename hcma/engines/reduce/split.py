"""Splitting at 2-vertex cuts.

A cycle crosses a cut {a, b} only at a and b, so it covers each side with one path from a to b. Each side
is then a problem of its own, in which a forced edge a-b stands for the other side.
"""

from collections.abc import Iterator

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.obstacles.witness import cut_step, named
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.triconnected import Components, split_components
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import EngineError


def split(piece: Piece) -> tuple[Ints, Iterator[Piece]] | None:
    """The rows of edges that every cycle uses, and the 3-connected pieces; None if there is no cut.

    `piece` must be 2-connected.
    """
    graph = piece.graph
    parts = split_components(graph)
    if len(parts.ends) == graph.m:
        return None
    vertices = _vertex_counts(graph, parts)
    rows = np.where(parts.member < graph.m, parts.member, -1)
    ends = parts.ends[parts.member]
    bounds = np.searchsorted(parts.component, np.arange(len(vertices) + 1))

    # Three parallel edges: two are the sides of the cut, and a cycle has no use for the third.
    bonds = bounds[:-1][vertices == 2, None] + np.arange(3)
    overfull = ((rows[bonds] < 0) | graph.forced[rows[bonds]]).all(axis=1)
    if overfull.any():
        bond = bonds[overfull.argmax()]
        parts_left = "three or more parts" if rows[bond].max() < 0 else "two parts, besides their forced edge"
        cut = ends[bond[0]]
        raise NoCycle(f"removing the two vertices {named(graph, cut)} leaves {parts_left}", cut_step(cut))

    in_triangle = rows[vertices[parts.component] == 3]
    spans = (slice(bounds[c], bounds[c + 1]) for c in np.flatnonzero(vertices > 3))
    return in_triangle[in_triangle >= 0], (
        piece.part(ends[span], rows[span], by_split=True) for span in spans
    )


def _vertex_counts(graph: Graph, parts: Components) -> Ints:
    """The number of vertices of each component, once it is certain that the cuts are cuts.

    The path search is intricate and a false cut could refute a Hamiltonian graph, so check its output:
    virtual edges join the components in a tree, and neighbours in it share just that edge's two ends.
    """
    count = int(parts.component[-1]) + 1
    incidences = np.unique(parts.component[:, None] * graph.n + parts.ends[parts.member])
    uses = np.bincount(parts.member, minlength=len(parts.ends))
    first_use = np.full(len(parts.ends), count)
    np.minimum.at(first_use, parts.member, parts.component)
    last_use = np.zeros(len(parts.ends), np.int64)
    np.maximum.at(last_use, parts.member, parts.component)
    vertices = np.bincount(incidences // graph.n)
    if not (
        (uses[: graph.m] == 1).all()
        and (uses[graph.m :] == 2).all()
        and np.array_equal(first_use[graph.m :], np.arange(count - 1))
        and (last_use[graph.m :] > first_use[graph.m :]).all()
        and len(incidences) == graph.n + 2 * (count - 1)
        and (np.bincount(parts.component)[vertices <= 3] == 3).all()
    ):
        raise EngineError("splitting at 2-vertex cuts failed its own check; this is a bug in hcma")
    return vertices

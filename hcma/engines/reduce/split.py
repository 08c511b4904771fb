"""Splits a piece at its cuts of two vertices.

If removing the vertices a and b disconnects the graph, a cycle covers each side with one path from a to b. So
each side is a problem of its own, in which a forced edge a-b stands for the other side. `triconnected.py`
makes all these splits at once. Each of its components is of one of three kinds:

- A triangle has only one cycle, so its edges are taken.
- Three parallel edges need no search either. Two stand for the sides of the cut, and the third is not used.
- Any other component is 3-connected, and becomes a piece.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.obstacles.witness import cut_step, named
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.triconnected import Components, split_components
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import EngineError


class Split(NamedTuple):
    taken: Ints  # the rows of edges that every cycle uses
    pieces: Iterator[Piece]  # made one by one, so that the caller can watch its deadline


def split(piece: Piece) -> Split | None:
    """Split a 2-connected piece, or return None if it has no cut. Raises `NoCycle` if a cut refutes it."""
    graph = piece.graph
    components = split_components(graph)
    if len(components.ends) == graph.m:
        return None
    vertex_count = _vertex_counts(graph, components)

    # Component c has the entries from `bounds[c]` up to `bounds[c + 1]` of `rows` and `ends`.
    rows = np.where(components.member < graph.m, components.member, -1)
    ends = components.ends[components.member]
    bounds = np.searchsorted(components.component, np.arange(len(vertex_count) + 1))

    first_of_parallel = bounds[:-1][vertex_count == 2]
    parallel = first_of_parallel[:, None] + np.arange(3)
    _check_parallel_edges(graph, rows[parallel], ends[first_of_parallel])

    in_triangles = rows[vertex_count[components.component] == 3]
    spans = (slice(bounds[c], bounds[c + 1]) for c in np.flatnonzero(vertex_count > 3))
    pieces = (piece.part(ends[span], rows[span], by_split=True) for span in spans)
    return Split(in_triangles[in_triangles >= 0], pieces)


def _check_parallel_edges(graph: Graph, rows: Ints, cuts: Ints) -> None:
    """Raise `NoCycle` if a cycle would need all of three parallel edges.

    `rows[i]` are three edges between the two vertices `cuts[i]`, with -1 for one that stands for a side.
    """
    is_needed = (rows < 0) | graph.forced[rows]
    needs_all_three = is_needed.all(axis=1)
    if not needs_all_three.any():
        return

    i = needs_all_three.argmax()
    left = "three or more parts" if rows[i].max() < 0 else "two parts, besides their forced edge"
    raise NoCycle(f"removing the two vertices {named(graph, cuts[i])} leaves {left}", cut_step(cuts[i]))


def _vertex_counts(graph: Graph, components: Components) -> Ints:
    """The number of vertices of each component, once it is certain that the cuts are cuts.

    The search for the components is intricate, and a false cut could refute a Hamiltonian graph. So its
    output is checked: the virtual edges must join the components in a tree, and two neighbours in that tree
    may share only the ends of their virtual edge.
    """
    ends, member, component = components
    m = graph.m
    count = int(component[-1]) + 1

    # Each pair of a component and one of its vertices is written as one number.
    memberships = np.unique(component[:, None] * graph.n + ends[member])
    vertex_count = np.bincount(memberships // graph.n)
    edge_count = np.bincount(component)

    uses = np.bincount(member, minlength=len(ends))
    first_use = np.full(len(ends), count)
    np.minimum.at(first_use, member, component)
    last_use = np.zeros(len(ends), np.int64)
    np.maximum.at(last_use, member, component)

    has_right_uses = (uses[:m] == 1).all() and (uses[m:] == 2).all()

    # The components form a tree if virtual edge i joins component i to a later one.
    is_in_order = np.array_equal(first_use[m:], np.arange(count - 1))
    is_tree = is_in_order and (last_use[m:] > first_use[m:]).all()

    shares_only_cuts = len(memberships) == graph.n + 2 * (count - 1)
    small_ones_have_three_edges = (edge_count[vertex_count <= 3] == 3).all()
    if not (has_right_uses and is_tree and shares_only_cuts and small_ones_have_three_edges):
        raise EngineError("splitting at 2-vertex cuts failed its own check; this is a bug in hcma")
    return vertex_count

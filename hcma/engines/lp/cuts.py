"""Finds inequalities that every Hamiltonian cycle satisfies and a fractional point does not.

The point has a value x for each edge. There are two kinds of cuts, each about the edges that leave a set.

- A *subtour cut* says that a cycle leaves every proper set of vertices by at least two edges (Dantzig,
  Fulkerson and Johnson, 1954). `subtours.py` finds a violated one whenever there is one.
- A *blossom* has a set, its *handle*, and an odd number of the edges that leave it, its *teeth*. A cycle
  uses an even number of the edges that leave the handle, so it misses a tooth or uses another of those
  edges (Edmonds, 1965). Blossoms are found by a heuristic.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.lp.highs import TOLERANCE, Rows
from hcma.engines.lp.subtours import MIN_VIOLATION, VertexSets, incidences, light_sets
from hcma.engines.obstacles.parts import parts
from hcma.runtime.arrays import Array, Bools, Ints, stable_order
from hcma.runtime.deadline import Deadline

# The thresholds of `blossoms` that are tried, until one gives a cut.
_HANDLE_THRESHOLDS = (TOLERANCE, 0.15, 0.3)


class Cut(NamedTuple):
    """The inequality `signs @ x[crossing] >= right_side`: a blossom, or with no teeth a subtour cut."""

    inside: Ints  # the set of vertices
    crossing: Ints  # the edges that leave it, as rows of `graph.edges`
    signs: Ints  # for each of those edges, -1 if it is a tooth and else 1
    right_side: int

    @property
    def teeth(self) -> Ints:
        return self.crossing[self.signs < 0]


def as_rows(cuts: Sequence[Cut]) -> Rows:
    """The cuts as rows of a programme whose first columns are the edges. There must be at least one."""
    lengths = [len(cut.crossing) for cut in cuts]
    return Rows(
        row=np.repeat(np.arange(len(cuts)), lengths),
        column=np.concatenate([cut.crossing for cut in cuts]),
        value=np.concatenate([cut.signs for cut in cuts]),
        right_side=np.array([cut.right_side for cut in cuts]),
    )


def distance_from_whole(x: Array) -> Array:
    """How far each value from 0 to 1 is from the nearer of the two."""
    distance: Array = np.minimum(x, 1 - x)
    return distance


def violated_cuts(graph: Graph, x: Array, random: np.random.Generator, deadline: Deadline) -> list[Cut]:
    """Cuts that `x` violates. If `x` is a 2-factor of several cycles, there is always one."""
    component = parts(graph.n, graph.edges[x > TOLERANCE])
    if (component != component[0]).any():
        largest = np.bincount(component).argmax()
        return _cuts_around(graph, _sets_by_label(component, component != largest))

    is_fractional = distance_from_whole(x) > TOLERANCE
    if not is_fractional.any():
        return []

    # Some lightest cut crosses no edge of value 1, so each of its sides has a vertex at a fractional edge.
    # A random order spreads the sinks over the graph, which keeps the augmenting paths short.
    sources = random.permutation(np.unique(graph.edges[is_fractional]))
    sets, _ = light_sets(graph, x, np.ones(graph.n), int(sources[0]), sources, deadline)
    cuts = _cuts_around(graph, sets)

    for threshold in _HANDLE_THRESHOLDS:
        deadline.check()
        found = blossoms(graph, x, threshold, can_be_tooth=np.ones(graph.m, np.bool_))
        if found:
            return cuts + found

    return cuts


def blossoms(graph: Graph, x: Array, threshold: float, can_be_tooth: Bools) -> list[Cut]:
    """Violated blossoms, whose teeth are edges with values above a half.

    The handles are the components of the edges that are further than `threshold` from a whole value. An
    edge that a solution may use twice cannot be a tooth, and it joins no handle.
    """
    is_tooth = can_be_tooth & (x > 0.5)
    deviation = np.where(is_tooth, 1 - x, x)
    handle = parts(graph.n, graph.edges[can_be_tooth & (deviation > threshold)])

    # Each edge between two handles counts for both of them.
    ends = handle[graph.edges]
    is_crossing = ends[:, 0] != ends[:, 1]
    owners = ends[is_crossing].ravel()
    teeth = np.bincount(owners, np.repeat(is_tooth[is_crossing], 2), graph.n)
    total_deviation = np.bincount(owners, np.repeat(deviation[is_crossing], 2), graph.n)

    # A blossom says that the deviations of its crossing edges sum to at least 1.
    is_violated = (teeth % 2 == 1) & (total_deviation < 1 - MIN_VIOLATION)
    return _cuts_around(graph, _sets_by_label(handle, is_violated[handle]), is_tooth)


def _sets_by_label(label: Ints, is_wanted: Bools) -> VertexSets:
    """Group the wanted vertices into one set for each label."""
    vertices = np.flatnonzero(is_wanted)
    member = vertices[stable_order(label[vertices])]
    labels, owner = np.unique(label[member], return_inverse=True)
    return VertexSets(owner, member, len(labels))


def _cuts_around(graph: Graph, sets: VertexSets, is_tooth: Bools | None = None) -> list[Cut]:
    """The subtour cut of each set; or, given a mask over the edges, its blossom with those teeth."""
    if not sets.size:
        return []

    incident = incidences(graph, sets)
    crossing = incident.edge[~incident.is_inside]
    owner = incident.owner[~incident.is_inside]

    if is_tooth is None:
        signs = np.ones(len(crossing), np.int64)
        right_sides = np.full(sets.size, 2)
    else:
        signs = np.where(is_tooth[crossing], -1, 1)
        right_sides = 1 - np.bincount(owner[signs < 0], minlength=sets.size)

    members = _slices(sets.owner, sets.size)
    edges = _slices(owner, sets.size)
    return [
        Cut(sets.member[members[i]], crossing[edges[i]], signs[edges[i]], right_side)
        for i, right_side in enumerate(right_sides.tolist())
    ]


def _slices(owner: Ints, size: int) -> list[slice]:
    """For each number below `size`, where it stands in the ascending array `owner`."""
    starts = owner.searchsorted(np.arange(size + 1)).tolist()
    return [slice(first, end) for first, end in pairwise(starts)]

"""A piece, restated as ways to cross its gadgets.

If a cycle can cross a gadget only as one path, each pattern is a *crossing* from an entry to an exit. Every
other vertex, or forced edge, is a group of its own. A Hamiltonian cycle is then a cycle of arcs through
exactly one crossing of each group.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.engines.gadgets.clusters import Gadget
from hcma.engines.structure.directed import exits
from hcma.runtime.arrays import Ints

_MAX_ARCS = 20_000  # the search copies its whole state at each step


@dataclass(frozen=True)
class Network:
    """Crossing c belongs to `group[c]`, which ascends, and uses the edges in rows `inner[c]`.

    Arc a goes from crossing `arcs[a, 0]` to `arcs[a, 1]` by the edge in row `rows[a]`.
    """

    group: Ints
    inner: list[Ints]
    arcs: Ints
    rows: Ints

    @property
    def groups(self) -> int:
        return int(self.group[-1]) + 1

    def restricted(self, kept: Ints) -> "Network":
        """The network of just these crossings, which ascend, and leave no group empty."""
        live = np.isin(self.arcs, kept).all(axis=1)
        inner = [self.inner[c] for c in kept]
        return Network(self.group[kept], inner, np.searchsorted(kept, self.arcs[live]), self.rows[live])

    def edges_of(self, arcs: Ints) -> Ints:
        """The rows of the piece's edges on a cycle of arcs."""
        return np.concatenate([self.rows[arcs], *(self.inner[c] for c in self.arcs[arcs, 0])])


def network_of(piece: Graph, gadgets: list[Gadget]) -> Network | None:
    """None if a forced edge runs between groups, or there are under three groups or too many arcs."""
    group_of = np.full(piece.n, -1)
    paths: list[list[tuple[int, int, Ints]]] = []
    for gadget in gadgets:
        if gadget.patterns.size and (gadget.patterns.sum(axis=1) == len(gadget.vertices) - 1).all():
            group_of[gadget.vertices] = len(paths)
            paths.append([_path(piece, gadget.inner[used]) for used in gadget.patterns])
    for row in np.flatnonzero(piece.forced):
        u, v = piece.edges[row]
        if group_of[u] != group_of[v]:
            return None
        if group_of[u] < 0:
            group_of[[u, v]] = len(paths)
            paths.append([(u, v, np.array([row]))])
    for v in np.flatnonzero(group_of < 0).tolist():
        group_of[v] = len(paths)
        paths.append([(v, v, np.empty(0, np.int64))])

    is_exit = exits(piece)
    crossings = [
        (group, entry, exit_, inner)
        for group, options in enumerate(paths)
        for a, b, inner in options
        for entry, exit_ in sorted({(a, b), (b, a)})
        if is_exit is None or is_exit[exit_]
    ]
    entering = defaultdict(list)
    for c, (_, entry, _, _) in enumerate(crossings):
        entering[entry].append(c)
    start, neighbour, edge = adjacency(piece)
    arcs = []
    for c, (group, _, exit_, _) in enumerate(crossings):
        for i in range(start[exit_], start[exit_ + 1]):
            if group_of[neighbour[i]] != group:
                arcs += [(c, d, edge[i]) for d in entering[neighbour[i]]]
        if max(len(arcs), c) > _MAX_ARCS:
            return None
    if len(paths) < 3 or not arcs:
        return None
    table = np.array(arcs, np.int64)
    groups = np.array([crossing[0] for crossing in crossings])
    return Network(groups, [crossing[3] for crossing in crossings], table[:, :2], table[:, 2])


def _path(piece: Graph, rows: Ints) -> tuple[int, int, Ints]:
    vertices, visits = np.unique(piece.edges[rows], return_counts=True)
    a, b = vertices[visits == 1]
    return a, b, rows

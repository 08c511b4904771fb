"""Restates a piece as a network of ways to cross its gadgets.

If a cycle can cross a gadget only as one path, then each pattern, in each direction, is a *crossing* from an
entry vertex to an exit vertex. The crossings of one gadget form a *group*. Every other vertex, or forced
edge, is a group of its own. An *arc* is an edge from the exit of one crossing to the entry of another. A
Hamiltonian cycle of the piece is then a cycle of arcs through exactly one crossing of each group.

Crossing c has two *ports*: its arcs come in at port 2c, and go out at port 2c + 1.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.engines.gadgets.clusters import Gadget
from hcma.engines.structure.directed import exits
from hcma.runtime.arrays import Ints

_MAX_ARCS = 20_000  # the exhaustive search copies its whole state at each step


@dataclass(frozen=True)
class Network:
    """Crossing c belongs to `group[c]`, which ascends, and uses the piece's edges in the rows `inner[c]`.

    Arc a goes from crossing `arcs[a, 0]` to crossing `arcs[a, 1]`, along the piece's edge in row `rows[a]`.
    """

    group: Ints
    inner: list[Ints]
    arcs: Ints
    rows: Ints

    @property
    def groups(self) -> int:
        return int(self.group[-1]) + 1

    @property
    def arc_ports(self) -> Ints:
        """For each arc, the port at which it leaves and the port at which it arrives."""
        ports: Ints = 2 * self.arcs + np.array([1, 0])
        return ports

    def restricted(self, kept: Ints) -> "Network":
        """Return the network of just these crossings. They must ascend, and leave no group empty."""
        is_kept = np.isin(self.arcs, kept).all(axis=1)
        arcs = np.searchsorted(kept, self.arcs[is_kept])
        return Network(self.group[kept], [self.inner[c] for c in kept], arcs, self.rows[is_kept])

    def edges_of(self, arcs: Ints) -> Ints:
        """Return the rows of the piece's edges on a cycle of arcs."""
        inner = [self.inner[c] for c in self.arcs[arcs, 0]]
        return np.concatenate([self.rows[arcs], *inner])


class _Path(NamedTuple):
    """A path through the vertices of a group, along the edges in `rows`."""

    group: int
    entry: int
    exit: int
    rows: Ints


def network_of(piece: Graph, gadgets: list[Gadget]) -> Network | None:
    """Return None if a forced edge runs between groups, or there are under three groups or too many arcs."""
    grouping = _grouping(piece, gadgets)
    if grouping is None:
        return None
    group_of, paths = grouping
    crossings = _in_each_direction(piece, paths)
    if group_of.max() < 2 or len(crossings) > _MAX_ARCS:
        return None

    entering = defaultdict(list)
    for c, crossing in enumerate(crossings):
        entering[crossing.entry].append(c)
    start, neighbour, edge = adjacency(piece)
    arcs = []
    for c, crossing in enumerate(crossings):
        for i in range(start[crossing.exit], start[crossing.exit + 1]):
            if group_of[neighbour[i]] != crossing.group:
                arcs += [(c, following, edge[i]) for following in entering[neighbour[i]]]
        if len(arcs) > _MAX_ARCS:
            return None
    if not arcs:
        return None

    table = np.array(arcs, np.int64)
    group = np.array([crossing.group for crossing in crossings])
    return Network(group, [crossing.rows for crossing in crossings], table[:, :2], table[:, 2])


def _grouping(piece: Graph, gadgets: list[Gadget]) -> tuple[Ints, list[_Path]] | None:
    """Return the group of each vertex and the paths through each group, or None if a forced edge is cut."""
    group_of = np.full(piece.n, -1)
    paths: list[_Path] = []

    def add_group(vertices: Ints, ways: list[tuple[int, int, Ints]]) -> None:
        group = paths[-1].group + 1 if paths else 0
        group_of[vertices] = group
        paths.extend(_Path(group, *way) for way in ways)

    for gadget in gadgets:
        is_one_path = gadget.patterns.sum(axis=1) == len(gadget.vertices) - 1
        if gadget.patterns.size and is_one_path.all():
            add_group(gadget.vertices, _ways_through(piece, gadget))

    forced_rows = np.flatnonzero(piece.forced)
    for row, (u, v) in zip(forced_rows.tolist(), piece.edges[forced_rows].tolist(), strict=True):
        if group_of[u] != group_of[v]:
            return None
        if group_of[u] < 0:
            add_group(np.array([u, v]), [(u, v, np.array([row]))])

    for v in np.flatnonzero(group_of < 0).tolist():
        add_group(np.array([v]), [(v, v, np.empty(0, np.int64))])
    return group_of, paths


def _ways_through(piece: Graph, gadget: Gadget) -> list[tuple[int, int, Ints]]:
    """Return the two ends and the rows of each pattern, given that each is one path."""
    vertices = np.sort(gadget.vertices)
    incidence = (piece.edges[gadget.inner, :, None] == vertices).sum(axis=1)
    _, columns = np.nonzero(gadget.patterns @ incidence == 1)
    ends = vertices[columns].reshape(-1, 2).tolist()
    return [(a, b, gadget.inner[used]) for (a, b), used in zip(ends, gadget.patterns, strict=True)]


def _in_each_direction(piece: Graph, paths: list[_Path]) -> list[_Path]:
    """Return the crossings. In a directed problem, a path can be followed in only one direction."""
    is_exit = exits(piece)
    crossings = []
    for group, one_end, other_end, rows in paths:
        for entry, exit_ in sorted({(one_end, other_end), (other_end, one_end)}):
            if is_exit is None or is_exit[exit_]:
                crossings.append(_Path(group, entry, exit_, rows))
    return crossings

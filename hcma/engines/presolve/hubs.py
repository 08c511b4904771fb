"""Replaces the edges of complete subgraphs by hubs, through which a cycle may pass many times.

Suppose that every vertex of a set A is adjacent to every vertex of a set B. It does not matter which of those
edges a cycle uses, but only how many of them it uses at each vertex. So they can be replaced by a new vertex,
the *hub*, with *spokes* to A and to B, of which equally many must be used on either side. The commonest case
is that A consists of k twins, which a search would otherwise try in k! orders. A clique is treated alike, but
its hub has only one side.

Nothing is lost by this. If the chosen edges and spokes are connected, and each of the piece's vertices has
two, then the spokes at each hub can be paired so that one cycle results (Kotzig, 1968). The subgraphs are
found greedily, as in bounded variable addition (Manthey, Heule and Biere, 2012).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, adjacency, degrees, find_edges, forced_degrees
from hcma.engines.obstacles.parts import parts
from hcma.engines.reduce.cycles import cycle_of
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.deadline import Deadline

# A hub must replace at least this many edges for each vertex that it serves.
_LEAST_EDGES_PER_VERTEX = 2

# Probing leaves alone the edges that meet no forced edge. Where those are many, only large hubs can make the
# programme small. So a hub must also replace at least this share of their number.
_LEAST_SHARE = 0.04

# The search ends when so many vertices in a row have led to no hub.
_MOST_FAILURES = 5


class Hub(NamedTuple):
    """A complete bipartite subgraph, with its smaller side first. For a clique, `second` is empty."""

    first: list[int]
    second: list[int]

    @property
    def edge_count(self) -> int:
        if self.second:
            return len(self.first) * len(self.second)
        return len(self.first) * (len(self.first) - 1) // 2

    @property
    def vertex_count(self) -> int:
        return len(self.first) + len(self.second)

    @property
    def saving(self) -> int:
        return self.edge_count - self.vertex_count

    def edge_rows(self, piece: Graph) -> Ints:
        """The rows of `piece.edges` that it replaces."""
        ends, other_ends = np.meshgrid(self.first, self.second or self.first)
        rows = find_edges(piece, ends.ravel(), other_ends.ravel())
        return rows[rows >= 0]


@dataclass(frozen=True)
class Network:
    """A piece with hubs in place of some of its edges.

    Attributes
    ----------
    graph
        Hub i is its vertex `piece.n + i`. Its edges are those that remain of the piece, in their order, and
        then the spokes, hub by hub. A vertex without a forced edge has two parallel spokes, since it may use
        the hub twice. So this is a multigraph, and its edges cannot be looked up by their ends.
    side
        For each edge: 1 for a spoke to a hub's first side, -1 for one to its second side, and else 0.
    """

    piece: Graph
    hubs: list[Hub]
    graph: Graph
    side: Ints

    @classmethod
    def of(cls, piece: Graph, deadline: Deadline) -> "Network":
        """Find the hubs of a piece, no two of whose forced edges meet."""
        finder = _HubFinder(piece, deadline)
        hubs = list(finder.hubs())
        is_kept = finder.is_available | piece.forced
        if not hubs:
            return cls(piece, hubs, piece, np.zeros(piece.m, np.int64))

        spoke_counts = 2 - forced_degrees(piece)
        spokes = [
            (v, piece.n + i, side)
            for i, hub in enumerate(hubs)
            for side, vertices in ((1, hub.first), (-1, hub.second))
            for v in vertices
            for _ in range(spoke_counts[v])
        ]
        table = np.array(spokes)

        edges = np.concatenate([piece.edges[is_kept], table[:, :2]])
        forced = np.append(piece.forced[is_kept], np.zeros(len(spokes), np.bool_))
        side = np.append(np.zeros(is_kept.sum(), np.int64), table[:, 2])
        n = piece.n + len(hubs)
        return cls(piece, hubs, Graph(n, edges, forced, range(n)), side)

    def without_labels(self) -> "Network":
        """A copy that can be sent to a child process, which the user's labels might not allow."""
        piece = replace(self.piece, labels=range(self.piece.n))
        return replace(self, piece=piece, graph=self.graph if self.hubs else piece)

    def cycle(self, is_used: Bools) -> Ints:
        """The piece's cycle, from a connected choice of edges that meets the degree equations."""
        edges = self.graph.edges
        kept = edges[is_used & (self.side == 0)]

        # Pair the first half of each hub's spokes with the second half. That may leave several cycles.
        pairings = []
        for hub in range(self.piece.n, self.graph.n):
            served = edges[is_used & (edges[:, 1] == hub), 0]
            pairings.append(np.column_stack(np.split(served, 2)))

        # Take one pair from each cycle that passes a hub. To hand their partners round joins those cycles.
        cycle_at = parts(self.piece.n, np.concatenate([kept, *pairings]))
        for pairs in pairings:
            cycles, one_of_each = np.unique(cycle_at[pairs[:, 0]], return_index=True)
            if len(cycles) > 1:
                pairs[one_of_each, 1] = np.roll(pairs[one_of_each, 1], 1)
                cycle_at[np.isin(cycle_at, cycles)] = cycles[0]

        ends = np.concatenate([kept, *pairings])
        return cycle_of(self.piece, find_edges(self.piece, ends[:, 0], ends[:, 1]))


class _HubFinder:
    """Grows a hub from the vertex with the most available edges, for as long as that succeeds.

    An edge is available if it is not forced, and belongs to no hub so far.
    """

    def __init__(self, piece: Graph, deadline: Deadline) -> None:
        self.is_available = ~piece.forced
        self._piece = piece
        self._deadline = deadline
        self._adjacency = adjacency(piece)

    def hubs(self) -> Iterator[Hub]:
        """Yield hubs that share no edge."""
        piece = self._piece
        degree = np.bincount(piece.edges[self.is_available].ravel(), minlength=piece.n)
        failures = 0

        is_forced_at = degree < degrees(piece)
        u, v = piece.edges.T
        least_edges = _LEAST_SHARE * np.count_nonzero(~is_forced_at[u] & ~is_forced_at[v])

        # A hub that is large enough has a vertex of at least this degree.
        least_degree = max(2 * _LEAST_EDGES_PER_VERTEX, math.sqrt(least_edges))

        # A clique's hub needs an even number of spokes. That holds by itself only if there is just one.
        has_clique = False

        while failures < _MOST_FAILURES and degree.max() >= least_degree:
            seed = int(degree.argmax())
            alike = self._most_alike(seed)
            hub = self._biclique(seed, alike)
            if not has_clique:
                hub = max(hub, self._clique(seed, alike), key=lambda each: each.saving)

            if hub.edge_count < max(_LEAST_EDGES_PER_VERTEX * hub.vertex_count, least_edges):
                failures += 1
                degree[seed] = 0
                continue

            rows = np.unique(hub.edge_rows(piece))
            self.is_available[rows] = False
            np.subtract.at(degree, piece.edges[rows].ravel(), 1)
            failures = 0
            has_clique |= not hub.second
            yield hub

    def _neighbours(self, v: int) -> Ints:
        start, neighbour, edge = self._adjacency
        row = slice(start[v], start[v + 1])
        return neighbour[row][self.is_available[edge[row]]]

    def _most_alike(self, seed: int) -> list[int]:
        """The other vertices that share several neighbours with the seed, those that share most first."""
        self._deadline.check()
        start, neighbour, edge = self._adjacency
        around = self._neighbours(seed)

        # `places` is the concatenation of those vertices' ranges in the adjacency arrays.
        degree = start[around + 1] - start[around]
        listed_before = degree.cumsum() - degree
        places = np.arange(degree.sum()) + np.repeat(start[around] - listed_before, degree)

        shared = np.bincount(neighbour[places[self.is_available[edge[places]]]])
        shared[seed] = 0

        candidates = np.flatnonzero(shared > _LEAST_EDGES_PER_VERTEX)
        alike: list[int] = candidates[np.argsort(-shared[candidates], kind="stable")].tolist()
        return alike

    def _biclique(self, seed: int, alike: list[int]) -> Hub:
        """Add vertices to the seed's side for as long as the hub then saves more."""
        side = [seed]
        common = set(self._neighbours(seed).tolist())
        for v in alike:
            self._deadline.check()
            fewer = common.intersection(self._neighbours(v).tolist())

            # With sides of a and b vertices, a hub saves (a - 1)(b - 1) - 1 edges.
            if len(side) * (len(fewer) - 1) <= (len(side) - 1) * (len(common) - 1):
                break
            side.append(v)
            common = fewer

        return Hub(*sorted([sorted(side), sorted(common)], key=len))

    def _clique(self, seed: int, alike: list[int]) -> Hub:
        members = [seed]
        common = set(self._neighbours(seed).tolist())
        for v in alike:
            if v in common:
                self._deadline.check()
                members.append(v)
                common.intersection_update(self._neighbours(v).tolist())

        return Hub(sorted(members), [])

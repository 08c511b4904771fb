"""The tour that a search starts from, and the best tour that it has held.

The user gives and gets tours of the whole graph, but engines work on pieces, whose vertices are numbered
differently. So tours are carried between the two as sets of edges.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.runtime.arrays import Bools, Ints

# A piece, and for each of its edges the row of that edge in the graph that it came from. The row is -1 for
# an edge that a reduction added.
PieceWithOrigins = tuple[Graph, Ints]


class _Division(NamedTuple):
    """How a reduction has divided a graph into pieces.

    `taken` holds the rows of the edges that the reduction has already put on the cycle. Those edges, and a
    tour of each piece, make up a tour of the graph.
    """

    taken: Sequence[Ints]
    pieces: Sequence[PieceWithOrigins]


class _Tour(NamedTuple):
    order: Ints
    conflicting_edges: int


class BestTours:
    """The starting tour and the best tour of the whole graph, and of each piece that descends from it.

    Calls about any other graph, such as one that an engine has made for its own use, are ignored.
    """

    def __init__(self) -> None:
        self.whole: Graph | None = None
        self._starts: dict[Graph, Bools | None] = {}  # Its keys are the whole graph and its descendants.
        self._best_tours: dict[Graph, _Tour] = {}
        self._divisions: dict[Graph, list[_Division]] = {}

    def begin(self, graph: Graph, start: Bools | None = None) -> None:
        """Record which graph is the whole one. `start` marks the edges of a tour to start from."""
        self.whole = graph
        self._starts[graph] = start

    def divide(self, whole: Graph, taken: Sequence[Ints], parts: Sequence[PieceWithOrigins]) -> None:
        """Record that a reduction has taken some rows of `whole.edges`, and left these pieces."""
        is_unchanged = any(piece is whole for piece, _ in parts)
        if whole not in self._starts or is_unchanged:
            return

        self._divisions.setdefault(whole, []).append(_Division(taken, parts))

        start = self._starts[whole]
        for piece, origins in parts:
            self._starts[piece] = None if start is None else piece.forced | start[origins]

    def start(self, graph: Graph) -> Bools | None:
        """Return a mask of the graph's edges that are on the starting tour, or None if there is none."""
        return self._starts.get(graph)

    def offer(self, graph: Graph, tour: Ints, conflicts: int) -> None:
        """Keep this tour if it has fewer conflicting edges than the graph's best so far."""
        if graph not in self._starts:
            return

        best = self._best_tours.get(graph)
        if best is None or conflicts < best.conflicting_edges:
            self._best_tours[graph] = _Tour(tour, conflicts)

    def best(self, graph: Graph) -> Ints | None:
        """Return the rows of `graph.edges` that are on its best tour, or None if no engine held a tour."""
        candidates = []
        if graph in self._best_tours:
            candidates.append(tour_edges(graph, self._best_tours[graph].order))

        if graph is self.whole:
            start = self._starts[graph]
            if start is not None:
                candidates.append(np.flatnonzero(start))

        for division in self._divisions.get(graph, ()):
            rows_of_pieces = self._best_of_pieces(division)
            if rows_of_pieces:
                candidates.append(np.concatenate([*division.taken, *rows_of_pieces]))

        # The best candidate is the one with most edges of the graph. The row -1 stands for any other step.
        true_edges = [np.unique(rows[rows >= 0]) for rows in candidates]
        return max(true_edges, key=len, default=None)

    def _best_of_pieces(self, division: _Division) -> list[Ints]:
        """Return the best tour of each piece that has one, as rows of the divided graph's edges."""
        lifted = []
        for piece, origins in division.pieces:
            rows = self.best(piece)
            if rows is not None:
                lifted.append(origins[rows])
        return lifted

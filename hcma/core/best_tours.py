"""The tour that a solve starts from, and the best that it has held, across the graphs that it derives.

Searches work on pieces, whose vertices are not the input's. What carries over is a tour's edges.
"""

from collections.abc import Sequence

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.runtime.arrays import Bools, Ints

Part = tuple[Graph, Ints]  # and for each of its edges the row in the whole, or -1


class Keeper:
    """It ignores any graph that does not descend from the one given to `begin`."""

    def __init__(self) -> None:
        self.whole: Graph | None = None
        self._starts: dict[Graph, Bools | None] = {}
        self._tours: dict[Graph, tuple[int, Ints]] = {}
        self._divisions: dict[Graph, list[tuple[Sequence[Ints], Sequence[Part]]]] = {}

    def begin(self, graph: Graph, start: Bools | None = None) -> None:
        """`start` marks the edges of the tour to start from."""
        self.whole, self._starts[graph] = graph, start

    def divide(self, whole: Graph, taken: Sequence[Ints], parts: Sequence[Part]) -> None:
        """A tour of `whole` is the rows `taken`, with a tour of each part."""
        if whole in self._starts and all(part is not whole for part, _ in parts):
            self._divisions.setdefault(whole, []).append((taken, parts))
            start = self._starts[whole]
            for part, origin in parts:
                self._starts[part] = None if start is None else part.forced | start[origin]

    def start(self, graph: Graph) -> Bools | None:
        return self._starts.get(graph)

    def offer(self, graph: Graph, tour: Ints, conflicts: int) -> None:
        if graph in self._starts and (graph not in self._tours or conflicts < self._tours[graph][0]):
            self._tours[graph] = conflicts, tour

    def best(self, graph: Graph) -> Ints | None:
        """The rows of the edges on the best tour. A part that no search has reached adds none."""
        choices = [tour_edges(graph, self._tours[graph][1])] if graph in self._tours else []
        if graph is self.whole and (start := self._starts[graph]) is not None:
            choices.append(np.flatnonzero(start))
        for taken, parts in self._divisions.get(graph, ()):
            lifted = [origin[rows] for part, origin in parts if (rows := self.best(part)) is not None]
            if lifted:
                choices.append(np.concatenate([*taken, *lifted]))
        return max((np.unique(rows[rows >= 0]) for rows in choices), key=len, default=None)

"""A part of the input graph, with the map that lifts its edges back."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hcma.graph import Graph
from hcma.runtime.arrays import Bools, Ints


class NoCycle(Exception):
    """A reduction has proved that there is no cycle. The message is the reason."""


@dataclass(frozen=True)
class Piece:
    """`origin[i]` is the input edge behind `graph.edges[i]`, or -1 for an edge that stands for a path.

    Such an edge is always forced, and its path is settled elsewhere. So a cycle of the input is simply
    the input edges that the reductions took, together with those on the cycles of all pieces.
    """

    graph: Graph
    origin: Ints

    @classmethod
    def whole(cls, graph: Graph) -> "Piece":
        return cls(graph, np.arange(graph.m))

    def part(self, ends: Ints, rows: Ints) -> "Piece":
        """The piece on the edges `ends`. `rows` gives each one's row here, or -1 for a new forced edge."""
        vertices, local = _renumbered(np.sort(ends, axis=1), self.graph.n)
        order = np.argsort(local[:, 0] * len(vertices) + local[:, 1])
        edges, rows = local[order], rows[order]
        forced: Bools = (rows < 0) | self.graph.forced[rows]
        graph = Graph(len(vertices), edges, forced, _Labels.of(self.graph.labels, vertices))
        return Piece(graph, np.where(rows < 0, -1, self.origin[rows]))


def _renumbered(ends: Ints, n: int) -> tuple[Ints, Ints]:
    """The vertices in `ends`, in order, and `ends` as places among them."""
    if ends.size < n:  # a small part must not cost as much as the whole
        vertices, local = np.unique(ends, return_inverse=True)
        return vertices, local.reshape(-1, 2)
    present = np.bincount(ends.ravel(), minlength=n) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[ends]


@dataclass(frozen=True, eq=False)
class _Labels(Sequence[Hashable]):
    """The input's labels of some vertices. Only a refutation ever looks them up."""

    labels: Sequence[Hashable]
    vertices: Ints

    @classmethod
    def of(cls, labels: Sequence[Hashable], vertices: Ints) -> "_Labels":
        if isinstance(labels, cls):
            return cls(labels.labels, labels.vertices[vertices])
        return cls(labels, vertices)

    def __len__(self) -> int:
        return len(self.vertices)

    def __getitem__(self, v: Any) -> Any:
        return self.labels[int(self.vertices[v])]

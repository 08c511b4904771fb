"""A part of the input graph, with the map that lifts its edges back."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Step
from hcma.runtime.arrays import Bools, Ints


class NoCycle(Exception):
    """A reduction has proved that there is no cycle. The message is the reason."""

    def __init__(self, reason: str, proof: Step) -> None:
        super().__init__(reason)
        self.proof = proof


class _Move(NamedTuple):
    """How a piece came from a larger one: by a split that `kept` these of its vertices, or by propagation."""

    kept: Ints | None
    earlier: "_Move | None"


@dataclass(frozen=True)
class Piece:
    """`origin[i]` is the input edge behind `graph.edges[i]`, or -1 for an edge that stands for a path.

    Such an edge is always forced, and its path is settled elsewhere. So a cycle of the input is simply
    the input edges that the reductions took, together with those on the cycles of all pieces.
    """

    graph: Graph
    origin: Ints
    last_move: _Move | None = None

    @classmethod
    def whole(cls, graph: Graph) -> "Piece":
        return cls(graph, np.arange(graph.m))

    def part(self, ends: Ints, rows: Ints, *, by_split: bool) -> "Piece":
        """The piece on the edges `ends`. `rows` gives each one's row here, or -1 for a new forced edge."""
        vertices, local = _renumbered(np.sort(ends, axis=1), self.graph.n)
        order = np.argsort(local[:, 0] * len(vertices) + local[:, 1])
        edges, rows = local[order], rows[order]
        forced: Bools = (rows < 0) | self.graph.forced[rows]
        graph = Graph(len(vertices), edges, forced, _Labels.of(self.graph.labels, vertices))
        move = _Move(vertices if by_split else None, self.last_move)
        return Piece(graph, np.where(rows < 0, -1, self.origin[rows]), move)

    def refuting_input(self, proof: Step) -> Step:
        """A proof for the input graph, from one for this piece."""
        moves: list[str | Step] = []
        move = self.last_move
        while move:
            moves.append("propagate" if move.kept is None else {"piece": move.kept.tolist()})
            move = move.earlier
        return {"step": "reduce", "moves": moves[::-1], "then": proof} if moves else proof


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

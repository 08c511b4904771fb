"""A part of the input graph that can be solved by itself, with the record of where it came from."""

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
    """How a piece came from a larger one."""

    kept: Ints | None  # the larger piece's vertices that a split kept, or None if the move was propagation
    earlier: "_Move | None"  # the move that made the larger piece


@dataclass(frozen=True)
class Piece:
    """A graph that the reductions have left to be solved.

    `origin[i]` is the row of the input's edges that `graph.edges[i]` came from. It is -1 for a new edge that
    stands for a path. Such an edge is always forced, and its path is settled elsewhere. So a cycle of the
    input consists of the input edges that the reductions took, and of those on the cycles of all pieces.
    """

    graph: Graph
    origin: Ints
    last_move: _Move | None = None

    @classmethod
    def whole(cls, graph: Graph) -> "Piece":
        """The input itself."""
        return cls(graph, np.arange(graph.m))

    def part(self, ends: Ints, rows: Ints, *, by_split: bool) -> "Piece":
        """The smaller piece whose edges have these ends.

        `rows` gives the row of each in this piece's edges, or -1 for a new forced edge.
        """
        vertices, edges = _renumbered(np.sort(ends, axis=1), self.graph.n)
        order = np.argsort(edges[:, 0] * len(vertices) + edges[:, 1])
        edges = edges[order]
        rows = rows[order]

        is_new = rows < 0
        forced: Bools = is_new | self.graph.forced[rows]
        graph = Graph(len(vertices), edges, forced, _Labels.of(self.graph.labels, vertices))
        origin = np.where(is_new, -1, self.origin[rows])
        return Piece(graph, origin, _Move(vertices if by_split else None, self.last_move))

    def refuting_input(self, proof: Step) -> Step:
        """Turn a proof that refutes this piece into one that refutes the input."""
        moves: list[str | Step] = []
        move = self.last_move
        while move is not None:
            moves.append("propagate" if move.kept is None else {"piece": move.kept.tolist()})
            move = move.earlier

        if not moves:
            return proof
        return {"step": "reduce", "moves": moves[::-1], "then": proof}


def _renumbered(ends: Ints, n: int) -> tuple[Ints, Ints]:
    """The vertices that occur in `ends`, in order, and `ends` with each replaced by its place among them."""
    # Counting is faster than sorting, but would make each small part cost as much as all n vertices.
    if ends.size < n:
        vertices, places = np.unique(ends, return_inverse=True)
        return vertices, places.reshape(-1, 2)

    occurs = np.bincount(ends.ravel(), minlength=n) > 0
    place = np.cumsum(occurs) - 1
    return np.flatnonzero(occurs), place[ends]


@dataclass(frozen=True, eq=False)
class _Labels(Sequence[Hashable]):
    """The input's labels of some of its vertices. They are not copied, since only a reason ever reads one."""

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

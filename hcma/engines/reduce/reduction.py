"""Applies the reductions until none applies, and lifts the cycles of the pieces back to the input.

Propagation can create cuts of two vertices, and a split adds forced edges from which to propagate. So each
piece that a split makes is reduced again.
"""

from dataclasses import dataclass

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.engines.obstacles.linear import obstacle
from hcma.engines.reduce.cycles import cycle_of
from hcma.engines.reduce.piece import NoCycle, Piece
from hcma.engines.reduce.propagate import propagate
from hcma.engines.reduce.split import split
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline

# A round may peel off very little. So splitting ends after the work of this many passes over the input's
# edges, which keeps the total linear. A piece that is left unsplit is still a correct piece.
_MOST_PASSES = 40

# A piece with up to this many vertices is solved more quickly than it is reduced again.
_SMALL_PIECE = 8


@dataclass(frozen=True)
class Reduction:
    """The graph has a Hamiltonian cycle exactly if every piece has one.

    `taken` holds rows of `graph.edges` that every cycle uses. Like the origins of a piece, it has a -1 for
    each edge that stands for a path.
    """

    graph: Graph
    taken: list[Ints]
    pieces: list[Piece]

    @property
    def changed_nothing(self) -> bool:
        return len(self.pieces) == 1 and self.pieces[0].graph is self.graph

    def lift(self, cycles: list[Ints]) -> Ints:
        """The graph's cycle, from one cycle for each piece."""
        if self.changed_nothing:
            return cycles[0]

        rows = list(self.taken)
        for piece, cycle in zip(self.pieces, cycles, strict=True):
            rows.append(piece.origin[tour_edges(piece.graph, cycle)])

        is_used = np.zeros(self.graph.m + 1, np.bool_)  # the row -1 lands in the extra place at the end
        is_used[np.concatenate(rows)] = True
        return cycle_of(self.graph, np.flatnonzero(is_used[:-1]))


def reduce(graph: Graph, deadline: Deadline) -> Reduction:
    """Cut the graph into pieces, the smallest first. Raises `NoCycle` if that refutes the graph."""
    found = obstacle(graph)
    if found is not None:
        raise NoCycle(found.reason, found.proof)

    taken = []
    pieces = []
    work_left = _MOST_PASSES * graph.m
    waiting = [Piece.whole(graph)]

    while waiting:
        deadline.check()
        piece = waiting.pop()
        is_triconnected = piece.graph is not graph  # every later piece comes from a split
        if is_triconnected and piece.graph.n <= _SMALL_PIECE:
            pieces.append(piece)
            continue

        work_left -= piece.graph.m
        latest = piece  # the piece that a refutation would be about
        try:
            rows, rest = propagate(piece)
            taken.append(piece.origin[rows])
            if rest is None:
                continue

            latest = rest
            if rest.graph is not graph:
                _check_for_obstacle(rest.graph)
            deadline.check()

            may_have_cut = rest is not piece or not is_triconnected
            parts = split(rest) if may_have_cut and work_left >= 0 else None
        except NoCycle as refutation:
            reason = in_piece(piece.graph, graph, str(refutation))
            raise NoCycle(reason, latest.refuting_input(refutation.proof)) from None

        if parts is None:
            pieces.append(rest)
            continue

        taken.append(rest.origin[parts.taken])
        for part in parts.pieces:
            deadline.check()
            waiting.append(part)

    return Reduction(graph, taken, sorted(pieces, key=lambda piece: piece.graph.m))


def _check_for_obstacle(propagated: Graph) -> None:
    found = obstacle(propagated)
    if found is not None:
        raise NoCycle(f"in what is left once forced edges are followed, {found.reason}", found.proof)


def in_piece(piece: Graph, graph: Graph, reason: str) -> str:
    """Word a reason that holds for a piece as a reason for the whole graph."""
    if piece is graph:
        return reason
    where = f"a piece of {piece.n} vertices, among them {piece.labels[0]!r}"
    return f"the reductions leave {where}, where {reason}"

"""Runs the reductions until none applies, and lifts the pieces' cycles back to the input."""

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

# Splitting and propagation feed each other, and a round may peel off very little. This many passes over
# the input's edges keep the whole linear; a piece left unsplit is still a correct piece.
_PASSES = 40
_SMALL = 8  # vertices of a piece that is quicker solved than reduced


@dataclass(frozen=True)
class Reduction:
    """The graph has a Hamiltonian cycle exactly if every piece has one."""

    graph: Graph
    taken: list[Ints]  # input edges that every cycle uses, and -1s
    pieces: list[Piece]

    def lift(self, cycles: list[Ints]) -> Ints:
        """The graph's cycle, from one cycle for each piece."""
        if self.pieces and self.pieces[0].graph is self.graph:
            return cycles[0]
        chosen = [
            piece.origin[tour_edges(piece.graph, cycle)]
            for piece, cycle in zip(self.pieces, cycles, strict=True)
        ]
        used = np.zeros(self.graph.m + 1, np.bool_)  # the last takes the -1s
        used[np.concatenate([*self.taken, *chosen])] = True
        return cycle_of(self.graph, np.flatnonzero(used[:-1]))


def reduce(graph: Graph, deadline: Deadline) -> Reduction:
    """Raises `NoCycle` if the reductions refute the graph. Pieces come smallest first."""
    if seen := obstacle(graph):
        raise NoCycle(*seen)
    taken, pieces = [], []
    budget = _PASSES * graph.m
    waiting = [(Piece.whole(graph), False)]
    while waiting:
        deadline.check()
        piece, is_triconnected = waiting.pop()
        if is_triconnected and piece.graph.n <= _SMALL:
            pieces.append(piece)
            continue
        budget -= piece.graph.m
        current = piece  # what a refutation speaks of
        try:
            rows, rest = propagate(piece)
            taken.append(piece.origin[rows])
            if rest is None:
                continue
            current = rest
            if rest.graph is not graph and (seen := obstacle(rest.graph)):
                raise NoCycle(f"in what is left once forced edges are followed, {seen.reason}", seen.proof)
            deadline.check()
            if budget < 0 or (is_triconnected and rest is piece) or not (sides := split(rest)):
                pieces.append(rest)
                continue
        except NoCycle as refutation:
            reason = in_piece(piece.graph, graph, str(refutation))
            raise NoCycle(reason, current.refuting_input(refutation.proof)) from None
        taken.append(rest.origin[sides[0]])
        for side in sides[1]:
            deadline.check()
            waiting.append((side, True))
    return Reduction(graph, taken, sorted(pieces, key=lambda piece: piece.graph.m))


def in_piece(piece: Graph, graph: Graph, reason: str) -> str:
    """`reason`, with where it holds."""
    if piece is graph:
        return reason
    return (
        f"the reductions leave a piece of {piece.n} vertices, among them {piece.labels[0]!r}, where {reason}"
    )

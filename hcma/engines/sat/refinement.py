"""Decides a piece by counterexample-guided refinement with cut-set constraints (Ohashi et al., SAT 2025).

1. The SAT solver finds a 2-factor. If there is none, the piece has no Hamiltonian cycle.
2. Local search merges the 2-factor's cycles. If one is left, it is the answer.
3. Otherwise a clause for each cycle demands an edge that leaves its vertices, and the loop repeats.

A *partition* below is an array that gives each vertex the number of its cycle in a 2-factor.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hcma.core.graph import Graph, adjacency, find_edges, forced_degrees
from hcma.core.protocol import Answer, Context, Step, found, refuted, undecided
from hcma.engines.gadgets.clusters import Gadget
from hcma.engines.reduce.cycles import trace
from hcma.engines.rotation.alternating import forced_mates, mates
from hcma.engines.rotation.merge import merge_by_rotations, merge_by_two_opt
from hcma.engines.sat.cadical import Cadical, Clause, clausal_proof
from hcma.engines.sat.encoding import Encoding, bytes_needed
from hcma.engines.structure.directed import exits
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_state
from hcma.runtime.stopping import stoppable

_MERGE_PASSES = 10  # merging gives up after the work of so many passes over the edges


class Refinement:
    """The search on one piece. With `gadgets`, the solver chooses among their patterns."""

    def __init__(self, piece: Graph, seed: int, gadgets: Sequence[Gadget] = ()) -> None:
        self._piece = piece
        self._seed = seed
        self._gadgets = gadgets
        self._random = random_state(seed)
        self._is_exit = exits(piece)  # None unless the piece is a directed problem
        self._forced_degree = forced_degrees(piece)

    def search(self, context: Context) -> Answer:
        """Find a cycle or refute the piece. The answer is undecided only for lack of memory."""
        if bytes_needed(self._piece) > context.memory_left():
            return undecided("the SAT solver's clauses would not fit in the memory limit")
        deadline = context.deadline
        certify = context.certify and not self._gadgets  # the checker knows nothing of gadgets
        partitions_cut: list[Ints] = []
        has_two_factor = False

        with Cadical(self._seed) as cadical:
            cadical.add(self._first_clauses(), deadline)
            while cadical.satisfiable(deadline):
                has_two_factor = True
                mate = self._two_factor(cadical.model())
                _, partition, bounds = trace(mate)
                self._merge_cycles(mate, deadline)
                order, merged_partition, merged_bounds = trace(mate)
                cycles_left = len(merged_bounds) - 1
                if cycles_left == 1:
                    return found("sat", order)
                context.progress.reach(cycles_left - 1)

                has_merged = len(merged_bounds) < len(bounds)
                for each in [merged_partition, partition] if has_merged else [partition]:
                    cadical.add((clause for _, clause in self._cuts(each)), deadline)
                    if certify:
                        partitions_cut.append(each.astype(np.min_scalar_type(len(bounds))))

        proof = self._proof(partitions_cut, context) if certify else None
        if not has_two_factor and self._is_exit is None and not self._gadgets:
            return refuted("sat", "there is no 2-factor, as the SAT solver proves", proof)
        return refuted("sat", "the SAT solver proves that no 2-factor is a single cycle", proof)

    def _first_clauses(self) -> Iterator[Clause]:
        """Ask for a 2-factor. In a directed problem, also let no arc be used together with its reverse."""
        piece = self._piece
        yield from Encoding(piece, self._gadgets).clauses()
        if self._is_exit is not None and piece.n > 4:
            partner = forced_mates(piece)[0][:, 0]
            reverse = find_edges(piece, *partner[piece.edges].T)
            rows = np.flatnonzero(reverse > np.arange(piece.m))
            variables = np.column_stack([rows, reverse[rows]]) + 1
            yield from (-variables).tolist()

    def _two_factor(self, model: list[int]) -> Ints:
        """Return each vertex's two neighbours in a solution, with those along forced edges first."""
        piece = self._piece
        is_chosen = (np.array(model[: piece.m]) > 0) & ~piece.forced
        return mates(piece.n, np.concatenate([piece.edges[piece.forced], piece.edges[is_chosen]]))

    def _merge_cycles(self, mate: Ints, deadline: Deadline) -> None:
        start, neighbour, _ = adjacency(self._piece)
        effort = _MERGE_PASSES * self._piece.m
        merge_by_two_opt(start, neighbour, mate, self._forced_degree)
        stoppable(
            merge_by_rotations, deadline, start, neighbour, mate, self._forced_degree, effort, self._random
        )

    def _cuts(self, partition: Ints) -> Iterator[tuple[int, Clause]]:
        """Yield each cycle's number with the clause that some edge leaves it. There must be several cycles.

        In a directed problem a cycle has two clauses: some arc enters it, and some arc leaves it.
        """
        edges = self._piece.edges
        crossing = np.flatnonzero(partition[edges[:, 0]] != partition[edges[:, 1]])

        # Each end of a crossing edge puts that edge into one clause.
        ends = edges[crossing].ravel()
        if self._is_exit is None:
            clauses_per_cycle = 1
            clause_of_end = partition[ends]
        else:
            clauses_per_cycle = 2
            clause_of_end = 2 * partition[ends] + self._is_exit[ends]

        order = np.argsort(clause_of_end, kind="stable")
        literals = (crossing[order // 2] + 1).tolist()
        clauses = (partition.max() + 1) * clauses_per_cycle
        bounds = np.searchsorted(clause_of_end[order], np.arange(clauses + 1))
        for i, (first, end) in enumerate(pairwise(bounds.tolist())):
            yield i // clauses_per_cycle, literals[first:end]

    def _proof(self, partitions: list[Ints], context: Context) -> Step | None:
        """Refute the final clauses once more, with a trace. So a search that finds a cycle writes none."""
        origin: dict[tuple[int, ...], tuple[int, int]] = {}  # for a cut's clause, its partition and its cycle

        def final_clauses() -> Iterator[Clause]:
            yield from self._first_clauses()
            for i, partition in enumerate(partitions):
                context.deadline.check()
                for cycle, clause in self._cuts(partition.astype(np.int64)):
                    if tuple(clause) not in origin:
                        origin[tuple(clause)] = i, cycle
                        yield clause

        proof = clausal_proof(final_clauses(), context)
        if proof is None:
            return None

        # The certificate lists the smaller side of each cut that the proof uses.
        used_clauses = (tuple(map(int, clause.split())) for clause in proof["clauses"])
        sides = []
        for i, cycle in sorted({origin[clause] for clause in used_clauses if clause in origin}):
            side = partitions[i] == cycle
            if 2 * side.sum() > len(side):
                side = ~side
            sides.append(np.flatnonzero(side).tolist())
        return {"step": "sat", "cuts": sides, **proof}

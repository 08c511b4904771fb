"""Cut-set refinement: ask for a 2-factor, try to merge its cycles, and else demand an edge out of each."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from hcma.core.graph import Graph, adjacency, find_edges
from hcma.core.protocol import Answer, Context, Step, found, refuted, undecided
from hcma.engines.gadgets.clusters import Gadget
from hcma.engines.reduce.cycles import trace
from hcma.engines.rotation.alternating import forced_mates, mates
from hcma.engines.rotation.merge import merge_by_rotations, merge_by_two_opt
from hcma.engines.sat.cadical import Cadical, Clause, clausal_proof
from hcma.engines.sat.encoding import Encoding, bytes_needed
from hcma.engines.structure.directed import exits
from hcma.runtime.arrays import Ints
from hcma.runtime.kernels import random_state
from hcma.runtime.stopping import stoppable

_MERGE_PASSES = 10


class Refinement:
    def __init__(self, piece: Graph, seed: int, gadgets: Sequence[Gadget] = ()) -> None:
        self._piece = piece
        self._seed = seed
        self._gadgets = gadgets
        self._exits = exits(piece)

    def search(self, context: Context) -> Answer:
        piece, deadline = self._piece, context.deadline
        if bytes_needed(piece) > context.memory_left():
            return undecided("the SAT solver's clauses would not fit in the memory limit")
        fixed = np.bincount(piece.edges[piece.forced].ravel(), minlength=piece.n)
        start, neighbour, _ = adjacency(piece)
        random, effort = random_state(self._seed), _MERGE_PASSES * piece.m
        certify = context.certify and not self._gadgets  # the checker knows nothing of gadgets
        partitions: list[Ints] = []  # for the proof: each vertex's cycle, in every 2-factor that was cut
        has_factor = False
        with Cadical(self._seed) as cadical:
            cadical.add(self._opening_clauses(), deadline)
            while cadical.satisfiable(deadline):
                has_factor = True
                free = (np.array(cadical.model()[: piece.m]) > 0) & ~piece.forced
                mate = mates(piece.n, np.concatenate([piece.edges[piece.forced], piece.edges[free]]))
                _, cycle, bounds = trace(mate)
                merge_by_two_opt(start, neighbour, mate, fixed)
                stoppable(merge_by_rotations, deadline, start, neighbour, mate, fixed, effort, random)
                order, merged, merged_bounds = trace(mate)
                if len(merged_bounds) == 2:
                    return found("sat", order)
                context.progress.reach(len(merged_bounds) - 2)
                # Only now is it safe to cut: a single cycle has no edge out, and would give the empty clause.
                for partition in [merged, cycle] if len(merged_bounds) < len(bounds) else [cycle]:
                    cadical.add((clause for _, clause in self._cuts(partition)), deadline)
                    if certify:
                        partitions.append(partition.astype(np.min_scalar_type(len(bounds))))
        proof = self._proof(partitions, context) if certify else None
        if not has_factor and self._exits is None and not self._gadgets:
            return refuted("sat", "there is no 2-factor, as the SAT solver proves", proof)
        return refuted("sat", "the SAT solver proves that no 2-factor is a single cycle", proof)

    def _proof(self, partitions: list[Ints], context: Context) -> Step | None:
        """Refute the final formula once more, with a trace. So a search that finds a cycle writes none."""
        sets: dict[tuple[int, ...], tuple[int, int]] = {}  # for a cut's clause: its partition, and its cycle

        def cuts() -> Iterator[Clause]:
            for i, partition in enumerate(partitions):
                context.deadline.check()
                for cycle, clause in self._cuts(partition.astype(np.int64)):
                    if sets.setdefault(tuple(clause), (i, cycle)) == (i, cycle):
                        yield clause

        proof = clausal_proof(chain(self._opening_clauses(), cuts()), context)
        if proof is None:
            return None
        used = (tuple(map(int, clause.split())) for clause in proof["clauses"])
        sides = (partitions[i] == cycle for i, cycle in sorted({sets[key] for key in used if key in sets}))
        smaller = [np.flatnonzero(side if 2 * side.sum() <= len(side) else ~side).tolist() for side in sides]
        return {"step": "sat", "cuts": smaller, **proof}

    def _opening_clauses(self) -> Iterator[Clause]:
        return chain(Encoding(self._piece, self._gadgets).clauses(), self._two_cycles())

    def _cuts(self, cycle: Ints) -> Iterator[tuple[int, Clause]]:
        """Some edge leaves each cycle's vertices. In a directed problem, one arc leaves and one enters."""
        edges = self._piece.edges
        crossing = np.flatnonzero(cycle[edges[:, 0]] != cycle[edges[:, 1]])
        ends = edges[crossing].ravel()
        kinds = 1 if self._exits is None else 2
        clause_of = cycle[ends] * kinds + (0 if self._exits is None else self._exits[ends])
        order = np.argsort(clause_of, kind="stable")
        literals = (crossing[order // 2] + 1).tolist()
        bounds = np.searchsorted(clause_of[order], np.arange((cycle.max() + 1) * kinds + 1))
        for i, (a, b) in enumerate(pairwise(bounds.tolist())):
            yield i // kinds, literals[a:b]

    def _two_cycles(self) -> Iterator[Clause]:
        """In a directed problem, an arc and its reverse exclude each other."""
        piece = self._piece
        if self._exits is not None and piece.n > 4:
            reverse = find_edges(piece, *forced_mates(piece)[0][piece.edges, 0].T)
            first = np.flatnonzero(reverse > np.arange(piece.m))
            yield from (-1 - np.column_stack([first, reverse[first]])).tolist()

"""Cut-set refinement: ask for a 2-factor, try to merge its cycles, and else demand an edge out of each."""

import math
import time
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from pysat.solvers import Solver

from hcma.engines.gadgets.clusters import Gadget
from hcma.engines.protocol import Answer, Context, found, refuted
from hcma.engines.rotation.alternating import forced_mates, mates
from hcma.engines.rotation.merge import merge_by_rotations, merge_by_two_opt
from hcma.engines.sat.encoding import Clause, Encoding
from hcma.graph import Graph, adjacency, find_edges
from hcma.reduce.cycles import trace
from hcma.reduce.directed import exits
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import random_state
from hcma.runtime.stopping import stoppable, watched

_SLICE_SECONDS = 0.25  # CaDiCaL cannot be interrupted, so it gets about this much work at a time
_MERGE_PASSES = 10


class Refinement:
    """A search that keeps what it has learnt between calls of `search`."""

    def __init__(self, piece: Graph, seed: int, gadgets: Sequence[Gadget] = ()) -> None:
        self._piece = piece
        self._exits = exits(piece)
        self._random = random_state(seed)
        self._solver = Solver(name="cadical195")
        self._solver.configure({"seed": seed % 2**30})
        self._encoding = Encoding(piece, gadgets)
        self._waiting: list[Iterator[Clause]] = [self._two_cycles(), self._encoding.clauses()]
        self._factor: Ints | None = None  # the last model, until its cycles have been merged or cut
        self._conflicts = 1000
        self._rounds = 0

    def search(self, context: Context) -> Answer:
        """Raises `OutOfTime`, and can then be called again."""
        piece, deadline = self._piece, context.deadline
        fixed = np.bincount(piece.edges[piece.forced].ravel(), minlength=piece.n)
        start, neighbour, _ = adjacency(piece)
        while self._factor is not None or self._satisfiable(deadline):
            if self._factor is None:
                free = (np.array(self._solver.get_model()[: piece.m]) > 0) & ~piece.forced
                self._factor = mates(piece.n, np.concatenate([piece.edges[piece.forced], piece.edges[free]]))
            mate = self._factor.copy()
            merge_by_two_opt(start, neighbour, mate, fixed)
            effort = _MERGE_PASSES * piece.m
            stoppable(merge_by_rotations, deadline, start, neighbour, mate, fixed, effort, self._random)
            order, merged, merged_bounds = trace(mate)
            if len(merged_bounds) == 2:
                return found("sat", order)
            # Only now is it safe to cut: a single cycle has no edge out, and would give the empty clause.
            _, cycle, bounds = trace(self._factor)
            self._factor, self._rounds = None, self._rounds + 1
            self._waiting.append(self._cuts(cycle))
            if len(merged_bounds) < len(bounds):
                self._waiting.append(self._cuts(merged))
        if self._rounds == 0 and self._exits is None and not self._encoding.gadgets:
            return refuted("sat", "there is no 2-factor, as the SAT solver proves")
        return refuted("sat", "the SAT solver proves that no 2-factor is a single cycle")

    def _satisfiable(self, deadline: Deadline) -> bool:
        while self._waiting:
            for i, clause in enumerate(self._waiting[-1]):
                self._solver.add_clause(clause)
                if i % 1000 == 999:
                    deadline.check()
            self._waiting.pop()
        while True:
            deadline.check()
            began = time.perf_counter()
            self._solver.conf_budget(self._conflicts)
            # On the main thread, python-sat would take over Ctrl-C and jump out of CaDiCaL midway.
            verdict: bool | None = watched(self._solver.solve_limited, Deadline(math.inf))
            if verdict is not None:
                return verdict
            too_slow = time.perf_counter() - began > _SLICE_SECONDS
            self._conflicts = max(100, int(self._conflicts * (0.7 if too_slow else 1.4)))

    def _cuts(self, cycle: Ints) -> Iterator[Clause]:
        """Some edge leaves each cycle's vertices. In a directed problem, one arc leaves and one enters."""
        edges = self._piece.edges
        crossing = np.flatnonzero(cycle[edges[:, 0]] != cycle[edges[:, 1]])
        ends = edges[crossing].ravel()
        kinds = 1 if self._exits is None else 2
        clause_of = cycle[ends] * kinds + (0 if self._exits is None else self._exits[ends])
        order = np.argsort(clause_of, kind="stable")
        literals = (crossing[order // 2] + 1).tolist()
        bounds = np.searchsorted(clause_of[order], np.arange((cycle.max() + 1) * kinds + 1))
        yield from (literals[a:b] for a, b in pairwise(bounds.tolist()))

    def _two_cycles(self) -> Iterator[Clause]:
        """In a directed problem, an arc and its reverse exclude each other."""
        piece = self._piece
        if self._exits is not None and piece.n > 4:
            reverse = find_edges(piece, *forced_mates(piece)[0][piece.edges, 0].T)
            first = np.flatnonzero(reverse > np.arange(piece.m))
            yield from (-1 - np.column_stack([first, reverse[first]])).tolist()

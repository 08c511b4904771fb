"""The `lp` engine: cut until no cut is violated, then branch on an edge, depth first."""

from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.core.protocol import Answer, Context, found, refuted, undecided
from hcma.engines.lp.cuts import TOLERANCE, violated
from hcma.engines.lp.farkas import Contradiction, contradiction
from hcma.engines.lp.proof import Fork, Tree, step
from hcma.engines.lp.relaxation import Relaxation, Unreliable
from hcma.engines.obstacles.degree import low_degree
from hcma.engines.obstacles.room import fits
from hcma.engines.reduce.cycles import cycle_of
from hcma.runtime.arrays import Array, Ints

# Luck varies widely, so after this many refuted cases the search begins again, with the cuts that it has.
_FIRST_PATIENCE, _GROWTH = 10, 1.5

_MOST_FAILURES = 20  # of floating point, in attempts that follow each other

_BYTES_PER_EDGE = 1000
_SOLVES_PER_LOOK = 16  # measuring the memory takes longer than a small solve

_Refuted = tuple[Contradiction, set[int]]  # a case, with the branches that this needs


class _OutOfMemory(Exception):
    pass


def lp(piece: Graph, context: Context) -> Answer:
    if seen := low_degree(piece):  # HiGHS gives no ray for an empty row
        return refuted("lp", *seen)
    try:
        if not fits(piece.m * _BYTES_PER_EDGE, context):
            raise _OutOfMemory
        with closing(Relaxation(piece, context.deadline)) as relaxation:
            return _Search(relaxation, context).run()
    except _OutOfMemory:
        return undecided("the linear programme needs more memory")
    except Unreliable:
        return undecided("the linear programme is too ill-conditioned to prove anything")


@dataclass
class _Branch:
    edge: int
    used: bool = True  # the case that is open
    needs: set[int] = field(default_factory=set)  # the earlier branches that refuted the first case
    tree: Tree = field(default_factory=list)  # and how, if a certificate is wanted


class _Search:
    def __init__(self, relaxation: Relaxation, context: Context) -> None:
        self._lp, self._piece, self._context = relaxation, relaxation.graph, context
        self._random = np.random.default_rng(context.seed)
        self._solves = 0

    def run(self) -> Answer:
        patience = float(_FIRST_PATIENCE)
        failures = 0
        while True:
            try:
                if (answer := self._attempt(patience)) is not None:
                    return answer
                patience, failures = patience * _GROWTH, 0
            except Unreliable:  # other costs lead to other cuts and cases, which may be better conditioned
                if (failures := failures + 1) == _MOST_FAILURES:
                    raise
                self._lp.forget_cuts()

    def _attempt(self, patience: float) -> Answer | None:
        # Any point will do. But with no costs, each new cut would send the point anywhere.
        self._lp.begin(self._random.random(self._piece.m))
        sweep = _Sweep(self._piece, int(self._random.integers(self._piece.n)), self._context)
        path: list[_Branch] = []
        cases = 0
        while cases < patience:
            outcome = self._cut()
            if isinstance(outcome, tuple):
                cases += 1
                if (tree := self._backtrack(path, *outcome)) is not None:
                    return self._refutation(tree, cases)
            elif len(fractional := np.flatnonzero(np.minimum(outcome, 1 - outcome) > TOLERANCE)):
                self._context.tally.statistics["lp_branches"] += 1
                path.append(_Branch(sweep.first(fractional)))
                self._lp.bound(path[-1].edge, 1, 1)
            else:
                return found("lp", cycle_of(self._piece, np.flatnonzero(outcome > 0.5)))
        return None

    def _cut(self) -> Array | _Refuted:
        """A point that violates no cut found, or the proof that this case has none."""
        while True:
            try:
                outcome = self._solve()
            except Unreliable:
                self._lp.forget_basis()
                outcome = self._solve()
            if isinstance(outcome, tuple):
                return outcome
            if not (cuts := violated(self._piece, outcome, self._context.deadline)):
                return outcome
            self._context.tally.statistics["lp_cuts"] += len(cuts)
            self._context.progress.reach(len(cuts))
            self._lp.add(cuts)

    def _solve(self) -> Array | _Refuted:
        self._context.deadline.check()
        self._solves += 1
        if self._solves % _SOLVES_PER_LOOK == 0 and self._context.memory_left() < 0:
            raise _OutOfMemory
        x = self._lp.solve()
        return contradiction(self._lp) if x is None else x

    def _backtrack(self, path: list[_Branch], leaf: Contradiction, needs: set[int]) -> Tree | None:
        """Open the next case, past the branches that the leaf does not need. If there is none, the tree."""
        tree: Tree = [leaf]
        while path:
            branch = path[-1]
            if branch.edge in needs:
                needs.remove(branch.edge)
                if branch.used:
                    branch.used, branch.needs = False, needs
                    branch.tree = tree if self._context.certify else []
                    self._lp.bound(branch.edge, 0, 0)
                    return None
                needs |= branch.needs
                tree = [Fork(branch.edge), *branch.tree, *tree]
            self._lp.bound(path.pop().edge, 0, 1)
        return tree

    def _refutation(self, tree: Tree, cases: int) -> Answer:
        branched = len(tree) > 1
        reason = (
            "the degree equations with subtour and blossom cuts have no solution"
            f"{f' in any of {cases:,} cases' * branched}, as a check in integers confirms"
        )
        whole = self._context.certify or not branched
        return refuted("lp", reason, step(self._piece, tree, self._context.deadline) if whole else None)


class _Sweep:
    """Branches go breadth first from one vertex. So they soon close small subtours, which cuts refute."""

    def __init__(self, piece: Graph, root: int, context: Context) -> None:
        self._piece, self._root, self._deadline = piece, root, context.deadline
        # Not a cached_property: in Python 3.11 all instances share its lock, and this waits between turns.
        self._place: Ints | None = None

    def first(self, rows: Ints) -> int:
        if self._place is None:
            self._place = self._places()
        return int(rows[self._place[self._piece.edges[rows]].sum(axis=1).argmin()])

    def _places(self) -> Ints:
        start, neighbour, _ = adjacency(self._piece)
        place, queue = np.full(self._piece.n, -1), [self._root]
        place[self._root] = 0
        for v in queue:
            self._deadline.check()
            near = neighbour[start[v] : start[v + 1]]
            for w in near[place[near] < 0].tolist():
                place[w] = len(queue)
                queue.append(w)
        return place

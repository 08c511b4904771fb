"""The `lp` engine: branch and cut, as in exact solvers of the travelling salesman problem.

The search solves the linear relaxation and adds violated cuts until it finds none. If the point is then
whole, it is a Hamiltonian cycle. Otherwise the search branches on a fractional edge, depth first. A *case*
is the relaxation under the branches taken so far. When a case has no solution, its proof names the branches
that it needs, and the search jumps back past the others. The graph has no cycle if every case is refuted.

The time to an answer varies widely with the random choices, so the search restarts after ever more cases.
It keeps its cuts when it does.
"""

from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.core.protocol import Answer, Context, found, refuted, undecided
from hcma.engines.lp.cuts import distance_from_whole, violated_cuts
from hcma.engines.lp.farkas import RefutedCase, refute
from hcma.engines.lp.highs import TOLERANCE, Unreliable
from hcma.engines.lp.proof import Fork, Tree, certificate_step
from hcma.engines.lp.relaxation import Relaxation
from hcma.engines.obstacles.degree import low_degree
from hcma.engines.obstacles.memory_check import fits_in_memory
from hcma.engines.reduce.cycles import cycle_of
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline

# The first attempt may refute this many cases, and each later attempt this factor more.
_FIRST_CASE_LIMIT = 10
_CASE_LIMIT_GROWTH = 1.5

# The engine gives up when floating point has failed in this many attempts in a row.
_MAX_FAILURES = 20

_BYTES_PER_EDGE = 1000

# Measuring the memory takes longer than a small solve, so it is done once in this many solves.
_SOLVES_PER_MEMORY_CHECK = 16


class _OutOfMemory(Exception):
    """The programme does not fit into the memory limit."""


def lp(piece: Graph, context: Context) -> Answer:
    """Find a Hamiltonian cycle of the piece, or prove that it has none."""
    obstacle = low_degree(piece)
    if obstacle:  # HiGHS gives no dual ray for an empty row
        return refuted("lp", *obstacle)

    try:
        if not fits_in_memory(piece.m * _BYTES_PER_EDGE, context):
            raise _OutOfMemory
        with closing(Relaxation(piece, context.deadline)) as relaxation:
            return _BranchAndCut(relaxation, context).run()
    except _OutOfMemory:
        return undecided("the linear programme needs more memory")
    except Unreliable:
        return undecided("the linear programme is too ill-conditioned to prove anything")


@dataclass
class _Branch:
    """A branch on the way to the current case. The case that uses the edge is searched first."""

    edge: int
    is_used: bool = True

    # Once the first case is refuted: the earlier branches that this needed, and its tree for a certificate.
    needed_branches: set[int] = field(default_factory=set)
    tree: Tree = field(default_factory=list)


class _BranchAndCut:
    """The search of one piece."""

    def __init__(self, relaxation: Relaxation, context: Context) -> None:
        self._relaxation = relaxation
        self._piece = relaxation.graph
        self._context = context
        self._random = np.random.default_rng(context.seed)
        self._solves = 0

    def run(self) -> Answer:
        """Make ever longer attempts until one decides the piece."""
        case_limit = float(_FIRST_CASE_LIMIT)
        failures = 0

        while True:
            try:
                answer = self._attempt(case_limit)
            except Unreliable:
                failures += 1
                if failures == _MAX_FAILURES:
                    raise
                # Other costs lead to other cuts and cases, which may be better conditioned.
                self._relaxation.drop_all_cuts()
                continue

            if answer is not None:
                return answer
            case_limit *= _CASE_LIMIT_GROWTH
            failures = 0

    def _attempt(self, case_limit: float) -> Answer | None:
        """Search from the root with new random choices. Returns None at the limit of refuted cases."""
        # Any point would do. But without costs, each new cut would send the point anywhere.
        self._relaxation.release_all()
        self._relaxation.set_costs(self._random.random(self._piece.m))

        root = int(self._random.integers(self._piece.n))
        order = _BranchingOrder(self._piece, root, self._context.deadline)
        branches: list[_Branch] = []
        cases = 0

        while cases < case_limit:
            outcome = self._solve_with_cuts()
            if isinstance(outcome, RefutedCase):
                cases += 1
                tree = self._backtrack(branches, outcome)
                if tree is not None:
                    return self._refutation(tree, cases)
                continue

            fractional = np.flatnonzero(distance_from_whole(outcome) > TOLERANCE)
            if not len(fractional):
                return found("lp", cycle_of(self._piece, np.flatnonzero(outcome > 0.5)))

            edge = order.first(fractional)
            branches.append(_Branch(edge))
            self._relaxation.fix(edge, is_used=True)
            self._context.tally.statistics["lp_branches"] += 1

        return None

    def _solve_with_cuts(self) -> Array | RefutedCase:
        """A point for which no violated cut is found, or the proof that this case has no point."""
        while True:
            try:
                outcome = self._solve()
            except Unreliable:
                self._relaxation.forget_basis()
                outcome = self._solve()
            if isinstance(outcome, RefutedCase):
                return outcome

            cuts = violated_cuts(self._piece, outcome, self._random, self._context.deadline)
            if not cuts:
                return outcome

            self._context.tally.statistics["lp_cuts"] += len(cuts)
            self._context.progress.reach(len(cuts))
            self._relaxation.tighten(cuts)

    def _solve(self) -> Array | RefutedCase:
        self._context.deadline.check()

        self._solves += 1
        if self._solves % _SOLVES_PER_MEMORY_CHECK == 0 and self._context.memory_left() < 0:
            raise _OutOfMemory

        x = self._relaxation.solve()
        return refute(self._relaxation) if x is None else x

    def _backtrack(self, branches: list[_Branch], case: RefutedCase) -> Tree | None:
        """Open the next case, and skip the branches that the refutation of this one does not need.

        Returns None if there is a next case, and otherwise the tree that refutes the piece.
        """
        tree: Tree = [case.contradiction]
        needed = case.needed_branches

        while branches:
            branch = branches[-1]
            if branch.edge in needed:
                needed.remove(branch.edge)

                if branch.is_used:
                    branch.is_used = False
                    branch.needed_branches = needed
                    branch.tree = tree if self._context.certify else []
                    self._relaxation.fix(branch.edge, is_used=False)
                    return None

                # Both cases of this branch are refuted, and so is the case above it.
                needed |= branch.needed_branches
                tree = [Fork(branch.edge), *branch.tree, *tree]

            self._relaxation.release(branch.edge)
            branches.pop()

        return tree

    def _refutation(self, tree: Tree, cases: int) -> Answer:
        """The answer "no cycle". A tree with branches is whole only if a certificate was asked for."""
        has_branches = len(tree) > 1
        where = f" in any of {cases:,} cases" if has_branches else ""
        reason = (
            f"the degree equations with subtour and blossom cuts have no solution{where}, "
            "as a check in integers confirms"
        )

        if has_branches and not self._context.certify:
            return refuted("lp", reason)
        return refuted("lp", reason, certificate_step(self._piece, tree, self._context.deadline))


class _BranchingOrder:
    """Prefers the edges that a breadth-first search from one vertex reaches first.

    Branches that lie close together soon close small subtours, which cuts refute.
    """

    def __init__(self, piece: Graph, root: int, deadline: Deadline) -> None:
        self._piece = piece
        self._root = root
        self._deadline = deadline

        # This is computed at the first branch. It is no `cached_property`, because in Python 3.11 all
        # instances share the lock of that, and the computation may wait for its turn.
        self._rank: Ints | None = None

    def first(self, edges: Ints) -> int:
        """Of these rows of `piece.edges`, the one to branch on."""
        if self._rank is None:
            self._rank = self._breadth_first_ranks()

        rank_sums = self._rank[self._piece.edges[edges]].sum(axis=1)
        return int(edges[rank_sums.argmin()])

    def _breadth_first_ranks(self) -> Ints:
        """For each vertex, its place in the breadth-first order."""
        start, neighbour, _ = adjacency(self._piece)
        rank = np.full(self._piece.n, -1)
        rank[self._root] = 0
        queue = [self._root]

        for v in queue:
            self._deadline.check()
            neighbours = neighbour[start[v] : start[v + 1]]
            for w in neighbours[rank[neighbours] < 0].tolist():
                rank[w] = len(queue)
                queue.append(w)

        return rank

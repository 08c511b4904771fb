"""Solves a programme with hubs by branch and cut.

The equation of a hub counts: for example, "just k of these paths are used". A SAT solver reasons badly about
that, and a linear programme well. The search treats the equation of the largest hub as an optimisation
problem. It minimises the number of spokes that are used on the hub's larger side, and a case is refuted if
that number cannot be brought down to what the smaller side offers. The other half of the equation is added
only if a whole solution uses too few of them.

The search branches depth first. Each case that HiGHS finds infeasible is confirmed in integers.
"""

from contextlib import closing

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Step, found, refuted, undecided
from hcma.engines.lp.cuts import distance_from_whole
from hcma.engines.lp.highs import TOLERANCE, LinearProgramme, Rows, Unreliable
from hcma.engines.obstacles.memory_check import fits_in_memory
from hcma.engines.presolve.programme import Derived, Inequality, Programme
from hcma.runtime.arrays import Array

# Random costs of up to this size break the ties between solutions.
_COST_NOISE = 0.001

# The largest multiplier of a proof is scaled to each of these in turn, and all are then rounded.
_SCALES = (2**10, 2**24)

_BYTES_PER_VARIABLE = 2000


def by_lp(programme: Programme, piece: Graph, context: Context) -> Answer:
    """Find a cycle of the piece whose programme this is, or prove that it has none. It must have a hub."""
    if not fits_in_memory(programme.size * _BYTES_PER_VARIABLE, context):
        return undecided("the linear programme needs more memory")

    try:
        with closing(_Relaxation(programme, context)) as relaxation:
            return _branch_and_cut(programme, relaxation, context)
    except Unreliable:
        return undecided("the linear programme is too ill-conditioned to prove anything")


def _branch_and_cut(programme: Programme, relaxation: "_Relaxation", context: Context) -> Answer:
    """Branch on a fractional point, and go on to the next open case where there is no point."""
    tree: list[Step] = []  # the forks and the refuted cases in preorder, as a certificate lists them
    branches: list[tuple[int, bool]] = []  # each literal that is supposed, and whether it is a first case

    while True:
        x = relaxation.solve_with_cuts()
        if x is not None and _is_whole(x):
            return found("presolve", programme.cycle(x))

        node: Step
        if x is None:
            node = {"multipliers": relaxation.contradiction()}
            while branches and not branches[-1][1]:
                relaxation.release(branches.pop()[0])
            if branches:
                branches[-1] = (-branches[-1][0], False)
        else:
            literal = relaxation.literal_to_branch_on(x)
            node = {"literal": literal}
            branches.append((literal, True))

        if context.certify:
            tree.append(node)
        if not branches:
            break
        relaxation.suppose(branches[-1][0])

    reason = (
        f"the choice of edges comes down to {programme.size:,} variables, which branch and cut refutes, "
        "as a check in integers confirms"
    )
    proof = programme.certificate_step(relaxation.derived, {"tree": tree}) if context.certify else None
    return refuted("presolve", reason, proof)


class _Relaxation(LinearProgramme):
    """The programme with variables from 0 to 1. Its rows are the inequalities of `derived`, in order."""

    def __init__(self, programme: Programme, context: Context) -> None:
        self.derived: Derived = {}
        self._programme = programme
        self._deadline = context.deadline
        self._rows = _as_rows([])

        low = np.zeros(programme.size, np.int64)
        super().__init__(low, low + 1, self._rows, context.deadline, idle_limit=0)

        self._withheld = programme.degree_inequalities(context.deadline)
        self._costs, enough_spokes = programme.objective(context.deadline)
        self._add({row: self._withheld.pop(row) for row in list(self._withheld) if row != enough_spokes})

        noise = np.random.default_rng(context.seed).random(programme.size)
        self.set_costs(self._costs + _COST_NOISE * noise)

    def suppose(self, literal: int) -> None:
        self.low[abs(literal) - 1] = self.high[abs(literal) - 1] = literal > 0

    def release(self, literal: int) -> None:
        self.low[abs(literal) - 1] = 0
        self.high[abs(literal) - 1] = 1

    def solve_with_cuts(self) -> Array | None:
        """A fractional point, or a whole one that gives a cycle, or None if there is no point."""
        while True:
            self._deadline.check()
            x = self.solve()
            if x is None or not _is_whole(x):
                return x

            x = x.round()
            cuts = self._programme.subtour_cuts(x, self._deadline)
            if not cuts and (_as_rows(list(self._withheld)).surplus(x) < 0).any():
                cuts = self._withheld
            if not cuts:
                return x
            self._add(cuts)

    def literal_to_branch_on(self, x: Array) -> int:
        """The cheaper value of a fractional variable that stands in many short rows which are not yet met.

        A row with k variables left weighs 2^-k, as in the rule of Jeroslow and Wang (1990).
        """
        rows = self._rows
        worst = np.where(rows.value > 0, self.low[rows.column], self.high[rows.column])
        is_unmet = np.bincount(rows.row, rows.value * worst, rows.size) < rows.right_side
        variables_left = np.bincount(rows.row, (self.low != self.high)[rows.column], rows.size)
        weight = is_unmet * np.exp2(-variables_left)
        total_weight = np.bincount(rows.column, weight[rows.row], len(x))

        distance = distance_from_whole(x)
        score = np.where(distance > TOLERANCE, (total_weight + TOLERANCE) * (distance + 0.2), 0)
        column = int(score.argmax())
        return -(column + 1) if self._costs[column] > 0 else column + 1

    def contradiction(self) -> list[list[int]]:
        """After a solve without a point: the rows, each with a whole multiplier, that prove there is none."""
        rows = self._rows
        ray = np.maximum(self.dual_ray(), 0)

        for scale in _SCALES:
            multipliers = np.rint(ray * scale).astype(np.int64)
            coefficients = np.zeros(len(self.low), np.int64)
            np.add.at(coefficients, rows.column, rows.value * multipliers[rows.row])

            supply = coefficients @ np.where(coefficients > 0, self.high, self.low)
            if supply < multipliers @ rows.right_side:
                used = np.flatnonzero(multipliers)
                return [[i, int(multipliers[i])] for i in used.tolist()]

        raise Unreliable

    def _add(self, derived: Derived) -> None:
        # HiGHS gives no dual ray for an empty row, and a row that is violated again shows a rounding error.
        if any(not each.literals or each in self.derived for each in derived):
            raise Unreliable

        rows = _as_rows(list(derived))
        self.add_cuts(rows)
        self._rows = self._rows.followed_by(rows)
        self.derived |= derived


def _is_whole(x: Array) -> bool:
    return bool(distance_from_whole(x).max() <= TOLERANCE)


def _as_rows(inequalities: list[Inequality]) -> Rows:
    """The inequalities over the columns. The literal -v is 1 less column v - 1, and that 1 changes sides."""
    row = np.repeat(np.arange(len(inequalities)), [len(each.literals) for each in inequalities])
    literal = np.array([literal for each in inequalities for literal in each.literals], np.int64)
    least = np.array([each.least for each in inequalities], np.int64)
    right_side = least - np.bincount(row[literal < 0], minlength=len(least))

    entries, repeats = np.unique(np.column_stack([row, literal]), axis=0, return_counts=True)
    row, literal = entries.T
    return Rows(row, np.abs(literal) - 1, np.sign(literal) * repeats, right_side)

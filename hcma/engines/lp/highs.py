"""A linear programme with equations and cutting planes, solved by the simplex method of HiGHS.

This is the only module that talks to HiGHS. It makes a solve obey the deadline, and drops the cuts that
have long been slack. HiGHS computes in floating point, so a caller must confirm any proof in integers.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, cast

import highspy
import numpy as np

from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline

# A value this close to a whole number counts as that number.
TOLERANCE = 1e-6

# A cut is slack if its left side exceeds its right side by more than this.
_SLACK = 1e-5

_OPTIONS = {"output_flag": False, "presolve": "off", "threads": 1}

_Status = highspy.HighsModelStatus


class Unreliable(Exception):
    """Floating point gave no answer that can be used."""


class Rows(NamedTuple):
    """Linear constraints with whole coefficients, as the entries of a sparse matrix.

    Entry i puts the coefficient `value[i]` at `row[i]` and `column[i]`. The right side of row r is
    `right_side[r]`. A sparse matrix of scipy would cost more to make than a small programme does to solve.
    """

    row: Ints
    column: Ints
    value: Ints
    right_side: Ints

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.right_side)

    def surplus(self, point: Array) -> Array:
        """For each row, its left side at the point less its right side."""
        left_side = np.bincount(self.row, self.value * point[self.column], self.size)
        return left_side - self.right_side

    def only(self, is_kept: Bools) -> "Rows":
        """The rows that a mask selects, numbered from 0 again."""
        new_number = is_kept.cumsum() - 1
        entries = is_kept[self.row]
        row = new_number[self.row[entries]]
        return Rows(row, self.column[entries], self.value[entries], self.right_side[is_kept])

    def followed_by(self, more: "Rows") -> "Rows":
        """These rows, and then the others."""
        renumbered = more._replace(row=more.row + self.size)
        return Rows(*map(np.append, self, renumbered))


class LinearProgramme:
    """Minimises costs under equations, cuts and bounds. Each solve starts from the last one's basis.

    The equations are the first rows, and the cuts follow. A cut says that its left side is at least its
    right side. `low` and `high` are the bounds of the columns, which a caller changes in place to branch.

    A cut that was slack in `idle_limit` solutions in a row may be dropped. `options` are options of HiGHS.
    """

    def __init__(
        self,
        low: Ints,
        high: Ints,
        equations: Rows,
        deadline: Deadline,
        *,
        idle_limit: int,
        options: Mapping[str, object] | None = None,
    ) -> None:
        self.low = low
        self.high = high
        self._low_in_solver = low.copy()
        self._high_in_solver = high.copy()

        self._equation_count = equations.size
        self._cut_right_sides = np.zeros(0, np.int64)
        self._idle_solutions = np.zeros(0, np.int64)  # for each cut, how long it has been slack
        self._idle_limit = idle_limit

        self._highs = cast(Any, highspy).Highs()  # Its annotations refuse arguments that it accepts.
        for option, value in {**_OPTIONS, **(options or {})}.items():
            self._highs.setOptionValue(option, value)

        self._interrupter = _Interrupter(deadline)
        self._highs.setCallback(self._interrupter, None)
        self._highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)

        self._highs.addVars(len(low), low, high)
        self._add_rows(equations, upper=equations.right_side)

    def set_costs(self, costs: Array) -> None:
        """Give each column its cost."""
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def add_cuts(self, cuts: Rows) -> None:
        """Append cuts to the rows."""
        self._add_rows(cuts, upper=np.full(cuts.size, np.inf))
        self._cut_right_sides = np.append(self._cut_right_sides, cuts.right_side)
        self._idle_solutions = np.append(self._idle_solutions, np.zeros(cuts.size, np.int64))

    def drop_idle_cuts(self) -> Bools | None:
        """Drop the idle cuts once they are over a quarter of all, and then say which cuts were kept."""
        is_idle = self._idle_solutions >= self._idle_limit
        if is_idle.sum() <= len(is_idle) // 4:
            return None

        self._drop_cuts(is_idle)
        return ~is_idle

    def drop_all_cuts(self) -> None:
        """Go back to the equations alone."""
        self._drop_cuts(np.ones(len(self._cut_right_sides), np.bool_))
        self.forget_basis()

    def solve(self) -> Array | None:
        """An optimal point, or None if there seems to be no point. Raises `Unreliable` or `OutOfTime`."""
        self._pass_bounds()

        if self._highs.run() == highspy.HighsStatus.kError:
            # HiGHS refuses to run if this thread has used it before with another number of threads.
            self._highs.setOptionValue("threads", 0)
            self._highs.run()
        self._interrupter.raise_if_interrupted()

        status = self._highs.getModelStatus()
        if status == _Status.kInfeasible:
            return None
        if status != _Status.kOptimal:
            raise Unreliable

        solution = self._highs.getSolution()
        left_sides = np.array(solution.row_value[self._equation_count :])
        is_slack = left_sides > self._cut_right_sides + _SLACK
        self._idle_solutions = np.where(is_slack, self._idle_solutions + 1, 0)

        return np.array(solution.col_value)

    def duals(self) -> Array:
        """After `solve` gave a point: the dual value of each row."""
        return np.array(self._highs.getSolution().row_dual)

    def dual_ray(self) -> Array:
        """After `solve` gave None: multipliers of the rows, under which they contradict the bounds.

        The largest has the absolute value 1. Raises `Unreliable` if HiGHS has no such multipliers.
        """
        _, exists, multipliers = self._highs.getDualRay()
        self._interrupter.raise_if_interrupted()

        if not (exists and np.isfinite(multipliers).all() and np.any(multipliers)):
            raise Unreliable

        ray: Array = np.asarray(multipliers) / np.abs(multipliers).max()
        return ray

    def forget_basis(self) -> None:
        """Start the next solve afresh, without the rounding errors that the basis has gathered."""
        self._highs.clearSolver()

    def close(self) -> None:
        """Free the solver's memory now, since the garbage collector does not know how much it is."""
        self._highs.clear()

    def _add_rows(self, rows: Rows, upper: Array) -> None:
        by_row = rows.row.argsort(kind="stable")
        starts = rows.row[by_row].searchsorted(np.arange(rows.size))
        columns = rows.column[by_row]
        values = rows.value[by_row]
        self._highs.addRows(rows.size, rows.right_side, upper, len(values), starts, columns, values)

    def _drop_cuts(self, is_dropped: Bools) -> None:
        rows = self._equation_count + np.flatnonzero(is_dropped)
        self._highs.deleteRows(len(rows), rows)
        self._cut_right_sides = self._cut_right_sides[~is_dropped]
        self._idle_solutions = self._idle_solutions[~is_dropped]

    def _pass_bounds(self) -> None:
        """Tell HiGHS of the bounds that the caller has changed since the last solve."""
        changed = np.flatnonzero((self.low != self._low_in_solver) | (self.high != self._high_in_solver))
        if len(changed):
            self._highs.changeColsBounds(len(changed), changed, self.low[changed], self.high[changed])
            self._low_in_solver[changed] = self.low[changed]
            self._high_in_solver[changed] = self.high[changed]


class _Interrupter:
    """The callback that checks the deadline during a simplex run.

    An exception cannot pass through HiGHS, so it is kept here until HiGHS has returned.
    """

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._raised: BaseException | None = None

    def __call__(self, kind: int, message: str, state: Any, reply: Any, data: None) -> None:
        try:
            self._deadline.check()
        except BaseException as raised:
            self._raised = raised
            reply.user_interrupt = True

    def raise_if_interrupted(self) -> None:
        if self._raised is not None:
            raise self._raised

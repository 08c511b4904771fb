"""The linear programme, in HiGHS, and bounds in integers from its multipliers.

It is the `lp` engine's with one more column for each vertex, y, which says how often a cycle visits it.
A cover visits the hub once for each path. Floating point only proposes multipliers: any give a true
bound.
"""

from typing import Any, NamedTuple

import highspy
import numpy as np

from hcma.core.protocol import Context
from hcma.engines.lp.cuts import TOLERANCE
from hcma.engines.lp.relaxation import Unreliable, _Watch
from hcma.problems.longest.cuts import Rows
from hcma.problems.longest.part import Part, ports
from hcma.runtime.arrays import Array, Ints

SCALE = 2**24  # multipliers are whole numbers of its reciprocal
_IDLE = 20  # a cut that was slack in this many solutions running may go
_TILT = 0.03  # of one edge, in all: random costs, without which each new cut would send the point anywhere
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex, whose weights cost nothing to start after a new row
}

_Status = highspy.HighsModelStatus


class Solution(NamedTuple):
    point: Array | None  # None if the case is empty
    bound: int  # on the score, times SCALE
    prices: Ints  # what a unit of each column adds to that bound


class Relaxation:
    """`low` and `high` bound the columns. Each solve starts from the last one's basis."""

    def __init__(self, part: Part, context: Context) -> None:
        graph, joints = part.closed, ports(part.closed)
        m, size, every = graph.m, graph.m + graph.n, np.arange(joints.n)
        self.low, self.high = (
            np.append(graph.forced, np.full(graph.n, int(part.is_cover))),
            np.ones(size, np.int64),
        )
        self._gain, self._offset = np.repeat([0, not part.is_cover], [m, graph.n]), 0
        if part.question.path:
            self.low[-1], self._gain[-1] = 1, -1
        if part.is_cover:
            self.high[-1] = self._offset = part.graph.n
            self.high[:m][graph.edges[:, 1] == part.graph.n] = 2 - graph.directed
        self._rows = Rows(
            np.append(joints.edges, every),
            np.append(np.arange(2 * m) // 2, m + (every >> graph.directed)),
            np.repeat([1, graph.directed - 2], [2 * m, joints.n]),
            0 * every,
        )
        self._idle, self._degrees = 0 * every, joints.n  # the first rows are the degree equations
        self._watch = _Watch(context.deadline)
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs, self._posed = highs, (self.low.copy(), self.high.copy())
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        highs.setCallback(self._watch, None)
        highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        highs.addVars(size, self.low, self.high)
        tilt = np.random.default_rng(context.seed).random(size) * (np.arange(size) < m) * _TILT / joints.n
        highs.changeColsCost(size, np.arange(size), -self._gain - tilt)
        self._pass_on(self._rows, 0)

    def add(self, cuts: Rows) -> None:
        if (idle := self._idle >= _IDLE).sum() > (len(idle) - self._degrees) // 4:
            self._highs.deleteRows(int(idle.sum()), np.flatnonzero(idle))
            self._rows, self._idle = self._rows.only(~idle), self._idle[~idle]
        self._pass_on(cuts, np.inf)
        self._rows, self._idle = self._rows.then(cuts), np.append(self._idle, 0 * cuts.least)

    def solve(self) -> Solution:
        """Raises `Unreliable`."""
        moved = np.flatnonzero((self.low != self._posed[0]) | (self.high != self._posed[1]))
        self._highs.changeColsBounds(len(moved), moved, self.low[moved], self.high[moved])
        self._posed = self.low.copy(), self.high.copy()
        try:
            return self._solve()
        except Unreliable:
            self._highs.clearSolver()
            return self._solve()

    def close(self) -> None:
        self._highs.clear()

    def _solve(self) -> Solution:
        if self._highs.run() == highspy.HighsStatus.kError:  # this thread has used another number of threads
            self._highs.setOptionValue("threads", 0)
            self._highs.run()
        self._watch.raise_any()
        if (status := self._highs.getModelStatus()) == _Status.kOptimal:
            solution = self._highs.getSolution()
            point = np.array(solution.col_value)
            self._idle = (self._idle + 1) * (self._rows.surplus(point) > 10 * TOLERANCE)
            bound, prices = self._bound(np.array(solution.row_dual), self._gain)
            return Solution(point, bound + SCALE * self._offset, prices)
        if status == _Status.kInfeasible:
            _, exists, ray = self._highs.getDualRay()
            self._watch.raise_any()
            if exists and np.any(ray):
                bound, prices = self._bound(np.array(ray) / np.abs(ray).max(), 0 * self._gain)
                if bound < 0:
                    return Solution(None, -SCALE, prices)
        raise Unreliable

    def _bound(self, multipliers: Array, gain: Ints) -> tuple[int, Ints]:
        """No point gains more than this, since adding rows' surpluses can only raise its gain."""
        row, column, value, least = self._rows
        sizes = np.abs(multipliers) + 1
        if not sizes[row] @ (np.abs(value) * self.high[column]) + sizes @ np.abs(least) < 2**62 / SCALE:
            raise Unreliable
        whole, prices = np.rint(multipliers * SCALE).astype(np.int64), SCALE * gain
        whole[self._degrees :] = np.maximum(whole[self._degrees :], 0)
        np.add.at(prices, column, whole[row] * value)
        return int(prices @ np.where(prices > 0, self.high, self.low) - whole @ least), prices

    def _pass_on(self, rows: Rows, most: float) -> None:
        order, count = rows.row.argsort(kind="stable"), len(rows.least)
        start = rows.row[order].searchsorted(np.arange(count))
        entries = len(order), start, rows.column[order], rows.value[order]
        self._highs.addRows(count, rows.least, np.full(count, most), *entries)

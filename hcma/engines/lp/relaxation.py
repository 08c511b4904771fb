"""The linear programme, in HiGHS: a column for each edge, a row for each vertex, then a row for each cut."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.engines.lp.cuts import TOLERANCE, Cut
from hcma.runtime.arrays import Array
from hcma.runtime.deadline import Deadline

_IDLE = 30  # a cut that was slack in this many solutions running may go

_Status = highspy.HighsModelStatus


class Unreliable(Exception):
    """Floating point gave no answer that can be used."""


class Relaxation:
    """Each solve starts from the last one's basis."""

    def __init__(self, graph: Graph, deadline: Deadline) -> None:
        self.graph = graph
        self.cuts: list[Cut] = []
        self.low, self.high = graph.forced.astype(np.int64), np.ones(graph.m, np.int64)
        self._idle = np.zeros(0, np.int64)
        self._watch = _Watch(deadline)
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs = highs
        for option, value in {"output_flag": False, "presolve": "off", "threads": 1}.items():
            highs.setOptionValue(option, value)
        highs.setCallback(self._watch, None)
        highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        highs.addVars(graph.m, self.low, self.high)
        start, _, edge = adjacency(graph)
        twos = np.full(graph.n, 2.0)
        highs.addRows(graph.n, twos, twos, len(edge), start[:-1], edge, np.ones(len(edge)))

    def begin(self, costs: Array) -> None:
        """Undo all branches, and take new costs."""
        for e in np.flatnonzero((self.low == self.high) & ~self.graph.forced).tolist():
            self.bound(e, 0, 1)
        self._highs.changeColsCost(self.graph.m, np.arange(self.graph.m), costs)

    def add(self, cuts: Sequence[Cut]) -> None:
        if (idle := self._idle >= _IDLE).sum() > len(self.cuts) // 4:
            self._highs.deleteRows(int(idle.sum()), np.flatnonzero(idle) + self.graph.n)
            self.cuts = [cut for cut, gone in zip(self.cuts, idle.tolist(), strict=True) if not gone]
            self._idle = self._idle[~idle]
        start = np.cumsum([0] + [len(cut.crossing) for cut in cuts])
        columns = np.concatenate([cut.crossing for cut in cuts])
        signs = np.concatenate([cut.signs for cut in cuts])
        least, most = np.array([cut.least for cut in cuts]), np.full(len(cuts), np.inf)
        self._highs.addRows(len(cuts), least, most, len(columns), start[:-1], columns, signs)
        self.cuts += cuts
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), np.int64)])

    def bound(self, e: int, low: int, high: int) -> None:
        self.low[e], self.high[e] = low, high
        self._highs.changeColBounds(e, low, high)

    def solve(self) -> Array | None:
        """A point, or None if there seems to be none."""
        if self._highs.run() == highspy.HighsStatus.kError:
            # HiGHS refuses to run if this thread has used it before with another number of threads.
            self._highs.setOptionValue("threads", 0)
            self._highs.run()
        self._watch.raise_any()
        status = self._highs.getModelStatus()
        if status == _Status.kInfeasible:
            return None
        if status != _Status.kOptimal:
            raise Unreliable
        solution = self._highs.getSolution()
        least = np.array([cut.least for cut in self.cuts])
        slack = np.array(solution.row_value[self.graph.n :]) > least + TOLERANCE
        self._idle = (self._idle + 1) * slack
        return np.array(solution.col_value)

    def ray(self) -> Array:
        """After `solve` gave None: multipliers for the rows, under which they contradict the bounds."""
        _, exists, ray = self._highs.getDualRay()
        self._watch.raise_any()
        if not exists:
            raise Unreliable
        return np.asarray(ray)

    def forget_basis(self) -> None:
        """And with it the errors that it has gathered."""
        self._highs.clearSolver()

    def forget_cuts(self) -> None:
        self._highs.deleteRows(len(self.cuts), np.arange(len(self.cuts)) + self.graph.n)
        self.cuts, self._idle = [], self._idle[:0]
        self.forget_basis()

    def close(self) -> None:
        """Free the memory now. The garbage collector would not know how much it is."""
        self._highs.clear()


class _Watch:
    """A stopping point within a simplex run. An exception waits here until HiGHS has returned."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._raised: BaseException | None = None

    def __call__(self, kind: int, message: str, state: Any, reply: Any, data: None) -> None:
        try:
            self._deadline.check()
        except BaseException as raised:
            self._raised, reply.user_interrupt = raised, True

    def raise_any(self) -> None:
        if self._raised is not None:
            raise self._raised

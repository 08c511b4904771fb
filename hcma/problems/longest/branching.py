"""Branch and cut. The case with the highest bound goes first, so that the part's bound falls as it goes.

The programme has very many best points, and most branches only move it to another. So branches that help
to lower a bound bring blame on their vertices, and the search starts again and again, to branch near those.
"""

import heapq
from contextlib import closing, suppress
from itertools import count
from typing import NamedTuple

import numpy as np

from hcma.core.graph import degrees
from hcma.core.protocol import Context
from hcma.engines.lp.cuts import TOLERANCE
from hcma.engines.lp.relaxation import Unreliable
from hcma.engines.obstacles.parts import parts
from hcma.engines.obstacles.room import fits
from hcma.problems.longest.cuts import violated
from hcma.problems.longest.greedy import rounded
from hcma.problems.longest.part import Part
from hcma.problems.longest.relaxation import SCALE, Relaxation, Solution
from hcma.runtime.arrays import Array, Ints

_BYTES_PER_COLUMN = 1000
_FIRST_PATIENCE, _GROWTH = 13, 1.3  # cases between two starts
_FADING, _SPREAD = 0.97, 0.3  # the share of blame that outlasts new blame, and that reaches the neighbours


class _Case(NamedTuple):
    """Its parent's, with new bounds on some columns. The first is the one that it branches on."""

    parent: "_Case | None"
    columns: Ints
    low: Ints
    high: Ints


def branch_and_cut(part: Part, context: Context) -> None:
    if fits((part.closed.m + part.closed.n) * _BYTES_PER_COLUMN, context):
        with suppress(Unreliable), closing(Relaxation(part, context)) as lp:
            tree, patience = _Tree(part, lp, context), float(_FIRST_PATIENCE)
            while part.is_open:
                tree.search(int(patience))
                patience *= _GROWTH


class _Tree:
    def __init__(self, part: Part, lp: Relaxation, context: Context) -> None:
        self._part, self._lp, self._context = part, lp, context
        self._random = np.random.default_rng(context.seed)
        self._root = _Case(None, np.arange(len(lp.low)), lp.low.copy(), lp.high.copy())
        self._waiting: list[tuple[int, int, _Case]] = []  # by their bounds, negated; the newest first
        self._ages = count()
        graph = part.closed
        self._ends = np.concatenate([graph.edges, np.arange(graph.n).repeat(2).reshape(-1, 2)])  # of columns
        self._blame = np.zeros(graph.n)

    def search(self, cases: int) -> None:
        part, self._waiting = self._part, []
        self._push(part.bound, self._root)
        for _ in range(cases):
            key, _, case = heapq.heappop(self._waiting)
            part.limit(-key)
            if (solution := self._cut(-key, self._enter(case))) is not None:
                self._branch(case, solution, min(-key, solution.bound // SCALE))
            if not self._waiting or not part.is_open:
                part.limit(0)
                return

    def _push(self, bound: int, case: _Case) -> None:
        heapq.heappush(self._waiting, (bound % self._part.stride - bound, -next(self._ages), case))

    def _enter(self, case: _Case | None) -> Ints:
        """Returns the columns that were branched on."""
        line = []
        while case:
            line.append(case)
            case = case.parent
        for _, columns, low, high in reversed(line):
            self._lp.low[columns], self._lp.high[columns] = low, high
        return np.array([each.columns[0] for each in line[:-1]], np.int64)

    def _cut(self, bound: int, branches: Ints) -> Solution | None:
        """A fractional solution that violates no cut found, or None if this case has no better answer."""
        part = self._part
        while True:
            self._context.deadline.check()
            point, scaled, prices = solution = self._lp.solve()
            if scaled // SCALE < bound:
                bound = scaled // SCALE // part.stride * part.stride
                self._accuse(branches, prices[branches])
            part.limit(max(bound, -self._waiting[0][0] if self._waiting else 0))
            if point is None or bound <= part.to_beat or not part.is_open:
                return None
            part.point = point
            self._round(point)
            if bound <= part.to_beat:
                return None
            if not len((cuts := violated(part, point, self._context.deadline)).least):
                return solution
            self._lp.add(cuts)

    def _accuse(self, branches: Ints, prices: Ints) -> None:
        """A branch has helped if it keeps its column from where the price would take it."""
        lp, root = self._lp, self._root
        held = np.where(prices > 0, (lp.high < root.high)[branches], (lp.low > root.low)[branches])
        guilty = branches[held & (np.abs(prices) > SCALE // 20)]
        self._blame *= _FADING
        self._blame[self._ends[guilty]] += 1 / max(len(guilty), 1)

    def _round(self, point: Array) -> None:
        part, graph = self._part, self._part.closed
        x = point[: graph.m]
        if part.is_cover:
            part.offer(part.graph.edges[rounded(part.graph, x[graph.edges.max(axis=1) < part.graph.n])])
        elif np.abs(point - point.round()).max() < TOLERANCE and len(steps := graph.edges[x > 0.5]):
            cycle = parts(graph.n, steps)
            due = np.append(graph.edges[graph.forced], np.arange(part.graph.n, graph.n))
            if len(wanted := np.unique(cycle[due])) <= 1:
                names = cycle[steps[:, 0]]
                part.offer(steps[names == (wanted[0] if len(wanted) else np.bincount(names).argmax())])

    def _branch(self, case: _Case, solution: Solution, bound: int) -> None:
        lp, (point, scaled, prices) = self._lp, solution
        assert point is not None
        if (doubt := np.abs(point - point.round())).max() < TOLERANCE:
            raise Unreliable
        # A column stays where it is if a step away would cost all that a better answer can spare.
        dear = np.abs(prices) > scaled - SCALE * (self._part.to_beat + 1)
        stuck = np.flatnonzero(dear & (lp.low < lp.high) & (doubt < TOLERANCE))
        values = np.where(prices > 0, lp.high, lp.low)[stuck]
        column = int((doubt * (doubt >= TOLERANCE) * self._promise()).argmax())
        columns, below = np.append(column, stuck), int(point[column])
        for low, high in (lp.low[column], below), (below + 1, lp.high[column]):
            self._push(bound, _Case(case, columns, np.append(low, values), np.append(high, values)))

    def _promise(self) -> Array:
        """For each column, the blame around it. A vertex counts for more than an edge."""
        graph, is_own = self._part.closed, np.arange(self._part.closed.n) < self._part.graph.n
        blame = self._blame * is_own  # the hub is near to everything
        for _ in range(2):
            around = np.bincount(graph.edges.ravel(), blame[graph.edges[:, ::-1].ravel()], graph.n)
            blame = (blame + _SPREAD * around / degrees(graph)) * is_own
        weight = np.repeat([1, 3], [graph.m, graph.n]) * self._random.uniform(1, 1.01, len(self._ends))
        promise: Array = weight * (0.001 + blame[self._ends].mean(axis=1))
        return promise

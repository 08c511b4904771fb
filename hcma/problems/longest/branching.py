"""Branch and cut on the linear relaxation, which gives both answers and bounds.

A *case* is the relaxation under some branches. The case with the highest bound is searched first, so the
part's bound falls as the search goes on.

The relaxation has very many best points, and most branches only move it from one to another. So the search
learns where to branch, much as a SAT solver does. When the bound of a case falls, the vertices of the
branches that helped gain *activity*. The search restarts after ever more cases, and branches where the
activity is high.
"""

import heapq
from contextlib import closing, suppress
from itertools import count
from typing import NamedTuple

import numpy as np

from hcma.core.graph import degrees
from hcma.core.protocol import Context
from hcma.engines.lp.highs import TOLERANCE, Unreliable
from hcma.engines.obstacles.memory_check import fits_in_memory
from hcma.engines.obstacles.parts import parts
from hcma.problems.longest.cuts import violated_cuts
from hcma.problems.longest.greedy_cover import greedy_paths
from hcma.problems.longest.part import Part
from hcma.problems.longest.relaxation import SCALE, Relaxation, Solution
from hcma.runtime.arrays import Array, Ints

_BYTES_PER_COLUMN = 1000

# The first attempt searches this many cases, and each later attempt this factor more.
_FIRST_CASE_LIMIT = 13
_CASE_LIMIT_GROWTH = 1.3

# Whenever a bound falls, the activity so far is multiplied by this.
_ACTIVITY_DECAY = 0.97

# In choosing a branch, a vertex also gets this share of its neighbours' mean activity, twice over.
_ACTIVITY_SPREAD = 0.3

# A branch has helped only if the reduced gain of its column is above this, in either direction.
_MIN_REDUCED_GAIN = SCALE // 20

# A branch on a vertex is preferred to one on an edge by this factor.
_VERTEX_PREFERENCE = 3


def branch_and_cut(part: Part, context: Context) -> None:
    """Close the part's gap, unless the programme is too large for the memory or for floating point."""
    columns = part.closed.m + part.closed.n
    if not fits_in_memory(columns * _BYTES_PER_COLUMN, context):
        return

    with suppress(Unreliable), closing(Relaxation(part, context)) as relaxation:
        tree = _BranchTree(part, relaxation, context)
        case_limit = float(_FIRST_CASE_LIMIT)
        while part.is_open:
            tree.search(int(case_limit))
            case_limit *= _CASE_LIMIT_GROWTH


class _Case(NamedTuple):
    """The parent's case, with new bounds on some columns. The first of those is the one branched on."""

    parent: "_Case | None"
    columns: Ints
    low: Ints
    high: Ints


class _BranchTree:
    """The search of one part. The cuts and the activity outlast its restarts."""

    def __init__(self, part: Part, relaxation: Relaxation, context: Context) -> None:
        self._part = part
        self._relaxation = relaxation
        self._deadline = context.deadline
        self._random = np.random.default_rng(context.seed)

        every_column = np.arange(len(relaxation.low))
        self._root = _Case(None, every_column, relaxation.low.copy(), relaxation.high.copy())

        # A heap of the open cases. The key is the bound and then a serial number, both negated.
        self._open_cases: list[tuple[int, int, _Case]] = []
        self._serial_numbers = count()

        # The two vertices of each column: the ends of an edge, or a vertex twice.
        graph = part.closed
        vertices = np.arange(graph.n)
        self._column_ends = np.concatenate([graph.edges, np.column_stack([vertices, vertices])])
        self._activity = np.zeros(graph.n)

    def search(self, case_limit: int) -> None:
        """Start from the root, and search until the gap is closed or this many cases are done."""
        part = self._part
        self._open_cases = []
        self._push(self._root, part.bound)

        for _ in range(case_limit):
            bound = self._highest_open_bound()
            _, _, case = heapq.heappop(self._open_cases)
            part.limit(bound)

            branched_columns = self._enter(case)
            solution = self._solve_with_cuts(bound, branched_columns)
            if solution is not None:
                self._branch(case, solution, min(bound, solution.scaled_bound // SCALE))

            if not self._open_cases or not part.is_open:
                part.limit(0)  # no case holds a better answer
                return

    def _push(self, case: _Case, bound: int) -> None:
        key = -self._part.attainable(bound)
        heapq.heappush(self._open_cases, (key, -next(self._serial_numbers), case))

    def _highest_open_bound(self) -> int:
        return -self._open_cases[0][0] if self._open_cases else 0

    def _enter(self, case: _Case) -> Ints:
        """Give the relaxation the bounds of a case. Returns the columns that were branched on."""
        lineage = [case]
        while lineage[-1].parent is not None:
            lineage.append(lineage[-1].parent)

        for ancestor in reversed(lineage):
            self._relaxation.low[ancestor.columns] = ancestor.low
            self._relaxation.high[ancestor.columns] = ancestor.high

        return np.array([ancestor.columns[0] for ancestor in lineage[:-1]], np.int64)

    def _solve_with_cuts(self, bound: int, branched_columns: Ints) -> Solution | None:
        """A solution for which no violated cut is found, or None if this case has no better answer."""
        part = self._part
        while True:
            self._deadline.check()
            solution = self._relaxation.solve_with_bound()

            if solution.scaled_bound // SCALE < bound:
                bound = part.attainable(solution.scaled_bound // SCALE)
                self._reward(branched_columns, solution.reduced_gains[branched_columns])
            part.limit(max(bound, self._highest_open_bound()))
            if solution.point is None or bound <= part.to_beat or not part.is_open:
                return None

            part.point = solution.point
            self._offer_answer(solution.point)
            if bound <= part.to_beat:
                return None

            cuts = violated_cuts(part, solution.point, self._deadline)
            if not cuts.size:
                return solution
            self._relaxation.tighten(cuts)

    def _reward(self, columns: Ints, reduced_gains: Ints) -> None:
        """Give activity to the branches that keep their column from where its reduced gain would take it."""
        is_capped = self._relaxation.high[columns] < self._root.high[columns]
        is_raised = self._relaxation.low[columns] > self._root.low[columns]
        is_binding = np.where(reduced_gains > 0, is_capped, is_raised)
        helpful = columns[is_binding & (np.abs(reduced_gains) > _MIN_REDUCED_GAIN)]

        self._activity *= _ACTIVITY_DECAY
        self._activity[self._column_ends[helpful]] += 1 / max(len(helpful), 1)

    def _offer_answer(self, point: Array) -> None:
        """Make an answer from a point: a cover by rounding, or one of the cycles of a whole point."""
        part = self._part
        graph = part.closed
        x = point[: graph.m]

        if part.is_cover:
            avoids_hub = graph.edges.max(axis=1) < part.graph.n
            part.offer(part.graph.edges[greedy_paths(part.graph, x[avoids_hub])])
            return

        if np.abs(point - point.round()).max() >= TOLERANCE:
            return
        steps = graph.edges[x > 0.5]
        if not len(steps):
            return

        # The cycle must hold the forced edges, and the hub if there is one. Otherwise the longest is taken.
        cycle_of_vertex = parts(graph.n, steps)
        cycle_of_step = cycle_of_vertex[steps[:, 0]]
        required_vertices = np.append(graph.edges[graph.forced], np.arange(part.graph.n, graph.n))
        required_cycles = np.unique(cycle_of_vertex[required_vertices])
        if len(required_cycles) == 1:
            part.offer(steps[cycle_of_step == required_cycles[0]])
        elif len(required_cycles) == 0:
            part.offer(steps[cycle_of_step == np.bincount(cycle_of_step).argmax()])

    def _branch(self, case: _Case, solution: Solution, bound: int) -> None:
        """Open the two cases in which a fractional column is rounded down and up."""
        low = self._relaxation.low
        high = self._relaxation.high
        point, scaled_bound, reduced_gains = solution
        assert point is not None

        fraction = np.abs(point - point.round())
        is_whole = fraction < TOLERANCE
        if is_whole.all():
            raise Unreliable

        # Reduced-cost fixing: a column stays at its bound if one step away would rule out a better answer.
        margin = scaled_bound - SCALE * (self._part.to_beat + 1)
        fixed = np.flatnonzero((np.abs(reduced_gains) > margin) & (low < high) & is_whole)
        fixed_values = np.where(reduced_gains > 0, high, low)[fixed]

        column = int((np.where(is_whole, 0, fraction) * self._priorities()).argmax())
        columns = np.append(column, fixed)
        rounded_down = int(point[column])
        for least, most in (low[column], rounded_down), (rounded_down + 1, high[column]):
            child = _Case(case, columns, np.append(least, fixed_values), np.append(most, fixed_values))
            self._push(child, bound)

    def _priorities(self) -> Array:
        """For each column, how much activity lies around it, with a little noise to break ties."""
        graph = self._part.closed
        hub = slice(self._part.graph.n, None)  # it is next to everything, so it must not spread activity
        ends = graph.edges.ravel()
        opposite_ends = graph.edges[:, ::-1].ravel()

        activity = self._activity.copy()
        activity[hub] = 0
        for _ in range(2):
            of_neighbours = np.bincount(ends, activity[opposite_ends], graph.n)
            activity += _ACTIVITY_SPREAD * of_neighbours / degrees(graph)
            activity[hub] = 0

        preference = np.repeat([1, _VERTEX_PREFERENCE], [graph.m, graph.n])
        noise = self._random.uniform(1, 1.01, len(preference))
        priorities: Array = preference * noise * (0.001 + activity[self._column_ends].mean(axis=1))
        return priorities

"""The linear relaxation of a longest cycle, a longest path or a cover, with bounds that are exact.

The programme is about a cycle in the part's closed graph. It has a column x for each edge, and then a
column y for each vertex, which says how often the cycle visits it. The edges at a vertex sum to 2 y; in a
digraph, the arcs into it sum to y, and so do the arcs out of it. The score to be maximised is:

- for a cycle, the sum of all y;
- for a path, whose cycle visits the hub once, the sum of the other vertices' y less 1;
- for a cover, whose cycle visits the hub once for each path and every other vertex once, n less the hub's y.

Floating point only proposes the multipliers of the rows. Any multipliers give a true bound by weak duality,
so they are rounded, and the bound is computed in integers.
"""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.engines.lp.highs import LinearProgramme, Rows, Unreliable
from hcma.problems.longest.part import Part, ports
from hcma.runtime.arrays import Array, Ints

# Multipliers, bounds and reduced gains are whole multiples of 1 / SCALE.
SCALE = 2**24

# A cut that was slack in this many solutions in a row may be dropped.
_IDLE_LIMIT = 20

# The edges get small random gains, or each new cut would send the point anywhere among the many best
# points. Together these gains change the score of a point by at most this much.
_PERTURBATION = 0.03

_HIGHS_OPTIONS = {
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex, whose weights cost nothing to start after a new row
}


class Solution(NamedTuple):
    """The solution of the relaxation under the current branches."""

    point: Array | None  # a value for each column, or None if no point satisfies the branches
    scaled_bound: int  # the bound on the score, times SCALE
    reduced_gains: Ints  # for each column, what one more unit of it would add to the scaled bound


class Relaxation(LinearProgramme):
    """The programme of a part."""

    def __init__(self, part: Part, context: Context) -> None:
        graph = part.closed
        self._rows = _degree_equations(graph)
        self._degree_rows = self._rows.size

        low, high = _column_bounds(part)
        super().__init__(
            low, high, self._rows, context.deadline, idle_limit=_IDLE_LIMIT, options=_HIGHS_OPTIONS
        )

        # The score of a point is `gains @ point + constant`. The hub is the last column.
        self._gains = np.zeros(graph.m + graph.n, np.int64)
        self._constant = part.graph.n if part.is_cover else 0
        if not part.is_cover:
            self._gains[graph.m :] = 1
        if part.question.path:
            self._gains[-1] = -1

        noise = np.random.default_rng(context.seed).random(len(self._gains))
        noise[graph.m :] = 0
        self.set_costs(-self._gains - noise * _PERTURBATION / self._degree_rows)

    def tighten(self, cuts: Rows) -> None:
        """Add cuts, and drop old ones that no longer matter."""
        is_kept = self.drop_idle_cuts()
        if is_kept is not None:
            self._rows = self._rows.only(np.append(np.ones(self._degree_rows, np.bool_), is_kept))

        self.add_cuts(cuts)
        self._rows = self._rows.followed_by(cuts)

    def solve_with_bound(self) -> Solution:
        """Solve the programme, and bound the score exactly. Raises `Unreliable` if two tries fail."""
        try:
            return self._try_to_solve()
        except Unreliable:
            self.forget_basis()
            return self._try_to_solve()

    def _try_to_solve(self) -> Solution:
        point = self.solve()
        if point is not None:
            bound, reduced_gains = self._exact_bound(self.duals(), self._gains)
            return Solution(point, bound + SCALE * self._constant, reduced_gains)

        # With no gains, every point would score 0. So a negative bound proves that there is no point.
        bound, reduced_gains = self._exact_bound(self.dual_ray(), np.zeros_like(self._gains))
        if bound >= 0:
            raise Unreliable
        return Solution(None, -SCALE, reduced_gains)

    def _exact_bound(self, multipliers: Array, gains: Ints) -> tuple[int, Ints]:
        """A bound on `gains @ point` and the reduced gains, both times SCALE.

        Adding each row's surplus, times its multiplier, cannot lower the score of a feasible point. The
        sum is largest with each column at the bound that its reduced gain prefers.
        """
        self._refuse_overflow(multipliers)
        rows = self._rows

        rounded = np.rint(multipliers * SCALE).astype(np.int64)
        of_cuts = rounded[self._degree_rows :]
        of_cuts[of_cuts < 0] = 0

        reduced_gains = SCALE * gains
        np.add.at(reduced_gains, rows.column, rounded[rows.row] * rows.value)

        best_point = np.where(reduced_gains > 0, self.high, self.low)
        return int(reduced_gains @ best_point - rounded @ rows.right_side), reduced_gains

    def _refuse_overflow(self, multipliers: Array) -> None:
        """Raise `Unreliable` unless every sum in the exact bound fits an int64."""
        rows = self._rows
        magnitudes = np.abs(multipliers) + 1
        largest_terms = np.abs(rows.value) * self.high[rows.column]
        largest_sum = magnitudes[rows.row] @ largest_terms + magnitudes @ np.abs(rows.right_side)
        if not largest_sum < 2**62 / SCALE:  # the comparison also fails for NaN
            raise Unreliable


def _degree_equations(graph: Graph) -> Rows:
    """A row for each port: the x of its edges, less the y of its vertex for each edge it takes, is 0."""
    port_graph = ports(graph)
    every_port = np.arange(port_graph.n)
    vertex_of_port = every_port // 2 if graph.directed else every_port
    edges_per_visit = 1 if graph.directed else 2

    edge_of_entry = np.repeat(np.arange(graph.m), 2)
    return Rows(
        row=np.append(port_graph.edges, every_port),
        column=np.append(edge_of_entry, graph.m + vertex_of_port),
        value=np.repeat([1, -edges_per_visit], [2 * graph.m, port_graph.n]),
        right_side=np.zeros(port_graph.n, np.int64),
    )


def _column_bounds(part: Part) -> tuple[Ints, Ints]:
    """The lower and the upper bounds of the columns, before any branch."""
    graph = part.closed
    low = np.zeros(graph.m + graph.n, np.int64)
    low[: graph.m] = graph.forced
    high = np.ones(graph.m + graph.n, np.int64)

    if part.question.path:
        low[-1] = 1

    if part.is_cover:
        hub = part.graph.n
        low[graph.m :] = 1
        high[-1] = part.graph.n
        if not graph.directed:  # a path of one vertex uses its edge to the hub twice
            high[np.flatnonzero(graph.edges[:, 1] == hub)] = 2

    return low, high

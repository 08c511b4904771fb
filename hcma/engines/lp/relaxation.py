"""The linear relaxation of the Hamiltonian cycle problem.

It has a column for each edge, from 0 to 1, or fixed at 1 for a forced edge. Row v says that the edges at
vertex v sum to 2. A row for each cut follows those degree equations.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.lp.cuts import Cut, as_rows
from hcma.engines.lp.highs import LinearProgramme, Rows
from hcma.runtime.deadline import Deadline

# A cut that was slack in this many solutions in a row may be dropped.
_IDLE_LIMIT = 30


class Relaxation(LinearProgramme):
    """The programme of `graph`. `cuts[i]` is the cut in row `graph.n + i`."""

    def __init__(self, graph: Graph, deadline: Deadline) -> None:
        self.graph = graph
        self.cuts: list[Cut] = []

        degree_equations = Rows(
            row=graph.edges.ravel(),
            column=np.repeat(np.arange(graph.m), 2),
            value=np.ones(2 * graph.m, np.int64),
            right_side=np.full(graph.n, 2),
        )
        low = graph.forced.astype(np.int64)
        high = np.ones(graph.m, np.int64)
        super().__init__(low, high, degree_equations, deadline, idle_limit=_IDLE_LIMIT)

    def tighten(self, cuts: Sequence[Cut]) -> None:
        """Add cuts, and drop old ones that no longer matter."""
        is_kept = self.drop_idle_cuts()
        if is_kept is not None:
            self.cuts = list(compress(self.cuts, is_kept.tolist()))

        self.add_cuts(as_rows(cuts))
        self.cuts += cuts

    def drop_all_cuts(self) -> None:
        super().drop_all_cuts()
        self.cuts = []

    def fix(self, edge: int, is_used: bool) -> None:
        """Branch: let the edge be used, or not."""
        self.low[edge] = self.high[edge] = is_used

    def release(self, edge: int) -> None:
        """Undo the branch on an edge."""
        self.low[edge] = 0
        self.high[edge] = 1

    def release_all(self) -> None:
        """Undo all branches."""
        self.low[:] = self.graph.forced
        self.high[:] = 1

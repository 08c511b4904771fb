"""The paper's use of LKH without its sparsification. This file imports public names only."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import hcma

Ints = NDArray[np.signedinteger]

# By default the opening call makes one trial for each vertex. A trial takes longer on a larger graph, so
# trials times vertices may not exceed OPENING_WORK.
OPENING_WORK = 500_000
LEAST_OPENING_TRIALS = 10


@dataclass
class WholeGraph(hcma.Steering):
    """A steering that does not steer: LKH sees the agents' costs, which are the reduction of the whole graph.

    Before the first generation, a longer call to LKH improves the best tour. That is the *opening call*.

    Parameters
    ----------
    opening_trials : int, optional
        LKH's trials in the opening call. The default is the lesser of n and 500,000 / n, but at least 10.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/cubic-1000.hcp")
    >>> hcma.solve(graph, "guided", steering=hcma.operators.WholeGraph()).status
    'hamiltonian'
    """

    opening_trials: int | None = None

    def start(self, search: hcma.Search) -> None:
        search.population.structure()
        self.improve_best_tour(search, "opening call")

    def problem(self, tour: Ints, search: hcma.Search) -> hcma.Problem:
        return search.problem()

    def improve_best_tour(self, search: hcma.Search, stage: str) -> None:
        """Let LKH improve the pocket of the root agent."""
        n = search.graph.n
        trials = self.opening_trials or max(LEAST_OPENING_TRIALS, min(n, OPENING_WORK // n))

        root = search.population[0]
        result = search.evaluate(search.lkh(root.pocket.tour, trials=trials, stage=stage))
        if result.cost <= root.pocket.cost:
            root.pocket = result

"""The steering of the strategy `guided`, in the manner of Voudouris and Tsang's guided local search.

Each vertex has a weight. An edge of the graph costs 1, and any other pair costs more by the weights of its
two ends. After each call, the ends of the tour's conflicting edges gain weight, and all weights decay. So LKH
gains by moving a conflict to where none has been lately, until two conflicts meet and vanish.

This file imports public names only, so a copy of it can be changed and run.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import hcma

Ints = NDArray[np.signedinteger]

MAX_WEIGHT = 1_000_000  # `hcma.Problem` takes no more.


@dataclass
class Guided(hcma.Steering):
    """Weights on the vertices that push LKH off its conflicting edges.

    Parameters
    ----------
    base_weight : int, default 15
        The weight that every vertex has, besides what it gains.
    weight_step : float, default 30
        The weight that each end of a conflicting edge gains in a call.
    weight_decay : float, default 0.997
        The fraction of a gained weight that is left after a call.
    variety : float, default 1
        Each agent gains and loses weight at its own rates. They are drawn at random, and differ from
        the given ones by up to this factor.
    exchange : bool, default True
        Whether all agents share one set of weights.

    Raises
    ------
    InputError
        If a parameter is out of its range.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> hcma.solve(graph, "guided", steering=hcma.operators.Guided(weight_step=100)).status
    'hamiltonian'
    """

    base_weight: int = 15
    weight_step: float = 30
    weight_decay: float = 0.997
    variety: float = 1
    exchange: bool = True

    def __post_init__(self) -> None:
        if not (self.base_weight >= 1 and self.variety >= 1):
            raise hcma.InputError("base_weight and variety must be at least 1")
        if not (self.weight_step >= 0 and 0 <= self.weight_decay <= 1):
            raise hcma.InputError("weight_step must be at least 0, and weight_decay must be from 0 to 1")

    def start(self, search: hcma.Search) -> None:
        agents = len(search.population)
        n = search.graph.n
        shared_weights = np.zeros(n)
        self.weights = [shared_weights if self.exchange else np.zeros(n) for _ in range(agents)]

        step_factors, loss_factors = self.variety ** search.random.uniform(-1, 1, (2, agents))
        self.steps = self.weight_step * step_factors
        self.decays = np.maximum(1 - (1 - self.weight_decay) * loss_factors, 0)

    def problem(self, tour: Ints, search: hcma.Search) -> hcma.Problem:
        weights = np.minimum(self.weights[search.agent], MAX_WEIGHT).astype(int)
        return hcma.Problem(other=1 + 2 * self.base_weight, weights=weights)

    def observe(self, tour: Ints, search: hcma.Search) -> None:
        weights = self.weights[search.agent]
        weights *= self.decays[search.agent]
        weights[search.conflicts(tour)] += self.steps[search.agent]

"""The generation loop: Algorithm 1 of Ali and Moscato, from initializePop onwards.

Every strategy of the memetic algorithm runs this loop. They differ in the procedures that they put into it,
which `variants.py` chooses. A procedure changes `search.population` in place.
"""

from collections.abc import Callable
from dataclasses import dataclass

from hcma.memetic.search import Search
from hcma.memetic.steering import Steering

Procedure = Callable[[Search], None]


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """The parts of Algorithm 1, for one search."""

    initialize_population: Procedure
    recombine_population: Procedure
    mutate_population: Procedure
    diversity_is_lost: Callable[[Search], bool]
    restart_population: Procedure
    optimize_population: Procedure
    steering: Steering
    max_generations: int

    def run(self, search: Search) -> None:
        """Return after the last generation.

        The paper's other two conditions for stopping can be met inside any procedure, so they are exceptions:
        `CycleFound` and `OutOfTime`.
        """
        self.initialize_population(search)
        self.steering.start(search)  # This is the paper's initialSparsification.
        search.report()

        while search.generation < self.max_generations:
            search.begin_generation()
            search.population.structure()
            self.recombine_population(search)
            self.mutate_population(search)
            if self.diversity_is_lost(search):
                self.restart_population(search)
            self.optimize_population(search)
            self.steering.end_generation(search)  # This is the paper's sparsification.
            search.report()


def in_turn(*procedures: Procedure) -> Procedure:
    """One procedure that runs all of these, one after another."""

    def run_all(search: Search) -> None:
        for procedure in procedures:
            procedure(search)

    return run_all

"""Covers and Hamiltonian paths from the `guided` strategy, which steers LKH.

It looks for a Hamiltonian cycle in the part's graph with a hub. On the way it holds tours with conflicting
edges, and a tour with k of them is a cover by at most k + 1 paths.
"""

from dataclasses import replace

from hcma.core.best_tours import BestTours
from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.core.questions.tours import tour_on
from hcma.memetic.engine import guided_memetic
from hcma.problems.longest.greedy_cover import edges_along
from hcma.problems.longest.part import Part
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError


def guided_search(part: Part, context: Context) -> None:
    """Improve a cover or look for a Hamiltonian path. It drops out if forced edges refute such a path."""
    if not part.question.path:
        return

    def is_pointless() -> bool:
        # For a longest path, only a Hamiltonian path is of use, and another search may refute that.
        return not part.is_open or (not part.is_cover and part.bound < part.spanning_score)

    restated = part.question.undirected_cycle()
    tally = replace(context.tally, tours=_ToursAsCovers(part, restated))
    own = replace(context, deadline=context.deadline.unless(is_pointless), tally=tally, emit=lambda _: None)

    try:
        cycle = guided_memetic(restated, own).cycle
        if cycle is not None:
            part.offer_order(part.question.lift(cycle))
    except OutOfTime:
        context.deadline.check()  # The time may not be up, if the search stopped for being pointless.
    except EngineError as error:
        context.note(f"the search goes on without LKH: {error}")


class _ToursAsCovers(BestTours):
    """Keeps the strategy's best tour as usual, and also offers each better one to the part as a cover."""

    def __init__(self, part: Part, restated: Graph) -> None:
        super().__init__()
        self.begin(restated)
        self._part = part
        self._restated = restated
        self._fewest_conflicts = restated.n

    def offer(self, graph: Graph, tour: Ints, conflicts: int) -> None:
        super().offer(graph, tour, conflicts)

        part = self._part
        if not part.is_cover or conflicts >= self._fewest_conflicts:
            return

        rows = self.best(self._restated)
        if rows is not None:
            self._fewest_conflicts = conflicts
            order = tour_on(part.question, self._restated, rows)
            part.offer(part.graph.edges[edges_along(part.graph, order)])

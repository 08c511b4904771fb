"""Guided LKH on the graph with a hub. A tour with k conflicting edges is a cover by k + 1 paths, or fewer."""

from dataclasses import replace

from hcma.core.best_tours import Keeper
from hcma.core.graph import Graph
from hcma.core.greedy_tour import steps_of
from hcma.core.protocol import Context
from hcma.core.questions.tours import tour_on
from hcma.memetic.engine import guided_memetic
from hcma.problems.longest.greedy_cover import along
from hcma.problems.longest.part import Part
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError


def guide(part: Part, context: Context) -> None:
    """It drops out if forced edges refute a Hamiltonian path; for a longest path, once anything does."""
    if not part.question.path:
        return
    graph, question, whole = part.graph, part.question, part.question.undirected_cycle()

    class Watcher(Keeper):
        fewest = whole.n

        def offer(self, piece: Graph, tour: Ints, conflicts: int) -> None:
            super().offer(piece, tour, conflicts)
            if part.is_cover and conflicts < self.fewest and (best := self.best(whole)) is not None:
                self.fewest = conflicts
                part.offer(graph.edges[along(graph, tour_on(question, whole, best))])

    (watcher := Watcher()).begin(whole)
    deadline = context.deadline.unless(
        lambda: not part.is_open or (not part.is_cover and part.bound < graph.n - 1)
    )
    own = replace(
        context, deadline=deadline, tally=replace(context.tally, tours=watcher), emit=lambda _: None
    )
    try:
        if (cycle := guided_memetic(whole, own).cycle) is not None:
            part.offer(steps_of(question.lift(cycle))[:-1])
    except OutOfTime:
        context.deadline.check()
    except EngineError as error:
        context.note(f"the search goes on without LKH: {error}")

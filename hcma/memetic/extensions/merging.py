"""Tour merging: an exact search for a cycle among the edges of all the agents' tours.

The idea is Cook and Seymour's (2003). The union of a few good tours is a sparse graph, which is often narrow
enough for dynamic programming. This helps on graphs with many nested small cuts. There any flip that merges
two cycles makes several more, so the local searches stall.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.core.protocol import Context
from hcma.memetic.search import Search
from hcma.runtime.arrays import Bools, Ints

# The DP gives up on a wider decomposition than this, or after this much work.
MAX_WIDTH = 10
MAX_STEPS_PER_EDGE = 20_000

# The first merge comes as soon as there are this many agents.
FIRST_AGENTS = 4


@dataclass
class Merging:
    """The two moments at which the population is merged. A merge ends the search or changes nothing."""

    context: Context

    def of_first_agents(self, search: Search) -> None:
        if len(search.population) == FIRST_AGENTS:
            self._merge(search)

    def now_and_then(self, search: Search) -> None:
        """Merge in the generations 1, 2, 4, 8 and so on, since a merge costs as much as a generation."""
        if search.generation.bit_count() == 1:
            self._merge(search)

    def _merge(self, search: Search) -> None:
        search.count("merging_gain", 0)
        tours = [solution.tour for solution in search.population.solutions()]
        cycle = merge(search.graph, tours, self.context)
        if cycle is not None:
            search.credit("merging", search.population.best().cost, cycle)


def merge(graph: Graph, tours: Iterable[Ints], context: Context) -> Ints | None:
    """A cycle on the tours' edges. If these are narrow but hold none, the DP tries the whole graph."""
    from hcma.engines.dp.engine import dynamic_programme

    context = replace(context, certify=False)
    for kept in (_edges_to_merge(graph, tours), np.ones(graph.m, np.bool_)):
        part = Graph(graph.n, graph.edges[kept], graph.forced[kept], graph.labels)
        answer = dynamic_programme(part, context, 0, MAX_WIDTH, MAX_STEPS_PER_EDGE * part.m)
        if answer.status != "non-hamiltonian" or kept.all():
            break
    return answer.cycle


def _edges_to_merge(graph: Graph, tours: Iterable[Ints]) -> Bools:
    """A mask of the tours' edges, and of all edges at the ends of their conflicting edges."""
    is_on_a_tour = np.zeros(graph.m, np.bool_)
    is_in_conflict = np.zeros(graph.n, np.bool_)
    for tour in tours:
        rows = tour_edges(graph, tour)
        is_on_a_tour[rows[rows >= 0]] = True
        is_in_conflict[tour[(rows < 0) | (np.roll(rows, 1) < 0)]] = True

    kept: Bools = is_on_a_tour | is_in_conflict[graph.edges].any(axis=1)
    return kept

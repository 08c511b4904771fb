"""A crossover that the paper does not have: the best offspring of many parents, found exactly.

This is Cook and Seymour's tour merging. It is for graphs of nested small cuts, where any flip that merges
two cycles makes several more, and where the parents' edges form a graph narrow enough for the DP.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.core.protocol import Context
from hcma.runtime.arrays import Bools, Ints

_WIDTH = 10
_STEPS = 20_000  # for each edge


def merge(graph: Graph, tours: Iterable[Ints], context: Context) -> Ints | None:
    """A cycle on the tours' edges. If these are narrow but hold none, one on all edges, if still narrow."""
    from hcma.engines.dp.engine import dynamic_programme

    context = replace(context, certify=False)
    for kept in (_gene_pool(graph, tours), np.ones(graph.m, np.bool_)):
        part = Graph(graph.n, graph.edges[kept], graph.forced[kept], graph.labels)
        answer = dynamic_programme(part, context, 0, _WIDTH, _STEPS * part.m)
        if answer.status != "non-hamiltonian" or kept.all():
            break
    return answer.cycle


def _gene_pool(graph: Graph, tours: Iterable[Ints]) -> Bools:
    """The tours' edges, and all edges at the ends of their conflicting edges."""
    kept, loose = np.zeros(graph.m, np.bool_), np.zeros(graph.n, np.bool_)
    for tour in tours:
        rows = tour_edges(graph, tour)
        kept[rows[rows >= 0]] = True
        loose[tour[(rows < 0) | (np.roll(rows, 1) < 0)]] = True
    pool: Bools = kept | loose[graph.edges].any(axis=1)
    return pool

"""The strategy `lkh`: Helsgaun's LKH alone on the graph's edge list, as a baseline."""

from contextlib import closing

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.core.greedy_tour import greedy_tour
from hcma.core.protocol import Answer, Context, found, undecided
from hcma.lkh.driver import Call, open_driver
from hcma.lkh.problem import CheckedProblem, Problem
from hcma.runtime.arrays import Ints

PRESET = "patching"


def lkh_alone(piece: Graph, context: Context) -> Answer:
    """Make up to n independent runs of n trials each, and stop at the first Hamiltonian cycle."""
    from hcma.engines.screening import screen  # This loads scipy, which is slow to import.

    settled = screen(piece, "lkh")
    if settled is not None:
        return settled

    problem = CheckedProblem.of(Problem(), piece)
    start = _starting_tour(piece, context)
    random = np.random.default_rng(context.seed)

    with open_driver(piece, context, PRESET, from_tours=False) as driver:
        # If the user has set LKH's seed, all runs would be the same.
        runs = 1 if driver.parameters.sets("SEED") else piece.n
        calls = (
            Call(f"run-{run}", int(random.integers(2**31)), piece.n, start, problem, drafts=True)
            for run in range(1, runs + 1)
        )
        with closing(driver.run(calls)) as tours:
            for tour in tours:
                if tour is None:
                    continue
                conflicts = int(np.count_nonzero(tour_edges(piece, tour) < 0))
                context.tally.tours.offer(piece, tour, conflicts)
                if conflicts == 0:
                    return found("lkh", tour)

    return undecided(f"LKH found no cycle in {runs} {'run' if runs == 1 else 'runs'}")


def _starting_tour(piece: Graph, context: Context) -> Ints | None:
    """The user's initial tour, if there is one, made to hold the forced edges."""
    edge_rows = context.tally.tours.start(piece)
    if edge_rows is None:
        return None
    return greedy_tour(piece.n, np.concatenate([piece.edges[piece.forced], piece.edges[edge_rows]]))

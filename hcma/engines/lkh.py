"""LKH alone, as a baseline."""

from contextlib import closing

import numpy as np

from hcma.core.graph import Graph, tour_edges
from hcma.core.greedy_tour import chain
from hcma.core.protocol import Answer, Context, found, undecided
from hcma.lkh.driver import Call, open_driver

PRESET = "patching"


def lkh_alone(piece: Graph, context: Context) -> Answer:
    """Independent runs of n trials on the edge list, at most n of them."""
    from hcma.engines.screening import screen  # loads scipy

    if answer := screen(piece, "lkh"):
        return answer
    random, kept, start = np.random.default_rng(context.seed), context.tally.tours, None
    if (edges := kept.start(piece)) is not None:
        start = chain(piece.n, np.concatenate([piece.edges[piece.forced], piece.edges[edges]]))
    with open_driver(piece, context, PRESET, from_tours=False) as driver:
        driver.pose_edges(piece.edges)
        runs = 1 if driver.parameters.sets("SEED") else piece.n  # with one seed, all would be the same
        seeds = (int(random.integers(2**31)) for _ in range(runs))
        calls = (Call(f"run-{k}", seed, piece.n, start, drafts=True) for k, seed in enumerate(seeds, 1))
        with closing(driver.run(calls)) as tours:
            for tour in (tour for tour in tours if tour is not None):
                kept.offer(piece, tour, conflicts := int(np.count_nonzero(tour_edges(piece, tour) < 0)))
                if not conflicts:
                    return found("lkh", tour)
    return undecided(f"LKH found no cycle in {runs} run{'s' * (runs > 1)}")

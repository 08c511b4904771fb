"""The paper's mutation (Algorithm 4), which moves a random city to a random place in the tour."""

import numpy as np

from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import random_below


def mutate(tour: Ints, forced: Ints, random: Array) -> tuple[Ints, Ints]:
    # A block is a single city or a whole path of forced edges.
    predecessors = np.roll(tour, 1)
    is_tied_to_predecessor = (forced[tour] == predecessors[:, None]).any(axis=1)
    block_starts = np.flatnonzero(~is_tied_to_predecessor)
    if len(block_starts) < 3:
        return tour, tour[:0]

    # Turn the tour so that the block to be moved comes first.
    block = random_below(random, len(block_starts))
    shift = block_starts[block]
    tour = np.roll(tour, -shift)
    block_starts = (np.roll(block_starts, -block) - shift) % len(tour)

    length = block_starts[1]
    place = block_starts[2 + random_below(random, len(block_starts) - 2)]
    critical = tour[[-1, 0, length - 1, length, place - 1, place]]
    return np.concatenate([tour[length:place], tour[:length], tour[place:]]), critical

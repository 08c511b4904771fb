"""The insertion move of the paper's Algorithm 4."""

import numpy as np

from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import random_below


def mutate(tour: Ints, fixed: Ints, random: Array) -> tuple[Ints, Ints]:
    """Move a random city, with its forced path, to a random place. Also returns the critical cities."""
    cuts = np.flatnonzero((fixed[tour] != np.roll(tour, 1)[:, None]).all(axis=1))  # blocks begin here
    if len(cuts) < 3:
        return tour, tour[:0]
    first = random_below(random, len(cuts))
    tour, cuts = np.roll(tour, -cuts[first]), (np.roll(cuts, -first) - cuts[first]) % len(tour)
    size, place = cuts[1], cuts[2 + random_below(random, len(cuts) - 2)]
    critical = tour[[-1, 0, size - 1, size, place - 1, place]]
    return np.concatenate([tour[size:place], tour[:size], tour[place:]]), critical

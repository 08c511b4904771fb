"""The paper's mutation, which moves a random city to a random place in the tour.

This file imports public names only, so a copy of it can be changed and run.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

import hcma
from hcma.operators import random_below

Ints = NDArray[np.signedinteger]


def mutation(tour: ArrayLike, search: hcma.Search) -> Ints:
    """The paper's mutation: move one city, or one path of forced edges, to a random place.

    The cities next to the three new steps become the search's `critical` cities.

    Parameters
    ----------
    tour : array of int
        The tour to start from.
    search : Search
        The running search.

    Returns
    -------
    array of int
        The mutant.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> result = hcma.solve(graph, "guided", mutation=hcma.operators.mutation, mutation_rate=1)
    >>> result.status
    'hamiltonian'
    """
    tour = search.repair(tour)

    # A block is a single city or a whole path of forced edges.
    predecessors = np.roll(tour, 1)
    is_tied_to_predecessor = (search.table.forced[tour] == predecessors[:, None]).any(axis=1)
    block_starts = np.flatnonzero(~is_tied_to_predecessor)
    if len(block_starts) < 3:
        search.critical = []
        return tour

    # Turn the tour so that the block to be moved comes first.
    block = random_below(search.random_state, len(block_starts))
    shift = block_starts[block]
    tour = np.roll(tour, -shift)
    block_starts = (np.roll(block_starts, -block) - shift) % len(tour)

    length = block_starts[1]
    place = block_starts[2 + random_below(search.random_state, len(block_starts) - 2)]
    search.critical = tour[[-1, 0, length - 1, length, place - 1, place]]
    return np.concatenate([tour[length:place], tour[:length], tour[place:]])

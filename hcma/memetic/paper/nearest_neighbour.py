"""The nearest neighbour heuristic, which makes the first population (initializePop in the paper).

A tour starts at a random city and always goes on to the nearest city that it has not visited. Ties are broken
at random. Here the heuristic works on strings, which are paths of cities that must stay together: the tour
enters a string at its nearest end, and leaves it at the other. For the first population the strings are the
paths of forced edges and the single cities. The crossovers pass longer ones.

Strings are given as an array `links`. Row v holds the up to two cities next to v in its string, padded with
-1 on the right.
"""

import numpy as np

from hcma.memetic.costs import CostTable
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import kernel, random_below


def nearest_neighbour_tour(table: CostTable, random: Array) -> Ints:
    """A random nearest neighbour tour that keeps the forced edges."""
    return join_strings(table, table.forced, random)


@kernel
def join_strings(table: CostTable, links: Ints, random: Array) -> Ints:
    """Join disjoint paths into a tour by nearest neighbour. It is compiled, and does not check its arguments.

    Parameters
    ----------
    table : CostTable
        The search's `table`.
    links : int64 array of shape (n, 2)
        Row v holds the cities next to v on its path, padded with -1 on the right. There must be no cycle.
    random : array
        The search's `random_state`.

    Returns
    -------
    array of int
        The tour.

    Examples
    --------
    A mutation that forgets the tour, and keeps only the forced edges:

    >>> import hcma
    >>> def afresh(tour, search):
    ...     return hcma.operators.join_strings(search.table, search.table.forced, search.random_state)
    >>> hcma.solve(hcma.read("instances/gp-33-2.hcp"), "guided", mutation=afresh).status
    'hamiltonian'
    """
    n = len(links)

    # ends[:end_count] are the ends of the strings that are not yet in the tour.
    ends = np.empty(n, np.int64)
    index_in_ends = np.empty(n, np.int64)  # -1 for any other city
    end_count = 0
    for city in range(n):
        index_in_ends[city] = -1
        if links[city, 1] < 0:
            ends[end_count] = city
            index_in_ends[city] = end_count
            end_count += 1

    tour = np.empty(n, np.int64)
    previous = -1
    city = ends[random_below(random, end_count)]
    for position in range(n):
        tour[position] = city

        index = index_in_ends[city]
        if index >= 0:
            end_count -= 1
            last_end = ends[end_count]
            ends[index] = last_end
            index_in_ends[last_end] = index
            index_in_ends[city] = -1

        following = links[city, 0] if links[city, 0] != previous else links[city, 1]
        if following >= 0:
            previous = city
            city = following
        elif end_count > 0:
            previous = -1
            city = _nearest_end(table, city, ends[:end_count], index_in_ends, random)
    return tour


@kernel
def _nearest_end(table: CostTable, city: int, ends: Ints, index_in_ends: Ints, random: Array) -> int:
    """One of the ends that are nearest to a city. The k-th tie is taken with chance 1/k, which is uniform."""
    choice = -1
    ties = 0
    for i in range(table.start[city], table.start[city + 1]):
        if table.active[i] and index_in_ends[table.neighbour[i]] >= 0:
            ties += 1
            if random_below(random, ties) == 0:
                choice = table.neighbour[i]
    if ties > 0:
        return choice

    if len(table.matrix) == 0:  # all other ends cost the same
        return int(ends[random_below(random, len(ends))])

    least_cost = 2**16
    for end in ends:
        cost = table.matrix[city, end]
        if cost < least_cost:
            least_cost = cost
            ties = 0
        if cost == least_cost:
            ties += 1
            if random_below(random, ties) == 0:
                choice = end
    return choice

"""The nearest neighbour heuristic, over single cities or over strings of them.

Strings are given as `links`: row v holds the up to two cities tied to v, padded with -1 on the right.
"""

import numpy as np

from hcma.memetic.costs import Table
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.kernels import kernel, random_below


def nearest_neighbour_tour(table: Table, random: Array) -> Ints:
    return join_strings(table, table.fixed, random)


@kernel
def join_strings(table: Table, links: Ints, random: Array) -> Ints:
    """Start with a random string, and go on from each to the nearest end of another."""
    n = len(links)
    tour = np.empty(n, np.int64)
    ends = np.empty(n, np.int64)  # ends[:count] are those of the strings not yet in the tour
    slot = np.empty(n, np.int64)  # a city's index in `ends`, or -1
    count = 0
    for v in range(n):
        slot[v] = -1
        if links[v, 1] < 0:
            ends[count], slot[v] = v, count
            count += 1
    previous, city = -1, ends[random_below(random, count)]
    for position in range(n):
        tour[position] = city
        if slot[city] >= 0:
            count -= 1
            ends[slot[city]], slot[ends[count]] = ends[count], slot[city]
            slot[city] = -1
        following = links[city, 0] if links[city, 0] != previous else links[city, 1]
        if following >= 0:
            previous, city = city, following
        elif count:
            previous, city = -1, _nearest_end(table, city, ends[:count], slot, random)
    return tour


@kernel
def _nearest_end(table: Table, city: int, ends: Ints, slot: Ints, random: Array) -> int:
    choice, ties = -1, 0
    for i in range(table.start[city], table.start[city + 1]):
        if table.live[i] and slot[table.neighbour[i]] >= 0:
            ties += 1
            if random_below(random, ties) == 0:
                choice = table.neighbour[i]
    if ties:
        return choice
    if len(table.matrix) == 0:
        return int(ends[random_below(random, len(ends))])
    least = 2**16
    for end in ends:
        if table.matrix[city, end] < least:
            least, ties = table.matrix[city, end], 0
        if table.matrix[city, end] == least:
            ties += 1
            if random_below(random, ties) == 0:
                choice = end
    return choice

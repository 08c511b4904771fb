"""Strategic Arc Crossover (SAX): the paper's Algorithm 3, after Moscato and Norman (1992).

SAX grows strings of cities, which the paper calls subtours. A string starts at a random unused city. Its head
follows the arc that leaves it in either parent, chosen at random, for as long as that leads to an unused
city. Its tail then does the same backwards. When all cities are used, the strings are joined by nearest
neighbour.

The paper has no forced edges. Here a path of forced edges acts as one city, which may be entered at either
end.

This file imports public names only, so a copy of it can be changed and run.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

import hcma
from hcma.operators import join_strings, kernel, random_below

Ints = NDArray[np.signedinteger]
Bools = NDArray[np.bool_]
RandomState = NDArray[np.uint64]

FORWARDS = 0
BACKWARDS = 1


def sax(first: ArrayLike, second: ArrayLike, search: hcma.Search) -> Ints:
    """Strategic Arc Crossover (SAX), the paper's crossover: join strings of the parents' arcs.

    Parameters
    ----------
    first, second : array of int
        The parents' tours.
    search : Search
        The running search.

    Returns
    -------
    array of int
        The offspring.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> result = hcma.solve(graph, "guided", crossover=hcma.operators.sax)
    >>> result.status
    'hamiltonian'
    """
    # arcs[direction, parent, city] is the city after, or before, this one in a parent.
    arcs = np.empty((2, 2, search.graph.n), np.int64)
    for parent, tour in enumerate((search.repair(first), search.repair(second))):
        arcs[FORWARDS, parent, tour] = np.roll(tour, -1)
        arcs[BACKWARDS, parent, tour] = np.roll(tour, 1)

    strings = _grow_strings(search.table.forced, arcs, search.random_state)
    return join_strings(search.table, strings, search.random_state)


@kernel
def _grow_strings(forced: Ints, arcs: Ints, random: RandomState) -> Ints:
    """Returns the strings as links: row v holds the cities next to v in its string, padded with -1."""
    n = len(forced)
    links = forced.copy()

    is_used = np.empty(n, np.bool_)
    for city in range(n):
        is_used[city] = forced[city, 1] >= 0  # no string can start or end inside a forced path

    for start_city in _shuffled_cities(n, random):
        if is_used[start_city]:
            continue
        head = _use_forced_path(forced, is_used, start_city)
        for direction in (FORWARDS, BACKWARDS):
            end = head if direction == FORWARDS else start_city
            city = _random_unused_neighbour(forced, arcs, is_used, end, direction, random)
            while city >= 0:
                links[end, 0 if links[end, 0] < 0 else 1] = city
                links[city, 0 if links[city, 0] < 0 else 1] = end
                end = _use_forced_path(forced, is_used, city)
                city = _random_unused_neighbour(forced, arcs, is_used, end, direction, random)
    return links


@kernel
def _shuffled_cities(n: int, random: RandomState) -> Ints:
    """The numbers below n in random order, by the Fisher-Yates shuffle."""
    order = np.empty(n, np.int64)
    for city in range(n):
        place = random_below(random, city + 1)
        order[city] = order[place]
        order[place] = city
    return order


@kernel
def _random_unused_neighbour(
    forced: Ints, arcs: Ints, is_used: Bools, end: int, direction: int, random: RandomState
) -> int:
    """An unused city to which either parent leads from the end of a string, or -1."""
    choice = -1
    choices = 0
    for parent in range(2):
        city = arcs[direction, parent, end]
        if city == forced[end, 0]:  # this parent runs through the forced path the other way
            city = arcs[1 - direction, parent, end]
        if not is_used[city]:
            choices += 1
            if random_below(random, choices) == 0:
                choice = city
    return choice


@kernel
def _use_forced_path(forced: Ints, is_used: Bools, city: int) -> int:
    """Mark the forced path from `city` as used, and return its other end. It may be a single city."""
    is_used[city] = True
    following = forced[city, 0]
    while following >= 0:
        previous = city
        city = following
        following = forced[city, 0] if forced[city, 0] != previous else forced[city, 1]
    is_used[city] = True
    return city

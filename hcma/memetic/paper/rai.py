"""Recursive Arc Insertion (RAI): the paper's 3-opt local search, after Buriol, França and Moscato (2004).

In the paper's letters, a move turns the tour i a..b j..m n.. into i j..m a..b n.., and so reverses nothing.
It removes the steps (i, a), (b, j) and (m, n), and adds (i, j), (m, a) and (b, n). The city i is a critical
city, and j is one of its nearest neighbours. After a move, its six cities become critical.

The paper tries every step (m, n), which takes quadratic time. Here m must be near a, or n near b.

This file imports public names only, so a copy of it can be changed and run.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

import hcma
from hcma.operators import CostTable, kernel, step_cost

Ints = NDArray[np.signedinteger]
Bools = NDArray[np.bool_]

# Compiled code cannot watch the clock, so it returns after about this many steps, which take milliseconds.
WORK_PER_CALL = 2_000_000
WORK_PER_CITY = 100


def rai(tour: ArrayLike, search: hcma.Search) -> Ints:
    """Recursive Arc Insertion (RAI), the paper's local search.

    It makes improving 3-opt moves under the agents' costs, starting at the search's `critical` cities.

    Parameters
    ----------
    tour : array of int
        The tour to start from.
    search : Search
        The running search.

    Returns
    -------
    array of int
        A tour that costs no more.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/gp-33-2.hcp")
    >>> result = hcma.solve(graph, "guided", local_search=hcma.operators.rai)
    >>> result.status
    'hamiltonian'
    """
    tour = search.repair(tour)
    position = np.empty_like(tour)  # `position[city]` is the city's index in the tour.
    position[tour] = np.arange(len(tour))

    # The critical cities are `stack[:height]`. All others have their don't-look bit set.
    stack = np.empty_like(tour)
    dont_look = np.ones(len(tour), np.bool_)
    height = _make_all_critical(search.critical, stack, dont_look)

    while height > 0:
        search.deadline.check()
        height = _improve(search.table, tour, position, stack, height, dont_look)
    return tour


@kernel
def _improve(table: CostTable, tour: Ints, position: Ints, stack: Ints, height: int, dont_look: Bools) -> int:
    """Make improving moves in place for a while. Returns the new height of the stack."""
    size = len(tour)
    work = 0
    while height > 0 and work < WORK_PER_CALL:
        height -= 1
        i = stack[height]
        dont_look[i] = True
        work += WORK_PER_CITY

        j, n = _find_move(table, table.nearest, tour, position, i)
        if j < 0:
            continue

        a = tour[(position[i] + 1) % size]
        b = tour[position[j] - 1]
        m = tour[position[n] - 1]
        for city in (a, b, j, m, n, i):
            height = _make_critical(city, stack, height, dont_look)
        _swap_segments(tour, position, position[a], position[j], position[n])
        work += size
    return height


@kernel
def _make_all_critical(cities: Ints, stack: Ints, dont_look: Bools) -> int:
    """Push cities onto an empty stack. Returns its height."""
    height = 0
    for city in cities:
        height = _make_critical(city, stack, height, dont_look)
    return height


@kernel
def _make_critical(city: int, stack: Ints, height: int, dont_look: Bools) -> int:
    """Push a city unless it is critical already. Returns the new height of the stack."""
    if not dont_look[city]:
        return height
    dont_look[city] = False
    stack[height] = city
    return height + 1


@kernel
def _find_move(table: CostTable, nearest: Ints, tour: Ints, position: Ints, i: int) -> tuple[int, int]:
    """The cities j and n of the first improving move from i, or -1 and -1."""
    size = len(tour)
    a = tour[(position[i] + 1) % size]
    cost_of_ia = step_cost(table, i, a)

    # An improving move removes some step that costs more than 1, and is found when that step is (i, a).
    if cost_of_ia == 1 or _is_forced(table, i, a):
        return -1, -1

    for j in nearest[i]:
        if j < 0 or j == a:
            continue
        b = tour[position[j] - 1]
        if _is_forced(table, j, b):
            continue
        delta_1 = cost_of_ia + step_cost(table, b, j) - step_cost(table, i, j)
        steps_from_j_to_i = (position[i] - position[j]) % size

        # With an offset of 0 the near city is m, and with an offset of 1 it is n.
        for offset in range(2):
            for near_city in nearest[a if offset == 0 else b]:
                position_of_m = position[near_city] - offset
                if near_city < 0 or (position_of_m - position[j]) % size >= steps_from_j_to_i:
                    continue
                m = tour[position_of_m]
                n = tour[(position_of_m + 1) % size]
                if _is_forced(table, m, n):
                    continue
                delta_2 = step_cost(table, m, a) + step_cost(table, b, n) - step_cost(table, m, n)
                if delta_2 < delta_1:
                    return j, n
    return -1, -1


@kernel
def _is_forced(table: CostTable, u: int, v: int) -> bool:
    return bool(table.forced[u, 0] == v or table.forced[u, 1] == v)


@kernel
def _swap_segments(tour: Ints, position: Ints, first: int, second: int, third: int) -> None:
    """The tour has three segments, which begin at these indices. Exchange two of them.

    Exchanging any two gives the same cycle, so the longest stays where it is.
    """
    size = len(tour)
    while (first - third) % size < max((second - first) % size, (third - second) % size):
        first, second, third = second, third, first

    first_length = (second - first) % size
    both_lengths = (third - first) % size
    swapped = np.empty(both_lengths, np.int64)
    for k in range(both_lengths):
        swapped[k - first_length] = tour[first + k - size]  # negative indices wrap round

    for k in range(both_lengths):
        index = first + k if first + k < size else first + k - size
        tour[index] = swapped[k]
        position[swapped[k]] = index

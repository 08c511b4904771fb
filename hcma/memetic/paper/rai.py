"""Recursive Arc Insertion (RAI): the paper's 3-opt local search, after Buriol, França and Moscato (2004).

In the paper's letters, a move turns the tour i a..b j..m n.. into i j..m a..b n.., and so reverses nothing.
It removes the steps (i, a), (b, j) and (m, n), and adds (i, j), (m, a) and (b, n). The city i is a critical
city, and j is one of its nearest neighbours. After a move, its six cities become critical.

The paper tries every step (m, n), which takes quadratic time. Here m must be near a, or n near b.
"""

import numpy as np

from hcma.memetic.costs import CostTable, step_cost
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, stopped
from hcma.runtime.stopping import stoppable


def insert_arcs(table: CostTable, tour: Ints, critical: Ints, deadline: Deadline) -> Ints:
    tour = tour.copy()
    stoppable(_improve, deadline, table, table.nearest, tour, critical)
    return tour


@kernel
def _improve(table: CostTable, nearest: Ints, tour: Ints, critical: Ints, stop: Array) -> None:
    """Make improving moves in place, until no city is critical. `position[city]` is its index in the tour."""
    size = len(tour)
    position = np.empty(size, np.int64)
    dont_look = np.empty(size, np.bool_)
    for index in range(size):
        position[tour[index]] = index
        dont_look[index] = True

    stack = np.empty(size, np.int64)  # stack[:height] are the critical cities
    height = 0
    for city in critical:
        height = _make_critical(city, stack, height, dont_look)

    while height > 0 and not stopped(stop):
        height -= 1
        i = stack[height]
        dont_look[i] = True

        j, n = _find_move(table, nearest, tour, position, i)
        if j < 0:
            continue

        a = tour[(position[i] + 1) % size]
        b = tour[position[j] - 1]
        m = tour[position[n] - 1]
        for city in (a, b, j, m, n, i):
            height = _make_critical(city, stack, height, dont_look)
        _swap_segments(tour, position, position[a], position[j], position[n])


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

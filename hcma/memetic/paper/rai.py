"""Recursive Arc Insertion: a 3-opt local search that reverses nothing."""

import numpy as np

from hcma.memetic.costs import Table, cost
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.kernels import kernel, stopped
from hcma.runtime.stopping import stoppable


def insert_arcs(table: Table, tour: Ints, critical: Ints, deadline: Deadline) -> Ints:
    """Improve a tour from its critical cities, those whose don't-look bit is off."""
    tour = tour.copy()
    stoppable(_improve, deadline, table, tour, critical)
    return tour


@kernel
def _improve(table: Table, tour: Ints, critical: Ints, stop: Array) -> None:
    """In the paper's letters, the tour i a..b j..m n.. becomes i j..m a..b n.."""
    size = len(tour)
    position = np.empty(size, np.int64)
    stack = np.empty(size, np.int64)
    dont_look = np.empty(size, np.bool_)
    for k in range(size):
        position[tour[k]], dont_look[k] = k, True
    top = 0
    for city in critical:
        if dont_look[city]:
            stack[top], dont_look[city] = city, False
            top += 1
    while top and not stopped(stop):
        top -= 1
        i = stack[top]
        dont_look[i] = True
        j, n = _find_move(table, tour, position, i)
        if j < 0:
            continue
        at_a, at_j, at_n = (position[i] + 1) % size, position[j], position[n]
        for city in (tour[at_a], tour[at_j - 1], j, tour[at_n - 1], n, i):
            if dont_look[city]:
                stack[top], dont_look[city] = city, False
                top += 1
        _exchange(tour, position, at_a, at_j, at_n)


@kernel
def _find_move(table: Table, tour: Ints, position: Ints, i: int) -> tuple[int, int]:
    """The cities j and n of an improving move from i, or -1. Either m is near a, or n is near b."""
    size, fixed = len(tour), table.fixed
    a = tour[(position[i] + 1) % size]
    removed = cost(table, i, a)
    # A move that gains has a step of cost over 1 to remove, and is found from there.
    if removed == 1 or a == fixed[i, 0] or a == fixed[i, 1]:
        return -1, -1
    for j in table.nearest[i]:
        if j < 0 or j == a:
            continue
        b = tour[position[j] - 1]
        if b == fixed[j, 0] or b == fixed[j, 1]:
            continue
        gain = removed + cost(table, b, j) - cost(table, i, j)
        reach = (position[i] - position[j]) % size
        for side in range(2):
            for near in table.nearest[b if side else a]:
                at_m = position[near] - side
                if near < 0 or (at_m - position[j]) % size >= reach:
                    continue
                m, n = tour[at_m], tour[(at_m + 1) % size]
                free = n != fixed[m, 0] and n != fixed[m, 1]
                if free and cost(table, m, a) + cost(table, b, n) - cost(table, m, n) < gain:
                    return j, n
    return -1, -1


@kernel
def _exchange(tour: Ints, position: Ints, x: int, y: int, z: int) -> None:
    """Three segments begin at x, y and z. Swapping any two gives the same cycle, so leave the longest."""
    size = len(tour)
    while (x - z) % size < max((y - x) % size, (z - y) % size):
        x, y, z = y, z, x
    length, shift = (z - x) % size, (y - x) % size
    moved = np.empty(length, np.int64)
    for k in range(length):
        moved[k - shift] = tour[x + k - size]
    for k in range(length):
        at = x + k if x + k < size else x + k - size
        tour[at], position[moved[k]] = moved[k], at

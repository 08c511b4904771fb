"""Strategic Arc Crossover (the paper's Algorithm 3)."""

import numpy as np

from hcma.memetic.costs import Table
from hcma.memetic.paper.nearest_neighbour import join_strings
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.kernels import kernel, random_below


def cross_arcs(table: Table, first: Ints, second: Ints, random: Array) -> Ints:
    """Grow strings along the parents' arcs, and join them by nearest neighbour."""
    arcs = np.empty((2, 2, len(first)), np.int64)  # [0 for out or 1 for in, parent, city]
    for parent, tour in enumerate((first, second)):
        arcs[0, parent, tour], arcs[1, parent, tour] = np.roll(tour, -1), np.roll(tour, 1)
    return join_strings(table, _strings(table.fixed, arcs, random), random)


@kernel
def _strings(fixed: Ints, arcs: Ints, random: Array) -> Ints:
    """The strings as links. A forced path acts as one city, which is entered at either end."""
    n = len(fixed)
    links = fixed.copy()
    used = np.empty(n, np.bool_)
    order = np.empty(n, np.int64)
    for v in range(n):
        used[v] = fixed[v, 1] >= 0
        k = random_below(random, v + 1)
        order[v] = order[k]
        order[k] = v
    for k in range(n):
        city = order[k]
        if used[city]:
            continue
        head = _cross(fixed, used, city)
        for way in range(2):
            end = city if way else head
            while True:
                choice, ties = -1, 0
                for parent in range(2):
                    v = arcs[way, parent, end]
                    if v == fixed[end, 0]:  # this parent runs through the forced path the other way
                        v = arcs[1 - way, parent, end]
                    if not used[v]:
                        ties += 1
                        if random_below(random, ties) == 0:
                            choice = v
                if choice < 0:
                    break
                links[end, 1 if links[end, 0] >= 0 else 0] = choice
                links[choice, 1 if links[choice, 0] >= 0 else 0] = end
                end = _cross(fixed, used, choice)
    return links


@kernel
def _cross(fixed: Ints, used: Bools, city: int) -> int:
    """Use up the forced path that starts at `city`, and return its other end."""
    used[city] = True
    previous, following = city, fixed[city, 0]
    while following >= 0:
        previous, city = city, following
        following = fixed[city, 0] if fixed[city, 0] != previous else fixed[city, 1]
    used[city] = True
    return city

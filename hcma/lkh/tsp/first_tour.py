"""A tour that takes next to no time, for when the time limit leaves LKH none.

Many points are visited along Hilbert's space-filling curve (Platzman and Bartholdi, 1989). Otherwise each
step goes to the nearest city that is left. On random points in a plane, the curve is about 40% above the
optimum, and the nearest cities about 25%.
"""

import numpy as np

from hcma.lkh.tsp.costs import Costs, PointCosts, SparseCosts
from hcma.runtime.arrays import Array, Ints

_MAX_POINTS_FOR_NEAREST = 1000
_CURVE_LEVELS = 20


def first_order(costs: Costs) -> Ints:
    if isinstance(costs, SparseCosts):
        return _nearest_neighbour_in_lists(costs)
    if isinstance(costs, PointCosts) and costs.n > _MAX_POINTS_FOR_NEAREST:
        return along_hilbert_curve(costs.points)
    return _nearest_neighbour(costs)


def _nearest_neighbour(costs: Costs) -> Ints:
    order = [0]
    left = np.arange(1, costs.n)
    while len(left):
        nearest = int(costs.row(order[-1])[left].argmin())
        order.append(int(left[nearest]))
        left[nearest] = left[-1]
        left = left[:-1]
    return np.array(order)


def _nearest_neighbour_in_lists(costs: SparseCosts) -> Ints:
    """Where no allowed step leads on, the walk jumps to the first city that is left."""
    heads = costs.heads[np.lexsort((costs.values, costs.tails))]
    first_step = np.searchsorted(costs.tails, np.arange(costs.n + 1)).tolist()

    visited: dict[int, None] = {}
    for start in range(costs.n):
        city = start
        while city not in visited:
            visited[city] = None
            neighbours = heads[first_step[city] : first_step[city + 1]].tolist()
            city = next((neighbour for neighbour in neighbours if neighbour not in visited), city)
    return np.array(list(visited))


def along_hilbert_curve(points: Array) -> Ints:
    """The order of the points along the curve, in which equal points are next to each other.

    The method is Skilling's, from "Programming the Hilbert curve" (2004). The points are put in the cells of
    a fine grid. From the coarsest level down, each point's coordinates are mirrored or swapped as the curve
    is within its cell. The bits of all axes, taken in turn, are then the Gray code of the point's position.
    """
    widest = np.ptp(points, axis=0).max() or 1
    unit_cube = (points - points.min(axis=0)) / widest
    axes = np.ascontiguousarray((unit_cube * (2**_CURVE_LEVELS - 1)).T, np.int32)

    position = np.zeros(len(points), np.int64)
    for level in reversed(range(_CURVE_LEVELS)):
        finer_bits = (1 << level) - 1
        for axis in axes:
            bit = (axis >> level) & 1
            position = 2 * position + (bit ^ (position & 1))

            swapped = np.where(bit, 0, (axes[0] ^ axis) & finer_bits)
            axes[0] ^= np.where(bit, finer_bits, swapped)
            axis ^= swapped
    return np.lexsort((*points.T, position))

"""A tour that takes next to no time, for when the time limit leaves LKH none.

Many points are visited along Hilbert's space-filling curve (Platzman and Bartholdi, 1989). Otherwise each
step goes to the nearest city that is left. Both are about a quarter above the optimum on random points.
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
        return _along_hilbert_curve(costs.points)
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


def _along_hilbert_curve(points: Array) -> Ints:
    """The curve lies in the plane of the two widest axes."""
    widths = np.ptp(points, axis=0)
    unit_cube = (points - points.min(axis=0)) / (widths.max() or 1)
    cells = (unit_cube * (2**_CURVE_LEVELS - 1)).astype(np.int32)
    x, y = cells.T[np.argsort(-widths)[:2]]

    # Each level finds the quadrant of a point, and turns that quadrant to look like the whole square.
    position = np.zeros(len(points), np.int64)
    for level in reversed(range(_CURVE_LEVELS)):
        right = (x >> level) & 1
        top = (y >> level) & 1
        position = 4 * position + ((3 * right) ^ top)

        mirrored = (right == 1) & (top == 0)
        x = np.where(mirrored, ~x, x)
        y = np.where(mirrored, ~y, y)
        x, y = np.where(top, x, y), np.where(top, y, x)
    return np.argsort(position, kind="stable")

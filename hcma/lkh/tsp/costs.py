"""The costs of the steps between cities, in the user's units: a matrix, a list of steps, or points.

Cities are numbered from 0. All costs are floats, and a forbidden step costs infinity.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from hcma.lkh.tsp.metrics import Metric
from hcma.runtime.arrays import Array, Ints

# Two directions of a step count as equal if they differ by less than this part. Libraries that compute
# distances from dot products leave such differences.
_ROUNDING_NOISE = 1e-10


class Costs(ABC):
    """What all kinds of costs can tell.

    Attributes
    ----------
    n
        The number of cities.
    least, most
        Bounds on the cost of any step that is allowed.
    whole
        Whether all those costs are whole numbers.
    symmetric
        Whether each step costs the same in both directions.
    complete
        Whether every step is allowed.
    """

    n: int
    least: float
    most: float
    whole: bool
    symmetric: bool
    complete: bool

    @abstractmethod
    def between(self, u: Ints, v: Ints) -> Array:
        """The cost of the step from each `u[i]` to `v[i]`, which must be another city."""

    def row(self, city: int) -> Array:
        """A new array with the cost of the step to each city. The entry for the city itself is arbitrary."""
        return self.between(np.full(self.n, city), np.arange(self.n))

    def column(self, city: int) -> Array:
        """As `row`, for the steps from each city."""
        return self.between(np.arange(self.n), np.full(self.n, city))


@dataclass
class Cities:
    """All that was read from the user's data: the costs, any labels and fixed steps, and notes about it."""

    costs: Costs
    labels: list[Hashable] | None = None
    fixed: list[tuple[int, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class MatrixCosts(Costs):
    """A square matrix whose diagonal is infinite."""

    def __init__(self, matrix: Array) -> None:
        self.n = len(matrix)
        self._matrix = matrix

        allowed = np.isfinite(matrix)
        self.complete = np.count_nonzero(allowed) == self.n * (self.n - 1)
        self.least = float(matrix.min()) if allowed.any() else 0.0
        self.most = float(matrix.max(initial=self.least, where=allowed))

        # Blocks of rows keep the temporary arrays small.
        blocks = [slice(first, first + 128) for first in range(0, self.n, 128)]
        self.whole = all(_are_whole(matrix[rows]) for rows in blocks)
        self.symmetric = all(
            _are_equal(matrix[rows, : rows.stop], matrix[: rows.stop, rows].T, self.whole) for rows in blocks
        )

    def between(self, u: Ints, v: Ints) -> Array:
        return self._matrix[u, v]

    def row(self, city: int) -> Array:
        return np.array(self._matrix[city])


class SparseCosts(Costs):
    """A list of the allowed steps. Step i leads from `tails[i]` to `heads[i]`, and costs `values[i]`.

    The steps are sorted by tail and then head. Of several steps between the same cities, the cheapest counts.
    """

    def __init__(self, n: int, tails: Ints, heads: Ints, values: Array) -> None:
        self.n = n
        keys = tails.astype(np.int64) * n + heads
        order = np.lexsort((values, keys))
        self._keys, firsts = np.unique(keys[order], return_index=True)
        self.tails, self.heads = np.divmod(self._keys, n)
        self.values = values[order[firsts]]
        self._padded_keys = np.append(self._keys, n * n)  # Every search for a key ends within this array.
        self._padded_values = np.append(self.values, np.inf)

        self.complete = len(self.values) == n * (n - 1)
        self.least = float(self.values.min()) if len(self.values) else 0.0
        self.most = float(self.values.max(initial=self.least))
        self.whole = _are_whole(self.values)
        self.symmetric = _are_equal(self.values, self.between(self.heads, self.tails), self.whole)

    def between(self, u: Ints, v: Ints) -> Array:
        keys = u * self.n + v
        places = np.searchsorted(self._keys, keys)
        return np.where(self._padded_keys[places] == keys, self._padded_values[places], np.inf)

    def row(self, city: int) -> Array:
        first, end = np.searchsorted(self._keys, [city * self.n, (city + 1) * self.n])
        row = np.full(self.n, np.inf)
        row[self.heads[first:end]] = self.values[first:end]
        return row


class PointCosts(Costs):
    """The distances between points, which are computed when they are needed."""

    def __init__(self, points: Array, metric: Metric) -> None:
        self.n = len(points)
        self.points = points
        self.metric = metric

        self.complete = True
        self.symmetric = True
        self.whole = metric.whole
        self.least = 0.0
        # This is the triangle inequality. Rounding may add a little to each side.
        self.most = 2 * float(self.row(0).max()) + (2 if self.whole else 0)

    def between(self, u: Ints, v: Ints) -> Array:
        return self.metric.distance(self.points[u].T, self.points[v].T)

    def row(self, city: int) -> Array:
        return self.metric.distance(self.points[city, :, np.newaxis], self.points.T)


def _are_whole(values: Array) -> bool:
    return bool((values == np.rint(values)).all())


def _are_equal(first: Array, second: Array, whole: bool) -> bool:
    if np.array_equal(first, second):
        return True
    return not whole and np.allclose(first, second, rtol=_ROUNDING_NOISE, atol=0)

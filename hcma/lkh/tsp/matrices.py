"""A user's matrix of costs, checked and moved into the range that LKH can hold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError
from hcma.runtime.limits import MAX_MATRIX_VERTICES

MOST = 2**28  # of a weight times PRECISION. LKH adds two penalties to that, and then several such, in 32 bits


@dataclass(frozen=True)
class Matrix:
    """A step costs `weights[u, v] + least`. Every tour has n steps, so the shift changes no tour's rank."""

    weights: Ints
    least: int
    span: int  # the largest weight
    symmetric: bool

    @classmethod
    def of(cls, costs: ArrayLike) -> "Matrix":
        """The diagonal is never read."""
        try:
            given = np.array(costs)
            given = given.astype(float) if given.dtype == object else given
        except (ValueError, TypeError, OverflowError):
            given = np.empty(0)
        if given.ndim != 2 or not len(given) == given.shape[1] > 0 or given.dtype.kind not in "biuf":
            raise InputError("the costs must be a square matrix of whole numbers, with at least one row")
        if len(given) > MAX_MATRIX_VERTICES:
            raise InputError(f"LKH takes at most {MAX_MATRIX_VERTICES:,} rows, not {len(given):,}")
        np.fill_diagonal(given, given[0, -1] if len(given) > 1 else 0)
        if given.dtype.kind == "f" and not (whole := np.isfinite(given) & (given == np.rint(given))).all():
            u, v = np.argwhere(~whole & ~np.eye(len(given), dtype=bool))[0]
            raise InputError(
                f"LKH needs whole numbers, and costs[{u}][{v}] is {given[u, v]}; scale the costs and "
                "round them, and give a forbidden step a large cost"
            )
        least, most = int(given.min()), int(given.max())
        if most - least > MOST or max(-least, most) > 2**53:
            raise InputError(
                f"the costs run from {least:,} to {most:,}, and would overflow in LKH; they may be {MOST:,} "
                "apart, and below 2**53, so scale them down"
            )
        weights = given.astype(np.int64, copy=False)
        weights -= least
        np.fill_diagonal(weights, 0)
        return cls(weights, least, most - least, np.array_equal(weights, weights.T))

    def cost(self, order: Ints) -> int:
        return int(self.weights[order, np.roll(order, -1)].sum()) + len(order) * self.least

    @property
    def precision(self) -> int:
        """LKH's own default, or as much of it as fits."""
        return min(100, MOST // max(self.span, 1))

"""Names for the array types in signatures, and a sort that numpy does slowly."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
Array = NDArray[Any]


def stable_order(keys: Ints) -> Ints:
    """A stable argsort of keys in 0..2^31. Sorting key and index as one number is several times faster."""
    return np.sort(keys << 32 | np.arange(len(keys))) & 2**32 - 1

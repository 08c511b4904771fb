"""Names for the types of arrays in signatures, and a stable sort that is faster than numpy's."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
Array = NDArray[Any]


def stable_order(keys: Ints) -> Ints:
    """The same as `np.argsort(keys, kind="stable")`, for int64 keys from 0 to 2^31 - 1.

    Each key is packed into one number with its index, and those numbers are sorted. That is several times
    faster than numpy's stable sort.
    """
    packed = keys << 32 | np.arange(len(keys))
    index_bits = 2**32 - 1
    return np.sort(packed) & index_bits

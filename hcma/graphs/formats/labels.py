"""From the names that a file gives its vertices to labels and vertex numbers."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from hcma.graphs.formats.reading import Labels
from hcma.runtime.arrays import Ints


def numbered(values: Ints) -> tuple[Labels, Ints]:
    """The distinct values in ascending order, and the place of each value among them."""
    if values.size == 0:
        return range(0), values
    low, high = int(values.min()), int(values.max())
    if high - low < values.size and np.bincount((values - low).ravel()).all():
        return range(low, high + 1), values - low
    distinct, places = np.unique(values, return_inverse=True)
    return distinct.tolist(), places.reshape(values.shape)


def filled_to(n: int, labels: Labels) -> tuple[Labels, Ints]:
    """Like `numbered`, for ascending whole numbers and the lowest others that make them n."""
    used = np.array(labels)
    first = min(int(used[0]), 1)
    if used[-1] < first + n:
        return range(first, first + n), used - first
    unused = np.setdiff1d(np.arange(first, first + n), used)[: n - len(used)]
    return numbered(np.concatenate([used, unused]))


def named(names: Sequence[str]) -> tuple[Labels, Ints]:
    """Like `numbered`, for distinct names. They become integers if that changes the spelling of none.

    Numbers are sorted so that in a graph labelled 1..n a label is also a position, as in LKH's tours.
    """
    try:
        values = list(map(int, names))
        if list(map(str, values)) == list(names):
            return numbered(np.array(values, np.int64))
    except (ValueError, OverflowError):
        pass
    return list(names), np.arange(len(names))


def mentioned(names: Sequence[str]) -> tuple[Labels, Ints]:
    """Like `named`, for names that recur: the labels, and the vertex of each mention."""
    first: defaultdict[str, int] = defaultdict(count().__next__)
    mentions = np.fromiter(map(first.__getitem__, names), np.int64, len(names))
    labels, places = named(list(first))
    return labels, places[mentions]

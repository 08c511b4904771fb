"""From the names that a file gives its vertices to labels and vertex numbers.

Each function returns the labels, and an array of the same shape as its input with the vertex, from 0, that
each item stands for. Labels that are numbers are sorted. So in a graph that is labelled 1..n, a label is
also the vertex's position, as LKH's tours assume. Names stay in the order of their first mention.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from hcma.graphs.formats.reading import Labels
from hcma.runtime.arrays import Ints


def label_numbers(values: Ints) -> tuple[Labels, Ints]:
    """Label whole numbers, which may repeat. Consecutive labels come as a `range`, which saves memory."""
    if values.size == 0:
        return range(0), values

    low = int(values.min())
    high = int(values.max())
    if high - low < values.size:
        offsets = values - low
        if np.bincount(offsets.ravel()).all():
            return range(low, high + 1), offsets

    distinct, vertices = np.unique(values, return_inverse=True)
    return distinct.tolist(), vertices.reshape(values.shape)


def label_distinct_names(names: Sequence[str]) -> tuple[Labels, Ints]:
    """Label names that all differ. They become integers if that changes the spelling of none."""
    try:
        values = list(map(int, names))
        if list(map(str, values)) == list(names):
            return label_numbers(np.array(values, np.int64))
    except (ValueError, OverflowError):
        pass
    return list(names), np.arange(len(names))


def label_names(names: Sequence[str]) -> tuple[Labels, Ints]:
    """Label names that may repeat."""
    index_of: defaultdict[str, int] = defaultdict(count().__next__)  # a new name gets the next index
    indices = np.fromiter(map(index_of.__getitem__, names), np.int64, len(names))

    labels, vertices = label_distinct_names(list(index_of))
    return labels, vertices[indices]


def pad_labels(labels: Labels, n: int) -> tuple[Labels, Ints]:
    """Add the lowest unused numbers to ascending numeric labels, until there are n.

    The array begins with the new vertex number of each old label.
    """
    used = np.array(labels)
    first = min(int(used[0]), 1)
    if used[-1] < first + n:
        return range(first, first + n), used - first

    unused = np.setdiff1d(np.arange(first, first + n), used)
    added = unused[: n - len(used)]
    return label_numbers(np.concatenate([used, added]))

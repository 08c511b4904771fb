"""Fixed edges: whether one tour can hold a set of them, and how to put them into a tour."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from hcma.runtime.arrays import Ints


def fault_in_fixed_edges(
    n: int, pairs: Ints, *, directed: bool = False, labels: Sequence[Hashable] | None = None
) -> str | None:
    """Why no tour of n vertices has all of these distinct pairs as steps, or None if some tour does.

    The pairs must form separate paths, or else one cycle through all vertices. LKH would refuse other sets
    with an obscure message.
    """
    names = range(n) if labels is None else labels

    loops = pairs[pairs[:, 0] == pairs[:, 1]]
    if len(loops):
        return f"{names[loops[0, 0]]!r} is paired with itself"

    if directed:
        for column, direction in enumerate(("leave", "enter")):
            counts = np.bincount(pairs[:, column], minlength=n)
            if counts.max() > 1:
                return f"{counts.max()} steps {direction} {names[int(counts.argmax())]!r}"
    else:
        counts = np.bincount(pairs.ravel(), minlength=n)
        if counts.max() > 2:
            return f"{counts.max()} steps meet at {names[int(counts.argmax())]!r}"

    # Join the paths one pair at a time. Each end of a path knows the other end.
    far_end: dict[int, int] = {}
    for joined, (u, v) in enumerate(pairs.tolist(), 1):
        first = far_end.get(u, u)
        last = far_end.get(v, v)
        if first == v and joined < n:
            return f"the steps close a cycle through {names[u]!r} that leaves out other vertices"
        far_end[first] = last
        far_end[last] = first
    return None


def with_fixed_edges(tour: Ints, pairs: Ints, *, directed: bool = False) -> Ints:
    """A tour that has all the pairs as steps, and otherwise follows `tour`.

    The pairs form paths. Each path is put where the tour first meets an end of it, or if `directed`, its
    first vertex. A tour that has all the pairs is returned as it is.
    """
    successor = np.empty_like(tour)
    successor[tour] = np.roll(tour, -1)
    tails, heads = pairs.T
    is_forward = successor[tails] == heads
    is_backward = (successor[heads] == tails) & (not directed)
    if (is_forward | is_backward).all():
        return tour

    onward: defaultdict[int, list[int]] = defaultdict(list)  # the fixed steps that leave each vertex
    for u, v in pairs.tolist():
        onward[u].append(v)
        if not directed:
            onward[v].append(u)

    begins_path = np.ones(len(tour), np.bool_)
    if directed:
        begins_path[heads] = False
    else:
        begins_path[np.bincount(pairs.ravel(), minlength=len(tour)) == 2] = False

    # Begin where no fixed step enters, so as not to meet a path from its far end first.
    is_entered = np.zeros(len(tour), np.bool_)
    is_entered[heads[is_forward]] = True
    is_entered[tails[is_backward]] = True
    order = np.roll(tour, -int(is_entered[tour].argmin()))
    firsts = order[begins_path[order]].tolist() or [int(tour[0])]  # A whole fixed cycle has no ends.

    placed: dict[int, None] = {}
    for first in firsts:
        following = [first]
        while following and following[0] not in placed:
            vertex = following[0]
            placed[vertex] = None
            following = [each for each in onward.get(vertex, ()) if each not in placed]
    return np.array(list(placed), np.int64)

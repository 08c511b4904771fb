"""Whether one tour can hold a set of fixed edges. LKH would refuse the others with an obscure message."""

from collections.abc import Hashable, Sequence

import numpy as np

from hcma.runtime.arrays import Ints


def fault_in_fixed_edges(
    n: int, pairs: Ints, *, directed: bool = False, labels: Sequence[Hashable] | None = None
) -> str | None:
    """Why no tour of n vertices has all of these distinct pairs as steps, or None if some tour does.

    The pairs must form separate paths, or else one cycle through all vertices.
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

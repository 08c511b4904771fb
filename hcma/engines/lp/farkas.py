"""Turning floating point's "infeasible" into a proof in integers."""

from typing import NamedTuple

import numpy as np

from hcma.engines.lp.cuts import Cut
from hcma.engines.lp.relaxation import Relaxation, Unreliable
from hcma.runtime.arrays import Ints

# Short multipliers first. With the longest, int64 still holds a sum of 2 ** 28 entries.
_SCALES = (12, 2**16, 2**34)


class Contradiction(NamedTuple):
    """Under these multipliers, the rows ask for more than the edges can give."""

    vertices: Ints
    multipliers: Ints  # of their degree equations
    cuts: list[tuple[Cut, int]]


def contradiction(lp: Relaxation) -> tuple[Contradiction, set[int]]:
    """The exact reason why `lp` has no point, and the edges whose branches it needs. Raises `Unreliable`."""
    graph, ray = lp.graph, lp.ray()
    if (
        not (np.isfinite(ray).all() and ray.any())
        or 2 * graph.m + sum(len(c.crossing) for c in lp.cuts) > 2**27
    ):
        raise Unreliable
    for scale in _SCALES:
        rounded = np.rint(ray * (scale / np.abs(ray).max())).astype(np.int64)
        degrees, of_cuts = rounded[: graph.n], rounded[graph.n :]
        cuts = [(lp.cuts[i], int(of_cuts[i])) for i in np.flatnonzero(of_cuts > 0)]
        total, least = degrees[graph.edges].sum(axis=1), 2 * int(degrees.sum())
        for cut, multiplier in cuts:
            total[cut.crossing] += multiplier * cut.signs
            least += multiplier * cut.least
        given = total * np.where(total > 0, lp.high, lp.low)
        if (gap := least - int(given.sum())) > 0:
            # The branches that take least from the sum are not needed, as long as a gap is left.
            taken = np.where(graph.forced, total, np.maximum(total, 0)) - given
            branches = np.flatnonzero(taken)
            branches = branches[taken[branches].argsort()]
            needed = branches[taken[branches].cumsum() >= gap]
            vertices = np.flatnonzero(degrees)
            return Contradiction(vertices, degrees[vertices], cuts), set(needed.tolist())
    raise Unreliable

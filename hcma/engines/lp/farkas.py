"""Turns the floating-point verdict "infeasible" into a proof in integers.

By Farkas' lemma, a linear programme has no solution exactly if some combination of its rows, with no
negative multiplier on a cut, asks for more than the bounds of the columns can give. HiGHS proposes the
multipliers. They are scaled and rounded here, and the combination is then checked exactly.
"""

from typing import NamedTuple

import numpy as np

from hcma.engines.lp.cuts import Cut
from hcma.engines.lp.highs import Unreliable
from hcma.engines.lp.relaxation import Relaxation
from hcma.runtime.arrays import Ints

# The largest multiplier is scaled to each of these in turn. Small numbers make a short certificate.
_SCALES = (12, 2**16, 2**34)

# With at most this many entries in the programme, no sum at the largest scale overflows an int64.
_MAX_ENTRIES = 2**27


class Contradiction(NamedTuple):
    """Multipliers under which the rows ask for more than the edges can give."""

    vertices: Ints
    multipliers: Ints  # of the degree equations of those vertices
    cuts: list[tuple[Cut, int]]  # each with its multiplier


class RefutedCase(NamedTuple):
    """A case of the search that has no solution."""

    contradiction: Contradiction
    needed_branches: set[int]  # the edges whose branches the contradiction relies on


def refute(relaxation: Relaxation) -> RefutedCase:
    """The exact reason why the relaxation, just solved, has no point. Raises `Unreliable` if none holds."""
    graph = relaxation.graph
    ray = relaxation.dual_ray()

    entries = 2 * graph.m + sum(len(cut.crossing) for cut in relaxation.cuts)
    if entries > _MAX_ENTRIES:
        raise Unreliable

    for scale in _SCALES:
        refuted = _check(relaxation, np.rint(ray * scale).astype(np.int64))
        if refuted is not None:
            return refuted

    raise Unreliable


def _check(relaxation: Relaxation, multipliers: Ints) -> RefutedCase | None:
    """Combine the rows with whole multipliers, and return the contradiction if they give one."""
    graph = relaxation.graph
    of_vertices = multipliers[: graph.n]
    of_cuts = multipliers[graph.n :]
    cuts = [(relaxation.cuts[i], int(of_cuts[i])) for i in np.flatnonzero(of_cuts > 0)]

    # The combination says that `coefficients @ x` is at least `demand`.
    coefficients = of_vertices[graph.edges].sum(axis=1)
    demand = 2 * int(of_vertices.sum())
    for cut, multiplier in cuts:
        coefficients[cut.crossing] += multiplier * cut.signs
        demand += multiplier * cut.right_side

    supply = coefficients * np.where(coefficients > 0, relaxation.high, relaxation.low)
    shortfall = demand - int(supply.sum())
    if shortfall <= 0:
        return None

    supply_without_branches = np.where(graph.forced, coefficients, np.maximum(coefficients, 0))
    needed = _needed_branches(supply_without_branches - supply, shortfall)

    vertices = np.flatnonzero(of_vertices)
    return RefutedCase(Contradiction(vertices, of_vertices[vertices], cuts), needed)


def _needed_branches(withheld: Ints, shortfall: int) -> set[int]:
    """The branches that must stay, given how much each edge's branch withholds from the supply.

    The branches that withhold least can be undone for as long as some shortfall is left.
    """
    branches = np.flatnonzero(withheld)
    branches = branches[withheld[branches].argsort()]
    is_needed = withheld[branches].cumsum() >= shortfall
    return set(branches[is_needed].tolist())

"""Grinberg's equation: in a plane graph, the faces inside a Hamiltonian cycle weigh as much as those outside.

A face with k sides weighs k - 2. The two faces at a forced edge lie on opposite sides of the cycle.
"""

from itertools import chain

import numpy as np

from hcma.core.graph import Graph, degrees, find_edges
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.obstacles.parts import parts
from hcma.engines.obstacles.planar import rotation_system
from hcma.engines.obstacles.room import fits
from hcma.engines.obstacles.witness import counted
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.stopping import unblocking

_BYTES_PER_EDGE = 500


def grinberg(piece: Graph, context: Context) -> Answer:
    deadline = context.deadline
    if not fits(piece.m * _BYTES_PER_EDGE, context):
        return undecided("a drawing needs more memory")
    if (around := rotation_system(piece, deadline)) is None:
        return undecided("it is not a connected planar graph")
    faces = unblocking(lambda: _faces(piece, around), piece.m, deadline)
    sides = np.bincount(faces.ravel())
    weights = _tied_weights(sides - 2, faces[piece.forced])
    if weights is not None and _can_balance(weights, deadline):
        return undecided("Grinberg's equation has a solution")
    census = ", ".join(f"{counted(count, 'face')} of {k} sides" for k, count in _tally(sides))
    reason = (
        f"Grinberg's equation has no solution: the graph is planar, with {census}, and these cannot be split "
        "into an inside and an outside with equal sums of (sides - 2)"
        + ", so that each forced edge has a face of each"
        * bool(piece.forced.any())
    )
    return refuted("grinberg", reason, {"step": "grinberg", "around": around})


def _faces(piece: Graph, around: list[list[int]]) -> Ints:
    """The two faces at each edge. Dart 2e runs along edge e from its smaller end, and dart 2e + 1 back."""
    degree = degrees(piece)
    tail, head = np.repeat(np.arange(piece.n), degree), np.fromiter(chain.from_iterable(around), np.int64)
    dart = 2 * find_edges(piece, tail, head) + (tail > head)
    following = np.arange(1, len(dart) + 1)
    following[degree.cumsum() - 1] -= degree
    face = parts(len(dart), np.column_stack([dart ^ 1, dart[following]]))
    return np.unique(face, return_inverse=True)[1].reshape(-1, 2)


def _tied_weights(weights: Ints, opposite: Ints) -> Ints | None:
    """The net weight of each group of faces that forced edges tie together; None if the ties contradict.

    Node 2f says that face f is inside, and 2f + 1 that it is outside. So each group has a mirror image.
    """
    group = parts(2 * len(weights), np.concatenate([2 * opposite + [0, 1], 2 * opposite + [1, 0]]))
    if (group[::2] == group[1::2]).any():
        return None
    net = np.zeros(len(group), np.int64)
    np.add.at(net, group, np.outer(weights, [1, -1]).ravel())
    return net[net > 0]


def _can_balance(weights: Ints, deadline: Deadline) -> bool:
    sums = 1  # bit s says that some of the weights add up to s
    for weight, count in _tally(weights):
        deadline.check()
        while count:  # halves of what is left can make up any number of equal weights
            bundle = (count + 1) // 2
            sums |= sums << weight * bundle
            count -= bundle
    half, odd = divmod(int(weights.sum()), 2)
    return not odd and bool(sums >> half & 1)


def _tally(numbers: Ints) -> list[list[int]]:
    """Each number, with how often it occurs."""
    tally: list[list[int]] = np.column_stack(np.unique(numbers, return_counts=True)).tolist()
    return tally

"""Tests Grinberg's equation (1968) on a planar graph.

Give a face with k sides the weight k - 2. The faces inside a Hamiltonian cycle weigh as much as those outside
it, and the two faces at a forced edge lie on opposite sides. So the graph is drawn in the plane, the faces
that forced edges tie together are grouped, and a subset sum says whether the groups can be divided evenly.

Only one drawing is tried. A 3-connected planar graph has no other.
"""

from itertools import chain

import numpy as np

from hcma.core.graph import Graph, degrees, find_edges
from hcma.core.protocol import Answer, Context, refuted, undecided
from hcma.engines.obstacles.memory_check import fits_in_memory
from hcma.engines.obstacles.parts import parts
from hcma.engines.obstacles.planar import rotation_system
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.messages import counted
from hcma.runtime.stopping import call_in_thread_if_large

_BYTES_PER_EDGE = 500


def grinberg(piece: Graph, context: Context) -> Answer:
    """Refute a planar piece whose faces cannot satisfy Grinberg's equation, or give up."""
    deadline = context.deadline
    if not fits_in_memory(piece.m * _BYTES_PER_EDGE, context):
        return undecided("a drawing needs more memory")
    around = rotation_system(piece, deadline)
    if around is None:
        return undecided("it is not a connected planar graph")

    faces_at_edge = call_in_thread_if_large(lambda: _faces_at_edges(piece, around), piece.m, deadline)
    sides = np.bincount(faces_at_edge.ravel())
    weights = _weights_of_groups(sides - 2, opposite_faces=faces_at_edge[piece.forced])
    if weights is not None and _can_divide_evenly(weights, deadline):
        return undecided("Grinberg's equation has a solution")

    census = ", ".join(f"{counted(count, 'face')} of {size} sides" for size, count in _tally(sides))
    reason = (
        f"Grinberg's equation has no solution: the graph is planar, with {census}, and these cannot be split "
        "into an inside and an outside with equal sums of (sides - 2)"
    )
    if piece.forced.any():
        reason += ", so that each forced edge has a face of each"
    return refuted("grinberg", reason, {"step": "grinberg", "around": around})


def _faces_at_edges(piece: Graph, around: list[list[int]]) -> Ints:
    """Return a row for each edge, with the numbers of its two faces.

    A dart is an edge taken in one direction. Dart 2e runs along edge e from its smaller end, and dart 2e + 1
    runs back. A face that arrives at a vertex along one edge leaves it along the next edge around.
    """
    # These arrays list the darts that leave each vertex in turn, in their order around it.
    degree = degrees(piece)
    tails = np.repeat(np.arange(piece.n), degree)
    heads = np.fromiter(chain.from_iterable(around), np.int64)
    darts = 2 * find_edges(piece, tails, heads) + (tails > heads)

    next_around = np.arange(1, len(darts) + 1)
    last_at_vertex = degree.cumsum() - 1
    next_around[last_at_vertex] -= degree

    arriving = darts ^ 1
    leaving = darts[next_around]
    face_leaders = parts(len(darts), np.column_stack([arriving, leaving]))
    _, face_numbers = np.unique(face_leaders, return_inverse=True)
    return face_numbers.reshape(-1, 2)


def _weights_of_groups(weights: Ints, opposite_faces: Ints) -> Ints | None:
    """Group the faces that are tied by lying opposite each other. Return None if those ties contradict.

    Otherwise return, for each group whose two sides differ in weight, by how much they differ.
    """
    # The node 2f stands for "face f is inside", and 2f + 1 for "face f is outside". An edge joins equivalent
    # statements, so each group of faces gives two components, which are mirror images.
    first_inside = 2 * opposite_faces + [0, 1]
    first_outside = 2 * opposite_faces + [1, 0]
    component = parts(2 * len(weights), np.concatenate([first_inside, first_outside]))
    if (component[::2] == component[1::2]).any():
        return None

    signed_weights = np.outer(weights, [1, -1]).ravel()
    inside_less_outside = np.zeros(len(component), np.int64)
    np.add.at(inside_less_outside, component, signed_weights)
    return inside_less_outside[inside_less_outside > 0]


def _can_divide_evenly(weights: Ints, deadline: Deadline) -> bool:
    """Say whether some of the weights add up to half of their total."""
    subset_sums = 1  # Bit s of this integer is set if some of the weights so far add up to s.
    for weight, count in _tally(weights):
        deadline.check()
        # Equal weights are added in bundles, each with half of those that remain, which needs few shifts. No
        # sum is lost, because any number of these weights can be made up of whole bundles.
        while count:
            bundle = (count + 1) // 2
            subset_sums |= subset_sums << (weight * bundle)
            count -= bundle
    half, remainder = divmod(int(weights.sum()), 2)
    return remainder == 0 and (subset_sums >> half) & 1 == 1


def _tally(numbers: Ints) -> list[tuple[int, int]]:
    """Return each distinct number, with how often it occurs."""
    distinct, counts = np.unique(numbers, return_counts=True)
    return list(zip(distinct.tolist(), counts.tolist(), strict=True))

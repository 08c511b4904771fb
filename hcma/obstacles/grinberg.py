"""Grinberg's equation: in a plane graph, the faces inside a Hamiltonian cycle weigh as much as those outside.

A face with k sides weighs k - 2. The two faces at a forced edge lie on opposite sides of the cycle.
"""

from collections import Counter

from hcma.engines.protocol import Answer, Context, refuted, undecided
from hcma.graph import Graph
from hcma.obstacles.planar import rotation_system
from hcma.obstacles.witness import counted
from hcma.runtime.deadline import Deadline

Dart = tuple[int, int]  # an edge with a direction


def grinberg(piece: Graph, context: Context) -> Answer:
    deadline = context.deadline
    if (around := rotation_system(piece, deadline)) is None:
        return undecided("it is not a connected planar graph")
    face, sides = _faces(around, deadline)
    weights = _tied_weights(piece, face, sides, deadline)
    if weights is not None and _can_balance(weights, deadline):
        return undecided("Grinberg's equation has a solution")
    census = ", ".join(
        f"{counted(count, 'face')} of {k} sides" for k, count in sorted(Counter(sides).items())
    )
    reason = (
        f"Grinberg's equation has no solution: the graph is planar, with {census}, and these cannot be split "
        "into an inside and an outside with equal sums of (sides - 2)"
        + ", so that each forced edge has a face of each"
        * bool(piece.forced.any())
    )
    return refuted("grinberg", reason, {"step": "grinberg", "around": around})


def _faces(around: list[list[int]], deadline: Deadline) -> tuple[dict[Dart, int], list[int]]:
    """The face beside each dart, and each face's number of sides."""
    following: dict[Dart, Dart] = {}
    for v, ring in enumerate(around):
        if v % 512 == 0:
            deadline.check()
        for i, w in enumerate(ring):
            following[ring[i - 1], v] = v, w
    face: dict[Dart, int] = {}
    sides: list[int] = []
    for i, dart in enumerate(following):
        if i % 2048 == 0:
            deadline.check()
        before = len(face)
        while dart not in face:
            face[dart], dart = len(sides), following[dart]
        if len(face) > before:
            sides.append(len(face) - before)
    return face, sides


def _tied_weights(
    piece: Graph, face: dict[Dart, int], sides: list[int], deadline: Deadline
) -> list[int] | None:
    """The net weight of each group of faces that forced edges tie together; None if the ties contradict."""
    opposite: dict[int, list[int]] = {}
    for u, v in piece.edges[piece.forced].tolist():
        opposite.setdefault(face[u, v], []).append(face[v, u])
        opposite.setdefault(face[v, u], []).append(face[u, v])
    sign, weights = [0] * len(sides), []
    for first in range(len(sides)):
        if first % 512 == 0:
            deadline.check()
        if not sign[first]:
            sign[first], group = 1, [first]
            for f in group:
                for g in opposite.get(f, ()):
                    if sign[g] == sign[f]:
                        return None
                    if not sign[g]:
                        sign[g] = -sign[f]
                        group.append(g)
            weights.append(abs(sum(sign[f] * (sides[f] - 2) for f in group)))
    return weights


def _can_balance(weights: list[int], deadline: Deadline) -> bool:
    sums = 1  # bit s says that some of the weights add up to s
    for weight, count in Counter(weights).items():
        deadline.check()
        while count:  # halves of what is left can make up any number of equal weights
            bundle = (count + 1) // 2
            sums |= sums << weight * bundle
            count -= bundle
    half, odd = divmod(sum(weights), 2)
    return not odd and bool(sums >> half & 1)

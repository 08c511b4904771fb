"""The step "grinberg": the faces of a planar graph cannot be shared evenly between the sides of a cycle.

Theorem. Draw a graph in the plane without crossings, and give a face with k sides the weight k - 2. Then the
faces inside a Hamiltonian cycle weigh as much as those outside it.

Proof. If d edges are drawn inside the cycle, they divide the inside into d + 1 faces, which have n + 2d sides
in all. So these faces weigh n + 2d - 2(d + 1) = n - 2. The same holds for the outside.

A forced edge is on the cycle, so of its two faces one is inside and the other outside. The step holds if no
division of the faces both respects the forced edges and has equal weights.

The theorem is from Grinberg, "Plane homogeneous graphs of degree three without Hamiltonian circuits", 1968.
"""

from collections import Counter

from hcma.check.argument import Argument
from hcma.check.problem import Problem, Step, require

Dart = tuple[int, int]  # A dart is an edge taken in one direction. Each dart is a side of one face.


def grinberg(graph: Problem, step: Step, argument: Argument) -> None:
    """Check the step. Its field "around" is a drawing: each vertex's neighbours, in clockwise order."""
    around = [graph.vertices(ring) for ring in step["around"]]
    face_of = _trace_faces(graph, around)
    sides = Counter(face_of.values())

    # A disconnected graph has no cycle anyway. A connected one is drawn in the plane exactly if Euler's
    # formula holds.
    require(graph.n - len(graph.edges) + len(sides) == 2, "the drawing is not in the plane")

    opposite_faces = [(face_of[u, v], face_of[v, u]) for u, v in graph.forced]
    weights = [sides[face] - 2 for face in range(len(sides))]
    require(not _can_divide_evenly(weights, opposite_faces), "the equation has a solution")

    faces_by_size = sorted(Counter(sides.values()).items())
    census = ", ".join(f"{count} of {size} sides" for size, count in faces_by_size)
    argument.say(f"the graph is planar, and Grinberg's equation has no solution for its faces: {census}")


def _trace_faces(graph: Problem, around: list[list[int]]) -> dict[Dart, int]:
    """Return the number of the face of each dart.

    To walk round a face, leave each vertex by the edge that comes next after the one by which you arrived.
    """
    require([sorted(ring) for ring in around] == graph.neighbours, "the drawing is of another graph")
    next_dart = {}
    for v, ring in enumerate(around):
        for i, w in enumerate(ring):
            next_dart[ring[i - 1], v] = (v, w)

    face_of: dict[Dart, int] = {}
    faces = 0
    for dart in next_dart:
        if dart in face_of:
            continue
        while dart not in face_of:
            face_of[dart] = faces
            dart = next_dart[dart]
        faces += 1
    return face_of


def _can_divide_evenly(weights: list[int], opposite_faces: list[tuple[int, int]]) -> bool:
    """Say whether the faces can be put on two sides of equal weight, with each given pair kept apart."""
    # In this graph the node 2f stands for "face f is inside", and 2f + 1 for "face f is outside". An edge
    # joins equivalent statements, so the statements of a connected part are all true or all false.
    equivalences = []
    for f, g in opposite_faces:
        equivalences.append((2 * f, 2 * g + 1))
        equivalences.append((2 * f + 1, 2 * g))
    statements = Problem([""] * (2 * len(weights)), equivalences)

    surpluses = []
    for part in statements.parts():
        inside = {node // 2 for node in part if node % 2 == 0}
        outside = {node // 2 for node in part if node % 2 == 1}
        if inside & outside:
            return False
        surplus = sum(weights[f] for f in inside) - sum(weights[f] for f in outside)
        # Each part has a mirror image with the opposite statements and surplus. One of the two is kept.
        if surplus > 0:
            surpluses.append(surplus)
    return _has_subset_with_half_the_sum(surpluses)


def _has_subset_with_half_the_sum(numbers: list[int]) -> bool:
    half, remainder = divmod(sum(numbers), 2)
    subset_sums = 1  # Bit s of this integer is set if some of the numbers so far add up to s.
    for number in numbers:
        subset_sums |= subset_sums << number
    return remainder == 0 and (subset_sums >> half) & 1 == 1

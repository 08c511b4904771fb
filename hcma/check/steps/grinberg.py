"""Grinberg's equation: the faces inside a Hamiltonian cycle weigh as much as those outside.

A face with k sides weighs k - 2. Either side of the cycle then weighs n - 2.
"""

from collections import Counter

from hcma.check.argument import Argument
from hcma.check.problem import Problem, Step, require


def grinberg(graph: Problem, step: Step, argument: Argument) -> None:
    """The witness "around" lists each vertex's neighbours in the order of a drawing."""
    face = _faces(graph, [graph.vertices(ring) for ring in step["around"]])
    sides = Counter(face.values())
    # A graph with a cycle is connected, so by Euler's formula this drawing is one in the plane.
    require(graph.n - len(graph.edges) + len(sides) == 2, "the drawing is not in the plane")

    # Node 2f says that face f is inside, and 2f + 1 that it is outside. A forced edge has a face of each.
    pairs = [(face[u, v], face[v, u]) for u, v in graph.forced]
    ties = Problem([""] * 2 * len(sides), [(2 * f + k, 2 * g + 1 - k) for f, g in pairs for k in (0, 1)])
    groups = ties.parts()
    if all(len({node // 2 for node in group}) == len(group) for group in groups):
        signed = (sum((-1) ** (node % 2) * (sides[node // 2] - 2) for node in group) for group in groups)
        weights = [weight for weight in signed if weight > 0]  # each group comes with its mirror image
        require(not _balances(weights), "the equation has a solution")
    census = ", ".join(f"{count} of {k} sides" for k, count in sorted(Counter(sides.values()).items()))
    argument.say(f"the graph is planar, and Grinberg's equation has no solution for its faces: {census}")


def _faces(graph: Problem, around: list[list[int]]) -> dict[tuple[int, int], int]:
    """The face that one follows by going from u to v, and then always taking the next edge around."""
    require([sorted(ring) for ring in around] == graph.neighbours, "the drawing is of another graph")
    turn = {(ring[i - 1], v): (v, w) for v, ring in enumerate(around) for i, w in enumerate(ring)}
    face: dict[tuple[int, int], int] = {}
    count = 0
    for stride in turn:
        if stride not in face:
            while stride not in face:
                face[stride], stride = count, turn[stride]
            count += 1
    return face


def _balances(weights: list[int]) -> bool:
    sums = 1  # bit s says that some of the weights add up to s
    for weight in weights:
        sums |= sums << weight
    return sum(weights) % 2 == 0 and sums >> sum(weights) // 2 & 1 == 1

"""Planar graphs that are made from triangulations of the sphere.

A triangulation is an array with a row of three vertices for each triangle. Side 3t + i runs from corner i of
triangle t to its next corner, so two sides lie on each edge. The dual of a triangulation has a vertex for
each triangle, and joins the triangles that share an edge. It is cubic and planar.
"""

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.generate.building import graph_of, require, seeded
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.limits import check_size


def mesh_dual(points: int, seed: int) -> Graph:
    """Return the dual of a random triangulation, which has 2 * points - 4 vertices."""
    check_size(2 * points - 4, 3 * points - 6)
    return _dual(f"mesh-dual-{points}", _random_triangulation(points, seed))


def barnette(points: int, seed: int) -> Graph:
    """Return the dual of a random triangulation's barycentric subdivision, which is bipartite as well.

    The subdivision cuts each triangle into six. Each of those has an end of a side, the midpoint of that
    side, and the triangle's centre.
    """
    check_size(12 * points - 24, 18 * points - 36)
    triangles = _random_triangulation(points, seed)
    sides_of_edge = _sides_of_edges(triangles)
    edge_count = len(sides_of_edge)

    # The midpoints are numbered after the points, and the centres after those. Both arrays go by side.
    midpoint = np.empty(triangles.size, np.int64)
    midpoint[sides_of_edge] = points + np.arange(edge_count)[:, None]
    centre = points + edge_count + np.arange(triangles.size) // 3

    small_triangles = [np.column_stack([end, midpoint, centre]) for end in _ends_of_sides(triangles)]
    return _dual(f"barnette-{points}", np.concatenate(small_triangles))


def fullerene(frequency: int) -> Graph:
    """Return the dual of an icosahedron each of whose faces is cut into frequency^2 small triangles."""
    require(frequency >= 1, "a fullerene needs a frequency from 1")
    check_size(20 * frequency**2, 30 * frequency**2)
    faces = _icosahedron()

    # A point of a face is given by a weight for each of the face's corners, and the weights add up to the
    # frequency. So `weights[t, p, c]` is the weight of corner c in point p of small triangle t.
    unit = np.eye(3, dtype=np.int64)
    pointing_up = _triples_with_sum(frequency - 1)[:, None, :] + unit
    pointing_down = _triples_with_sum(frequency - 2)[:, None, :] + 1 - unit
    weights = np.concatenate([pointing_up, pointing_down])

    # A point on the border of several faces must get the same number in each. So it is keyed by the
    # icosahedron's vertices that have weight in it, with their weights, as three sorted digits.
    digits = faces[:, None, None, :] * (frequency + 1) + weights
    digits = np.sort(np.where(weights > 0, digits, 0))
    base = 12 * (frequency + 1)
    keys = digits @ [1, base, base**2]
    _, point_numbers = np.unique(keys.ravel(), return_inverse=True)
    return _dual(f"fullerene-{frequency}", point_numbers.reshape(-1, 3))


def grinberg(points: int, seed: int, whole: bool = False) -> Graph:
    """Return a graph whose faces are pentagons and one 9-gon, on 9 * points - 17 vertices.

    A pentagon weighs 3 in Grinberg's equation, and the 9-gon weighs 7. So the equation's two sides differ
    modulo 3, and there is no Hamiltonian cycle.

    The graph is the gyro, in Conway's notation, of a random triangulation. Each edge is cut into three by two
    new vertices, and each triangle gets a centre that is joined to one new vertex on each side. That makes
    all faces pentagons. The last centre is left out, which gives the 9-gon, unless `whole` is true.
    """
    check_size(9 * points - 16, 15 * points - 30)
    triangles = _random_triangulation(points, seed)

    # Each side has one new vertex, which is next to the corner where the side begins.
    on_side = points + np.arange(triangles.size)
    outer_thirds = (triangles.ravel(), on_side)
    one_end, other_end = on_side[_sides_of_edges(triangles).T]
    middle_thirds = (one_end, other_end)

    spoke_ends = on_side if whole else on_side[:-3]
    centres = points + triangles.size + np.arange(len(spoke_ends)) // 3
    spokes = (spoke_ends, centres)

    name = f"grinberg-{points}-whole" if whole else f"grinberg-{points}"
    n = int(centres[-1]) + 1
    return graph_of(name, n, outer_thirds, middle_thirds, spokes)


def _random_triangulation(points: int, seed: int) -> Ints:
    """Return the Delaunay triangulation of random points on the sphere, which is their convex hull."""
    require(points >= 4, "a triangulation needs at least 4 points")
    positions = seeded(seed).normal(size=(points, 3))
    return _convex_hull(positions / np.linalg.norm(positions, axis=1, keepdims=True))


def _icosahedron() -> Ints:
    golden = (1 + 5**0.5) / 2
    rectangle = [[0, a, b] for a in (-1, 1) for b in (-golden, golden)]
    positions = [np.roll(corner, turn) for corner in rectangle for turn in range(3)]
    return _convex_hull(np.array(positions))


def _convex_hull(positions: Array) -> Ints:
    """Return the triangles of a convex hull, each with its corners anticlockwise as seen from outside."""
    from scipy.spatial import ConvexHull

    triangles: Ints = ConvexHull(positions).simplices.astype(np.int64)
    is_clockwise = np.linalg.det(positions[triangles] - positions.mean(axis=0)) < 0
    triangles[is_clockwise] = triangles[is_clockwise, ::-1]
    return triangles


def _triples_with_sum(total: int) -> Ints:
    """Return a row for each way to write the total as a sum of three whole numbers from 0."""
    low, high = np.triu_indices(total + 1)
    return np.column_stack([low, high - low, total - high])


def _ends_of_sides(triangles: Ints) -> tuple[Ints, Ints]:
    """Return the vertex where each side begins, and the vertex where it ends."""
    return triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()


def _sides_of_edges(triangles: Ints) -> Ints:
    """Return a row for each edge, with the two sides that lie on it."""
    u, v = _ends_of_sides(triangles)
    edge_keys = np.minimum(u, v) * (u.max() + 1) + np.maximum(u, v)
    return np.argsort(edge_keys, kind="stable").reshape(-1, 2)


def _dual(name: str, triangles: Ints) -> Graph:
    one_triangle, other_triangle = _sides_of_edges(triangles).T // 3
    return graph_of(name, len(triangles), (one_triangle, other_triangle))

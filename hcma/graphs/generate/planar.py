"""Planar graphs made from triangulations of the sphere. A triangulation is an array of vertex triples."""

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.generate.building import joined, require, seeded
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.limits import check_size


def mesh_dual(points: int, seed: int) -> Graph:
    """The dual of a random triangulation: cubic, on 2 points - 4 vertices."""
    check_size(2 * points - 4, 3 * points - 6)
    return _dual(f"mesh-dual-{points}", _random_triangulation(points, seed))


def barnette(points: int, seed: int) -> Graph:
    """The dual of a barycentric subdivision: cubic and bipartite, on 12 points - 24 vertices."""
    check_size(12 * points - 24, 18 * points - 36)
    triangles = _random_triangulation(points, seed)
    sides = _paired_sides(triangles)
    midpoint = np.empty(triangles.size, np.int64)
    midpoint[sides] = points + np.arange(len(sides))[:, None]
    centre = points + len(sides) + np.arange(triangles.size) // 3
    sixths = [np.column_stack([end, midpoint, centre]) for end in _ends(triangles)]
    return _dual(f"barnette-{points}", np.concatenate(sixths))


def fullerene(frequency: int) -> Graph:
    """The dual of an icosahedron whose edges are cut into `frequency` parts: 20 frequency^2 vertices."""
    require(frequency >= 1, "a fullerene needs a frequency from 1")
    check_size(20 * frequency**2, 30 * frequency**2)
    golden = (1 + 5**0.5) / 2
    corners = [np.roll([0, a, b], turn) for a in (-1, 1) for b in (-golden, golden) for turn in range(3)]
    faces = _hull(np.array(corners))
    # A point of a face is three weights that sum to the frequency. Small triangles point up or down.
    one = np.eye(3, dtype=np.int64)
    weights = np.concatenate([_weights(frequency - 1) + one, _weights(frequency - 2) + 1 - one])
    # Faces that share a point give it the same name: the corners that have weight, with their weights.
    base = len(corners) * (frequency + 1)
    parts = np.where(weights > 0, faces[:, None, None, :] * (frequency + 1) + weights, 0)
    _, triangles = np.unique((np.sort(parts) @ [1, base, base**2]).ravel(), return_inverse=True)
    return _dual(f"fullerene-{frequency}", triangles.reshape(-1, 3))


def grinberg(points: int, seed: int, whole: bool = False) -> Graph:
    """Pentagons and one 9-gon, on 9 points - 17 vertices. `whole` keeps the vertex that fills the 9-gon.

    Each pentagon adds or takes 3 in Grinberg's equation and the 9-gon 7, so there is no Hamiltonian cycle.
    """
    check_size(9 * points - 16, 15 * points - 30)
    triangles = _random_triangulation(points, seed)
    # Conway's gyro: two new vertices on each edge, and in each triangle a centre that sees every other one.
    near = points + np.arange(triangles.size)
    spokes = near if whole else near[:-3]
    centre = points + triangles.size + np.arange(len(spokes)) // 3
    left, right = near[_paired_sides(triangles).T]
    name = f"grinberg-{points}" + "-whole" * whole
    return joined(name, int(centre[-1]) + 1, (triangles.ravel(), near), (left, right), (spokes, centre))


def _random_triangulation(points: int, seed: int) -> Ints:
    """The Delaunay triangulation of uniformly random points, which on a sphere is their convex hull."""
    require(points >= 4, "a triangulation needs at least 4 points")
    places = seeded(seed).normal(size=(points, 3))
    return _hull(places / np.linalg.norm(places, axis=1, keepdims=True))


def _hull(places: Array) -> Ints:
    """The triangles of a convex hull, each anticlockwise from outside."""
    from scipy.spatial import ConvexHull

    triangles: Ints = ConvexHull(places).simplices.astype(np.int64)
    clockwise = np.linalg.det(places[triangles] - places.mean(axis=0)) < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    return triangles


def _weights(total: int) -> Ints:
    """Every three whole numbers with this sum, in an array of shape (count, 1, 3)."""
    low, high = np.triu_indices(total + 1)
    return np.column_stack([low, high - low, total - high])[:, None, :]


def _ends(triangles: Ints) -> tuple[Ints, Ints]:
    """Side 3t + i runs from corner i of triangle t to its next corner."""
    return triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()


def _paired_sides(triangles: Ints) -> Ints:
    """For each edge, the two sides that lie on it."""
    u, v = _ends(triangles)
    edge = np.minimum(u, v) * (u.max() + 1) + np.maximum(u, v)
    return np.argsort(edge, kind="stable").reshape(-1, 2)


def _dual(name: str, triangles: Ints) -> Graph:
    left, right = _paired_sides(triangles).T // 3
    return joined(name, len(triangles), (left, right))

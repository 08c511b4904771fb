"""Places vertices so that their distances on the page follow those in the graph.

This is stress majorization. Each pair of vertices at distance d in the graph wants to lie d apart, with
weight 1/d^2, and in each round every vertex moves to the weighted mean of the places that its pairs want for
it. A large graph keeps only the pairs of its edges and those with some pivots, each of which stands for the
vertices nearest to it. That is the sparse stress model of Ortmann, Klimenta and Brandes (2016).

A place is a complex number. `distance[i, v]` is the distance in the graph from the i-th pivot to vertex v.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hcma.core.graph import Graph
from hcma.runtime.arrays import Array, Ints

MOST_PAIRS = 500_000  # of a vertex and a pivot, unless that leaves too few pivots
FEWEST_PIVOTS = 20
ROUNDS = 120
DAMPING = 0.1  # the part of its old place that a vertex keeps; with none, a bipartite graph oscillates

_TINY = 1e-9  # keeps a division from being by zero


def on_circle(order: Ints) -> Array:
    """Place the vertices clockwise from the top, in this order."""
    turns = np.arange(len(order)) / max(len(order), 1)
    places = np.empty(len(order), complex)
    places[order] = 1j * np.exp(-2j * np.pi * turns)
    return places


def by_distance(graph: Graph) -> Array:
    """Return the place of each vertex."""
    n = graph.n
    if n < 4:
        return on_circle(np.arange(n))

    tails, heads = graph.edges.T.astype(np.int32)
    arcs = sparse.coo_array((np.ones(graph.m), (tails, heads)), (n, n))
    adjacency = (arcs + arcs.T).tocsr()
    adjacency.data[:] = 1

    pivot_count = min(n, max(FEWEST_PIVOTS, MOST_PAIRS // n))
    pivots, distance = _choose_pivots(adjacency, pivot_count)

    # Without some noise, vertices with the same distances would stay on one spot.
    random = np.random.default_rng(0)
    noise = random.normal(size=n) + 1j * random.normal(size=n)
    places = _classical_scaling(distance) + 0.1 * noise
    return _reduce_stress(places, adjacency.tocoo(), pivots, distance)


def _choose_pivots(adjacency: sparse.csr_array, count: int) -> tuple[Ints, Array]:
    """Return the pivots and their distances. Each pivot is the vertex farthest from the earlier ones."""
    n = adjacency.shape[0]
    if count == n:
        pivots = np.arange(n)
        distance = csgraph.dijkstra(adjacency)
    else:
        pivots = np.zeros(count, int)
        distance = np.empty((count, n))
        to_nearest_pivot = np.full(n, np.inf)
        for i in range(count):
            pivots[i] = to_nearest_pivot.argmax()
            distance[i] = csgraph.dijkstra(adjacency, indices=pivots[i])
            to_nearest_pivot = np.minimum(to_nearest_pivot, distance[i])

    is_unreachable = np.isinf(distance)
    distance[is_unreachable] = distance[~is_unreachable].max() + 1  # other components lie just out of reach
    return pivots, distance


def _classical_scaling(distance: Array) -> Array:
    """A first placement: the two main axes of the squared distances, centred by row and by column."""
    centred = distance**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)

    _, eigenvectors = np.linalg.eigh(centred @ centred.T)
    y, x = eigenvectors[:, -2:].T @ centred
    places: Array = x + 1j * y

    radius = max(np.abs(places).max(), _TINY)
    return places * float(distance.max() / 2 / radius)


def _reduce_stress(places: Array, adjacency: sparse.coo_array, pivots: Ints, distance: Array) -> Array:
    """Move all vertices at once, for a fixed number of rounds."""
    n = len(places)

    # A pivot weighs as much as the vertices that it stands for. Seen from close by, those are fewer. Pairs at
    # distance 1 are edges, which have their own terms.
    region_size = np.bincount(distance.argmin(axis=0), minlength=len(pivots))[:, None]
    stands_for = np.minimum(region_size, distance)
    weight = np.where(distance > 1, stands_for / np.maximum(distance, 1) ** 2, 0)

    degree = np.bincount(adjacency.row, minlength=n)
    total_weight = np.maximum(weight.sum(axis=0) + degree, _TINY)
    weighted_distance = (weight * distance).astype(np.float32)
    weight = weight.astype(np.float32)

    for _ in range(ROUNDS):
        wanted = _wanted_by_pivots(places, pivots, weight, weighted_distance)
        wanted = wanted + _wanted_by_edges(places, adjacency)
        places = DAMPING * places + (1 - DAMPING) * wanted / total_weight
    return places


def _wanted_by_pivots(places: Array, pivots: Ints, weight: Array, weighted_distance: Array) -> Array:
    """For each vertex, the weighted sum of the places at the right distance from each pivot."""
    x = places.real.astype(np.float32)
    y = places.imag.astype(np.float32)
    dx = x - x[pivots, None]
    dy = y - y[pivots, None]
    stretch = weighted_distance / np.sqrt(dx * dx + dy * dy + _TINY)

    wanted_x = x[pivots] @ weight + (stretch * dx).sum(axis=0)
    wanted_y = y[pivots] @ weight + (stretch * dy).sum(axis=0)
    wanted: Array = wanted_x + 1j * wanted_y
    return wanted


def _wanted_by_edges(places: Array, adjacency: sparse.coo_array) -> Array:
    """For each vertex, the sum of the places at distance 1 from each neighbour."""
    vertices = adjacency.row
    neighbours = adjacency.col
    direction = places[vertices] - places[neighbours]
    wanted = places[neighbours] + direction / (np.abs(direction) + _TINY)

    n = len(places)
    return np.bincount(vertices, wanted.real, n) + 1j * np.bincount(vertices, wanted.imag, n)

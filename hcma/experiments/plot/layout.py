"""Places vertices so that their distances on the page follow those in the graph.

This is stress majorization. A large graph keeps only the terms of its edges and of some pivots, each of
which stands for the vertices nearest to it (the sparse stress model of Ortmann, Klimenta and Brandes).
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hcma.core.graph import Graph
from hcma.runtime.arrays import Array, Ints

_TERMS = 500_000  # vertices times pivots
_FEWEST_PIVOTS = 20
_ROUNDS = 120


def on_circle(order: Ints) -> Array:
    places = np.empty(len(order), complex)
    places[order] = 1j * np.exp(-2j * np.pi * np.arange(len(order)) / max(len(order), 1))
    return places


def by_distance(graph: Graph) -> Array:
    """Each vertex's place, as a complex number."""
    if graph.n < 4:
        return on_circle(np.arange(graph.n))
    links = sparse.coo_array((np.ones(graph.m), tuple(graph.edges.T.astype(np.int32))), (graph.n, graph.n))
    links = (links + links.T).tocsr()
    links.data[:] = 1
    pivots, distance = _pivots(links, min(graph.n, max(_FEWEST_PIVOTS, _TERMS // graph.n)))
    rng = np.random.default_rng(0)
    # Vertices with the same distances would otherwise stay on one spot.
    places = _projection(distance) + 0.1 * (rng.normal(size=graph.n) + 1j * rng.normal(size=graph.n))
    return _relaxed(places, links.tocoo(), pivots, distance)


def _pivots(links: sparse.csr_array, count: int) -> tuple[Ints, Array]:
    """Vertices that lie far apart, and a row of distances for each."""
    n = links.shape[0]
    if count == n:
        pivots, distance = np.arange(n), csgraph.dijkstra(links)
    else:
        pivots, distance, nearest = np.zeros(count, int), np.empty((count, n)), np.full(n, np.inf)
        for i in range(count):
            pivots[i] = nearest.argmax()
            distance[i] = csgraph.dijkstra(links, indices=pivots[i])
            nearest = np.minimum(nearest, distance[i])
    apart = np.isinf(distance)
    distance[apart] = distance[~apart].max() + 1  # other components lie just out of reach
    return pivots, distance


def _projection(distance: Array) -> Array:
    """A first placement, by classical scaling on the pivots' rows."""
    rows = distance**2
    rows -= rows.mean(axis=0)
    rows -= rows.mean(axis=1, keepdims=True)
    second, first = np.linalg.eigh(rows @ rows.T)[1][:, -2:].T @ rows
    places: Array = first + 1j * second
    return places * float(distance.max() / 2 / max(np.abs(places).max(), 1e-9))


def _relaxed(places: Array, links: sparse.coo_array, pivots: Ints, distance: Array) -> Array:
    n, u, v = len(places), links.row, links.col
    region = np.bincount(distance.argmin(axis=0), minlength=len(pivots))[:, None]
    # Seen from close by, a pivot stands for only a part of its region.
    weight = np.where(distance > 1, np.minimum(region, distance) / np.maximum(distance, 1) ** 2, 0)
    total = np.maximum(weight.sum(axis=0) + np.bincount(u, minlength=n), 1e-9)
    pull, weight = (weight * distance).astype(np.float32), weight.astype(np.float32)
    for _ in range(_ROUNDS):
        x, y = places.real.astype(np.float32), places.imag.astype(np.float32)
        dx, dy = x - x[pivots, None], y - y[pivots, None]
        push = pull / np.sqrt(dx * dx + dy * dy + 1e-9)
        by_pivots = (
            x[pivots] @ weight + (push * dx).sum(axis=0) + 1j * (y[pivots] @ weight + (push * dy).sum(axis=0))
        )
        along = places[u] - places[v]
        wish = places[v] + along / (np.abs(along) + 1e-9)
        by_edges = np.bincount(u, wish.real, n) + 1j * np.bincount(u, wish.imag, n)
        places = 0.1 * places + 0.9 * (by_pivots + by_edges) / total  # undamped, a bipartite graph oscillates
    return places

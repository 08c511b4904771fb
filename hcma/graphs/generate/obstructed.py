"""Graphs built round one reason for having no Hamiltonian cycle, and some twins that lack the reason."""

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.graphs.generate.building import joined, require, seeded
from hcma.graphs.generate.classic import cubic, petersen
from hcma.runtime.arrays import Ints
from hcma.runtime.limits import check_size


def hidden_cut(k: int, size: int, seed: int, hamiltonian: bool = False) -> Graph:
    """k + 1 random blobs that meet only through the first k vertices; or k blobs, and a planted cycle."""
    require(k >= 2 and size >= 3, "a hidden cut needs k from 2, and blobs of at least 3 vertices")
    count = k if hamiltonian else k + 1
    check_size(n := k + count * size, count * (3 * size + 1))
    rng, i = seeded(seed), np.arange(count)
    blob = np.arange(k, n).reshape(count, size)
    tour = [(i % k, blob[:, 0]), (blob[:, :-1], blob[:, 1:]), (blob[:, -1], (i + 1) % k)]
    chords = (blob, rng.permuted(blob, axis=1))
    ties = (blob, rng.integers(k, size=blob.shape))
    return joined(f"hidden-cut-{k}-{size}" + "-hamiltonian" * hamiltonian, n, *tour, chords, ties)


def knuth_d(k: int) -> Graph:
    """k + 1 triangles, and k vertices that see every other vertex: without those, k + 1 parts are left."""
    require(k >= 1, "Knuth's graph D needs k from 1")
    check_size(n := 4 * k + 3, k * n + n)
    triangles = np.arange(k, n).reshape(-1, 3)
    return joined(f"knuth-d-{k}", n, *_hubs(k, triangles), (triangles, np.roll(triangles, 1, axis=1)))


def odd_barrier(k: int) -> Graph:
    """k triangles with a leg at each corner, and 2k - 1 hubs that see each other and all the feet.

    A 2-factor uses two legs of a triangle at most, so the feet need 4k edges, and the hubs have 4k - 2.
    With triangles of half edges it could use all three.
    """
    require(k >= 2, "an odd barrier needs k from 2")
    check_size(n := 8 * k - 1, 8 * k * k + 1)
    feet, corners = np.arange(2 * k - 1, n).reshape(2, k, 3)
    triangles = (corners, np.roll(corners, 1, axis=1))
    return joined(f"odd-barrier-{k}", n, *_hubs(2 * k - 1, feet), (feet, corners), triangles)


def meredith(r: int) -> Graph:
    """Petersen's graph with edges repeated up to degree r, and each vertex replaced by K(r, r - 1)."""
    require(r >= 3, "a Meredith graph needs a degree from 3")
    check_size(n := 10 * (2 * r - 1), 5 * r * (2 * r - 1))
    edges, on_rings = petersen(5, 2).edges, (r + 1) // 3
    is_spoke = edges[:, 1] - edges[:, 0] == 5
    edges = np.repeat(edges, np.where(is_spoke, r - 2 * on_rings, on_rings), axis=0)
    outer, inner = np.arange(10 * r).reshape(10, r, 1), np.arange(10 * r, n).reshape(10, 1, r - 1)
    return joined(f"meredith-{r}", n, (outer, inner), _rewired(edges, outer))


def inflated(base: str, size: int, seed: int) -> Graph:
    """A cubic graph with each vertex replaced by a random cubic graph on `size` vertices, less one.

    A cycle crosses each 3-edge cut exactly twice, so there is none unless the base has one.
    """
    frame = _base(base)
    check_size(n := frame.n * (size - 1), 3 * n // 2)
    parts, ports = [], []
    for v, part_seed in enumerate(seeded(seed).integers(2**62, size=frame.n).tolist()):
        # The edges are sorted, so the first three are those of vertex 0, which is left out.
        edges = cubic(size, part_seed).edges + v * (size - 1) - 1
        ports.append(edges[:3, 1])
        parts.append((edges[3:, 0], edges[3:, 1]))
    return joined(f"inflated-{base}-{size}", n, *parts, _rewired(frame.edges, np.array(ports)))


def dot_snark(products: int, seed: int) -> Graph:
    """Isaacs' dot product with Petersen's graph, repeated at random edges: 10 + 8 products vertices."""
    require(products >= 0, "a dot snark needs a number of products from 0")
    check_size(n := 10 + 8 * products, 3 * n // 2)
    rng, factor = seeded(seed), petersen(5, 2)
    # The factor loses its adjacent vertices 0 and 1, and the snark two edges that share no vertex.
    rest = factor.edges[factor.edges[:, 0] > 1] - 2
    ports = adjacency(factor).neighbour.reshape(10, 3)[:2, 1:] - 2
    edges = factor.edges.tolist()
    for first in range(10, n, 8):
        while True:
            i, j = rng.integers(len(edges), size=2)
            if len(set(ends := edges[i] + edges[j])) == 4:
                break
        edges[i], edges[j], *others = np.column_stack([ends, first + ports.ravel()]).tolist()
        edges += others + (first + rest).tolist()
    u, v = np.transpose(edges)
    return joined(f"dot-snark-{products}", n, (u, v))


def _base(name: str) -> Graph:
    if name == "tutte":
        import networkx as nx

        return Graph.from_edges(46, list(nx.tutte_graph().edges))
    require(name in ("petersen", "dodecahedron"), "the base must be petersen, tutte or dodecahedron")
    return petersen(5 if name == "petersen" else 10, 2)


def _hubs(count: int, others: Ints) -> list[tuple[Ints, Ints]]:
    """The edges that join the first `count` vertices to each other and to `others`."""
    u, v = np.triu_indices(count, 1)
    return [(u, v), (np.arange(count)[:, None], others.ravel())]


def _rewired(edges: Ints, ports: Ints) -> tuple[Ints, Ints]:
    """The edges of a regular graph, with the ends at each vertex v moved to ports[v], one to each."""
    ends = np.empty(edges.size, np.int64)
    ends[np.argsort(edges.ravel(), kind="stable")] = ports.ravel()
    return ends[::2], ends[1::2]

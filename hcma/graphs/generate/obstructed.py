"""Graphs that are built round one reason for having no Hamiltonian cycle, and variants without the reason."""

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.graphs.generate.building import Edges, graph_of, require, ring, seeded
from hcma.graphs.generate.classic import cubic, petersen
from hcma.runtime.arrays import Ints
from hcma.runtime.limits import check_size


def hidden_cut(k: int, size: int, seed: int, hamiltonian: bool = False) -> Graph:
    """Return k + 1 random blobs of `size` vertices, which meet only through k cut vertices.

    A cycle could visit only k of them. With `hamiltonian` there are k blobs, and a cycle through them.
    """
    require(k >= 2 and size >= 3, "a hidden cut needs k from 2, and blobs of at least 3 vertices")
    blob_count = k if hamiltonian else k + 1
    n = k + blob_count * size
    check_size(n, blob_count * (3 * size + 1))
    rng = seeded(seed)

    # The cut vertices are 0..k-1. A path leads from cut vertex i through blob i to the next cut vertex.
    blobs = np.arange(k, n).reshape(blob_count, size)
    i = np.arange(blob_count)
    entries = (i % k, blobs[:, 0])
    paths = (blobs[:, :-1], blobs[:, 1:])
    exits = (blobs[:, -1], (i + 1) % k)

    chords = (blobs, rng.permuted(blobs, axis=1))
    edges_to_cut = (blobs, rng.integers(k, size=blobs.shape))

    name = f"hidden-cut-{k}-{size}"
    if hamiltonian:
        name += "-hamiltonian"
    return graph_of(name, n, entries, paths, exits, chords, edges_to_cut)


def knuth_d(k: int) -> Graph:
    """Return k + 1 triangles, and k hubs that are joined to every other vertex.

    Removing the hubs leaves k + 1 parts. This scales up graph D of Knuth's TAOCP, section 7.2.2.4.
    """
    require(k >= 1, "Knuth's graph D needs k from 1")
    n = 4 * k + 3
    check_size(n, k * n + n)
    triangles = np.arange(k, n).reshape(-1, 3)
    return graph_of(f"knuth-d-{k}", n, *_hub_edges(k, triangles), ring(triangles))


def odd_barrier(k: int) -> Graph:
    """Return a graph that has no 2-factor, although it has one if edges may be used by halves.

    It has k triangles, with a leg from each corner to a foot, and 2k - 1 hubs that are joined to each other
    and to all the feet. A 2-factor uses at most two legs of a triangle. So the feet need 4k edges from the
    hubs, which have only 4k - 2 to give. A triangle of half edges could use all three legs.
    """
    require(k >= 2, "an odd barrier needs k from 2")
    hubs = 2 * k - 1
    n = hubs + 6 * k
    check_size(n, 8 * k * k + 1)
    feet, corners = np.arange(hubs, n).reshape(2, k, 3)
    legs = (feet, corners)
    return graph_of(f"odd-barrier-{k}", n, *_hub_edges(hubs, feet), legs, ring(corners))


def meredith(r: int) -> Graph:
    """Return Meredith's r-regular graph.

    The edges of Petersen's graph are repeated until each vertex has r. Each vertex is then replaced by the
    complete bipartite graph K(r, r - 1), whose r outer vertices take one of those edges each.
    """
    require(r >= 3, "a Meredith graph needs a degree from 3")
    n = 10 * (2 * r - 1)
    check_size(n, 5 * r * (2 * r - 1))

    base_edges = petersen(5, 2).edges
    is_spoke = base_edges[:, 1] - base_edges[:, 0] == 5
    ring_copies = (r + 1) // 3
    spoke_copies = r - 2 * ring_copies
    repeated_edges = np.repeat(base_edges, np.where(is_spoke, spoke_copies, ring_copies), axis=0)

    outer = np.arange(10 * r).reshape(10, r, 1)
    inner = np.arange(10 * r, n).reshape(10, 1, r - 1)
    return graph_of(f"meredith-{r}", n, (outer, inner), _moved_to_ports(repeated_edges, outer))


def inflated(base: str, size: int, seed: int) -> Graph:
    """Return a cubic graph with each vertex replaced by a random cubic graph on `size` vertices, less one.

    Three edges leave each part, and a cycle uses exactly two of them. So there is no Hamiltonian cycle unless
    the base graph has one.
    """
    base_graph = _base_graph(base)
    part_size = size - 1
    n = base_graph.n * part_size
    check_size(n, 3 * n // 2)
    part_seeds = seeded(seed).integers(2**62, size=base_graph.n).tolist()

    parts = []
    ports = []
    for v, part_seed in enumerate(part_seeds):
        # The random graph loses its vertex 0, whose three neighbours become the part's ports. Edges are
        # sorted, so those of vertex 0 come first.
        edges = cubic(size, part_seed).edges + (v * part_size - 1)
        ports.append(edges[:3, 1])
        parts.append((edges[3:, 0], edges[3:, 1]))

    between_parts = _moved_to_ports(base_graph.edges, np.array(ports))
    return graph_of(f"inflated-{base}-{size}", n, *parts, between_parts)


def dot_snark(products: int, seed: int) -> Graph:
    """Return a snark on 10 + 8 * products vertices, by Isaacs' dot product with Petersen's graph.

    In each product, the snark so far loses two random edges that share no vertex, and a new Petersen graph
    loses two adjacent vertices. The four loose ends of the one are then joined to those of the other.
    """
    require(products >= 0, "a dot snark needs a number of products from 0")
    n = 10 + 8 * products
    check_size(n, 3 * n // 2)
    rng = seeded(seed)

    # The new Petersen graph loses its vertices 0 and 1, and the other eight are renumbered from 0.
    factor = petersen(5, 2)
    factor_edges = factor.edges[factor.edges[:, 0] > 1] - 2
    neighbours = adjacency(factor).neighbour.reshape(10, 3)
    factor_ends = neighbours[:2, 1:].ravel() - 2

    edges = factor.edges.tolist()
    for offset in range(10, n, 8):
        i, j = _two_disjoint_edges(edges, rng)
        snark_ends = edges[i] + edges[j]
        links = np.column_stack([snark_ends, offset + factor_ends]).tolist()
        edges[i] = links[0]
        edges[j] = links[1]
        edges += links[2:]
        edges += (offset + factor_edges).tolist()

    u, v = np.transpose(edges)
    return graph_of(f"dot-snark-{products}", n, (u, v))


def _two_disjoint_edges(edges: list[list[int]], rng: np.random.Generator) -> tuple[int, int]:
    """Return the positions of two random edges that share no vertex."""
    while True:
        i, j = rng.integers(len(edges), size=2)
        if set(edges[i]).isdisjoint(edges[j]):
            return i, j


def _base_graph(name: str) -> Graph:
    if name == "petersen":
        return petersen(5, 2)
    if name == "dodecahedron":
        return petersen(10, 2)
    require(name == "tutte", "the base must be petersen, tutte or dodecahedron")

    import networkx as nx

    return Graph.from_edges(46, list(nx.tutte_graph().edges))


def _hub_edges(hubs: int, others: Ints) -> list[Edges]:
    """Return the edges that join the vertices 0..hubs-1 to each other and to all of `others`."""
    u, v = np.triu_indices(hubs, 1)
    return [(u, v), (np.arange(hubs)[:, None], others.ravel())]


def _moved_to_ports(edges: Ints, ports: Ints) -> Edges:
    """Return the edges of a regular graph, with their ends at each vertex v moved to those in ports[v]."""
    ends_by_vertex = np.argsort(edges.ravel(), kind="stable")
    new_ends = np.empty(edges.size, np.int64)
    new_ends[ends_by_vertex] = ports.ravel()
    return new_ends[::2], new_ends[1::2]

"""Each family has the properties that define it. networkx and plain search are the judges."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import hcma
from hcma.cli import main
from hcma.graphs.generate import cayley, geometric, obstructed, planar
from hcma.graphs.generate.families import FAMILIES
from tests.brute import has_cycle

seeds = pytest.mark.parametrize("seed", range(3))


def as_networkx(graph):
    made = nx.empty_graph(graph.n, nx.DiGraph if graph.directed else nx.Graph)
    made.add_edges_from(graph.edges.tolist())
    return made


def face_sizes(graph):
    is_planar, drawing = nx.check_planarity(graph)
    assert is_planar and nx.is_connected(graph)
    seen = set()
    return Counter(len(drawing.traverse_face(*side, seen)) for side in drawing.edges if side not in seen)


def is_polyhedral_cubic(graph):
    return nx.is_k_regular(graph, 3) and nx.is_planar(graph) and nx.edge_connectivity(graph) == 3


def can_choose(groups, count, each, whole):
    """Whether amounts from 0 to 1 can be given to `count` things so that every group sums to `each`."""
    matrix = np.zeros((len(groups), count))
    for row, group in zip(matrix, groups, strict=True):
        row[group] = 1
    sums = LinearConstraint(matrix, each, each)
    return milp(np.zeros(count), constraints=sums, integrality=int(whole), bounds=(0, 1)).success


def stars(graph):
    return [np.flatnonzero((graph.edges == v).any(axis=1)) for v in range(graph.n)]


@seeds
@pytest.mark.parametrize("points", [4, 5, 12])
def test_the_graphs_of_a_random_triangulation(points, seed):
    mesh, barnette = as_networkx(planar.mesh_dual(points, seed)), as_networkx(planar.barnette(points, seed))
    assert (len(mesh), is_polyhedral_cubic(mesh)) == (2 * points - 4, True)
    assert (len(barnette), is_polyhedral_cubic(barnette)) == (12 * points - 24, True)
    assert nx.is_bipartite(barnette)
    pentagons = 6 * points - 12
    assert face_sizes(as_networkx(planar.grinberg(points, seed, whole=True))) == {5: pentagons}
    assert face_sizes(as_networkx(planar.grinberg(points, seed))) == {5: pentagons - 3, 9: 1}


@pytest.mark.parametrize("frequency", [1, 2, 3, 7])
def test_a_fullerene_has_twelve_pentagons_among_hexagons(frequency):
    graph = as_networkx(planar.fullerene(frequency))
    assert nx.is_k_regular(graph, 3)
    assert face_sizes(graph) == Counter({5: 12, 6: 10 * frequency**2 - 10})


def test_honeycomb_torus():
    lattice = nx.hexagonal_lattice_graph(4, 6, periodic=True)
    assert nx.vf2pp_is_isomorphic(as_networkx(geometric.honeycomb_torus(6, 8)), lattice)


@seeds
@pytest.mark.parametrize("side", [2, 4, 14])
def test_a_planted_grid_lies_between_a_tour_and_the_grid(side, seed):
    tour, some, grid = (as_networkx(geometric.planted_grid(side, share, seed)) for share in (0, 70, 100))
    assert nx.is_connected(tour) and nx.is_k_regular(tour, 2)
    assert set(tour.edges) <= set(some.edges) <= set(grid.edges)
    assert nx.utils.graphs_equal(grid, nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)))


def test_a_planted_grid_keeps_its_share_of_the_other_edges():
    assert (geometric.planted_grid(100, 70, 0).m - 10_000) / 9_800 == pytest.approx(0.7, abs=0.02)


def test_nearest_neighbours():
    places = np.random.default_rng(5).random((40, 2))
    nearest = np.linalg.norm(places[:, None] - places, axis=2).argsort()[:, 1:4]
    expected = nx.from_dict_of_lists(dict(enumerate(nearest.tolist())))
    assert nx.utils.graphs_equal(as_networkx(geometric.nearest_neighbours(40, 3, 5)), expected)


def test_directed_torus():
    product = nx.cartesian_product(*(nx.cycle_graph(length, nx.DiGraph) for length in (3, 5)))
    assert nx.is_isomorphic(as_networkx(cayley.directed_torus(3, 5)), product)


def test_sigma_tau_is_rotations_and_swaps():
    graph = as_networkx(cayley.sigma_tau(5))
    assert nx.is_strongly_connected(graph)
    graph.remove_edges_from(swaps := [(u, v) for u, v in graph.edges if graph.has_edge(v, u)])
    assert sorted(u for u, _ in swaps) == list(range(120))
    assert Counter(map(len, nx.simple_cycles(graph))) == {5: 24}


def test_modular_group():
    assert face_sizes(as_networkx(cayley.modular_group(5))) == {3: 20, 10: 12}  # a truncated dodecahedron
    graph = as_networkx(cayley.modular_group(13))
    assert (len(graph), nx.is_k_regular(graph, 3)) == (1092, True)


@seeds
def test_a_hidden_cut_leaves_one_part_too_many(seed):
    graph = as_networkx(obstructed.hidden_cut(5, 7, seed))
    assert nx.is_biconnected(graph)
    graph.remove_nodes_from(range(5))
    assert list(map(len, nx.connected_components(graph))) == [7] * 6
    assert has_cycle(obstructed.hidden_cut(3, 3, seed, hamiltonian=True))


def test_knuth_d():
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 4)
    expected = nx.full_join(nx.complete_graph("abc"), triangles)
    assert nx.vf2pp_is_isomorphic(as_networkx(obstructed.knuth_d(3)), expected)


@pytest.mark.parametrize("k", [2, 3, 5])
def test_an_odd_barrier_has_a_2_factor_of_half_edges_only(k):
    graph = obstructed.odd_barrier(k)
    assert [can_choose(stars(graph), graph.m, 2, whole) for whole in (False, True)] == [True, False]


@pytest.mark.parametrize("r", [3, 4, 5, 6])
def test_meredith_shrinks_to_petersen(r):
    graph = as_networkx(obstructed.meredith(r))
    assert nx.is_k_regular(graph, r) and nx.edge_connectivity(graph) == r
    parts = {frozenset(graph[v]) for v in range(10 * r, len(graph))}
    assert nx.is_isomorphic(nx.quotient_graph(graph.subgraph(range(10 * r)), parts), nx.petersen_graph())


@pytest.mark.parametrize(
    ("base", "expected"),
    [
        ("petersen", nx.petersen_graph()),
        ("tutte", nx.tutte_graph()),
        ("dodecahedron", nx.dodecahedral_graph()),
    ],
)
def test_an_inflated_graph_shrinks_to_its_base(base, expected):
    graph = as_networkx(obstructed.inflated(base, 12, 1))
    assert (len(graph), nx.is_k_regular(graph, 3)) == (11 * len(expected), True)
    between = [(u // 11, v // 11) for u, v in graph.edges if u // 11 != v // 11]
    assert len(between) == len(expected.edges)
    assert nx.vf2pp_is_isomorphic(nx.Graph(between), expected)


@seeds
def test_a_dot_snark_has_no_3_edge_colouring(seed):
    def colourable(graph):
        one_colour = [3 * edge + np.arange(3) for edge in range(graph.m)]
        once_each = [3 * star + colour for star in stars(graph) for colour in range(3)]
        return can_choose(one_colour + once_each, 3 * graph.m, 1, whole=True)

    snark = obstructed.dot_snark(2, seed)
    graph = as_networkx(snark)
    assert (len(graph), nx.is_k_regular(graph, 3), nx.edge_connectivity(graph)) == (26, True, 3)
    assert not any(set(graph[u]) & set(graph[v]) for u, v in graph.edges)
    assert all(len(set(graph[u]) & set(graph[v])) < 2 for u, v in combinations(graph, 2))
    assert (colourable(snark), colourable(planar.mesh_dual(8, seed))) == (False, True)


def generate(*words):
    with pytest.raises(SystemExit) as stop:
        main(["generate", *map(str, words)])
    return stop.value.code


@pytest.mark.parametrize("family", FAMILIES)
def test_every_command_writes_the_graph_of_the_function_and_refuses_bad_sizes(family, tmp_path, capfd):
    arguments = list(FAMILIES[family].example.values())
    command = [family, "-o", path := tmp_path / "graph", "--"]
    assert generate(*command, *arguments) == 0
    graph = hcma.read(path)
    assert (graph.directed, graph.notes) == (family in ("directed-torus", "sigma-tau"), ())
    assert np.array_equal(graph.edges, hcma.generate(family, *arguments).edges)
    written = path.read_bytes()
    for bad in (-3, 10**30, 10**30 + 1):
        assert generate(*command, *(bad if isinstance(each, int) else each for each in arguments)) == 2
        assert "error" in capfd.readouterr().err.lower()
    assert path.read_bytes() == written


def test_a_digraph_is_read_back_as_it_was_made(tmp_path):
    assert generate("directed-torus", 3, 4, "-o", tmp_path / "torus") == 0
    assert np.array_equal(hcma.read(tmp_path / "torus").edges, cayley.directed_torus(3, 4).edges)


def test_the_function_takes_names_options_and_numpy_integers():
    made = hcma.generate("hidden_cut", np.int8(20), size=np.int8(30), seed=3, hamiltonian=True)
    assert np.array_equal(made.edges, obstructed.hidden_cut(20, 30, 3, hamiltonian=True).edges)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["peterson", 5, 2], {}, "no family 'peterson'; the families are petersen, flower"),
        (["petersen", 5], {}, "petersen takes n and k, but k is missing"),
        (["cubic", 10, 1], {}, "cubic takes n, and optionally seed=, but 2 values"),
        (["petersen", 5, 2], {"n": 7}, "n was given twice"),
        (["petersen", 5, 2], {"seed": 1}, "but not seed"),
        (["petersen", 5.5, 2], {}, "n must be a whole number, not 5.5"),
        (["petersen", 4, 2], {}, "1 <= k < n / 2"),
        (["inflated", "cube", 6], {}, "base must be one of"),
        (["grinberg", 6], {"whole": "no"}, "True or False"),
    ],
)
def test_the_function_explains_a_bad_call(arguments, options, message):
    with pytest.raises(hcma.InputError, match=message):
        hcma.generate(*arguments, **options)

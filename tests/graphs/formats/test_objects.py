import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import hcma
from hcma.graphs.formats.objects import as_graph
from tests.graphs.formats.samples import pairs

HOUSE = nx.house_graph()
MATRIX = nx.to_numpy_array(HOUSE)
RING = np.roll(np.eye(4), 1, axis=1)


@pytest.mark.parametrize(
    "graph",
    [
        HOUSE,
        nx.MultiGraph(HOUSE),
        MATRIX,
        MATRIX.astype(bool),
        MATRIX.tolist(),
        np.triu(MATRIX) * 2.5,
        np.tril(MATRIX),
        sparse.csr_matrix(MATRIX),
        sparse.coo_array(MATRIX),
        sparse.lil_array(np.triu(MATRIX)),
        list(HOUSE.edges),
        HOUSE.edges(data=True),
        set(map(frozenset, HOUSE.edges)),
        np.array(HOUSE.edges),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_forms_of_one_graph(graph):
    converted = as_graph(graph)
    assert (pairs(converted), converted.notes) == (set(map(frozenset, HOUSE.edges)), ())


def test_a_stored_zero_is_no_edge():
    matrix = sparse.csr_array(MATRIX)
    matrix[0, 1] = matrix[1, 0] = 0
    assert as_graph(matrix).m == 5
    assert matrix.nnz == 12


def test_arcs():
    arcs = {(0, 1), (1, 2), (2, 3), (3, 0)}
    for graph in [RING, sparse.csr_array(RING), iter(arcs)]:
        assert pairs(as_graph(graph, directed=True)) == arcs
    assert pairs(as_graph(nx.DiGraph(list(arcs)))) == arcs


def test_two_by_two_is_a_matrix_only_if_it_holds_bits():
    assert as_graph(np.zeros((2, 2))).n == 2
    assert as_graph(np.array([[0, 1], [1, 2]])).n == 3


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (None, "NoneType"),
        ("graph.hcp", "hcma.read"),
        ({1: 2}, "dict"),
        (RING, "directed=True"),
        (sparse.csr_array(RING), "not symmetric"),
        (np.ones((3, 4)), "square"),
        (np.full((3, 3), np.inf), "finite"),
        ([[0, 1, 2], [1, 0, 3], [2, 3, 0]], "a matrix, or edges"),
        (["ab", "bc"], "edge 0"),
        ([(1, 2), (3,)], "edge 1"),
        ([([1], 2)], "hashable"),
        (sparse.coo_array((10**9, 10**9)), "limit"),
    ],
)
def test_refusals(graph, cause):
    with pytest.raises(hcma.InputError, match=cause):
        as_graph(graph)


def test_directions_cannot_be_put_back():
    with pytest.raises(hcma.InputError, match="read it with directed=True"):
        as_graph(as_graph(HOUSE), directed=True)


@pytest.mark.parametrize(
    "graph",
    [
        HOUSE.edges,
        HOUSE.edges(),
        nx.MultiGraph(HOUSE).edges,
        HOUSE.adj,
        nx.to_dict_of_lists(HOUSE),
        nx.to_dict_of_dicts(HOUSE),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_views_and_dicts(graph):
    assert pairs(as_graph(graph)) == set(map(frozenset, HOUSE.edges))


def test_vertices_may_be_named_as_columns_are():
    ring = nx.cycle_graph(["source", "a", "target", "b"])
    for lists in [nx.to_dict_of_lists(ring), nx.to_dict_of_dicts(ring)]:
        assert pairs(as_graph(lists)) == set(map(frozenset, ring.edges))


def test_a_view_of_arcs_stays_directed():
    assert pairs(as_graph(nx.DiGraph([(1, 2), (2, 3)]).edges)) == {(1, 2), (2, 3)}


def test_an_unknown_object_is_not_iterated():
    class Grid:
        def __iter__(self):
            return iter(nx.grid_2d_graph(5, 5))

    with pytest.raises(hcma.InputError, match="not a Grid"):
        as_graph(Grid())


def test_data_frames():
    pytest.importorskip("pandas")
    named = nx.relabel_nodes(HOUSE, dict(enumerate("vwxyz")))
    edges = nx.to_pandas_edgelist(named)
    for frame in [edges, edges.assign(km=3)[["km", "target", "source"]], nx.to_pandas_adjacency(named)]:
        assert pairs(as_graph(frame)) == set(map(frozenset, named.edges))
    for shape in ["dict", "list", "split", "records", "index"]:
        assert pairs(as_graph(edges.to_dict(shape))) == set(map(frozenset, named.edges))
    assert pairs(as_graph(edges.assign(Type="Directed"))) == set(named.edges)
    with pytest.raises(hcma.InputError, match="which of the columns"):
        as_graph(edges.assign(via="x").set_axis(["p", "q", "r"], axis=1))


def test_igraph():
    igraph = pytest.importorskip("igraph")
    theirs = igraph.Graph(4, [(0, 1), (2, 1)], directed=True, vertex_attrs={"name": list("abcd")})
    assert (as_graph(theirs).n, pairs(as_graph(theirs))) == (4, {("a", "b"), ("c", "b")})
    cubic = igraph.Graph.Famous("Petersen")
    assert pairs(as_graph(cubic)) == set(map(frozenset, cubic.get_edgelist()))
    with pytest.raises(hcma.InputError, match="neighbours"):
        as_graph(cubic.get_adjlist())


def test_rustworkx():
    rustworkx = pytest.importorskip("rustworkx")
    theirs = rustworkx.generators.directed_path_graph(4)
    theirs.remove_node(1)
    assert (list(as_graph(theirs).labels), pairs(as_graph(theirs))) == ([0, 2, 3], {(2, 3)})
    ring = rustworkx.generators.cycle_graph(3)
    for graph in [ring, ring.edge_list(), ring.weighted_edge_list()]:
        assert pairs(as_graph(graph)) == set(map(frozenset, [(0, 1), (1, 2), (2, 0)]))


def test_sage():
    sage = pytest.importorskip("sage.all__sagemath_graphs")
    grid = sage.graphs.Grid2dGraph(5, 5)
    for graph in [grid, grid.edges(), grid.to_dictionary()]:
        assert pairs(as_graph(graph)) == set(map(frozenset, nx.grid_2d_graph(5, 5).edges))
    arcs = sage.DiGraph([(1, 2), (3, 2)])
    assert pairs(as_graph(arcs)) == pairs(as_graph(arcs.edges())) == {(1, 2), (3, 2)}

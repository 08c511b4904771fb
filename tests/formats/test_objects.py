import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import hcma
from hcma.formats.objects import as_graph
from tests.formats.samples import pairs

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
        (MATRIX.tolist(), "numpy.array"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "numpy.array"),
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

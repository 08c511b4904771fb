"""What `hcma.LKH` makes of the matrices, graphs and points that users have."""

import io
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import hcma
from hcma.lkh.tsp.first_tour import along_hilbert_curve
from tests.lkh.tsp.brute import optimum

COSTS = np.random.default_rng(0).integers(1, 99, (6, 6))
SYMMETRIC = np.minimum(COSTS, COSTS.T)
NAMES = list("uvwxyz")


def solved(costs, **options):
    with hcma.LKH(costs, **options) as lkh:
        return lkh.run(), lkh.notes


@pytest.mark.parametrize("diagonal", [0, np.inf, np.nan, -1e9])
def test_any_diagonal_is_ignored_and_the_users_array_is_left_alone(diagonal):
    costs = np.where(np.eye(6), diagonal, COSTS)
    before = costs.copy()
    assert solved(costs)[0].cost == optimum(COSTS)
    np.testing.assert_array_equal(costs, before)


def test_lists_and_all_types_of_numbers_are_taken():
    with_none = [[None if u == v else int(COSTS[u, v]) for v in range(6)] for u in range(6)]
    for costs in (
        with_none,
        COSTS.astype(np.uint8),
        COSTS.astype(np.float16),
        pd.DataFrame(COSTS, dtype="Int64"),
    ):
        assert solved(costs)[0].cost == optimum(COSTS)


def test_a_data_frame_is_aligned_by_its_labels():
    frame = pd.DataFrame(COSTS, NAMES, NAMES)[NAMES[::-1]]
    with hcma.LKH(frame, fixed=[("w", "v")], ends=("y", 0)) as lkh:
        tour = lkh.run()
        assert lkh.run(start=tour.labels) == lkh.run(start=tour) == tour
    assert tour.cost == optimum(COSTS, [(2, 1)], (4, 0))
    assert tour.labels == [NAMES[city] for city in tour.order]


def test_numbers_that_are_labels_name_the_cities():
    text = pd.DataFrame(COSTS, range(1, 7), range(1, 7))[[3, 2, 1, 6, 5, 4]].to_csv()
    frame = pd.read_csv(io.StringIO(text), index_col=0)
    tour, _ = solved(frame, ends=(1, 6))
    assert (tour.labels[0], tour.order[0], tour.cost) == (1, 0, optimum(COSTS, ends=(0, 5)))
    with pytest.raises(hcma.InputError, match="ends names 0"):
        hcma.LKH(frame, ends=(0, 6))


@pytest.mark.parametrize("blank", [0, np.nan])
@pytest.mark.parametrize("triangle", [np.triu, np.tril])
def test_a_triangle_is_half_of_a_symmetric_matrix(triangle, blank):
    tour, notes = solved(np.where(triangle(SYMMETRIC), SYMMETRIC, blank))
    assert tour.cost == optimum(SYMMETRIC) and "half of a symmetric one" in notes[0]


def test_a_sparse_triangle_is_explained():
    with pytest.raises(hcma.UndecidedError, match="add its transpose"):
        solved(scipy.sparse.triu(SYMMETRIC))


def test_rounding_noise_does_not_make_a_matrix_asymmetric():
    with hcma.LKH(SYMMETRIC / 7 + np.tri(6) * 1e-14) as lkh:
        assert "TYPE : TSP" in (lkh._workspace().folder / "problem.tsp").read_text()


def test_a_multigraph_takes_its_cheapest_edges_and_says_which_have_no_weight():
    graph = nx.MultiGraph(nx.cycle_graph(NAMES))
    graph.add_edge("u", "v", km=0.25)
    graph.add_edge("u", "u", km=-7)
    tour, notes = solved(graph, weight="km")
    assert tour.cost == 5.25 and sorted(tour.labels) == NAMES
    assert notes == ["6 of the 8 edges have no 'km', and cost 1"]


def test_great_circles_are_in_kilometres_and_columns_are_known_by_name():
    frame = pd.DataFrame({"Longitude": [0, 90, 180, 270], "Latitude": 0}, list("abcd"))
    with hcma.LKH.from_coordinates(frame, "great_circle", ends=("b", "a")) as lkh:
        tour = lkh.run()
    assert tour.labels == list("bcda") and math.isclose(tour.cost, 30_022.67, rel_tol=1e-6)


@pytest.mark.parametrize("axes", [2, 3])
def test_hilberts_curve_steps_from_each_cell_to_a_neighbour(axes):
    cells = np.indices((8,) * axes).reshape(axes, -1).T.astype(float)
    assert (abs(np.diff(cells[along_hilbert_curve(cells)], axis=0)).sum(axis=1) == 1).all()


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ([[0, np.nan], [1, 0]], "from 0 to 1 costs nan"),
        ([[0, 1], [-np.inf, 0]], "from 1 to 0 costs -inf"),
        (pd.DataFrame([[0, None], [1, 0]], ["a", "b"], ["a", "b"]), "from 'a' to 'b' costs nan"),
        (scipy.sparse.csr_array([[0, np.nan], [1, 0]]), "costs nan"),
        (pd.DataFrame(np.ones((2, 2)), ["a", "b"], ["a", "c"]), "same labels"),
        (pd.DataFrame([["a", "b"], ["c", "d"]]), "something else"),
        (nx.Graph([(0, 1, {"weight": "far"})]), "must be a number"),
        (nx.Graph(), "no nodes"),
        (np.ones((5, 2)), "from_coordinates"),
        ({"a": (0, 0)}, "from_coordinates"),
        ("a280.tsp", "from_file"),
        *((costs, "square") for costs in ([[0, 1], [1]], [["a"]], [], None, [1, 2, 3], np.ones((2, 2)) * 1j)),
    ],
)
def test_bad_costs_are_refused(costs, message):
    with pytest.raises(hcma.InputError, match=message):
        hcma.LKH(costs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fixed": (1, 2)}, "list of pairs"),
        ({"fixed": [(1, 6)]}, "fixed names 6"),
        ({"fixed": [(1, 1.5)]}, "fixed names 1.5"),
        ({"fixed": [(1, 2), (1, 3)]}, "2 steps leave 1"),
        ({"fixed": [(1, 2), (2, 1)]}, "close a cycle"),
        ({"fixed": [(1, 2)], "ends": (2, None)}, "2 steps enter 2"),
        ({"fixed": [(1, 2)], "ends": (1, 2)}, "close a cycle"),
        ({"fixed": [(0, 5)]}, "fixed but forbidden"),
        ({"ends": 3}, "must be a pair"),
        ({"ends": (-1, None)}, "ends names -1"),
        ({"ends": (2, 2)}, "must differ"),
        ({"params": {"CANDIDATE_SET_TYPE": "DELAUNAY"}}, "needs coordinates"),
    ],
)
def test_impossible_demands_are_refused(options, message):
    with pytest.raises(hcma.InputError, match=message):
        hcma.LKH(np.ma.masked_array(COSTS, np.eye(6, k=5)), **options)


@pytest.mark.parametrize(
    ("points", "metric", "message"),
    [
        ([(0, 0), (1, np.nan)], "euclidean", "city 1 is at"),
        (np.ones((2, 9)), "euclidean", "two or three numbers"),
        ([], "euclidean", "at least one"),
        ([(0, 0)], "cosine", "metric must be one of"),
        ([(120, 30)], "great-circle", "swapped"),
        ([(1, 2, 3)], "great-circle", "not three"),
    ],
)
def test_bad_points_are_refused(points, metric, message):
    with pytest.raises(hcma.InputError, match=message):
        hcma.LKH.from_coordinates(points, metric)

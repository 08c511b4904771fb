"""`hcma.Problem`: its checks, and that every LKH sees exactly the costs that it describes."""

import re
from dataclasses import replace

import numpy as np
import pytest

import hcma
from hcma.core.graph import Graph, has_steps
from hcma.graphs.generate.classic import cubic, petersen
from hcma.lkh.driver import Call, open_driver
from hcma.lkh.posing import EDGE_ORDERS
from hcma.lkh.problem import CheckedProblem

PLAIN = petersen(11, 2)  # It has no Hamiltonian cycle.
GRAPH = Graph.from_edges(PLAIN.n, PLAIN.edges, forced=PLAIN.edges[[0, -1]])
N, M = GRAPH.n, GRAPH.m

RANDOM = np.random.default_rng(0)
ACTIVE = RANDOM.random(M) < 0.7
COSTS = RANDOM.integers(0, 40, M)
WEIGHTS = RANDOM.integers(0, 30, N)
MATRIX = RANDOM.integers(1, 50, (N, N))
MATRIX = np.minimum(MATRIX, MATRIX.T)
NEAREST = np.argsort(MATRIX + 99 * np.eye(N), axis=1)[:, :4]
FIXED = [(3, 7), (7, 12), (4, 5)]

PROBLEMS = {
    "standard": {},
    "sparsified": {"active": ACTIVE},
    "shifted": {"costs": 7, "other": 8, "fixed": FIXED},
    "weights": {"other": 21, "weights": WEIGHTS},
    "negative weights": {"other": 21, "weights": WEIGHTS - 25},
    "edge costs": {"costs": COSTS, "other": 30},
    "all at once": {"active": ACTIVE, "costs": COSTS, "other": 9, "weights": WEIGHTS, "fixed": FIXED},
    "largest": {"costs": COSTS * 125_000, "other": 5_000_000, "weights": np.sign(WEIGHTS - 15) * 10**6},
    "matrix": {"matrix": MATRIX, "fixed": FIXED},
    "largest matrix": {"matrix": MATRIX * 100_000},
    "matrix with candidates": {"matrix": MATRIX, "candidates": NEAREST},
}


def checked(graph=GRAPH, **fields):
    return CheckedProblem.of(hcma.Problem(**fields), graph, "the steering Mine")


def documented_length(tour, active=None, costs=1, other=2, weights=0, matrix=None, **_):
    """The length by the definition in the docstring of `Problem`."""
    if matrix is None:
        weights = np.broadcast_to(weights, N)
        matrix = other + weights[:, None] + weights
        for row, (u, v) in enumerate(GRAPH.edges):
            if active is None or active[row]:
                matrix[u, v] = matrix[v, u] = np.broadcast_to(costs, M)[row]
    return matrix[tour, np.roll(tour, -1)].sum()


def shuffled(seed, n=N):
    return np.random.default_rng(seed).permutation(n)


@pytest.mark.parametrize("params", [{}, {"SUBGRADIENT": "YES"}, {"PATCHING_C": 3, "PATCHING_A": 2}])
def test_lkh_reports_the_length_that_python_computes(either_lkh, context, params):
    with open_driver(GRAPH, context(lkh_params=params or None), "memetic") as driver:
        for seed, (name, fields) in enumerate(PROBLEMS.items()):
            problem = checked(**fields)
            call = Call("call", seed, trials=3, start=shuffled(seed), problem=problem)
            (tour,) = driver.run([call])

            reported = int(re.search(r"Length = (-?\d+)", (driver.folder / "call.tour").read_text())[1])
            length = documented_length(tour, **fields)
            assert reported + driver.pose(call).offset == problem.length(tour) == length, name
            assert problem.lower_bound <= length, name
            assert has_steps(tour, np.array([*GRAPH.edges[GRAPH.forced], *fields.get("fixed", [])])), name


@pytest.mark.parametrize("form", ["edge list", "weighted", "matrix"])
def test_lkh_stops_at_a_cycle(either_lkh, context, form):
    plain = cubic(60, 1)
    graph = Graph.from_edges(60, plain.edges, forced=plain.edges[::30])
    standard = checked(graph).between(*np.indices((60, 60)))
    fields = {"weighted": {"other": 21, "weights": np.arange(60)}, "matrix": {"matrix": standard}}
    problem = checked(graph, **fields.get(form, {}))
    with open_driver(graph, context(time_limit=60), "patching") as driver:
        (tour,) = driver.run([Call("call", 1, trials=10**9, start=shuffled(0, 60), problem=problem)])
    assert problem.length(tour) == 60


def test_a_start_does_not_get_into_the_candidates_that_are_kept(either_lkh, context):
    def candidates(start):
        with open_driver(GRAPH, context(), "authors") as driver:
            list(driver.run([Call("call", 0, 1, start, problem=checked(matrix=MATRIX))]))
            (file,) = driver.folder.glob("*.cand")
            return file.read_text()

    assert candidates(shuffled(1)) == candidates(shuffled(2)) == candidates(None)


@pytest.mark.parametrize("jobs", [1, 3])
def test_calls_with_different_problems_give_what_they_give_alone(either_lkh, context, jobs):
    calls = [
        Call(f"call-{seed}", seed, 2, shuffled(seed), problem=checked(**fields))
        for seed, fields in enumerate(PROBLEMS.values())
    ]
    with open_driver(GRAPH, context(jobs=jobs), "memetic") as driver:
        together = [tour.tolist() for tour in driver.run(calls)]
        alone = [tour.tolist() for call in reversed(calls) for tour in driver.run([call])]
    assert together == alone[::-1]


def test_only_what_changed_is_written_again(context):
    weights, costs = WEIGHTS.copy(), COSTS.copy()
    problem = hcma.Problem(costs=costs, other=50, weights=weights)

    def rewritten(seed=0):
        for file in driver.folder.iterdir():
            file.write_text("old")
        driver.pose(Call("call", seed, 1, None, CheckedProblem.of(problem, GRAPH)))
        return {file.suffix for file in driver.folder.iterdir() if file.read_text() != "old"}

    with open_driver(GRAPH, context(), "guided") as driver:
        assert rewritten() == {".tsp", ".pi"}
        assert rewritten() == set()
        weights[3] += 1
        assert rewritten() == {".pi"}
        costs[3] += 1
        assert ".tsp" in rewritten()
        assert rewritten(seed=EDGE_ORDERS) == set()


def test_the_seed_chooses_the_order_of_the_edges(context):
    with open_driver(GRAPH, context(), "guided") as driver:
        call = Call("call", 0, 1, None, checked(weights=WEIGHTS))
        names = [driver.pose(replace(call, seed=seed)).keywords["PROBLEM_FILE"] for seed in range(2)]
        first, second = ((driver.folder / name).read_text().splitlines() for name in names)
    assert first != second and sorted(first) == sorted(second)


def test_a_matrix_is_shared_until_it_is_changed_in_place():
    matrix = MATRIX * ~np.eye(N, dtype=bool)
    problem = hcma.Problem(matrix=matrix)
    first = CheckedProblem.of(problem, GRAPH)
    assert CheckedProblem.of(problem, GRAPH, previous=first).matrix is first.matrix

    matrix[1, 2] = matrix[2, 1] = 999
    assert CheckedProblem.of(problem, GRAPH, previous=first).between(1, 2) == 999
    assert first.between(1, 2) == MATRIX[1, 2]


def test_a_read_only_matrix_is_not_copied_and_a_new_view_is_written_anew(context):
    matrix = (MATRIX * ~np.eye(N, dtype=bool)).astype(np.uint16)
    with open_driver(GRAPH, context(), "paper") as driver:
        for cost in (777, 888):
            matrix[1, 2] = matrix[2, 1] = cost
            view = matrix.view()
            view.flags.writeable = False
            problem = checked(matrix=view)
            driver.pose(Call("call", 0, 1, None, problem))
            assert problem.matrix is view
            assert str(cost) in (driver.folder / "problem.tsp").read_text()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"active": np.ones(M, int)}, "active must hold True or False"),
        ({"active": np.ones(M - 1, bool)}, "active must hold True or False"),
        ({"active": np.zeros(M, bool)}, "active must leave"),
        ({"costs": [1, 2]}, "costs must be one number, or have one for each edge"),
        ({"costs": -1}, "costs must lie between"),
        ({"costs": "cheap"}, "costs must hold whole numbers"),
        ({"other": [2, 2]}, "other must be one number"),
        ({"other": 10**30}, "other must hold whole numbers"),
        ({"other": np.inf}, "other must lie between"),
        ({"weights": np.full(N, 0.5)}, "weights must hold whole numbers, not 0.5"),
        ({"weights": np.full(N, np.nan)}, "weights must hold whole numbers, not nan"),
        ({"weights": None}, "weights must hold whole numbers"),
        ({"weights": np.ma.masked_equal(WEIGHTS, WEIGHTS[0])}, "weights must have no masked"),
        ({"fixed": [1, 2]}, "fixed must have rows of two"),
        ({"fixed": [(1, 2), (3,)]}, "fixed must be an array"),
        ({"fixed": [(1, N)]}, "fixed must lie between"),
        ({"fixed": [(5, 5)]}, "fixed.*5 is paired with itself"),
        ({"fixed": [(0, 5), (0, 6)]}, "fixed.*3 steps meet at 0"),
        ({"fixed": [(4, 5), (5, 6), (6, 4)]}, "fixed.*close a cycle"),
        ({"matrix": MATRIX[1:]}, "matrix must have the shape"),
        ({"matrix": np.triu(MATRIX)}, "matrix must be symmetric"),
        ({"matrix": MATRIX, "weights": WEIGHTS}, "matrix gives all the costs, so weights"),
        ({"candidates": NEAREST}, "candidates need a matrix"),
        ({"matrix": MATRIX, "candidates": NEAREST[1:]}, "candidates must have a row"),
        ({"matrix": MATRIX, "candidates": np.indices((N, 1))[0]}, "candidates must name another vertex"),
    ],
)
def test_a_bad_problem_names_the_steering_and_the_field(fields, message):
    with pytest.raises(hcma.InputError, match=f"^the steering Mine: {message}"):
        checked(**fields)


def test_something_else_than_a_problem_is_refused():
    with pytest.raises(hcma.InputError, match=r"Mine must give an hcma\.Problem, not NoneType"):
        CheckedProblem.of(None, GRAPH, "the steering Mine")

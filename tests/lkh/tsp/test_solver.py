"""`hcma.LKH`: its tours against brute force, its calls, its keywords and its time limit."""

import itertools
import math

import numpy as np
import pytest
import scipy.sparse

import hcma
from hcma.lkh.tsp import search
from hcma.lkh.tsp.costs import SparseCosts
from tests.lkh.tsp.brute import CONTAINERS, ENDS, check_against_brute_force, conforms, cost_of, optimum


def cities(n, seed=0):
    points = np.random.default_rng(seed).random((n, 2)) * 10_000
    return np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(int)


def points(n, axes=2):
    return np.random.default_rng(n).random((n, axes))


def length(places, order, closed=True):
    steps = np.diff(places[[*order, order[0]] if closed else order], axis=0)
    return np.linalg.norm(steps, axis=1).sum()


@pytest.mark.parametrize("container", CONTAINERS)
def test_every_combination_agrees_with_brute_force(either_lkh, container):
    first_seed = 100 * CONTAINERS.index(container)
    for seed, (kind, size) in enumerate(itertools.product(ENDS, (1, 4)), first_seed):
        check_against_brute_force(seed, size + seed % 3, container, kind)


def test_a_list_of_steps_agrees_with_brute_force(either_lkh, monkeypatch):
    monkeypatch.setattr(search, "_suits_edge_list", lambda route: isinstance(route.costs, SparseCosts))
    for seed, kind in enumerate(ENDS * 3):
        check_against_brute_force(seed, 6, "sparse", kind)


@pytest.mark.parametrize("symmetric", [True, False])
def test_whole_costs_are_exact_over_a_wide_range(symmetric):
    rng = np.random.default_rng(1)
    for low, high in [(-5, 0), (10**12, 10**12 + 999), (0, 2**28)]:
        costs = rng.integers(low, high, (6, 6))
        costs = np.minimum(costs, costs.T) if symmetric else costs
        with hcma.LKH(costs) as lkh:
            tour = lkh.run()
        assert tour.cost == optimum(costs) and isinstance(tour.cost, int) and lkh.notes == []


def test_a_huge_cost_for_never_does_not_blur_the_others():
    costs = cities(40).astype(float)
    never = np.triu(np.random.default_rng(0).random((40, 40)) < 0.6)
    found = []
    for value in (np.inf, 1e18, np.finfo(float).max):
        costs[never | never.T] = value
        with hcma.LKH(costs) as lkh:
            found.append(lkh.run().cost)
    assert found == [found[0]] * 3


def test_rounding_whole_costs_is_noted():
    costs = cities(6)
    costs[0] += 10**13
    with hcma.LKH(costs) as lkh:
        lkh.run()
    assert "multiples of" in lkh.notes[0]


@pytest.mark.parametrize("directed", [False, True])
def test_a_tour_is_found_in_a_sparse_graph(either_lkh, directed):
    n = 120
    rng = np.random.default_rng(0)
    cycle = rng.permutation(n)
    tails = np.concatenate([cycle, rng.integers(n, size=n)])
    heads = np.concatenate([np.roll(cycle, -1), rng.integers(n, size=n)])
    costs = scipy.sparse.csr_array((rng.integers(1, 99, 2 * n), (tails, heads)), shape=(n, n))
    costs = costs if directed else costs.maximum(costs.T)

    with hcma.LKH(costs, {"MAX_TRIALS": 30}) as lkh:
        tour = lkh.run()
    steps = costs[tour.order, np.roll(tour.order, -1)]
    assert steps.all() and steps.sum() == tour.cost


def test_a_tour_with_a_forbidden_step_is_never_returned():
    two_groups = np.where(np.arange(8) // 4 == np.arange(8)[:, None] // 4, 1, np.inf)
    with hcma.LKH(two_groups) as lkh, pytest.raises(hcma.UndecidedError, match="the best takes 2"):
        lkh.run()

    line = np.where(abs(np.arange(8) - np.arange(8)[:, None]) == 1, 1, np.inf)
    with hcma.LKH(line) as lkh, pytest.raises(hcma.UndecidedError, match="city 0 has too few"):
        lkh.run()
    with hcma.LKH(line, ends=(None, 0)) as lkh:
        assert lkh.run().order == [7, 6, 5, 4, 3, 2, 1, 0]


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "great-circle"])
def test_lkh_computes_the_distances_as_well_as_a_matrix_gives_them(either_lkh, metric):
    axes = 3 if metric == "manhattan" else 2
    with hcma.LKH.from_coordinates(80 * points(12, axes) - 40, metric, fixed=[(2, 6)], ends=(4, 5)) as lkh:
        by_coordinates = lkh.run(params={"CANDIDATE_SET_TYPE": "QUADRANT"})
        assert by_coordinates == lkh.run()
        assert "NODE_COORD_SECTION" in (lkh._workspace().folder / "points.tsp").read_text()


def test_many_points_need_no_matrix_and_may_coincide(either_lkh, tmp_path):
    places = points(150)[np.random.default_rng(0).integers(150, size=30_000)]
    with hcma.LKH.from_coordinates(places, keep_files=tmp_path) as lkh:
        tour = lkh.run()
    assert sorted(tour.order) == list(range(30_000))
    assert math.isclose(tour.cost, length(places, tour.order)) and tour.cost < 0.85 * math.sqrt(150)
    assert sum(file.stat().st_size for file in tmp_path.glob("*/*")) < 50_000


@pytest.mark.parametrize("ends", [(None, None), (0, None), (None, 0)])
def test_a_long_path_through_points_finds_its_free_ends(ends):
    angles = np.concatenate([[0], np.random.default_rng(0).uniform(0, 6, 2100)])
    arc = np.column_stack([np.cos(angles), np.sin(angles)])
    neighbours = tuple(np.argsort(angles)[500:502].tolist())
    with hcma.LKH.from_coordinates(arc, params={"MAX_TRIALS": 1}, fixed=[neighbours], ends=ends) as lkh:
        tour = lkh.run(params={"CANDIDATE_SET_TYPE": "QUADRANT", "MOVE_TYPE": 3})
    assert conforms(tour.order, [neighbours], ends, symmetric=True)
    assert math.isclose(tour.cost, length(arc, tour.order, closed=False)) and tour.cost < 6


@pytest.mark.parametrize("n", [300, 3000])
def test_there_is_a_tour_however_short_the_limit(n):
    with hcma.LKH.from_coordinates(points(n), fixed=[(5, 9)], ends=(3, None)) as lkh:
        tour = lkh.run(time_limit=1e-6)
    assert tour.timed_out and sorted(tour.order) == list(range(n))
    assert conforms(tour.order, [(5, 9)], (3, None), symmetric=True) and tour.cost < 1.2 * math.sqrt(n)


@pytest.mark.parametrize("ends", [None, (3, None)])
@pytest.mark.parametrize("symmetric", [True, False])
def test_the_quick_trial_alone_improves_much_on_the_first_tour(either_lkh, monkeypatch, symmetric, ends):
    costs = np.random.default_rng(0).integers(1, 10**6, (250, 250))
    costs = np.minimum(costs, costs.T) if symmetric else costs
    monkeypatch.setattr(search.TourSearch, "_main_search", lambda *_: None)
    with hcma.LKH(costs, fixed=[(5, 9)], ends=ends) as lkh:
        tour = lkh.run(time_limit=60)
        assert tour.cost < 0.8 * lkh.run(time_limit=1e-9).cost
    assert conforms(tour.order, [(5, 9)], ends, symmetric)


def test_the_keywords_fit_the_limit_unless_the_user_sets_them(tmp_path, monkeypatch):
    def keywords(limit, **params):
        monkeypatch.setattr(
            search.TourSearch, "_call", lambda _, name, chosen, *rest, **more: calls.append(chosen)
        )
        lkh.run(time_limit=limit, params=params)
        return calls[-1].values

    calls = []
    with hcma.LKH.from_coordinates(points(5000)) as lkh:
        assert keywords(1)["CANDIDATE_SET_TYPE"] == ("QUADRANT",)
        assert [each.values["MAX_TRIALS"] for each in calls] == [(1,), (5000,)]
        assert keywords(20)["INITIAL_PERIOD"] < keywords(60)["INITIAL_PERIOD"]
        assert "INITIAL_PERIOD" not in keywords(1000)
        assert keywords(1, CANDIDATE_SET_TYPE="POPMUSIC")["CANDIDATE_SET_TYPE"] == ("POPMUSIC",)
        assert "CANDIDATE_SET_TYPE" not in keywords(1, SUBGRADIENT=True)


@pytest.mark.parametrize("ends", [None, (2, None)])
def test_lkh_stops_at_the_users_optimum(either_lkh, ends):
    costs = cities(7) - 3000
    best = optimum(costs, [(1, 4)], ends)
    with hcma.LKH(costs, {"MAX_TRIALS": 10**9, "OPTIMUM": best}, fixed=[(1, 4)], ends=ends) as lkh:
        tour = lkh.run(time_limit=60)
    assert tour.cost == best and not tour.timed_out


@pytest.mark.parametrize("optimum", ["inf", math.nan, "short", 1e30])
def test_an_optimum_that_is_no_cost_is_refused(optimum):
    with hcma.LKH(cities(6)) as lkh, pytest.raises(hcma.InputError, match="OPTIMUM"):
        lkh.run(params={"OPTIMUM": optimum})


@pytest.mark.parametrize(
    "start", [[0, 1, 2], [1, 2, 3, 4, 5], [0, 1, 2, 3, 3], [0, 1, 2, 3, 4.5], "abcde", 7]
)
def test_a_bad_start_is_refused(start):
    with hcma.LKH(cities(5)) as lkh, pytest.raises(hcma.InputError, match="each number from 0 to 4 once"):
        lkh.run(start=start)


@pytest.mark.parametrize("skew", [0, 1])
def test_a_call_goes_on_from_its_start_with_the_kept_candidates(either_lkh, tmp_path, skew):
    costs = cities(120) + skew * np.random.default_rng(0).integers(0, 500, (120, 120))
    weak = {"MAX_TRIALS": 1, "MOVE_TYPE": 2 + skew, "TRACE_LEVEL": 1}
    with hcma.LKH(costs, {"MAX_TRIALS": 10}, keep_files=tmp_path) as lkh:
        good = lkh.run(seed=1)
        (problem,) = tmp_path.glob("*/problem.tsp")
        written = problem.stat().st_mtime_ns
        assert lkh.run(start=good.order, params=weak).cost <= good.cost < lkh.run(params=weak).cost
        log = problem.with_name("call.log").read_text()
    assert problem.stat().st_mtime_ns == written
    assert "Reading CANDIDATE_FILE" in log and "Lower bound" not in log


def test_bad_keywords_are_errors_and_idle_ones_are_noted():
    with hcma.LKH(cities(9), {"KICKS": 3}) as lkh:
        with pytest.raises(hcma.EngineError, match="NO_SUCH"):
            lkh.run(params={"NO_SUCH": 1})
        with pytest.raises(hcma.InputError, match="SALESMEN"):
            lkh.run(params={"SALESMEN": 2})
        assert lkh.notes == ["KICKS has no effect without KICK_TYPE"]
    with pytest.raises(hcma.InputError, match="closed"):
        lkh.run()


def test_the_time_limit_gives_the_best_tour_so_far():
    with hcma.LKH(costs := cities(60)) as lkh:
        tour = lkh.run(start=range(60), params={"MAX_TRIALS": 10**9}, time_limit=0.5)
    assert tour.timed_out and tour.cost == cost_of(costs, tour.order) <= cost_of(costs, range(60))

"""`hcma.LKH`, against brute force."""

import itertools
import os
import signal
import threading

import numpy as np
import psutil
import pytest

import hcma


def cost_of(costs, order):
    return sum(int(costs[u][v]) for u, v in zip(order, [*order[1:], order[0]], strict=True))


def optimum(costs):
    return min(cost_of(costs, (0, *rest)) for rest in itertools.permutations(range(1, len(costs))))


def cities(n, seed=0):
    points = np.random.default_rng(seed).random((n, 2)) * 10_000
    return np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(int)


@pytest.mark.parametrize("symmetric", [True, False])
def test_small_matrices_get_their_optimum(either_lkh, symmetric):
    rng = np.random.default_rng(1)
    ranges = [(0, 1), (0, 100), (-50, 50), (-5, 0), (10**12, 10**12 + 999), (0, 10**7), (0, 2**28)]
    for n, (low, high) in zip([1, 2, 3, 4, 5, 6, 7, 8, 8, 7, 6, 5, 4, 3], ranges * 2, strict=True):
        costs = rng.integers(low, high, (n, n))
        costs = np.minimum(costs, costs.T) if symmetric else costs
        np.fill_diagonal(costs, 0)
        with hcma.LKH(costs, {"RUNS": 3, "MAX_CANDIDATES": 8}) as lkh:
            tour = lkh.run()
        assert sorted(tour.order) == list(range(n))
        assert tour.cost == cost_of(costs, tour.order) == optimum(costs), (n, low, high)


def test_whole_floats_lists_and_any_diagonal_are_taken():
    costs = cities(7)
    odd = costs.astype(float)
    np.fill_diagonal(odd, np.inf)
    for given in (odd, costs.tolist(), costs.astype(np.uint16)):
        with hcma.LKH(given) as lkh:
            assert lkh.run().cost == optimum(costs)


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        ([[0, 1.5], [1, 0]], r"costs\[0\]\[1\] is 1.5"),
        ([[0, np.nan], [1, 0]], "whole numbers"),
        ([[0, 2**40], [1, 0]], "overflow"),
        ([[0, 10**30], [1, 0]], "overflow"),
        ([[0, 1], [1]], "square"),
        ([[0, 1, 2], [1, 0, 2]], "square"),
        ([["a"]], "square"),
        ([], "square"),
    ],
)
def test_a_matrix_that_lkh_cannot_hold_is_refused(costs, cause):
    with pytest.raises(hcma.InputError, match=cause):
        hcma.LKH(costs)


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
    with hcma.LKH(costs, keep_files=tmp_path) as lkh:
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


def test_ctrl_c_stops_lkh_and_its_files_go():
    before = set(psutil.Process().children())
    with pytest.raises(KeyboardInterrupt), hcma.LKH(cities(60)) as lkh:
        folder = lkh._launcher.folder
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        lkh.run(params={"MAX_TRIALS": 10**9})
    assert set(psutil.Process().children()) <= before and not folder.exists()

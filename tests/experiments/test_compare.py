"""The statistics of comparisons: known values, and error rates by simulation."""

import math

import numpy as np
import pytest
from scipy import stats

from hcma.experiments.report.compare import compare, compare_all, holm
from hcma.experiments.report.series import Series
from tests.experiments.tools import row


def series(name, times, **settings):
    """`times` has a list for each graph, with a time for each seed. None is a timeout."""
    rows = [
        row(f"g{graph}", time, seed=seed, **settings)
        for graph, of_graph in enumerate(times)
        for seed, time in enumerate(of_graph)
    ]
    return Series(name, rows)


def test_a_timeout_counts_twice_its_limit():
    ours = [1, 2, 5, None, None, 1, 1, 1, 1, 3]
    theirs = [4, None, None, 5, None, 1.01, 2, 2, 2]
    found = compare(series("a", zip(ours)), series("b", zip(theirs)))

    ratios = np.array([4, 10, 4, 0.25, 1, 1.01, 2, 2, 2])
    assert (found.graphs, found.wins, found.losses) == (9, 6, 1)
    assert found.speed_up == pytest.approx(stats.gmean(ratios))
    assert found.interval == pytest.approx(np.exp(stats.ttest_1samp(np.log(ratios), 0).confidence_interval()))
    assert found.p_value == pytest.approx(stats.wilcoxon(np.log(ratios[ratios != 1])).pvalue)


def test_on_one_graph_the_seeds_give_the_interval_and_the_test():
    ours = np.array([1, 2, 1.5, 1, 0.5, 3, 1])
    theirs = np.array([2, 3, 7, 1.2, 4, 5, 6])
    found = compare(series("a", [ours]), series("b", [theirs]))
    expected = stats.ttest_rel(np.log(theirs), np.log(ours)).confidence_interval()
    assert found.interval == pytest.approx(np.exp(expected))
    assert found.p_value == pytest.approx(2 / 2**7)


def test_more_seeds_narrow_the_interval_but_cannot_stand_for_more_graphs():
    few, many = (compare(series("a", [[1, 2] * k] * 6), series("b", [[3, 3] * k] * 6)) for k in (1, 5))
    assert few.interval[0] < many.interval[0] < many.speed_up < many.interval[1] < few.interval[1]
    assert few.p_value == many.p_value


def test_a_longer_time_limit_wins_nothing_and_giving_up_early_is_not_fast():
    found = compare(series("a", [[50]], time_limit=60), series("b", [[None]], time_limit=5))
    assert (found.wins, found.speed_up, found.interval, found.p_value) == (0, 1, None, 1)

    gave_up = Series("a", [row("g0", 0.1, time_limit=None, fields={"status": "unknown"})])
    assert compare(gave_up, series("b", [[30]], time_limit=None)).speed_up == pytest.approx(0.5)


def test_holm_s_adjustment():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def simulated(name, random, hardness, seeds, speed_up=1):
    """Times of a randomised search are about exponential. The hardest graphs often pass the limit of 10."""
    times = hardness[:, None] * random.exponential(size=(len(hardness), seeds)) / speed_up
    return series(name, np.where(times < 10, times, None))


@pytest.mark.parametrize(("graphs", "seeds"), [(1, 10), (8, 3), (15, 1)])
def test_equal_set_ups_are_called_different_about_one_time_in_twenty(graphs, seeds):
    random = np.random.default_rng(graphs)
    hardness = np.geomspace(0.1, 5, graphs)
    found = [compare(*(simulated(name, random, hardness, seeds) for name in "ab")) for _ in range(200)]

    assert 0.01 < np.mean([each.p_value < 0.05 for each in found]) < 0.095
    assert 0.01 < np.mean([not each.interval[0] <= 1 <= each.interval[1] for each in found]) < 0.095


def test_several_equal_set_ups_together_stay_near_that_rate_and_a_real_gain_is_found():
    random = np.random.default_rng(0)
    hardness = np.geomspace(0.1, 1, 12)
    false_findings = 0
    for _ in range(60):
        baseline, *others = (simulated(name, random, hardness, 1) for name in "abcdef")
        false_findings += any(each.p_value < 0.05 for each in compare_all(others, baseline).values())
    assert false_findings <= 6

    found = compare(simulated("fast", random, hardness, 5, speed_up=3), simulated("b", random, hardness, 5))
    assert found.p_value < 0.01
    assert 1 < found.interval[0] < 3 < found.interval[1] < math.inf

"""Is one set-up faster than another? The speed-up with its confidence interval, and a significance test.

A run's *penalised time* is its time if it solved its graph, and otherwise twice its time limit. (Solver
competitions call the mean of these PAR-2.) The runs of two set-ups are paired by graph and seed, and each
pair gives the logarithm of a ratio of penalised times. A graph's value is the mean of those of its pairs.

- The *speed-up* is the exponential of the mean over the graphs, so every graph has the same weight.
- Its *interval* says where the speed-up on these graphs would lie after very many seeds. It is Student's t
  interval for a mean of means, with the variance between the seeds of each graph and the degrees of freedom
  of Satterthwaite (1946). If a graph has only one seed, the variance between the graphs stands in. That
  includes the variance between seeds, so the interval is then wider than it need be.
- The *p-value* says whether the advantage holds from graph to graph. It is from Wilcoxon's signed-rank test
  on the graphs' values, which Demsar (2006) recommends for comparing two algorithms on many instances. With
  too few graphs for that test ever to succeed, it ranks the pairs of runs, and speaks of those graphs only.
- When several set-ups meet one baseline, their p-values are adjusted by the method of Holm (1979).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median, variance

from hcma.experiments.bench.row import Row
from hcma.experiments.report.series import Series

PENALTY = 2  # an unsolved run counts as this multiple of its time limit
CONFIDENCE = 0.95
TIE_RATIO = 1.05  # a graph is a win or a loss only if the median times differ by more than this factor

# With fewer values than this, the two-sided signed-rank test cannot give a p-value below 0.05.
FEWEST_FOR_TEST = 6

_RESOLUTION_SECONDS = 1e-6  # of a row's time


@dataclass(frozen=True)
class Comparison:
    """A challenger against a baseline, on the graphs that both ran."""

    graphs: int
    pairs: int  # of runs
    wins: int  # the graphs on which the challenger was faster
    losses: int
    speed_up: float  # above 1 if the challenger is faster
    interval: tuple[float, float] | None  # None if there is only one pair of runs
    p_value: float

    @property
    def ranks_graphs(self) -> bool:
        """Whether the test ranked graphs, and not single pairs of runs."""
        return self.graphs >= FEWEST_FOR_TEST


def compare_all(challengers: Sequence[Series], baseline: Series) -> dict[str, Comparison]:
    """Compare each challenger that shares a graph with the baseline. The p-values are adjusted."""
    found = {}
    for challenger in challengers:
        comparison = compare(challenger, baseline)
        if comparison is not None:
            found[challenger.name] = comparison

    adjusted = holm([comparison.p_value for comparison in found.values()])
    return {name: replace(found[name], p_value=p) for name, p in zip(found, adjusted, strict=True)}


def compare(challenger: Series, baseline: Series) -> Comparison | None:
    """Return None if the two have no graph in common."""
    graphs = [graph for graph in baseline.runs if graph in challenger.runs]
    if not graphs:
        return None

    log_ratios = []  # for each graph, a list with a value for each pair of runs
    wins = losses = 0
    for graph in graphs:
        ours, theirs = _paired_times(challenger.runs[graph], baseline.runs[graph])
        log_ratios.append([math.log(old / new) for new, old in zip(ours, theirs, strict=True)])
        wins += median(ours) * TIE_RATIO < median(theirs)
        losses += median(theirs) * TIE_RATIO < median(ours)

    of_graphs = [fmean(values) for values in log_ratios]
    of_runs = [value for values in log_ratios for value in values]
    mean = fmean(of_graphs)
    margin = _margin(log_ratios)
    return Comparison(
        graphs=len(graphs),
        pairs=len(of_runs),
        wins=wins,
        losses=losses,
        speed_up=math.exp(mean),
        interval=None if margin is None else (math.exp(mean - margin), math.exp(mean + margin)),
        p_value=_signed_rank_test(of_graphs if len(graphs) >= FEWEST_FOR_TEST else of_runs),
    )


def penalised_times(rows: Sequence[Row]) -> list[float]:
    """The penalised times of runs on one graph, all judged at the shortest of their time limits."""
    limit = min(row.time_limit for row in rows)
    if limit == math.inf:  # the longest run stands for the limit, so that giving up early is not being fast
        limit = max(row.time for row in rows)

    times = [row.solved_in if row.solved_in <= limit else PENALTY * limit for row in rows]
    return [max(time, _RESOLUTION_SECONDS) for time in times]


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust p-values, so that the chance of any false finding among them stays at the chosen level."""
    adjusted = [1.0] * len(p_values)
    largest = 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=lambda index: p_values[index])):
        tests_left = len(p_values) - rank
        largest = max(largest, tests_left * p_values[index])
        adjusted[index] = min(1.0, largest)
    return adjusted


def _paired_times(ours: Sequence[Row], theirs: Sequence[Row]) -> tuple[list[float], list[float]]:
    """Pair runs with equal seeds, and then the others in order. A run without a partner is left out."""
    shared_seeds = {row.seed for row in ours} & {row.seed for row in theirs}
    count = min(len(ours), len(theirs))

    def chosen(rows: Sequence[Row]) -> list[Row]:
        return sorted(rows, key=lambda row: (row.seed not in shared_seeds, row.seed))[:count]

    times = penalised_times(chosen(ours) + chosen(theirs))
    return times[:count], times[count:]


def _margin(log_ratios: Sequence[Sequence[float]]) -> float | None:
    """Half the width of the confidence interval for the mean of the graphs' means."""
    from scipy.stats import t

    graphs = len(log_ratios)
    if all(len(values) > 1 for values in log_ratios):
        # Each graph's mean adds its part to the variance of the whole, and has its own degrees of freedom.
        parts = [variance(values) / len(values) / graphs**2 for values in log_ratios]
        freedoms = [len(values) - 1 for values in log_ratios]
    elif graphs > 1:
        parts = [variance(map(fmean, log_ratios)) / graphs]
        freedoms = [graphs - 1]
    else:
        return None

    total = sum(parts)
    if total == 0:
        return 0.0
    freedom = 1 / sum((part / total) ** 2 / each for part, each in zip(parts, freedoms, strict=True))
    return float(t.ppf((1 + CONFIDENCE) / 2, freedom)) * math.sqrt(total)


def _signed_rank_test(differences: Sequence[float]) -> float:
    """The two-sided p-value. A difference of zero, as where both timed out, is dropped as Wilcoxon did."""
    from scipy.stats import wilcoxon

    nonzero = [difference for difference in differences if difference != 0]
    return float(wilcoxon(nonzero).pvalue) if nonzero else 1.0

"""Two set-ups on the graphs that both ran. A graph is one observation, however many seeds it had."""

import math
import statistics
from dataclasses import dataclass

from hcma.experiments.report.series import Setup

TIE_RATIO = 1.05
_CLOCK_SECONDS = 1e-6  # the resolution of a row's time


@dataclass(frozen=True)
class Comparison:
    graphs: int
    wins: int
    losses: int
    only_ours: int
    only_theirs: int
    neither: int
    ratio: float  # the geometric mean of the baseline's time over the challenger's
    p_value: float


def compare(challenger: Setup, baseline: Setup) -> Comparison | None:
    """Each graph is judged at the shorter of its two time limits, and a failure costs that limit."""
    from scipy.stats import binomtest

    pairs, ratios = [], []
    for graph in challenger.times.keys() & baseline.times.keys():
        limit = min(challenger.limits[graph], baseline.limits[graph])
        ours, theirs = (
            t if (t := setup.times[graph]) <= limit else math.inf for setup in (challenger, baseline)
        )
        if limit == math.inf:  # giving up early must not count as being fast
            limit = max(challenger.capped(graph), baseline.capped(graph))
        pairs.append((ours, theirs))
        ratios.append(max(min(theirs, limit), _CLOCK_SECONDS) / max(min(ours, limit), _CLOCK_SECONDS))
    if not pairs:
        return None
    wins = sum(ours * TIE_RATIO < theirs for ours, theirs in pairs)
    losses = sum(theirs * TIE_RATIO < ours for ours, theirs in pairs)
    return Comparison(
        graphs=len(pairs),
        wins=wins,
        losses=losses,
        only_ours=sum(ours < theirs == math.inf for ours, theirs in pairs),
        only_theirs=sum(theirs < ours == math.inf for ours, theirs in pairs),
        neither=sum(ours == theirs == math.inf for ours, theirs in pairs),
        ratio=statistics.geometric_mean(ratios),
        # The sign test needs only the order within a pair, which a timeout still gives.
        p_value=float(binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0,
    )

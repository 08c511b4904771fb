"""What a tuning has shown, in words."""

from collections.abc import Sequence
from dataclasses import dataclass

from hcma.experiments.bench.row import Row
from hcma.experiments.report.compare import CONFIDENCE, compare
from hcma.experiments.report.series import Series
from hcma.experiments.report.tables import ratio_text
from hcma.runtime.messages import counted

FEWEST_PAIRS = 6  # of runs; with fewer, an interval rests too much on the times being log-normal
NEGLIGIBLE_RATIO = 1.25  # an interval that lies within this factor of 1 shows that there is little to gain


@dataclass(frozen=True)
class Verdict:
    """`text` can follow "It is". The tuned keywords are kept unless they are shown to be worse."""

    text: str
    is_better: bool = False
    is_worse: bool = False


def verdict_on(tuned: Sequence[Row], start: Sequence[Row]) -> Verdict:
    """Judge by pairs of runs that played no part in choosing the tuned keywords."""
    found = compare(Series("tuned", tuned), Series("start", start))
    assert found is not None and found.interval is not None
    low, high = found.interval

    tuned_solved = sum(not row.failure for row in tuned)
    start_solved = sum(not row.failure for row in start)
    evidence = (
        f"{ratio_text(found.speed_up)} times as fast ({CONFIDENCE:.0%} interval {ratio_text(low)} to "
        f"{ratio_text(high)}), and {tuned_solved} solved against {start_solved}, "
        f"in {counted(found.pairs, 'pair')} of runs with fresh seeds"
    )

    if found.pairs >= FEWEST_PAIRS:
        if low > 1:
            return Verdict(f"better than the start: {evidence}", is_better=True)
        if high < 1:
            text = f"no better than the start, whose keywords it keeps: the best trial was {evidence}"
            return Verdict(text, is_worse=True)
        if low > 1 / NEGLIGIBLE_RATIO and high < NEGLIGIBLE_RATIO and tuned_solved:
            return Verdict(f"no better than the start: {evidence}")
    return Verdict(f"not known to be better than the start, as the budget was too small to tell: {evidence}")

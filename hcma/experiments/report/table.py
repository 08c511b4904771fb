"""A table as cells of plain text, which every writer takes, and the ways to write numbers in its cells."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hcma.experiments.report.measurements import Times

Line = Sequence[str]

STATISTICS = ("mean", "median", "min", "max")


@dataclass(frozen=True)
class Table:
    title: str
    header: Line
    blocks: Sequence[Sequence[Line]]  # groups of lines, with a rule between two groups
    caption: str = ""
    text_columns: int = 1  # the columns after these hold numbers, and are aligned to the right

    @property
    def lines(self) -> list[Line]:
        return [line for block in self.blocks for line in block]


def seconds(time: float | None) -> str:
    """A time with about three digits. It is "-" if it is infinite, and blank if there is none."""
    if time is None:
        return ""
    if time == math.inf:
        return "-"
    if time < 1:
        return f"{time:.3f}"
    return f"{time:.2f}" if time < 100 else f"{time:.1f}"


def solved_of(times: Times, graphs: Iterable[str]) -> str:
    """A cell such as "3/5": the graphs that were solved, of those among `graphs` that were run."""
    known = [times[graph] for graph in graphs if graph in times]
    solved = sum(time < math.inf for time in known)
    return f"{solved}/{len(known)}" if known else ""


def statistics_of(times: Times, graphs: Iterable[str]) -> list[str]:
    """The cells under `STATISTICS`, for the solved ones among `graphs`."""
    solved = [times[graph] for graph in graphs if times.get(graph, math.inf) < math.inf]
    if not solved:
        return ["-"] * len(STATISTICS)
    return [seconds(summary(solved)) for summary in (statistics.fmean, statistics.median, min, max)]


def headed(heading: str, lines: Iterable[Line]) -> list[Line]:
    """Put a new first column before `lines`, with `heading` in its first cell only."""
    return [["" if index else heading, *line] for index, line in enumerate(lines)]

"""The runs of a tuning. Each is a row of a results file, and one that is there already is not made again."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace

from hcma.experiments.bench.campaign import run
from hcma.experiments.bench.job import Job, Method
from hcma.experiments.bench.results import ResultsFile, read_results
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.runner import Runner
from hcma.experiments.bench.selection import Instance
from hcma.experiments.tuning.space import Lines

_OVERHEAD = 0.05  # seconds, to start a run and to record it
_LEAST = 0.02  # seconds; a difference below this is noise


class Runs:
    """`spent` follows from the rows alone, so a tuning that resumes takes the same steps as before."""

    def __init__(
        self, start: Method, runner: Runner, path: str, memory_mb: int, tick: Callable[[], None]
    ) -> None:
        self.start, self.spent, self._runner, self._memory_mb, self._tick = (
            start,
            0.0,
            runner,
            memory_mb,
            tick,
        )
        self._results = ResultsFile(path)
        stored = read_results([path], lambda text: None) if self._results.finished() else []
        self._rows, self._path = {row.run: row for row in stored}, os.fspath(path)
        self._environment = runner.submit(
            replace(start, settings=replace(start.settings, seed=0, time_limit=0))
        ).result()

    @property
    def width(self) -> int:
        return self._runner.room()

    def of(self, lines: Lines, graphs: Sequence[tuple[Instance, float]], seed: int) -> list[Row]:
        """The start with `lines` laid over it, on each graph with its time limit. Labels are shuffled."""
        settings, jobs = self.start.settings, []
        for graph, limit in graphs:
            changed = (*(settings.lkh_set or ()), *lines) or None
            own = replace(settings, lkh_set=changed, seed=(settings.seed + seed) % 2**63, time_limit=limit)
            jobs.append(
                Job(graph, replace(self.start, settings=own), self._environment, False, self._memory_mb, True)
            )
        for row in run([job for job in jobs if job.run not in self._rows], self._runner, self._results):
            fresh = [row] if row else read_results([self._path], lambda text: None)
            self._rows |= {each.run: each for each in fresh}
        rows = [self._rows[job.run] for job in jobs]
        times = [row.seconds + _OVERHEAD for row in rows]
        self.spent += max(*times, sum(times) / self.width)
        self._tick()
        return rows


def score(row: Row) -> float:
    """The logarithm of the seconds. A miss counts twice its limit, and more if it ended far from a cycle."""
    if not row.failure:
        return math.log(row.seconds + _LEAST)
    return math.log(2 * row.time_limit + _LEAST) + 0.3 * math.log(row.conflicting_edges or row.vertices)

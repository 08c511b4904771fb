"""The runs of a tuning. Each is a row of a results file, and one that is there already is not made again."""

from collections.abc import Sequence
from typing import NamedTuple

from hcma.experiments.bench.campaign import run_jobs
from hcma.experiments.bench.job import Job
from hcma.experiments.bench.results import ResultsFile
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.runner import Runner
from hcma.experiments.bench.selection import Instance
from hcma.experiments.bench.setup import Setup
from hcma.experiments.tuning.space import Lines
from hcma.runtime.errors import EngineError, InputError
from hcma.runtime.messages import note

OVERHEAD_SECONDS = 0.05  # what it takes to start a run and to record it


class Task(NamedTuple):
    """One run to make with some keywords. `seed` is counted from the user's seed."""

    instance: Instance
    seed: int
    time_limit: float


class Runs:
    """Makes runs of the set-up `start` with other keywords laid over it, and counts the seconds `spent`.

    `spent` follows from the rows alone, so a tuning that resumes takes the same steps as before.
    """

    def __init__(self, start: Setup, runner: Runner, results: ResultsFile, cpu_limit: bool) -> None:
        self.start = start
        self.spent = 0.0
        self.at_once = runner.capacity()
        self._runner = runner
        self._results = results
        self._cpu_limit = cpu_limit
        self._environment = runner.submit(start).result()

    def make(self, lines: Lines, tasks: Sequence[Task]) -> list[Row]:
        """Return a row for each task. If a run crashes, this raises the kind of error that `solve` did."""
        jobs = [self._job(lines, task) for task in tasks]
        tried_before = {job.run for job in jobs if job.run in self._results.rows}
        for _ in run_jobs(jobs, self._runner, self._results):
            pass

        rows = [self._results.rows[job.run] for job in jobs]
        for row in rows:
            if row.status == "crashed":
                _handle_crash(row, lines, row.run in tried_before)

        times = [row.time + OVERHEAD_SECONDS for row in rows]
        self.spent += max(*times, sum(times) / self.at_once)
        return rows

    def _job(self, lines: Lines, task: Task) -> Job:
        """The vertices are shuffled, so that no keyword is chosen for the order of a file."""
        settings = self.start.settings
        setup = self.start.with_settings(
            lkh_set=(*(settings.lkh_set or ()), *lines) or None,
            seed=(settings.seed + task.seed) % 2**63,
            time_limit=task.time_limit,
        )
        return Job(
            instance=task.instance,
            setup=setup,
            environment=self._environment,
            shuffled=True,
            cpu_limit=self._cpu_limit,
        )


def _handle_crash(row: Row, lines: Lines, has_crashed_before: bool) -> None:
    """A crash usually says nothing of the keywords, so it stops the tuning.

    But drawn keywords that crash again on the next attempt would stop it for ever. That run counts as a miss.
    """
    if row.bad_input:
        raise InputError(f"the run on {row.name} failed: {row.reason}")
    if not (lines and has_crashed_before):
        raise EngineError(f"the run on {row.name} failed: {row.reason}; the same command tries it again")
    note(f"the run on {row.name} with {', '.join(lines)} failed again, and counts as unsolved: {row.reason}")

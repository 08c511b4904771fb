"""A campaign: each set-up runs on each graph with each seed, unless the results file has that run."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from hcma.experiments.bench import fhcp
from hcma.experiments.bench.job import Environment, Job
from hcma.experiments.bench.progress import Progress
from hcma.experiments.bench.results import ResultsFile
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.runner import Runner
from hcma.experiments.bench.selection import Instance
from hcma.experiments.bench.setup import Setup

# The runner is asked this often whether it has more room, since workers may join a cluster at any time.
RECHECK_SECONDS = 5


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """What `hcma bench` and `hcma.benchmark` both run."""

    instances: Sequence[Instance]
    setups: Sequence[Setup]
    seeds: Sequence[int]
    paper_limits: bool = False  # a set-up with no time limit of its own gets the paper's on FHCP graphs
    shuffled: bool = False
    path: bool = False
    cpu_limit: bool = False
    any_release: bool = False  # a run that another release of hcma has made counts as done

    def complete(self, runner: Runner, results: ResultsFile, progress: Progress) -> list[Job]:
        """Make the runs that `results` lacks. Returns all the jobs, each of which now has a row."""
        jobs = self.jobs(runner)
        finished = results.finished()
        if self.any_release:
            jobs = _as_stored_by_other_releases(jobs, results)
        missing = [job for job in jobs if job.run not in finished]

        progress.announce(jobs, missing, results, self.any_release)
        if missing:
            progress.follow(run_jobs(missing, runner, results), len(missing))
        return jobs

    def jobs(self, runner: Runner) -> list[Job]:
        """List the jobs. Set-ups take turns, so a busy hour or an early stop treats them all alike.

        A worker first tries each set-up, so that a bad parameter file is reported before any run.
        """
        for seed in self.seeds:
            self.setups[0].with_settings(seed=seed)  # refuses a seed that is out of range
        environments = [runner.submit(setup).result() for setup in self.setups]

        return [
            self._job(instance, setup.with_settings(seed=seed), environment)
            for seed in self.seeds
            for instance in self.instances
            for setup, environment in zip(self.setups, environments, strict=True)
        ]

    def _job(self, instance: Instance, setup: Setup, environment: Environment) -> Job:
        """Make one job, with the paper's time limit where that applies."""
        entry = None
        if self.paper_limits and not setup.has_time_limit:
            entry = fhcp.manifest().get(instance.hash)
        if entry is not None:
            setup = setup.with_settings(time_limit=entry.paper_limit)

        return Job(
            instance=instance,
            setup=setup,
            environment=environment,
            paper_limit=entry is not None,
            shuffled=self.shuffled,
            path=self.path,
            cpu_limit=self.cpu_limit,
        )


def _as_stored_by_other_releases(jobs: Sequence[Job], results: ResultsFile) -> list[Job]:
    """Replace each unfinished job with the same job under another release, if the file has that run."""
    finished = results.finished()
    programs = dict.fromkeys((row.hcma, row.lkh) for row in results.rows.values())

    chosen = []
    for job in jobs:
        others = [Environment(hcma, lkh, {}) for hcma, lkh in programs if hcma != job.environment.hcma]
        versions = [job, *(replace(job, environment=other) for other in others)]
        chosen.append(next((version for version in versions if version.run in finished), job))
    return chosen


def run_jobs(jobs: Sequence[Job], runner: Runner, results: ResultsFile) -> Iterator[Row | None]:
    """Yield each job's row once it is on disk, or None if another campaign has made that run meanwhile."""
    waiting = deque(jobs)
    running: dict[Future[Any], str] = {}  # each with the time at which it was handed to the runner

    while waiting or running:
        capacity = runner.capacity()
        while waiting and len(running) < capacity:
            job = waiting.popleft()
            if job.run in results.finished():
                yield None
            else:
                running[runner.submit(job)] = datetime.now(UTC).isoformat(timespec="microseconds")

        done, _ = wait(running, timeout=RECHECK_SECONDS, return_when=FIRST_COMPLETED)

        # An error ends the campaign, so the rows that arrived with it are saved first.
        for future in sorted(done, key=lambda future: future.exception() is not None):
            row = replace(future.result(), started=running.pop(future))
            results.add(row)
            yield row

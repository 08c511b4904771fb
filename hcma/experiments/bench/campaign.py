"""A campaign: graphs x strategies x LKH parameter files x seeds, less what the results file has."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from hcma.core.settings import Settings
from hcma.experiments.bench import fhcp
from hcma.experiments.bench.job import Job, Method
from hcma.experiments.bench.results import ResultsFile
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.runner import Runner
from hcma.experiments.bench.selection import Instance
from hcma.lkh.effects import setup_of
from hcma.lkh.parameters import Parameters
from hcma.runtime.errors import InputError
from hcma.strategies.lkh_check import notes_under, parameters_under
from hcma.strategies.table import strategy_named, using


def methods_of(
    base: Settings, strategies: Sequence[str], parameter_files: Sequence[str], note: Callable[[str], None]
) -> list[Method]:
    """Lists of values in `base.lkh_set` make a grid. Files are read once, now."""
    if (parameter_files or base.lkh_set) and not set(strategies) & set(using("lkh")):
        raise InputError(f"LKH parameters need a strategy that runs LKH: {', '.join(using('lkh'))}")
    files = {name: _lines_of(name) for name in parameter_files}
    axes = [
        [f"{key}{sign}{value}" for value in values.split(",")]
        for key, sign, values in (line.partition("=") for line in base.lkh_set or ())
    ]
    grid = [point or None for point in product(*axes)]
    methods: list[Method] = []
    notes: list[str] = []
    for strategy in dict.fromkeys(strategies):
        settings = replace(base, strategy=strategy)
        if "lkh" not in strategy_named(strategy).parts:
            methods.append(Method(replace(settings, lkh_path=None, lkh_set=None), None))
            continue
        chosen = [
            replace(settings, lkh_params=name, lkh_set=point) for name in files or [None] for point in grid
        ]
        methods += [Method(each, files.get(str(each.lkh_params))) for each in dict.fromkeys(chosen)]
        notes += _notes_on(list(dict.fromkeys(chosen)))
    for text in dict.fromkeys(notes):
        note(text)
    return methods


def _lines_of(name: str) -> tuple[str, ...]:
    parameters = Parameters.chosen(Settings(lkh_params=name), "")
    start = parameters.withheld("INITIAL_TOUR_FILE")
    return (*parameters.lines, *([f"INITIAL_TOUR_FILE = {start}"] if start else []))


def _notes_on(chosen: Sequence[Settings]) -> Iterator[str]:
    first_with: dict[object, str] = {}
    for settings in chosen:
        yield from notes_under(settings)
        name = ", ".join(map(str, filter(None, [settings.lkh_params, *(settings.lkh_set or ())])))
        if (twin := first_with.setdefault(setup_of(*parameters_under(settings)), name)) != name:
            yield (
                f"{twin} and {name} come to the same set-up under {settings.strategy}, "
                "so any difference between them is noise"
            )


@dataclass(frozen=True, kw_only=True)
class Campaign:
    instances: Sequence[Instance]
    methods: Sequence[Method]
    seeds: range
    paper_limits: bool
    memory_limit_mb: int
    shuffled: bool
    path: bool = False

    def jobs(self, runner: Runner) -> list[Job]:
        """Methods take turns, so that a campaign cut short, or a busy hour, is fair to all."""
        trials = [
            replace(each, settings=replace(each.settings, seed=0, time_limit=0)) for each in self.methods
        ]
        environments = [runner.submit(trial).result() for trial in trials]
        jobs = []
        for seed in self.seeds:
            for instance in self.instances:
                entry = fhcp.manifest().get(instance.hash) if self.paper_limits else None
                for method, environment in zip(self.methods, environments, strict=True):
                    limit = entry.paper_limit if entry else method.settings.time_limit
                    seeded = replace(method, settings=replace(method.settings, seed=seed, time_limit=limit))
                    conditions = bool(entry), self.memory_limit_mb, self.shuffled, self.path
                    jobs.append(Job(instance, seeded, environment, *conditions))
        return jobs


def run(jobs: Sequence[Job], runner: Runner, results: ResultsFile) -> Iterator[Row | None]:
    """Yields each job's row once it is on disk, or None if the file has the run already."""
    waiting = deque(jobs)
    running: set[Future[Any]] = set()
    while waiting or running:
        room = runner.room()
        while waiting and len(running) < room:
            if (job := waiting.popleft()).run in results.finished():
                yield None
            else:
                running.add(runner.submit(job))
        # The timeout lets a cluster that has grown be filled.
        done, running = wait(running, timeout=5, return_when=FIRST_COMPLETED)
        for future in sorted(done, key=lambda future: future.exception() is not None):
            results.add(row := future.result())
            yield row

"""hcma bench: run a campaign of experiments."""

import sys
from collections import Counter
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.options import with_reading, with_settings
from hcma.cli.terminal import counted, note, say
from hcma.core.settings import Settings
from hcma.graphs.formats.options import ReadOptions
from hcma.runtime.errors import InputError
from hcma.strategies.table import STRATEGIES

if TYPE_CHECKING:
    from collections.abc import Iterator

    from hcma.experiments.bench.row import Row
    from hcma.experiments.bench.runner import Runner


@with_settings(exclude=("strategy", "lkh_params", "jobs", "keep_files", "memory_limit"))
@with_reading
def bench(
    reading: ReadOptions,
    graphs: Annotated[
        list[str], typer.Argument(metavar="GRAPHS...", help="Graph files, or folders of them.")
    ],
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="RESULTS.jsonl", help="The results file to add to.")
    ],
    sets: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME",
            help="Only these FHCP graphs, with the paper's time limits unless --time-limit is given: "
            "first100, A, C, F, all, C16 or F43. Repeatable.",
        ),
    ] = None,
    every: Annotated[int, typer.Option(metavar="N", min=1, help="Only every Nth graph, from the first.")] = 1,
    strategies: Annotated[
        list[str] | None,
        typer.Option(
            "--strategy", metavar="NAME", help=f"{', '.join(STRATEGIES)}. Repeatable.", show_default="auto"
        ),
    ] = None,
    parameter_files: Annotated[
        list[str] | None,
        typer.Option("--lkh-params", metavar="PATH", help="An LKH parameter file or preset. Repeatable."),
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", min=1, help="So many seeds, counting from --seed.")] = 1,
    shuffle: Annotated[bool, typer.Option("--shuffle", help="Renumber the vertices, by the seed.")] = False,
    path: Annotated[bool, typer.Option("--path", help="Ask for a Hamiltonian path.")] = False,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, max=1024, help="Runs at once.")] = 1,
    run_jobs: Annotated[int, typer.Option(metavar="N", min=1, help="Cores to search on in each run.")] = 1,
    memory_limit: Annotated[
        int, typer.Option(metavar="MB", min=1, help="For each run, with its child processes.")
    ] = 4096,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
    ] = None,
    **options: Any,
) -> None:
    """Run graphs x strategies x LKH parameter files x seeds. The same command resumes.

    --lkh-set KEY=V1,V2 gives one set-up for each value, and several such flags give all combinations.
    """
    from hcma.experiments.bench.campaign import Campaign, methods_of, run
    from hcma.experiments.bench.results import ResultsFile
    from hcma.experiments.bench.selection import select

    if scheduler is not None and jobs > 1:
        raise InputError("--jobs is for local runs: on a cluster, each thread of a worker takes one run")
    base = Settings.of(jobs=run_jobs, **options)
    replace(base, seed=base.seed + seeds - 1)  # the last seed must be in range too
    results = ResultsFile(output)
    results.finished()  # a file of another kind is refused before any graph is read
    campaign = Campaign(
        methods=methods_of(base, strategies or [base.strategy], parameter_files or [], note),
        instances=select(graphs, sets or [], every, note, **vars(reading)),
        seeds=range(base.seed, base.seed + seeds),
        paper_limits=bool(sets) and "time_limit" not in options,
        memory_limit_mb=memory_limit,
        shuffled=shuffle,
        path=path,
    )
    with closing(_runner(scheduler, jobs)) as runner:
        planned, finished = campaign.jobs(runner), results.finished()
        left = [job for job in planned if job.run not in finished]
        say(f"{counted(len(planned), 'run')}: {len(planned) - len(left):,} in {output}, {len(left):,} to do")
        if left:
            for release in sorted(results.releases - {left[0].environment.hcma}):
                note(f"{output} keeps its runs of hcma {release}, but this release makes its own")
            say(_tally(_follow(run(left, runner, results), len(left))))


def _runner(scheduler: str | None, jobs: int) -> "Runner":
    from hcma.experiments.bench.runner import LocalRunner

    if scheduler is None:
        return LocalRunner(jobs)
    from hcma.experiments.bench.cluster import ClusterRunner

    return ClusterRunner(scheduler, note)


def _follow(rows: "Iterator[Row | None]", total: int) -> Counter[str]:
    """A progress bar on a terminal; elsewhere, such as in a batch job's log, a line for each run."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    live = sys.stderr is not None and sys.stderr.isatty()
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    statuses: Counter[str] = Counter()
    told: set[str] = set()
    without_lkh = 0
    bar = Progress(
        *columns, console=Console(stderr=True), transient=True, disable=not live, refresh_per_second=2
    )
    with bar:
        task = bar.add_task("", total=total)
        for count, row in enumerate(rows, 1):
            statuses[row.status if row else "done by another campaign"] += 1
            bar.update(task, completed=count, description=_tally(statuses))
            if row is None:
                continue
            chosen = row.lkh_parameters is not None or row.settings["lkh_set"]
            without_lkh += bool(chosen) and row.lkh_calls == 0 and not row.failure
            if row.status == "crashed" or not live:
                say(f"[{count}/{total}] {_describe(row)}")
            if row.status != "crashed":  # its note is a traceback
                for text in sorted(set(row.notes) - told):
                    note(f"{row.name}: {text}")
                told.update(row.notes)
    if without_lkh:
        note(f"{counted(without_lkh, 'run')} answered before LKH did, so the parameter file played no part")
    return statuses


def _describe(row: "Row") -> str:
    method = " ".join(
        filter(None, (row.settings["strategy"], row.settings["lkh_params"], *(row.settings["lkh_set"] or ())))
    )
    cause = f": {row.reason}" if row.status == "crashed" else ""
    return f"{row.name}, {method}, seed {row.seed}: {row.status} in {row.seconds:.3f} s{cause}"


def _tally(statuses: Counter[str]) -> str:
    return ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())

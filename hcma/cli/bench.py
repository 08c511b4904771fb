"""`hcma bench`: run a campaign of experiments."""

from contextlib import closing
from typing import Annotated, Any

import typer

from hcma.cli.options import with_reading, with_settings
from hcma.cli.shared.campaign import (
    Crossovers,
    GraphFiles,
    LocalSearches,
    MemoryLimits,
    Mutations,
    OnCpuClock,
    RunsAtOnce,
    Steerings,
    load_operators,
)
from hcma.cli.terminal import note
from hcma.core.settings import Settings
from hcma.graphs.formats.options import ReadOptions


@with_settings(exclude=("jobs", "keep_files", "memory_limit"), repeatable=True)
@with_reading
def bench(
    reading: ReadOptions,
    graphs: GraphFiles,
    output: Annotated[
        str,
        typer.Option("-o", "--output", metavar="RESULTS.jsonl", help="Add the runs to this results file."),
    ],
    sets: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME",
            help="Run only these FHCP graphs, with the paper's time limits unless --time-limit is given. "
            "The sets are first100, A, C, F, all, C16 and F43. May be repeated.",
        ),
    ] = None,
    every: Annotated[
        int, typer.Option(metavar="N", min=1, help="Run only the first graph and every Nth after it.")
    ] = 1,
    seeds: Annotated[
        int, typer.Option(metavar="N", min=1, help="Run so many seeds, counting from --seed.")
    ] = 1,
    shuffle: Annotated[
        bool, typer.Option("--shuffle", help="Renumber the vertices at random, by each run's seed.")
    ] = False,
    path: Annotated[bool, typer.Option("--path", help="Ask for a Hamiltonian path.")] = False,
    any_release: Annotated[
        bool, typer.Option("--any-release", help="Count the stored runs of other releases of hcma as done.")
    ] = False,
    cpu: OnCpuClock = False,
    jobs: RunsAtOnce = 1,
    run_jobs: Annotated[
        list[int] | None,
        typer.Option(metavar="N", min=1, help="Search on so many cores in each run.", show_default="1"),
    ] = None,
    memory_limit: MemoryLimits = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
    ] = None,
    steering: Steerings = None,
    mutation: Mutations = None,
    crossover: Crossovers = None,
    local_search: LocalSearches = None,
    **options: Any,
) -> None:
    """Run each set-up on each graph with each seed. The same command resumes.

    Any search option or operator may be given several times, and each combination of values is a set-up.
    --lkh-set also takes a list, as in KEY=V1,V2.
    """
    from hcma.experiments.bench.campaign import Campaign
    from hcma.experiments.bench.grid import grid_of
    from hcma.experiments.bench.progress import Progress
    from hcma.experiments.bench.results import ResultsFile
    from hcma.experiments.bench.runner import open_runner
    from hcma.experiments.bench.selection import select

    results = ResultsFile(output)

    first_seeds = options.pop("seed", [Settings.seed])
    all_seeds = {first + offset for first in first_seeds for offset in range(seeds)}
    operators = load_operators(
        steering=steering, mutation=mutation, crossover=crossover, local_search=local_search
    )
    values = {**options, **operators, "jobs": run_jobs or [], "memory_limit": memory_limit or []}

    campaign = Campaign(
        setups=grid_of(values, note),
        instances=select(graphs, sets or [], every, note, **vars(reading)),
        seeds=sorted(all_seeds),
        paper_limits=bool(sets),
        shuffled=shuffle,
        path=path,
        cpu_limit=cpu,
        any_release=any_release,
    )
    with closing(open_runner(jobs, scheduler, note)) as runner:
        campaign.complete(runner, results, Progress(output))

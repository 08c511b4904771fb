"""`hcma tune`: search for the LKH keywords that solve some graphs fastest."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated, Any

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
from hcma.cli.terminal import can_redraw_lines, counted, note, say
from hcma.graphs.formats.options import ReadOptions
from hcma.runtime.errors import EngineError, InputError
from hcma.strategies.table import using

if TYPE_CHECKING:
    from hcma.experiments.tuning.tuner import Tuner


@with_settings(exclude=("strategy", "time_limit", "jobs", "keep_files", "memory_limit"), repeatable=True)
@with_reading
def tune(
    reading: ReadOptions,
    graphs: GraphFiles,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="TUNED.par", help="Write this parameter file.")
    ],
    strategy: Annotated[
        str, typer.Option(metavar="NAME", help=f"Tune for this strategy: {', '.join(using('lkh'))}.")
    ] = "guided",
    time_limit: Annotated[
        float, typer.Option(metavar="S", min=0.001, max=10**9, help="Allow so many seconds for each run.")
    ] = 10,
    budget: Annotated[
        float, typer.Option(metavar="S", min=0.001, max=10**9, help="Spend so many seconds on all the runs.")
    ] = 300,
    cpu: OnCpuClock = False,
    jobs: RunsAtOnce = 1,
    memory_limit: MemoryLimits = None,
    steering: Steerings = None,
    mutation: Mutations = None,
    crossover: Crossovers = None,
    local_search: LocalSearches = None,
    **options: Any,
) -> None:
    """Search LKH's keywords for these graphs, starting from --lkh-params. The same command resumes.

    --lkh-set pins a keyword. The runs are kept in TUNED.par.jsonl.
    """
    from hcma.cli.outputs import check_output
    from hcma.experiments.bench.grid import grid_of
    from hcma.experiments.bench.results import ResultsFile
    from hcma.experiments.bench.runner import LocalRunner
    from hcma.experiments.bench.selection import select
    from hcma.experiments.tuning.runs import Runs
    from hcma.experiments.tuning.tuner import Tuner

    if find_spec("optuna") is None:
        raise InputError("tune needs Optuna: install hcma with its extra, 'hcma[tune]'")
    if strategy not in using("lkh"):
        raise InputError(f"tune needs a strategy that runs LKH: {', '.join(using('lkh'))}")
    check_output(output, *options.get("lkh_params", ()), *graphs)

    operators = load_operators(
        steering=steering, mutation=mutation, crossover=crossover, local_search=local_search
    )
    own_flags: dict[str, list[Any]] = {
        "strategy": [strategy],
        "time_limit": [time_limit],
        "memory_limit": memory_limit or [],
    }
    start, *others = grid_of({**options, **operators, **own_flags}, note)
    if others:
        raise InputError("tune takes one value for each option and each --lkh-set; lists are for bench")

    results = ResultsFile(f"{output}.jsonl")
    instances = select(graphs, [], 1, note, **vars(reading))
    with closing(LocalRunner(jobs)) as runner:
        tuner = Tuner(Runs(start, runner, results, cpu), instances, budget)
        try:
            with _progress_of(tuner) as show_progress:
                verdict = tuner.tune(show_progress)
        except (KeyboardInterrupt, EngineError):
            if tuner.best:
                _write(output, tuner, "the best when the tuning was interrupted, and not yet compared")
                note(f"{output} has the best so far; the same command resumes")
            raise

    _write(output, tuner, verdict.text)
    print(f"{output}, after {counted(tuner.trials, 'trial')}: {verdict.text}")


@contextmanager
def _progress_of(tuner: "Tuner") -> Iterator[Callable[[], None]]:
    """Give a function that updates a progress bar, or that prints a line for each trial into a log."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    has_bar = can_redraw_lines()
    columns = (BarColumn(), TextColumn("{task.description}"))
    printed_trials = {0}

    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not has_bar) as bar:
        task = bar.add_task("measuring the start", total=tuner.budget)

        def show_progress() -> None:
            state = (
                f"{tuner.runs.spent:.0f} of {tuner.budget:g} s: trial {tuner.trials}, "
                f"and the best seems {tuner.apparent_speed_up:.1f} times as fast as the start"
            )
            bar.update(task, completed=tuner.runs.spent, description=state)
            if not has_bar and tuner.trials not in printed_trials:
                printed_trials.add(tuner.trials)
                say(state)

        yield show_progress


def _write(output: str, tuner: "Tuner", verdict: str) -> None:
    """Write the start with the best keywords laid over it, and without the keywords that cannot act."""
    from hcma.lkh.effects import idle_keywords
    from hcma.runtime.output import atomic
    from hcma.strategies.lkh_check import parameters_under

    settings = tuner.runs.start.settings
    tuned = replace(settings, lkh_set=(*(settings.lkh_set or ()), *tuner.best))
    parameters, use = parameters_under(tuned)

    lines = [f"# By hcma tune, for the strategy {settings.strategy}.", f"# It is {verdict}."]
    lines += parameters.without(idle_keywords(parameters, use))
    with atomic(output) as out:
        out.write("\n".join(lines).encode() + b"\n")

"""hcma tune: search LKH's keywords for some graphs."""

import sys
from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.options import with_reading, with_settings
from hcma.cli.terminal import counted, note, say
from hcma.core.settings import Settings
from hcma.graphs.formats.options import ReadOptions
from hcma.runtime.errors import InputError
from hcma.strategies.table import using

if TYPE_CHECKING:
    from hcma.experiments.tuning.tuner import Tuner, Verdict


@with_settings(exclude=("strategy", "time_limit", "jobs", "keep_files", "memory_limit"))
@with_reading
def tune(
    reading: ReadOptions,
    graphs: Annotated[
        list[str], typer.Argument(metavar="GRAPHS...", help="Graph files, or folders of them.")
    ],
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="TUNED.par", help="The parameter file to write.")
    ],
    strategy: Annotated[str, typer.Option(metavar="NAME", help=f"{', '.join(using('lkh'))}.")] = "guided",
    time_limit: Annotated[
        float, typer.Option(metavar="S", min=0.001, max=10**9, help="Seconds for each run.")
    ] = 10,
    budget: Annotated[
        float, typer.Option(metavar="S", min=0.001, max=10**9, help="Seconds for the whole tuning.")
    ] = 300,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, max=1024, help="Runs at once.")] = 1,
    memory_limit: Annotated[int, typer.Option(metavar="MB", min=1, help="For each run.")] = 4096,
    **options: Any,
) -> None:
    """Search LKH's keywords for these graphs, starting from --lkh-params. The same command resumes.

    --lkh-set pins a keyword. The runs are kept in TUNED.par.jsonl.
    """
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    from hcma.cli.outputs import check_output
    from hcma.experiments.bench.campaign import methods_of
    from hcma.experiments.bench.runner import LocalRunner
    from hcma.experiments.bench.selection import select
    from hcma.experiments.tuning.runs import Runs
    from hcma.experiments.tuning.tuner import Tuner

    if find_spec("optuna") is None:
        raise InputError("tune needs Optuna: install hcma with its extra [tune]")
    if strategy not in using("lkh"):
        raise InputError(f"tune needs a strategy that runs LKH: {', '.join(using('lkh'))}")
    settings = Settings.of(strategy=strategy, time_limit=time_limit, **options)
    files = [options["lkh_params"]] if "lkh_params" in options else []
    check_output(output, *files, *graphs)
    start, *grid = methods_of(settings, [strategy], files, note)
    if grid:
        raise InputError("tune takes one value for each --lkh-set; lists are for bench")
    instances = select(graphs, [], 1, note, **vars(reading))
    live = sys.stderr is not None and sys.stderr.isatty()
    columns = BarColumn(), TextColumn("{task.completed:.0f} of {task.total:.0f} s; {task.description}")
    with (
        closing(LocalRunner(jobs)) as runner,
        Progress(*columns, console=Console(stderr=True), transient=True, disable=not live) as bar,
    ):
        task, told = bar.add_task("the start", total=budget), {0}

        def tick() -> None:
            state = f"trial {tuner.trials}, best {tuner.speed_up:.1f} times as fast as the start"
            bar.update(task, completed=runs.spent, description=state)
            if not live and tuner.trials not in told:
                told.add(tuner.trials)
                say(f"[{runs.spent:.0f}/{budget:g} s] {state}")

        runs = Runs(start, runner, f"{output}.jsonl", memory_limit, tick)
        tuner = Tuner(runs, list(instances), budget, note)
        try:
            verdict = _in_words(tuner.tune())
        except KeyboardInterrupt:
            if tuner.best:
                _write(output, tuner, "the best when the tuning was interrupted, and not yet compared")
                note(f"{output} has the best so far; the same command resumes")
            raise
    _write(output, tuner, verdict)
    print(f"{output}, after {counted(tuner.trials, 'trial')}: {verdict}")


def _in_words(verdict: "Verdict | None") -> str:
    if verdict is None:
        return "no better than the start, whose keywords it keeps"
    noise = ", which is within the noise" * (verdict.speed_up > 1 and not verdict.better)
    return (
        f"{'no ' * (not verdict.better)}better than the start on {verdict.runs} runs with fresh seeds: "
        f"{verdict.speed_up:.2f} times as fast{noise}, "
        f"and {verdict.solved_after} solved against {verdict.solved_before}"
    )


def _write(output: str, tuner: "Tuner", verdict: str) -> None:
    from hcma.lkh.effects import idle_keywords
    from hcma.runtime.output import atomic
    from hcma.strategies.lkh_check import parameters_under

    settings = tuner.runs.start.settings
    parameters, use = parameters_under(replace(settings, lkh_set=(*(settings.lkh_set or ()), *tuner.best)))
    lines = parameters.without(idle_keywords(parameters, use))
    with atomic(output) as out:
        out.write(
            "\n".join(
                [f"# By hcma tune, for the strategy {settings.strategy}.", f"# It is {verdict}.", *lines, ""]
            ).encode()
        )

"""The command line. Each command imports its heavy modules when it runs, so that `--help` is quick."""

import atexit
import gc
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, NoReturn

import typer

from hcma.cli import bench, download, export, generate, info, plot, report, run, tune, verify
from hcma.cli.compile import compile_kernels
from hcma.cli.count import count
from hcma.cli.cover import cover
from hcma.cli.list import list_cycles
from hcma.cli.longest import longest
from hcma.cli.sample import sample
from hcma.cli.shared.exit_status import exit_status
from hcma.cli.shared.question import TakesEdges
from hcma.runtime.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, no_args_is_help=True)
_COMMANDS: dict[str, dict[str, Callable[..., object]]] = {  # by group, each with an example
    "Ask about a graph": {
        "run graph.hcp --time-limit 60 -o graph.tour": run.run,
        "longest graph.hcp --path --time-limit 30": longest,
        "cover graph.hcp": cover,
        "count graph.hcp": count,
        "list graph.hcp --limit 2": list_cycles,
        "sample graph.hcp --draws 5 --seed 1": sample,
    },
    "Check and look": {
        "verify graph.hcp graph.tour --expect cycle": verify.verify,
        "info graph.hcp": info.info,
        "plot graph.hcp graph.tour -o graph.svg": plot.plot,
        "export graph.hcp --reduction sr -o graph.tsp": export.export,
    },
    "Experiment": {
        "bench graph.hcp --strategy guided --lkh-set MOVE_TYPE=5,7 -o runs.jsonl": bench.bench,
        "report runs.jsonl -o report.html": report.report,
        "tune graphs/ --time-limit 5 --budget 240 -o tuned.par": tune.tune,
    },
    "Set up": {
        "compile --jobs 2": compile_kernels,
        "download fhcp graphs/": download.download,
    },
}
_TAKE_EDGES = (run.run, longest, cover, count, list_cycles, sample, verify.verify)

for _group, _members in _COMMANDS.items():
    for _example, _command in _members.items():
        app.command(
            _example.split()[0],
            cls=TakesEdges if _command in _TAKE_EDGES else None,
            rich_help_panel=_group,
            epilog=f"Example: hcma {_example}",
        )(_command)
app.add_typer(
    generate.generate,
    name="generate",
    rich_help_panel="Set up",
    epilog="Example: hcma generate knight 6 6 -o graph.hcp",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hcma {__version__}")
        raise typer.Exit


@app.callback()
def _hcma(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find Hamiltonian cycles, or prove that there are none."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    # numba loads many objects that live to the end. Collections among them would slow a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    words = sys.argv[1:] if arguments is None else arguments
    checks_tours = next((word for word in words if word != "--"), "") in ("verify", "plot", "export")
    sys.exit(exit_status(lambda: typer.main.get_command(app).main(words, prog_name="hcma"), checks_tours))

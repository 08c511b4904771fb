"""The command line, with one file for each command.

Begin with `_COMMANDS` below, and then read `run.py`. A command is a function whose parameters are its flags,
and whose docstring is its help. It imports its heavy modules only when it runs, so that `--help` is quick.
The parts that the commands are built from are in `shared/`.
"""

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
from hcma.cli.shared.help import PlainHelpCommand, PlainHelpGroup
from hcma.cli.shared.question import CommandWithEdgeFlags
from hcma.runtime.version import __version__

# The commands, under the headings of `hcma --help`. Each key is the example at the end of the command's
# help, and its first word is the command's name. The tests run these examples in this order.
_COMMANDS: dict[str, dict[str, Callable[..., object]]] = {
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
_WITH_EDGE_FLAGS = ("run", "longest", "cover", "count", "list", "sample", "verify")
_CHECKING_THE_USERS_TOUR = ("verify", "plot", "export")

app = typer.Typer(
    cls=PlainHelpGroup, add_completion=False, pretty_exceptions_enable=False, no_args_is_help=True
)


def _add_commands() -> None:
    """Register each command of the table with typer, and then the group `generate`."""
    for heading, commands in _COMMANDS.items():
        for example, function in commands.items():
            name = example.split()[0]
            command_class = CommandWithEdgeFlags if name in _WITH_EDGE_FLAGS else PlainHelpCommand
            register = app.command(
                name, cls=command_class, rich_help_panel=heading, epilog=f"Example: hcma {example}"
            )
            register(function)

    app.add_typer(
        generate.generate,
        name="generate",
        rich_help_panel="Set up",
        epilog="Example: hcma generate knight 6 6 -o graph.hcp",
    )


_add_commands()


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
    """Run the command that `arguments` name (by default the process's own), and exit with its status."""
    # numba loads many objects that live to the end. Collecting garbage among them would slow a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)

    words = sys.argv[1:] if arguments is None else arguments
    command_name = next((word for word in words if word != "--"), "")

    def run_command() -> None:
        typer.main.get_command(app).main(words, prog_name="hcma")

    sys.exit(exit_status(run_command, checks_tours=command_name in _CHECKING_THE_USERS_TOUR))

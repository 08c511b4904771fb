"""The arguments and flags that `hcma bench` and `hcma tune` share."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from hcma.cli.options import OPERATOR_HELP

BUILT_IN = "default"  # in place of FILE.py:NAME, this word asks for the strategy's own operator

GraphFiles = Annotated[
    list[str], typer.Argument(metavar="GRAPHS", help="Run on these graph files, or folders of them.")
]
RunsAtOnce = Annotated[int, typer.Option(metavar="N", min=1, max=1024, help="Make so many runs at once.")]
OnCpuClock = Annotated[
    bool, typer.Option("--cpu", help="Limit and compare CPU time, which a busy machine distorts less.")
]
MemoryLimits = Annotated[
    list[int] | None,
    typer.Option(
        metavar="MB",
        min=1,
        help="Limit the memory of each run with its child processes.",
        show_default="4096",
    ),
]


def _operator_flag(keyword: str) -> Any:
    return typer.Option(
        metavar="FILE.py:NAME",
        help=OPERATOR_HELP[keyword],
        rich_help_panel=f"Your own operators, as FILE.py:NAME or module:NAME, or '{BUILT_IN}'",
    )


Steerings = Annotated[list[str] | None, _operator_flag("steering")]
Mutations = Annotated[list[str] | None, _operator_flag("mutation")]
Crossovers = Annotated[list[str] | None, _operator_flag("crossover")]
LocalSearches = Annotated[list[str] | None, _operator_flag("local_search")]


def load_operators(**specs: Sequence[str] | None) -> Mapping[str, list[object]]:
    """For each keyword of `solve`, load the operators that were named. None stands for the built-in one."""
    from hcma.runtime.plugins import load_operator

    return {
        keyword: [None if spec == BUILT_IN else load_operator(spec) for spec in given or ()]
        for keyword, given in specs.items()
    }

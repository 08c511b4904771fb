"""Arguments and flags that several commands share."""

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.terminal import note
from hcma.formats import FORMATS, read
from hcma.settings import OPTIONS, Option, Settings

if TYPE_CHECKING:
    from hcma.graph import Graph

Command = Callable[..., None]

GraphFile = Annotated[str, typer.Argument(metavar="GRAPH", help="A graph file, or - for standard input.")]
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="F", help=f"{', '.join(FORMATS)}.", show_default="by content"),
]
Columns = Annotated[
    str | None,
    typer.Option(
        "--columns", metavar="A,B", help="A table's two columns of vertices: names, or numbers from 1."
    ),
]
Directed = Annotated[bool, typer.Option("--directed", help="Read each pair u v as an arc from u to v.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object for each graph.")]


def read_graph(path: str, format: str | None, directed: bool, columns: str | None = None) -> "Graph":
    graph = read(path, format=format, directed=directed, columns=columns)
    for text in graph.notes:
        note(f"{graph.name}: {text}")
    return graph


def with_settings(exclude: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command one flag for each search option. Its `**options` receives those that the user gave."""
    flags = {name: _flag(name, option) for name, option in OPTIONS.items() if name not in exclude}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def given_only(**values: Any) -> None:
            command(**{name: v for name, v in values.items() if v is not None or name not in flags})

        signature = inspect.signature(command, eval_str=True)
        own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
        parameters = [*own, *flags.values()]
        given_only.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        given_only.__annotations__ = {each.name: each.annotation for each in parameters}
        return given_only

    return decorate


def _flag(name: str, option: Option) -> inspect.Parameter:
    default, flag = getattr(Settings, name), name.replace("_", "-")
    negatable = option.kind is bool and default is not False
    choices = f" One of {', '.join(option.choices)}." if option.choices else ""
    declaration = typer.Option(
        f"--{flag}/--no-{flag}" if negatable else f"--{flag}",
        help=option.help + choices,
        metavar={Path: "PATH", int: "N", float: "X", str: "NAME"}.get(option.kind),
        show_default=False if default is None or default is False else str(default),
        rich_help_panel=option.group,
    )
    kind: Any = str if option.kind is Path else option.kind
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, declaration]
    )

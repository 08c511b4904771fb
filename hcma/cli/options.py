"""Arguments and flags that several commands share."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import Field, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.terminal import note
from hcma.core.settings import OPTIONS, Option, Settings
from hcma.graphs.formats import read
from hcma.graphs.formats.options import ReadOptions
from hcma.strategies.table import STRATEGIES

if TYPE_CHECKING:
    from hcma.core.graph import Graph

Command = Callable[..., None]

GraphFile = Annotated[str, typer.Argument(metavar="GRAPH", help="A graph file, or - for standard input.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object for each graph.")]


def read_graph(path: str, reading: ReadOptions) -> "Graph":
    graph = read(path, **vars(reading))
    for text in graph.notes:
        note(f"{graph.name}: {text}")
    return graph


def with_reading(command: Command) -> Command:
    """Give a command one flag for each of the `ReadOptions`, in place of its parameter `reading`."""
    flags = {each.name: _reading_flag(each) for each in fields(ReadOptions)}

    @wraps(command)
    def gathered(**values: Any) -> None:
        reading = ReadOptions(**{name: values.pop(name) for name in flags})
        command(reading=reading, **values)

    own = [each for each in _parameters(command) if each.name != "reading"]
    return _declared(gathered, sorted([*own, *flags.values()], key=lambda each: each.kind))


def with_settings(exclude: Collection[str] = (), repeatable: bool = False) -> Callable[[Command], Command]:
    """Give a command one flag for each search option. Its `**options` receives those that the user gave.

    If the flags are `repeatable`, each option arrives as the list of the values that were given for it.
    """
    flags = {name: _flag(name, option, repeatable) for name, option in OPTIONS.items() if name not in exclude}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def given_only(**values: Any) -> None:
            command(**{name: v for name, v in values.items() if v is not None or name not in flags})

        own = [each for each in _parameters(command) if each.kind is not each.VAR_KEYWORD]
        return _declared(given_only, [*own, *flags.values()])

    return decorate


def _parameters(command: Command) -> list[inspect.Parameter]:
    return list(inspect.signature(command, eval_str=True).parameters.values())


def _declared(command: Command, parameters: list[inspect.Parameter]) -> Command:
    """typer reads a command's flags from its signature and annotations."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command


def _reading_flag(option: Field[Any]) -> inspect.Parameter:
    kind, metavar, help = (option.metadata[key] for key in ("kind", "metavar", "help"))
    flag = f"--{option.name.replace('_', '-')}"
    declaration = typer.Option(flag, help=help, metavar=metavar, rich_help_panel="Reading the file")
    annotation = Annotated[kind | None, declaration]  # type: ignore[valid-type]
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=option.default, annotation=annotation
    )


def _flag(name: str, option: Option, repeatable: bool) -> inspect.Parameter:
    default, flag = getattr(Settings, name), name.replace("_", "-")
    negatable = option.kind is bool and (repeatable or default is not False)
    names = STRATEGIES if name == "strategy" else option.choices
    choices = f" One of {', '.join(names)}." if names else ""
    declaration = typer.Option(
        f"--{flag}/--no-{flag}" if negatable else f"--{flag}",
        help=option.help + choices,
        metavar={Path: "PATH", int: "N", float: "X", str: "NAME", dict: "KEY=VALUE"}.get(option.kind),
        show_default=False if default is None or default is False else str(default),
        rich_help_panel=option.group,
    )
    kind: Any = list[str] if option.kind is dict else str if option.kind is Path else option.kind
    if repeatable and option.kind is not dict:
        kind = list[kind]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, declaration]
    )

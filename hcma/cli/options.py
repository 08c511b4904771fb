"""The arguments and flags that several commands share.

The options for reading a file are declared once, in `ReadOptions`, and those of a search in `Settings`.
typer makes a command's flags from the signature of its function. So the decorators here add a parameter
to that signature for each option, and gather the values again when the command is called.
"""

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

GraphFile = Annotated[
    str, typer.Argument(metavar="GRAPH", help="Read this graph file, or standard input if it is -.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object for each graph.")]

# What `--help` shows in place of a flag's value, by the kind of the option.
_PLACEHOLDERS = {Path: "PATH", int: "N", float: "X", str: "NAME", dict: "KEY=VALUE"}

# What typer parses, for the kinds that it does not parse as themselves. `Settings` converts the text.
_PARSED_AS: dict[type, Any] = {Path: str, dict: list[str]}

# The flags that load a user's own code, by the keyword of `solve` that each stands for.
OPERATOR_HELP = {
    "steering": "A subclass or an instance of hcma.Steering, which decides the costs that LKH sees.",
    "mutation": "A function (tour, search) that returns a mutant.",
    "crossover": "A function (first, second, search) that returns an offspring.",
    "local_search": "A function (tour, search) that returns a better tour, in place of RAI.",
}


def read_graph(path: str, reading: ReadOptions) -> "Graph":
    """Read a file that holds one graph, and print the reader's notes."""
    graph = read(path, **vars(reading))
    print_notes(graph)
    return graph


def print_notes(graph: "Graph") -> None:
    """Tell the user what the reader assumed or dropped, such as loops."""
    for text in graph.notes:
        note(f"{graph.name}: {text}")


def with_reading(command: Command) -> Command:
    """Give a command one flag for each field of `ReadOptions`, in place of its parameter `reading`."""
    flags = {option.name: _reading_flag(option) for option in fields(ReadOptions)}

    @wraps(command)
    def call_with_reading(**values: Any) -> None:
        reading = ReadOptions(**{name: values.pop(name) for name in flags})
        command(reading=reading, **values)

    parameters = [parameter for parameter in _parameters(command) if parameter.name != "reading"]
    parameters.extend(flags.values())
    parameters.sort(key=lambda parameter: parameter.kind)  # a command's `**options` must stay last
    return with_signature(call_with_reading, parameters)


def with_settings(exclude: Collection[str] = (), repeatable: bool = False) -> Callable[[Command], Command]:
    """Give a command one flag for each search option. Its `**options` receives those that the user gave.

    If the flags are `repeatable`, each option arrives as the list of the values that were given for it.
    """
    flags = {
        name: _search_flag(name, option, repeatable)
        for name, option in OPTIONS.items()
        if name not in exclude
    }

    def decorate(command: Command) -> Command:
        @wraps(command)
        def call_with_given_options(**values: Any) -> None:
            for name in flags:
                if values[name] is None:
                    del values[name]
            command(**values)

        own = [parameter for parameter in _parameters(command) if parameter.kind is not parameter.VAR_KEYWORD]
        return with_signature(call_with_given_options, [*own, *flags.values()])

    return decorate


def with_operators(command: Command) -> Command:
    """Give a command one flag for each kind of operator. Its `**options` receives the loaded operators."""

    @wraps(command)
    def call_with_operators(**values: Any) -> None:
        from hcma.runtime.plugins import load_operator

        for name in OPERATOR_HELP:
            spec = values.pop(name)
            if spec is not None:
                values[name] = load_operator(spec)
        command(**values)

    parameters = [*_parameters(command), *map(_operator_flag, OPERATOR_HELP)]
    parameters.sort(key=lambda parameter: parameter.kind)  # a command's `**options` must stay last
    return with_signature(call_with_operators, parameters)


def with_signature(command: Command, parameters: list[inspect.Parameter]) -> Command:
    """Set the signature and the annotations from which typer makes the command's flags."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _parameters(command: Command) -> list[inspect.Parameter]:
    return list(inspect.signature(command, eval_str=True).parameters.values())


def _reading_flag(option: Field[Any]) -> inspect.Parameter:
    """Make the flag for one field of `ReadOptions`."""
    declaration = typer.Option(
        "--" + option.name.replace("_", "-"),
        help=option.metadata["help"],
        metavar=option.metadata["metavar"],
        rich_help_panel="Reading the file",
    )
    return _optional_parameter(option.name, option.metadata["kind"], declaration, option.default)


def _operator_flag(name: str) -> inspect.Parameter:
    declaration = typer.Option(
        "--" + name.replace("_", "-"),
        help=OPERATOR_HELP[name],
        metavar="FILE.py:NAME",
        rich_help_panel="Your own operators, as FILE.py:NAME or module:NAME",
    )
    return _optional_parameter(name, str, declaration, None)


def _search_flag(name: str, option: Option, repeatable: bool) -> inspect.Parameter:
    """Make the flag for one field of `Settings`. Its value is None unless the user gives one."""
    default = getattr(Settings, name)
    word = name.replace("_", "-")

    spelling = f"--{word}"
    if option.kind is bool and (repeatable or default is not False):
        spelling += f"/--no-{word}"

    help_text = option.help
    choices = STRATEGIES if name == "strategy" else option.choices
    if choices:
        help_text += f" The choices are {', '.join(choices)}."

    has_default_to_show = default is not None and default is not False
    declaration = typer.Option(
        spelling,
        help=help_text,
        metavar=_PLACEHOLDERS.get(option.kind),
        show_default=str(default).removesuffix(".0") if has_default_to_show else False,
        rich_help_panel=option.group,
    )

    kind = _PARSED_AS.get(option.kind, option.kind)
    if repeatable and option.kind is not dict:  # LKH's keywords are a list already
        kind = list[kind]  # type: ignore[valid-type]
    return _optional_parameter(name, kind, declaration, None)


def _optional_parameter(name: str, kind: Any, declaration: Any, default: object) -> inspect.Parameter:
    annotation = Annotated[kind | None, declaration]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)

"""The flags that pose a question, for `run` and the commands beside it."""

import inspect
from collections.abc import Collection, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from hcma.cli.options import Command, with_reading, with_settings
from hcma.core.settings import OPTIONS, Settings
from hcma.graphs.formats.options import ReadOptions

if TYPE_CHECKING:
    from hcma.core.graph import Graph


def _edges(help: str) -> Any:
    return typer.Option(metavar="U V", parser=lambda pair: pair, help=f"{help} May be repeated.")


AsPath = Annotated[bool, typer.Option("--path", help="Look for a path, and not a cycle.")]
Start = Annotated[str | None, typer.Option(metavar="VERTEX", help="Look for a path from here.")]
End = Annotated[str | None, typer.Option(metavar="VERTEX", help="Look for a path to here.")]
Require = Annotated[list[str] | None, _edges("Use the edge from U to V.")]
Forbid = Annotated[list[str] | None, _edges("Avoid the edge from U to V.")]


@dataclass(frozen=True)
class Flags:
    """How a command reads a file, and what it asks of each graph."""

    reading: ReadOptions
    path: AsPath = False
    start: Start = None
    end: End = None
    require: Require = None
    forbid: Forbid = None


def with_flags(command: Command, *, without: Collection[str] = (), seeded: bool = False) -> Command:
    """Declare the `Flags` and the limits, in place of a command's first two parameters."""
    shared = {name: each for name, each in inspect.signature(Flags).parameters.items() if name not in without}
    options = {"time_limit", "memory_limit", *["seed"] * seeded}

    @wraps(command)
    def gathered(**values: Any) -> None:
        flags = Flags(**{name: values.pop(name) for name in shared})
        settings = Settings.of(**{name: values.pop(name) for name in values.keys() & options})
        command(flags, settings, **values)

    own = list(inspect.signature(command).parameters.values())[2:]
    keywords = [each.replace(kind=each.KEYWORD_ONLY) for each in shared.values()]
    gathered.__signature__ = inspect.Signature([*own, *keywords])  # type: ignore[attr-defined]
    return with_settings(exclude=OPTIONS.keys() - options)(with_reading(gathered))


class TakesEdges(TyperCommand):
    """A command with `Require` and `Forbid`. typer has no way to declare a repeated flag of two values."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        for parameter in self.params:
            if parameter.name in ("require", "forbid"):
                parameter.nargs = 2


def posed(
    graph: "Graph",
    path: bool,
    start: str | None,
    end: str | None,
    require: list[Any] | None,
    forbid: list[Any] | None,
) -> dict[str, Any]:
    """The flags as keywords of `solve` and `Question.of`, with vertices spelled as the graph spells them."""
    return {
        "path": path,
        "start": _label(graph, start),
        "end": _label(graph, end),
        "require": require and [(_label(graph, u), _label(graph, v)) for u, v in require],
        "forbid": forbid and [(_label(graph, u), _label(graph, v)) for u, v in forbid],
    }


def _label(graph: "Graph", typed: str | None) -> Hashable | None:
    if typed is not None and graph.n and isinstance(graph.labels[0], int):
        with suppress(ValueError):
            return int(typed)
    return typed

"""The flags that say what is asked of a graph: a cycle or a path, its ends, and edges to use or avoid."""

import inspect
from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.options import Command, with_reading, with_settings, with_signature
from hcma.cli.shared.help import PlainHelpCommand
from hcma.core.settings import OPTIONS, Settings
from hcma.graphs.formats.options import ReadOptions

if TYPE_CHECKING:
    from hcma.core.graph import Graph


def _edge_flag(help_text: str) -> Any:
    """Declare a flag that takes two vertices. The parser keeps typer from converting the pair."""
    return typer.Option(metavar="U V", parser=lambda pair: pair, help=f"{help_text} This may be repeated.")


AsPath = Annotated[bool, typer.Option("--path", help="Look for a path, and not a cycle.")]
Start = Annotated[str | None, typer.Option(metavar="VERTEX", help="Look for a path that starts here.")]
End = Annotated[str | None, typer.Option(metavar="VERTEX", help="Look for a path that ends here.")]
Require = Annotated[list[str] | None, _edge_flag("Use the edge from U to V.")]
Forbid = Annotated[list[str] | None, _edge_flag("Avoid the edge from U to V.")]


class CommandWithEdgeFlags(PlainHelpCommand):
    """A command whose `--require` and `--forbid` each take two values.

    typer cannot declare a repeated flag of two values, so the number is set once the flags have been built.
    """

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        for parameter in self.params:
            if parameter.name in ("require", "forbid"):
                parameter.nargs = 2


@dataclass(frozen=True)
class QuestionFlags:
    """How a command reads its file, and what it asks of each graph. Vertices are text, as they were typed."""

    reading: ReadOptions
    path: AsPath = False
    start: Start = None
    end: End = None
    require: Require = None
    forbid: Forbid = None

    @property
    def has_ends(self) -> bool:
        return self.start is not None or self.end is not None

    @property
    def names_vertices(self) -> bool:
        return self.has_ends or bool(self.require or self.forbid)

    def keywords_for(self, graph: "Graph") -> dict[str, Any]:
        """Return the question as keywords of `solve` and `Question.of`, in the graph's own labels."""
        return {
            "path": self.path,
            "start": _label(graph, self.start),
            "end": _label(graph, self.end),
            "require": _label_pairs(graph, self.require),
            "forbid": _label_pairs(graph, self.forbid),
        }


def _label(graph: "Graph", typed: str | None) -> Hashable | None:
    """Read a typed vertex as a number if the graph's vertices are numbers."""
    if typed is not None and graph.n and isinstance(graph.labels[0], int):
        with suppress(ValueError):
            return int(typed)
    return typed


def _label_pairs(graph: "Graph", pairs: list[Any] | None) -> list[tuple[Hashable, Hashable]] | None:
    if pairs is None:
        return None
    return [(_label(graph, u), _label(graph, v)) for u, v in pairs]


def with_question(*, without: Collection[str] = (), seeded: bool = False) -> Callable[[Command], Command]:
    """Give a command the flags of a question, the flags for reading, and the limits of time and memory.

    The command's first two parameters do not become flags. They receive the values of those flags, as a
    `QuestionFlags` and a `Settings`. `without` names fields of `QuestionFlags` that get no flag, and `seeded`
    adds `--seed`.
    """
    question_flags = {
        name: parameter.replace(kind=parameter.KEYWORD_ONLY)
        for name, parameter in inspect.signature(QuestionFlags).parameters.items()
        if name not in without
    }
    search_options = {"time_limit", "memory_limit"}
    if seeded:
        search_options.add("seed")

    def decorate(command: Command) -> Command:
        @wraps(command)
        def call_with_question(**values: Any) -> None:
            flags = QuestionFlags(**{name: values.pop(name) for name in question_flags})
            given = {name: values.pop(name) for name in values.keys() & search_options}
            command(flags, Settings.of(**given), **values)

        own = list(inspect.signature(command).parameters.values())[2:]
        declared = with_signature(call_with_question, [*own, *question_flags.values()])
        add_limits = with_settings(exclude=OPTIONS.keys() - search_options)
        return add_limits(with_reading(declared))

    return decorate

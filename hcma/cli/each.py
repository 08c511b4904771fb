"""What `count` and `list` share: the graphs of a file in turn, and the one exit status for them all."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer

from hcma.cli import exits
from hcma.cli.progress import Progress
from hcma.cli.question import posed
from hcma.cli.terminal import note, say
from hcma.engines.protocol import Status
from hcma.errors import InputError
from hcma.formats.source import Source, opened
from hcma.graph import Graph
from hcma.questions.question import Question


class Asking:
    """`flags` are the arguments of `posed`."""

    def __init__(self, source: Source, progress: Progress, flags: tuple[Any, ...], seen: set[Status]) -> None:
        self.source, self.progress, self.seen = source, progress, seen
        self._flags = flags

    def about(self, graph: Graph) -> Question:
        for text in graph.notes:
            note(f"{graph.name}: {text}")
        return Question.of(graph, **posed(graph, *self._flags))


@contextmanager
def asking(file: str, format: str | None, columns: str | None, *flags: Any) -> Iterator[Asking]:
    """Ends the command with the worst status that was added to `seen`."""
    seen: set[Status] = set()
    try:
        with opened(file, format, columns) as source, Progress() as progress:
            yield Asking(source, progress, flags, seen)
    except InputError as error:
        if "unknown" not in seen:
            raise
        say(f"hcma: error: {error}")
    raise typer.Exit(max(exits.STATUSES[status] for status in seen))


def write(text: bytes) -> None:
    """At once, since the next answer may be long in coming."""
    if sys.stdout is not None:
        sys.stdout.buffer.write(text)
        sys.stdout.buffer.flush()

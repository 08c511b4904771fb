"""What several commands share: the graphs of a file in turn, and the one exit status for them all."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import typer

from hcma.cli.shared import exit_status as exits
from hcma.cli.shared.progress import Progress
from hcma.cli.shared.question import Flags, posed
from hcma.cli.terminal import note, say
from hcma.core.graph import Graph
from hcma.core.protocol import Status
from hcma.core.questions.question import Question
from hcma.graphs.formats.source import Source, opened
from hcma.runtime.errors import InputError


@dataclass(frozen=True)
class Asking:
    source: Source
    progress: Progress
    flags: Flags
    seen: set[Status]

    def about(self, graph: Graph) -> Question:
        for text in graph.notes:
            note(f"{graph.name}: {text}")
        flags = self.flags
        return Question.of(
            graph, **posed(graph, flags.path, flags.start, flags.end, flags.require, flags.forbid)
        )


@contextmanager
def asking(file: str, flags: Flags) -> Iterator[Asking]:
    """Ends the command with the worst status that was added to `seen`."""
    seen: set[Status] = set()
    try:
        with opened(file, flags.reading) as source, Progress() as progress:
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

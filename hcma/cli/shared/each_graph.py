"""Putting one question to each graph of a file, and ending with one exit status for them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import typer

from hcma.cli.options import print_notes
from hcma.cli.shared.exit_status import worst_status
from hcma.cli.shared.progress import Progress
from hcma.cli.shared.question import QuestionFlags
from hcma.cli.terminal import say
from hcma.core.graph import Graph
from hcma.core.protocol import Status
from hcma.core.questions.question import Question
from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.source import Source, opened
from hcma.runtime.errors import InputError


@dataclass(frozen=True)
class InputFile:
    """An open file of graphs, and what is asked of them. Commands add their answers to `statuses`."""

    source: Source
    progress: Progress
    flags: QuestionFlags
    statuses: set[Status]

    def question_about(self, graph: Graph) -> Question:
        """Print the reader's notes on a graph, and return the question that the flags ask of it."""
        print_notes(graph)
        return Question.of(graph, **self.flags.keywords_for(graph))

    def only_graph(self, complaint: str) -> Graph:
        """Return the file's one graph. If it has several, raise an `InputError` with the complaint."""
        graphs = graphs_in(self.source)
        first = next(graphs)
        if next(graphs, None) is not None:
            raise self.source.error(complaint)

        self.source.several = False  # A pipe is assumed to hold several graphs until it has ended.
        return first

    def check_can_filter(self) -> None:
        """Refuse `--only` unless the reader keeps the bytes of each graph, which that flag copies out."""
        if not self.source.record:
            raise InputError("--only filters graph6 and plantri streams; for other formats add --json")


@contextmanager
def answering(path: str, flags: QuestionFlags) -> Iterator[InputFile]:
    """Open a file of graphs, and afterwards end the command with the worst status of their answers."""
    statuses: set[Status] = set()
    try:
        with opened(path, flags.reading) as source, Progress() as progress:
            yield InputFile(source, progress, flags, statuses)
    except InputError as error:
        # The highest status wins, and that of an undecided graph is higher than that of bad input. So after
        # an undecided graph the error is only printed.
        if "unknown" not in statuses:
            raise
        say(f"hcma: error: {error}")

    raise typer.Exit(worst_status(statuses))

"""Counts the cycles of each graph of a file, in batches where it can, and prints the counts in order."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from hcma.cli.shared.each_graph import InputFile
from hcma.cli.terminal import note, write_bytes
from hcma.core.graph import Graph
from hcma.core.protocol import Status
from hcma.core.settings import Settings
from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.declared import graph6
from hcma.problems.counting import small
from hcma.problems.counting.answers import count_answers, in_digits
from hcma.problems.counting.census import Counted, counted_lines
from hcma.problems.counting.total import Count
from hcma.problems.searching import searching
from hcma.runtime import compiling

# After this many graphs, the compiled counter for small graphs is worth the time that it takes to load.
_GRAPHS_BEFORE_LOADING_KERNEL = 30


@dataclass(frozen=True)
class CountPrinter:
    """The work of `hcma count`. If `only` is a number, just the graphs with that count are printed."""

    file: InputFile
    settings: Settings
    as_json: bool
    only: int | None

    def print_all(self) -> None:
        source = self.file.source
        graphs = graphs_in(source)
        first = next(graphs)  # The format is known only once a graph has been read.

        if graph6.can_reread(source) and not self.file.flags.names_vertices:
            graphs = self._graphs_left_by_batches()
        else:
            graphs = chain([first], graphs)

        with compiling.announced(self.file.progress.note_once):
            for number, graph in enumerate(graphs):
                if number == _GRAPHS_BEFORE_LOADING_KERNEL:
                    small.load()
                self._print_one(graph)

    def _print_one(self, graph: Graph) -> None:
        """Count the cycles of one graph, and print the count unless `--only` filters the graph out."""
        if self.only is not None and not self.as_json:
            self.file.check_can_filter()

        question = self.file.question_about(graph)
        progress = self.file.progress
        with progress.watching(graph.name), searching(self.settings, progress.tell) as context:
            count = count_answers(question, context, self.only)

        if self.only is not None and count.at_least > self.only:
            # The counting stopped once it passed `only`. The count is not exact, but nothing is undecided.
            self.file.statuses.add("hamiltonian")
            return
        self.file.statuses.add(_status(count.at_least, count.exact))
        if not count.exact:
            note(f"{graph.name} is undecided: the time limit of {self.settings.time_limit:g} s was reached")
        if self.only is not None and count != Count(self.only, True):
            return

        if self.as_json:
            line = _json_line(graph.name, graph.n, graph.m, graph.directed, question.path, *count)
            write_bytes(line.encode())
        elif self.only is not None:
            write_bytes(self.file.source.passed_on())
        else:
            prefix = "" if count.exact else "at least "
            write_bytes(f"{prefix}{in_digits(count.at_least)}\n".encode())

    def _graphs_left_by_batches(self) -> Iterator[Graph]:
        """Print the counts that the batches give, and yield the graphs that are too large for them."""
        source = self.file.source
        line_number = 1
        for block in source.whole_lines():
            for batch_or_line in counted_lines(block, self.file.flags.path, source.directed, self.only):
                if isinstance(batch_or_line, Counted):
                    self._print_batch(batch_or_line, line_number)
                    line_number += len(batch_or_line.counts)
                    continue

                if graph6.record_in(batch_or_line):
                    yield graph6.graph_at(source, line_number, batch_or_line)
                line_number += 1

    def _print_batch(self, batch: Counted, first_line: int) -> None:
        """Print the counts of a batch of graphs, the first of which is on the given line of the file."""
        # The graph with the fewest cycles decides the exit status.
        self.file.statuses.add(_status(int(batch.counts.min()), exact=True))

        rows = np.arange(len(batch.counts))
        if self.only is not None:
            rows = rows[batch.counts == self.only]
        counts = batch.counts[rows].tolist()

        if self.as_json:
            name = self.file.source.name
            path = self.file.flags.path
            graphs = zip((rows + first_line).tolist(), batch.shapes[rows].tolist(), counts, strict=True)
            lines = [
                _json_line(f"{name}:{line_number}", vertices, edges, directed, path, count, exact=True)
                for line_number, (vertices, edges, directed), count in graphs
            ]
            write_bytes("".join(lines).encode())
        elif self.only is not None:
            records = (batch.block[batch.starts[row] : batch.starts[row + 1]] for row in rows)
            write_bytes(b"".join(records))
        else:
            template = b"%d\n" * len(counts)  # one formatting call is much faster than one for each count
            write_bytes(template % tuple(counts))


def _status(at_least: int, exact: bool) -> Status:
    if not exact:
        return "unknown"
    return "hamiltonian" if at_least else "non-hamiltonian"


def _json_line(
    name: str, vertices: int, edges: int, directed: bool, path: bool, at_least: int, exact: bool
) -> str:
    """Write the JSON object by hand, since `json` refuses a number of more than 4300 digits."""
    digits = in_digits(at_least)
    count = digits if exact else "null"
    path_text = "true" if path else "false"
    directed_text = "true" if directed else "false"
    return (
        f'{{"name": {json.dumps(name)}, "vertices": {vertices}, "edges": {edges}, '
        f'"status": "{_status(at_least, exact)}", "count": {count}, '
        f'"at_least": {digits}, "path": {path_text}, "directed": {directed_text}}}\n'
    )

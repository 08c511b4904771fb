"""`hcma run` on a file of many graphs.

Small graphs in graph6 and its relatives are settled in batches, by `problems/streams/`. This module prints
those answers, and hands the remaining graphs back to the command, so that the output keeps the file's order.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from hcma.cli.shared import summary
from hcma.cli.shared.each_graph import InputFile
from hcma.cli.shared.exit_status import EXIT_STATUS_OF_ANSWER
from hcma.cli.terminal import counted, say
from hcma.core.graph import Graph
from hcma.core.protocol import Status
from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.declared import graph6
from hcma.runtime import compiling

_to_json = json.JSONEncoder(check_circular=False).encode  # faster than `json.dumps` on millions of lines


class Census:
    """Counts the answers for the graphs of one file, and prints those that the batches give."""

    def __init__(self, file: InputFile, as_json: bool, only: str | None) -> None:
        self._file = file
        self._as_json = as_json
        self._only = only
        self._totals: Counter[str] = Counter()

    def add(self, status: Status, graphs: int = 1) -> None:
        """Record that so many graphs had this answer."""
        if graphs:
            self._totals[status] += graphs
            self._file.statuses.add(status)

    def report(self) -> None:
        """Print the number of graphs with each answer."""
        totals = ", ".join(f"{self._totals[status]:,} {status}" for status in EXIT_STATUS_OF_ANSWER)
        say(f"{counted(self._totals.total(), 'graph')}: {totals}")

    def graphs_to_solve(self, options: dict[str, Any]) -> Iterator[Graph]:
        """Yield the graphs that need `solve`, each after the answers before it have been printed."""
        source = self._file.source
        graphs = graphs_in(source)
        first = next(graphs)  # The format is known only once a graph has been read.

        if graph6.can_reread(source):
            from hcma.problems.streams.stream_solver import StreamSolver

            solver = StreamSolver(self._question_in_numbers() | options)
            if solver.can_batch:
                with compiling.announced(self._file.progress.note_once):
                    for batch_or_graph in solver.solve_file(source):
                        if isinstance(batch_or_graph, Graph):
                            yield batch_or_graph
                        else:
                            self._print_batch(batch_or_graph)
                return

        yield first
        yield from graphs

    def _question_in_numbers(self) -> dict[str, Any]:
        """Return the flags as keywords of `solve`. The vertices of a graph6 graph are numbers."""
        keywords = dict(vars(self._file.flags))
        keywords["directed"] = keywords.pop("reading").directed
        for end in ("start", "end"):
            with suppress(TypeError, ValueError):
                keywords[end] = int(keywords[end])
        return keywords

    def _print_batch(self, batch: Any) -> None:
        """Add a batch of small graphs to the census, and print their answers in one write."""
        for status, graphs in batch.counts().items():
            self.add(status, graphs)

        out = sys.stdout
        if out is None:
            return

        name = self._file.source.name
        if self._as_json:
            lines = [f"{_to_json(result.to_dict())}\n" for result in batch.results(name, self._only)]
            out.write("".join(lines))
        elif self._only:
            out.buffer.write(batch.lines(self._only))
        else:
            shorten = out.isatty()
            lines = [f"{summary.line(result, shorten)}\n" for result in batch.results(name, None)]
            out.write("".join(lines))
        out.flush()

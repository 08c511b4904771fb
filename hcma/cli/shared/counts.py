"""Counts each graph of a file, in batches where it can, and prints the counts in the file's order."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, repeat

import numpy as np

from hcma.cli.shared.each_graph import Asking, write
from hcma.cli.terminal import note
from hcma.core.graph import Graph
from hcma.core.protocol import Status
from hcma.core.settings import Settings
from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.declared import graph6
from hcma.problems.counting import small
from hcma.problems.counting.census import Counted, counted_lines
from hcma.problems.counting.every import count_answers, in_digits, searching
from hcma.problems.counting.total import Count
from hcma.runtime import compiling
from hcma.runtime.errors import InputError
from hcma.runtime.events import Note

_MANY = 30  # graphs, after which a kernel repays its loading


@dataclass(frozen=True)
class Counts:
    asked: Asking
    settings: Settings
    as_json: bool
    only: int | None

    def print_all(self) -> None:
        source, flags = self.asked.source, self.asked.flags
        first = next(rest := graphs_in(source))
        names_vertices = flags.require or flags.forbid or (flags.start, flags.end) != (None, None)
        stream = not names_vertices and graph6.can_reread(source)
        graphs = self._left_by_batches(source.directed, flags.path) if stream else chain([first], rest)
        with compiling.announced(lambda text: self.asked.progress.tell(Note(text))):
            for number, graph in enumerate(graphs):
                if number == _MANY:
                    small.load()
                self._print_one(graph)

    def _print_one(self, graph: Graph) -> None:
        source, progress = self.asked.source, self.asked.progress
        if self.only is not None and not self.as_json and not source.record:
            raise InputError("--only filters graph6 and plantri streams; for other formats add --json")
        question = self.asked.about(graph)
        with progress.watching(graph.name), searching(self.settings, progress.tell) as context:
            count = count_answers(question, context, self.only)
        if self.only is not None and count.at_least > self.only:
            self.asked.seen.add("hamiltonian")
            return
        self.asked.seen.add(_status(*count))
        if not count.exact:
            note(f"{graph.name} is undecided: the time limit of {self.settings.time_limit:g} s was reached")
        if self.only is not None and count != Count(self.only, True):
            return
        if self.as_json:
            text = _json(graph.name, graph.n, graph.m, graph.directed, question.path, *count).encode()
        elif self.only is not None:
            text = source.passed_on()
        else:
            text = f"{'at least ' * (not count.exact)}{in_digits(count.at_least)}\n".encode()
        write(text)

    def _left_by_batches(self, directed: bool, path: bool) -> Iterator[Graph]:
        source, number = self.asked.source, 1
        for block in source.whole_lines():
            for each in counted_lines(block, path, directed, self.only):
                if isinstance(each, Counted):
                    self._print_batch(each, number, path)
                    number += len(each.counts)
                    continue
                if graph6.record_in(each):
                    yield graph6.graph_at(source, number, each)
                number += 1

    def _print_batch(self, batch: Counted, number: int, path: bool) -> None:
        self.asked.seen.add(_status(int(batch.counts.min()), True))
        rows = (
            np.arange(len(batch.counts)) if self.only is None else np.flatnonzero(batch.counts == self.only)
        )
        counts = batch.counts[rows].tolist()
        if self.as_json:
            names = (f"{self.asked.source.name}:{line}" for line in (rows + number).tolist())
            shapes = batch.shapes[rows].T.tolist()
            write("".join(map(_json, names, *shapes, repeat(path), counts, repeat(True))).encode())
        elif self.only is not None:
            write(b"".join(batch.block[batch.starts[row] : batch.starts[row + 1]] for row in rows))
        else:
            write(b"%d\n" * len(counts) % tuple(counts))


def _status(at_least: int, exact: bool) -> Status:
    return "unknown" if not exact else "hamiltonian" if at_least else "non-hamiltonian"


def _json(
    name: str, vertices: int, edges: int, directed: bool, path: bool, at_least: int, exact: bool
) -> str:
    """By hand, since `json` refuses a number of more than 4300 digits."""
    digits, truth = in_digits(at_least), ("false", "true")
    return (
        f'{{"name": {json.dumps(name)}, "vertices": {vertices}, "edges": {edges}, '
        f'"status": "{_status(at_least, exact)}", "count": {digits if exact else "null"}, '
        f'"at_least": {digits}, "path": {truth[path]}, "directed": {truth[directed]}}}\n'
    )

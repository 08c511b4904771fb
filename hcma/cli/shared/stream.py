"""`hcma run` on many graphs: prints what the batches settle, and counts the verdicts."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from hcma.cli.shared import exit_status as exits
from hcma.cli.shared import summary
from hcma.cli.shared.progress import Progress
from hcma.cli.terminal import counted, say
from hcma.core.graph import Graph
from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.declared import graph6
from hcma.graphs.formats.source import Source
from hcma.runtime import compiling
from hcma.runtime.events import Note


class Census:
    """`verdicts` has those of the batches. The caller adds the ones for the graphs that it solves."""

    def __init__(self, as_json: bool, only: str | None) -> None:
        self.verdicts: Counter[str] = Counter()
        self._as_json, self._only = as_json, only

    def worst(self) -> int:
        return max((exits.STATUSES[status] for status in +self.verdicts), default=0)

    def unsettled(self, source: Source, progress: Progress, **options: Any) -> Iterator[Graph]:
        """The graphs that need `solve`, each once the answers before it are printed."""
        first = next(rest := graphs_in(source))
        if graph6.can_reread(source):
            from hcma.problems.streams.sieve import Sieve

            for end in ("start", "end"):
                with suppress(TypeError, ValueError):
                    options[end] = int(options[end])
            if (sieve := Sieve(options)).suits:
                with compiling.announced(lambda text: progress.tell(Note(text))):
                    yield from self._printed(sieve.stream(source), source.name)
                return
        yield first
        yield from rest

    def report(self) -> None:
        counts = ", ".join(f"{self.verdicts[status]:,} {status}" for status in exits.STATUSES)
        say(f"{counted(self.verdicts.total(), 'graph')}: {counts}")

    def _printed(self, stream: Iterator[Any], name: str) -> Iterator[Graph]:
        for each in stream:
            if isinstance(each, Graph):
                yield each
                continue
            self.verdicts.update(each.counts())
            if (out := sys.stdout) is None:
                continue
            if self._as_json:
                out.write(
                    "".join([f"{_json(result.to_dict())}\n" for result in each.results(name, self._only)])
                )
            elif self._only:
                out.buffer.write(each.lines(self._only))
            else:
                shorten = out.isatty()
                out.write(
                    "".join([f"{summary.line(result, shorten)}\n" for result in each.results(name, None)])
                )
            out.flush()


_json = json.JSONEncoder(check_circular=False).encode

"""Asks one question of a stream, and separates the lines that batches settle from those that need `solve`."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from hcma.core.graph import Graph
from hcma.core.settings import OPTIONS, Settings
from hcma.graphs.formats.declared import graph6
from hcma.graphs.formats.source import Source
from hcma.problems.streams.batches import Batcher
from hcma.problems.streams.decide import ANY_VERTEX, TOO_HARD, WRONG_ANSWER, BatchQuestion
from hcma.problems.streams.decode import MAX_VERTICES
from hcma.problems.streams.settled import ENGINE, SettledLines
from hcma.runtime.errors import EngineError

# A search is allowed at most this many dead ends, which take about as long as `auto` does on a small graph.
_MAX_DEAD_ENDS = 50_000


class StreamSolver:
    """Solves graphs in batches, under the keywords of `solve`.

    Attributes
    ----------
    can_batch
        Whether batches can honour these keywords. If not, each graph must go to `solve`.
    directed
        Whether the user has said that the graphs are directed.
    """

    def __init__(self, keywords: Mapping[str, Any]) -> None:
        """Sort the keywords into the settings, the question, and others that only `solve` understands."""
        others = {name: value for name, value in keywords.items() if value is not None}
        self._settings = Settings.of(**{name: others.pop(name) for name in others.keys() & OPTIONS.keys()})

        start = others.pop("start", None)
        end = others.pop("end", None)
        self._ends = [vertex for vertex in (start, end) if vertex is not None]
        path = bool(others.pop("path", False) or self._ends)
        self.directed = bool(others.pop("directed", False))
        others.pop("progress", None)

        self.can_batch = _can_batch(self._settings, self._ends, others)

        seed: Any = np.int64(self._settings.seed)  # An int64 wraps round in plain Python too.
        self._question = BatchQuestion(
            path=path,
            start=ANY_VERTEX if start is None else start,
            end=ANY_VERTEX if end is None else end,
            seed=seed,
            expects_arcs=self.directed,
            max_dead_ends=_MAX_DEAD_ENDS,
        )

    def takes(self, graph: Graph) -> bool:
        """Whether a line can stand for the graph. A line has neither forced edges nor labels."""
        has_forced_edge = b"\1" in graph.forced.tobytes()  # On a tiny array this is faster than `any`.
        if graph.n > MAX_VERTICES or has_forced_edge:
            return False
        return not self._ends or list(graph.labels) == list(range(graph.n))

    def batcher(self) -> Batcher:
        return Batcher(self._question, self._settings.jobs)

    def solve_file(self, source: Source) -> Iterator[SettledLines | Graph]:
        """Yield runs of settled lines and each other graph, in order. The file is one that `can_reread`."""
        number = 1
        with self.batcher() as batcher:
            for block in source.whole_lines():
                is_unfinished_line = not block.endswith(b"\n")
                for each in [block] if is_unfinished_line else self.solve_block(batcher, block, number):
                    if isinstance(each, SettledLines):
                        number += len(each.rows)
                        yield each
                        continue

                    if graph6.record_in(each):
                        yield graph6.graph_at(source, number, each)
                    number += 1

    def solve_block(self, batcher: Batcher, block: bytes, number: int) -> Iterator[SettledLines | bytes]:
        """Yield runs of settled lines and each other line, in order. The first line has this `number`."""
        for batch in batcher.batches(block):
            outcomes = batch.findings.outcome
            unsettled = np.flatnonzero(outcomes >= TOO_HARD).tolist()

            begin = 0
            for end in [*unsettled, len(outcomes)]:
                if begin < end:
                    yield SettledLines(batch, range(begin, end), number + begin, lambda: self._common_fields)
                if end < len(outcomes):
                    if outcomes[end] == WRONG_ANSWER:
                        raise EngineError(f"{ENGINE} returned a wrong answer for {batch.line(end)!r}")
                    yield batch.line(end)
                begin = end + 1

            number += len(outcomes)

    @cached_property
    def _common_fields(self) -> dict[str, Any]:
        """The fields of a result from `solve`, so that a batch's results have all the same fields."""
        from hcma.problems.solver import solve

        result = solve(Graph.from_edges(0, []), path=self._question.path, seed=self._settings.seed)
        return vars(result)


def _can_batch(settings: Settings, ends: list[Any], other_keywords: dict[str, Any]) -> bool:
    """Whether the question is a plain one for `auto`. A faulty one goes to `solve` too, which refuses it."""
    if other_keywords.keys() - {"require", "forbid", "certificate"} or any(other_keywords.values()):
        return False
    if settings.strategy != "auto" or settings.chose_lkh or settings.keep_files:
        return False

    are_vertex_numbers = all(type(end) is int and 0 <= end < MAX_VERTICES for end in ends)
    return are_vertex_numbers and len(set(ends)) == len(ends)

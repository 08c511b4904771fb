"""Separates the lines that a batch has settled from the few that need the reader and `auto`."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hcma.core.graph import Graph
from hcma.core.result import Result
from hcma.core.settings import OPTIONS, Settings
from hcma.graphs.formats.declared import graph6
from hcma.graphs.formats.source import Source
from hcma.problems.streams.batches import Batch, Batcher
from hcma.problems.streams.decide import APART, CUT, EXHAUSTED, HARD, SOLVED, STARVED, WRONG, Asked
from hcma.problems.streams.decode import MOST_VERTICES
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.errors import EngineError

ENGINE = "bitset"
_PATIENCE = 50_000  # dead ends: about the time that `auto` takes over a small graph
_REASONS = {
    SOLVED: "a verified answer",
    STARVED: "vertex {!r} has too few edges to be entered and left",
    APART: "the graph is not connected",
    CUT: "vertex {!r} is a cut vertex",
    EXHAUSTED: "an exhaustive search with propagation finds no cycle",
}
_HUB = "with a vertex <hub> added next to every possible end of the path: "


class Sieve:
    """Batches for one question. `options` are those of `solve`; `suits` says if a batch can honour them."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        rest = {name: value for name, value in options.items() if value is not None}
        self.settings = Settings.of(**{name: rest.pop(name) for name in rest.keys() & OPTIONS.keys()})
        start, end = rest.pop("start", None), rest.pop("end", None)
        ends = [v for v in (start, end) if v is not None]
        self.path, self.directed = bool(rest.pop("path", False) or ends), bool(rest.pop("directed", False))
        rest.pop("progress", None)
        settings = self.settings
        self.suits = (
            rest.keys() <= {"require", "forbid", "certificate"}  # `solve` refuses any other
            and not any(rest.values())
            and settings.strategy == "auto"
            and not (settings.chose_lkh or settings.keep_files)
            and all(type(v) is int and 0 <= v < MOST_VERTICES for v in ends)
            and len(set(ends)) == len(ends)
        )
        self.pinned = bool(ends)
        first, last = (-1 if v is None else v for v in (start, end))
        seed: Any = np.int64(settings.seed)  # wraps round in plain Python too
        self._asked = Asked(self.path, first, last, seed, self.directed, _PATIENCE)

    def batcher(self) -> Batcher:
        return Batcher(self._asked, self.settings.jobs)

    def stream(self, source: Source) -> Iterator["Settled | Graph"]:
        """The graphs of a file that `graph6.can_reread`, in order; many at once if they are settled."""
        number = 1
        with self.batcher() as batcher:
            for block in source.whole_lines():
                for each in self.block(batcher, block, number) if block.endswith(b"\n") else [block]:
                    if isinstance(each, Settled):
                        number += len(each.rows)
                        yield each
                        continue
                    if graph6.record_in(each):
                        yield graph6.graph_at(source, number, each)
                    number += 1

    def block(self, batcher: Batcher, block: bytes, number: int) -> Iterator["Settled | bytes"]:
        """Runs of settled lines, and each other line by itself. The first line has this `number`."""
        for batch in batcher.batches(block):
            outcome, begin = batch.findings.outcome, 0
            for end in [*np.flatnonzero(outcome >= HARD).tolist(), len(outcome)]:
                if begin < end:
                    yield Settled(self, batch, range(begin, end), number + begin)
                if end < len(outcome):
                    if outcome[end] == WRONG:
                        raise EngineError(f"{ENGINE} returned a wrong answer for {batch.line(end)!r}")
                    yield batch.line(end)
                begin = end + 1
            number += len(outcome)

    @cached_property
    def template(self) -> dict[str, Any]:
        """The fields of a real result, so that a batch's results have all that `solve` gives."""
        from hcma.problems.solver import solve

        result = solve(Graph.from_edges(0, []), path=self.path, seed=self.settings.seed)
        return vars(result)


@dataclass(frozen=True)
class Settled:
    """Neighbouring lines of a batch, each with a verified cycle or a proof. The first has this `number`."""

    sieve: Sieve
    batch: Batch
    rows: range
    number: int

    @cached_property
    def _solved(self) -> Bools:
        solved: Bools = self.batch.findings.outcome[self.rows.start : self.rows.stop] == SOLVED
        return solved

    def counts(self) -> dict[str, int]:
        solved = int(np.count_nonzero(self._solved))
        return {"hamiltonian": solved, "non-hamiltonian": len(self.rows) - solved}

    def lines(self, only: str) -> bytes:
        """The lines that have this status, as they came."""
        rows, starts = self._rows(only), self.batch.starts
        lengths = starts[rows + 1] - starts[rows]
        if len(rows) and (lengths == lengths[0]).all():
            windows = np.lib.stride_tricks.sliding_window_view(self.batch.text, int(lengths[0]))
            return windows[starts[rows]].tobytes()
        return b"".join(map(self.batch.line, rows.tolist()))

    def results(self, name: str, only: str | None, graphs: Sequence[Graph | None] = ()) -> Iterable[Result]:
        """Each is called `name`:number, or takes the name, labels and notes of the line's own graph."""
        rows, template = self._rows(only), self.sieve.template
        if not len(rows):
            return
        *columns, orders = (column[rows] for column in self.batch.findings)
        orders = orders[:, : columns[1].max()]
        prefix = _HUB * self.sieve.path
        for row, outcome, n, edges, directed, order in zip(
            (rows - self.rows.start).tolist(), *(each.tolist() for each in (*columns, orders)), strict=True
        ):
            graph = graphs[row] if graphs else None
            vertices: list[Hashable] = order[: n if outcome == SOLVED else outcome in (STARVED, CUT)]
            if graph is not None and graph.labels != range(n):
                vertices = [graph.labels[v] for v in order[: len(vertices)]]
            reason = _REASONS[outcome]
            result = object.__new__(Result)  # a frozen dataclass's constructor is slower than the search
            vars(result).update(
                template,
                name=f"{name}:{self.number + row}" if graph is None else graph.name,
                vertices=n,
                edges=edges,
                status="hamiltonian" if outcome == SOLVED else "non-hamiltonian",
                cycle=(cycle := vertices if outcome == SOLVED else None),
                best_tour=cycle,
                conflicting_edges=None if cycle is None else 0,
                reason=reason if outcome in (SOLVED, APART) else prefix + reason.format(*vertices),
                solved_by=[ENGINE],
                seconds=self.batch.seconds,
                directed=directed,
                notes=[] if graph is None else list(graph.notes),
                statistics={},
            )
            yield result

    def _rows(self, only: str | None) -> Ints:
        wanted = {
            None: np.ones_like(self._solved),
            "hamiltonian": self._solved,
            "non-hamiltonian": ~self._solved,
        }
        return np.flatnonzero(wanted.get(only, [])) + self.rows.start

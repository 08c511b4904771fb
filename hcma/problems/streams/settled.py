"""Turns the findings of a batch into what the user gets: totals, the lines themselves, or results."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hcma.core.graph import Graph
from hcma.core.result import Result
from hcma.problems.streams.batches import Batch
from hcma.problems.streams.decide import CUT_VERTEX, DISCONNECTED, EXHAUSTED, LOW_DEGREE, SOLVED
from hcma.runtime.arrays import Bools, Ints

ENGINE = "bitset"

_REASONS = {
    SOLVED: "a verified answer",
    LOW_DEGREE: "vertex {!r} has too few edges to be entered and left",
    DISCONNECTED: "the graph is not connected",
    CUT_VERTEX: "vertex {!r} is a cut vertex",
    EXHAUSTED: "an exhaustive search with propagation finds no cycle",
}
_VERTICES_NAMED = {outcome: reason.count("{") for outcome, reason in _REASONS.items()}

_WITH_HUB = "with a vertex <hub> added next to every possible end of the path: "
_REASONS_FOR_PATHS = _REASONS | {
    outcome: _WITH_HUB + _REASONS[outcome] for outcome in (LOW_DEGREE, CUT_VERTEX, EXHAUSTED)
}


@dataclass(frozen=True)
class SettledLines:
    """Neighbouring `rows` of a batch, each with a verified cycle or a proof that there is none.

    `first_number` is the number of the first of these lines in the input. `common_fields` returns the fields
    that all results share. It is a function since it imports `solve`, which a mere filter does not need.
    """

    batch: Batch
    rows: range
    first_number: int
    common_fields: Callable[[], dict[str, Any]]

    def counts(self) -> dict[str, int]:
        """Return the number of graphs with each status."""
        solved = int(np.count_nonzero(self._is_solved))
        return {"hamiltonian": solved, "non-hamiltonian": len(self.rows) - solved}

    def lines(self, only: str) -> bytes:
        """Return the lines that have this status, as they came."""
        rows = self._rows_with(only)
        starts = self.batch.starts
        lengths = starts[rows + 1] - starts[rows]

        if len(rows) and (lengths == lengths[0]).all():  # This is the usual case, and numpy can gather it.
            windows = np.lib.stride_tricks.sliding_window_view(self.batch.text, int(lengths[0]))
            return windows[starts[rows]].tobytes()
        return b"".join(map(self.batch.line, rows.tolist()))

    def results(self, name: str, only: str | None, graphs: Sequence[Graph | None] = ()) -> Iterator[Result]:
        """Yield a result for each line that has the status `only`, or for each line if that is None.

        A result is called `name:number`. If `graphs` has the graph that a line was made from, the result
        takes that graph's name, labels and notes instead.
        """
        rows = self._rows_with(only)
        if not len(rows):
            return

        common_fields = self.common_fields()
        reasons = _REASONS_FOR_PATHS if common_fields["path"] else _REASONS

        for place, outcome, n, edges, directed, order in self._findings_at(rows):
            graph = graphs[place] if graphs else None
            is_solved = outcome == SOLVED

            # The order is the cycle, or begins with the vertex that the reason names.
            numbers = order[: n if is_solved else _VERTICES_NAMED[outcome]]
            vertices: list[Hashable] = numbers
            if graph is not None and graph.labels != range(n):
                vertices = [graph.labels[v] for v in numbers]
            cycle = vertices if is_solved else None

            # The constructor of a frozen dataclass would take longer than the search did.
            result = object.__new__(Result)
            vars(result).update(
                common_fields,
                name=f"{name}:{self.first_number + place}" if graph is None else graph.name,
                vertices=n,
                edges=edges,
                status="hamiltonian" if is_solved else "non-hamiltonian",
                cycle=cycle,
                best_tour=cycle,
                conflicting_edges=0 if is_solved else None,
                reason=reasons[outcome] if is_solved else reasons[outcome].format(*vertices),
                solved_by=[ENGINE],
                seconds=self.batch.seconds_per_line,
                directed=directed,
                notes=[] if graph is None else list(graph.notes),
                statistics={},
            )
            yield result

    def _findings_at(self, rows: Ints) -> Iterator[tuple[Any, ...]]:
        """Return each row's place among these lines and its findings, as plain Python values."""
        findings = self.batch.findings
        sizes = findings.vertices[rows]
        return zip(
            (rows - self.rows.start).tolist(),
            findings.outcome[rows].tolist(),
            sizes.tolist(),
            findings.edges[rows].tolist(),
            findings.directed[rows].tolist(),
            findings.order[rows, : sizes.max()].tolist(),
            strict=True,
        )

    @cached_property
    def _is_solved(self) -> Bools:
        is_solved: Bools = self.batch.findings.outcome[self.rows.start : self.rows.stop] == SOLVED
        return is_solved

    def _rows_with(self, status: str | None) -> Ints:
        """Return the batch's rows for those of these lines that have a status, or for all of them."""
        rows = np.arange(self.rows.start, self.rows.stop)
        if status is None:
            return rows
        if status == "unknown":
            return rows[:0]
        return rows[self._is_solved if status == "hamiltonian" else ~self._is_solved]

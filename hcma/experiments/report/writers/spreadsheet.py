"""The runs as records for a data frame, and runs or tables as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hcma.experiments.report.compare import penalised_times
from hcma.experiments.report.measurements import Measurements
from hcma.experiments.report.table import Line, Table
from hcma.runtime.messages import plain

_NUMBER_FORMATS = {
    "time_limit": "g",
    "seconds": ".4f",
    "cpu_seconds": ".4f",
    "penalised_seconds": ".4f",
    "peak_memory_mb": ".0f",
}


def records_of(data: Measurements) -> Iterator[dict[str, Any]]:
    """Yield a record for each run, by set-up, graph and seed. New columns go at the end."""
    for series in data.series:
        for graph in data.graphs:
            if graph not in series.runs:
                continue

            entry = data.entries.get(graph)
            rows = series.runs[graph]
            for row, penalised in zip(rows, penalised_times(rows), strict=True):
                yield {
                    "graph": row.name,
                    "vertices": row.vertices,
                    "edges": row.edges,
                    "set": entry and entry.set,
                    "family": entry and entry.family,
                    "setup": series.name,
                    "seed": row.seed,
                    "time_limit": row.time_limit,
                    "status": row.status,
                    "seconds": row.seconds,
                    "cpu_seconds": row.cpu_seconds,
                    "peak_memory_mb": row.peak_memory_mb,
                    "solved_by": " ".join(row.solved_by),
                    "stage": row.stage,
                    "lkh_calls": row.lkh_calls,
                    "generations": row.generations,
                    "conflicting_edges": row.conflicting_edges,
                    "solved": not row.failure,
                    "penalised_seconds": penalised,
                    "reason": row.reason,
                }


def runs_to_csv(data: Measurements) -> str:
    records = list(records_of(data))
    lines = [[_cell(column, value) for column, value in record.items()] for record in records]
    return _csv([list(records[0]), *lines])


def tables_to_csv(tables: Sequence[Table]) -> str:
    """Write the cells of each table, with a blank line between two tables."""
    blocks = []
    for table in tables:
        lines = [[_number_or_text(cell) for cell in line] for line in [table.header, *table.lines]]
        blocks.append(_csv(lines))
    return "\n".join(blocks)


def csv_bytes(text: str) -> bytes:
    """Encode with a byte order mark if one is needed. Without it, Excel reads UTF-8 as a legacy code page."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _csv(lines: Iterable[Line]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(lines)
    return out.getvalue()


def _cell(column: str, value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return _text(value)
    return format(value, _NUMBER_FORMATS.get(column, ""))


def _number_or_text(cell: str) -> str:
    is_number = re.fullmatch(r"[0-9]+(\.[0-9]+)?", cell)
    return cell if is_number else _text(cell)


def _text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula, a number or a date."""
    text = plain(name)
    for sign in "=+-@":  # where the list separator is a semicolon, a cell starts after each
        text = text.replace(f";{sign}", f";'{sign}")
    return f"'{text}" if text and not text[0].isalpha() else text

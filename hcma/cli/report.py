"""hcma report: tables, a CSV file and an HTML page from results files."""

import os
import shutil
import textwrap
from typing import TYPE_CHECKING, Annotated

import typer

from hcma.cli.terminal import note, plain
from hcma.runtime.errors import InputError
from hcma.runtime.output import atomic, check_writable, is_standard_output

if TYPE_CHECKING:
    from hcma.experiments.report.tables import Table


def report(
    results: Annotated[list[str], typer.Argument(metavar="RESULTS.jsonl...", help="Files from hcma bench.")],
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="REPORT.html", help="Write one page with tables and charts."),
    ] = None,
    csv: Annotated[
        str | None, typer.Option("--csv", metavar="FILE", help="Write a line for each run, without cycles.")
    ] = None,
    per_graph: Annotated[bool, typer.Option("--per-graph", help="Also print each graph's times.")] = False,
    cpu: Annotated[bool, typer.Option("--cpu", help="Judge by CPU seconds, not by the clock.")] = False,
) -> None:
    """Summarise results, beside the published ones. Set-ups are compared with the first."""
    from hcma.experiments.bench.results import read_results
    from hcma.experiments.report.measurements import Study
    from hcma.experiments.report.spreadsheet import to_csv
    from hcma.experiments.report.tables import per_graph_tables, summary_tables

    targets = [path for path in (output, csv) if path is not None]
    for path in targets:
        _check_target(path, [*results, *targets])
    rows = read_results(results, note)
    study = Study(rows, cpu)
    if csv is not None:
        with atomic(csv) as file:
            file.write(to_csv(Study(rows) if cpu else study))
    if output is not None:
        from hcma.experiments.report.page import to_html

        with atomic(output) as file:
            file.write(to_html(study, note))
    if not any(map(is_standard_output, targets)):
        tables = summary_tables(study) + (per_graph_tables(study) if per_graph else [])
        print("\n\n".join(map(_layout, tables)))


def _check_target(path: str, named: list[str]) -> None:
    check_writable(path)
    if path != "-" and [*map(os.path.realpath, named)].count(os.path.realpath(path)) > 1:
        raise InputError(f"cannot write {path}: the command names it twice")
    if os.path.isfile(path) and not is_standard_output(path):
        with open(path, "rb") as file:
            if b'"hcma-results"' in file.readline(100):
                raise InputError(f"cannot write {path}: it holds results, which would be lost")


def _layout(table: "Table") -> str:
    """Cells are never cut or wrapped, so that a table can be pasted or searched."""
    from rich.cells import cell_len

    blocks = [[[*map(plain, row)] for row in block] for block in [[table.header], *table.blocks]]
    widths = [max(cell_len(row[i]) for block in blocks for row in block) for i in range(len(table.header))]
    lines = [plain(table.title)]
    for block in blocks:
        for row in block:
            gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
            cells = [c + gaps[i] if i < table.text_columns else gaps[i] + c for i, c in enumerate(row)]
            lines.append("  ".join(cells).rstrip())
        lines.append("  ".join("-" * width for width in widths))
    return "\n".join(
        lines + textwrap.wrap(plain(table.caption), min(100, shutil.get_terminal_size().columns))
    )

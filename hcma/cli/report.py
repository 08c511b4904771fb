"""`hcma report`: tables and figures from results files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hcma.cli.terminal import note
from hcma.runtime.errors import InputError
from hcma.runtime.output import atomic, check_writable, is_standard_output

if TYPE_CHECKING:
    from hcma.experiments.study import Study

FORMAT_OF_ENDING = {
    ".html": "html",
    ".htm": "html",
    ".tex": "latex",
    ".md": "markdown",
    ".markdown": "markdown",
    ".csv": "csv",
    ".pdf": "pdf",
    ".svg": "svg",
    ".png": "png",
}


def report(
    results: Annotated[
        list[str], typer.Argument(metavar="RESULTS.jsonl", help="Read these files from hcma bench.")
    ],
    outputs: Annotated[
        list[str] | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Write a page (.html), tables (.tex, .md), a line for each run (.csv) or a figure "
            "(.pdf, .svg, .png). May be repeated.",
        ),
    ] = None,
    csv: Annotated[
        str | None,
        typer.Option("--csv", metavar="FILE", help="Write a line for each run, whatever the file's ending."),
    ] = None,
    tables: Annotated[
        list[str] | None,
        typer.Option(
            "--table",
            metavar="NAME",
            help="Give only this table: summary, comparison, conflicts, crashes, setups, sets, families, "
            "stages, totals, times or graphs. May be repeated.",
        ),
    ] = None,
    per_graph: Annotated[
        bool, typer.Option("--per-graph", help="Add the table with each graph's times.")
    ] = False,
    plot: Annotated[
        str, typer.Option(metavar="NAME", help="Draw this figure: cactus, box, ranks, vertices or edges.")
    ] = "cactus",
    setups: Annotated[
        list[str] | None,
        typer.Option(
            "--setup", metavar="NAME", help="Keep only this set-up. May be repeated, with the baseline first."
        ),
    ] = None,
    published: Annotated[
        bool, typer.Option(help="Show other people's times beside those of FHCP graphs.")
    ] = True,
    cpu: Annotated[bool, typer.Option("--cpu", help="Judge by CPU seconds, not by the wall clock.")] = False,
    any_release: Annotated[
        bool, typer.Option("--any-release", help="Join the runs of different releases of hcma in one set-up.")
    ] = False,
) -> None:
    """Summarise results, and compare each set-up with the first."""
    from hcma.experiments.report.tables import MAIN_TABLES, OVERVIEW_TABLES
    from hcma.experiments.study import Study

    paths = [*(outputs or ()), csv] if csv is not None else outputs or []
    for path in paths:
        _check_target(path, [*results, *paths])

    study = Study.load(*results, cpu=cpu, any_release=any_release)
    if setups:
        study = study.select(*setups)

    # The terminal and the page have room for all tables. A file for a paper gets the main ones.
    chosen = tables or []
    added = ["graphs"] if per_graph else []
    overview = study.table("text", *(chosen or OVERVIEW_TABLES), *added, published=published)

    contents = {}
    for path in outputs or ():
        format = _format_of(path)
        names = [*(chosen or MAIN_TABLES), *added] if format in ("latex", "markdown") else chosen
        contents[path] = _content(study, format, names, plot, published)
    if csv is not None:
        contents[csv] = _content(study, "csv", [], plot, published)

    for path, content in contents.items():
        with atomic(path) as file:
            file.write(content)

    if not overview:
        note(f"these runs give no lines for the table {' or '.join(chosen)}")
    if not any(map(is_standard_output, paths)):
        print(overview, end="")


def _format_of(path: str) -> str:
    """The format that the name's ending asks for, or else HTML."""
    ending = Path(path).suffix.lower()
    if ending not in FORMAT_OF_ENDING and not is_standard_output(path):
        note(f"{path} gets HTML, since its name does not end in .tex, .md, .csv, .pdf, .svg or .png")
    return FORMAT_OF_ENDING.get(ending, "html")


def _content(study: "Study", format: str, tables: Sequence[str], plot: str, published: bool) -> bytes:
    """The bytes of one output file."""
    from hcma.experiments.report.writers.spreadsheet import csv_bytes

    if format in ("pdf", "svg", "png"):
        return study.plot(plot, published=published).to_bytes(format)

    text = study.table(format, *tables, published=published)
    return csv_bytes(text) if format == "csv" else text.encode()


def _check_target(path: str, named: Sequence[str]) -> None:
    """Refuse an output that cannot be written, or that would replace results or another output."""
    check_writable(path)
    real_paths = [os.path.realpath(other) for other in named]
    if path != "-" and real_paths.count(os.path.realpath(path)) > 1:
        raise InputError(f"cannot write {path}: the command names it twice")

    if os.path.isfile(path) and not is_standard_output(path):
        with open(path, "rb") as file:
            if b'"hcma-results"' in file.readline(100):
                raise InputError(f"cannot write {path}: it holds results, which would be lost")

"""`hcma info`: the statistics of one graph, or a table of those of many graphs."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import chain, islice
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from hcma.cli.options import AsJson, print_notes, with_reading
from hcma.cli.terminal import counted, note, plain, titled_rows
from hcma.graphs.formats.options import ReadOptions

if TYPE_CHECKING:
    from hcma.problems.describe import Description, Summary

_ALL_GRAPHS = "all"
_COLUMNS = (
    "vertices",
    "edges",
    "min degree",
    "avg degree",
    "max degree",
    "girth",
    "diameter",
    "density",
    "components",
    "treewidth",
)
_NARROWEST_COLUMN = 7


class _Entry(NamedTuple):
    description: "Description"
    read_as: str
    hash: str  # The graphs of the FHCP Challenge Set are recognised by this.


@with_reading
def info(
    reading: ReadOptions,
    graphs: Annotated[
        list[str],
        typer.Argument(
            metavar="GRAPH...", help="Read these graph files or folders, or standard input for -."
        ),
    ],
    summary: Annotated[
        bool,
        typer.Option(
            "--summary",
            help="Print only the minimum, average, median and maximum of each statistic over the graphs.",
        ),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Show a graph's size, degrees, density, girth, diameter and a bound on its treewidth.

    Several graphs give a table with a row for each, and then a summary. Graphs of the FHCP Challenge Set \
are also summarised by the paper's sets A, C and F.
    """
    from hcma.runtime import compiling

    told: set[str] = set()

    def note_once(text: str) -> None:
        if text not in told:
            told.add(text)
            note(text)

    with compiling.announced(note_once):
        entries = _entries(graphs, reading, with_width=not summary)
        if summary:
            _print_summaries(entries, as_json)
        elif as_json:
            for entry in entries:
                print(json.dumps(vars(entry.description) | {"read_as": entry.read_as}), flush=True)
        else:
            first_two = list(islice(entries, 2))
            if len(first_two) == 1:
                print(_block(first_two[0]))
            else:
                _print_table(chain(first_two, entries))


def _entries(paths: list[str], reading: ReadOptions, with_width: bool) -> Iterator[_Entry]:
    """Describe each graph of the files and folders, as soon as it has been read."""
    from hcma.experiments.bench.hashing import graph_hash
    from hcma.experiments.bench.selection import expand_folder
    from hcma.graphs.formats import graphs_in
    from hcma.graphs.formats.source import opened
    from hcma.problems.describe import describe

    files = [str(file) for path in paths for file in expand_folder(path, note)]
    for file in files:
        with opened(file, reading) as source:
            for graph in graphs_in(source):
                print_notes(graph)
                yield _Entry(describe(graph, with_width), source.reading, graph_hash(graph))


def _block(entry: _Entry) -> str:
    """Lay out the statistics of a single graph."""
    graph = entry.description
    title = graph.name
    if graph.directed:
        title += " (directed; from the degrees on, directions are ignored)"

    edges = f"{graph.edges:,}"
    if graph.fixed_edges:
        edges += f" ({graph.fixed_edges:,} fixed)"
    degree = f"minimum {graph.min_degree:,}, average {graph.average_degree:.2f}, maximum {graph.max_degree:,}"

    rows = {
        "read as": entry.read_as,
        "vertices": f"{graph.vertices:,}",
        "arcs" if graph.directed else "edges": edges,
        "degree": degree,
        "density": f"{graph.density:.4g}",
        "components": f"{graph.components:,}",
        "girth": _bounded(graph.girth, graph.girth_exact, "at most ", "none (no cycle)"),
        "diameter": _bounded(graph.diameter, graph.diameter_exact, "at least ", "none (not connected)"),
        "treewidth": _bounded(graph.width_bound, False, "at most ", "not computed"),
    }
    return titled_rows(title, rows)


def _bounded(value: int | None, is_exact: bool, relation: str, missing: str) -> str:
    """Write a value that may be missing, or may be only a bound."""
    if value is None:
        return missing
    return f"{value:,}" if is_exact else f"{relation}{value:,}"


def _print_table(entries: Iterable[_Entry]) -> None:
    """Print a row for each graph as soon as it is known, and then the summaries."""
    _print_row(_COLUMNS, "graph")
    printed = []
    for entry in entries:
        graph = entry.description
        cells = [
            f"{graph.vertices:,}",
            f"{graph.edges:,}",
            f"{graph.min_degree:,}",
            f"{graph.average_degree:,.2f}",
            f"{graph.max_degree:,}",
            _bounded(graph.girth, graph.girth_exact, "<=", "-"),
            _bounded(graph.diameter, graph.diameter_exact, ">=", "-"),
            f"{graph.density:.4f}",
            f"{graph.components:,}",
            _bounded(graph.width_bound, False, "<=", "-"),
        ]
        _print_row(cells, graph.name)
        printed.append(entry)

    print()
    _print_summaries(printed, as_json=False)


def _print_row(cells: Iterable[str], name: str) -> None:
    """The name comes last, so that a long one does not push the numbers out of line."""
    widths = [max(len(heading), _NARROWEST_COLUMN) for heading in _COLUMNS]
    aligned = [cell.rjust(width) for cell, width in zip(cells, widths, strict=True)]
    print(*aligned, plain(name), sep="  ", flush=True)


def _print_summaries(entries: Iterable[_Entry], as_json: bool) -> None:
    from hcma.problems.describe import summarise

    tables = []
    for group, descriptions in _groups(entries).items():
        summaries = summarise(descriptions)
        if as_json:
            fields = {name: None if each is None else asdict(each) for name, each in summaries.items()}
            print(json.dumps({"set": group, "graphs": len(descriptions), **fields}))
        else:
            tables.append(_summary_table(group, len(descriptions), summaries))
    if tables:
        print(*tables, sep="\n\n")


def _groups(entries: Iterable[_Entry]) -> dict[str, list["Description"]]:
    """Group the graphs by the paper's sets, and add a group of all graphs unless one set holds them all."""
    from hcma.experiments.bench import fhcp

    every_graph = []
    by_set = defaultdict(list)
    for entry in entries:
        every_graph.append(entry.description)
        challenge_graph = fhcp.manifest().get(entry.hash)
        if challenge_graph is not None:
            by_set[challenge_graph.set].append(entry.description)

    groups = {name: by_set[name] for name in sorted(by_set)}
    if all(len(members) < len(every_graph) for members in groups.values()):
        groups[_ALL_GRAPHS] = every_graph
    return groups


def _summary_table(group: str, graphs: int, summaries: dict[str, "Summary | None"]) -> str:
    """Lay out the summaries of one group, with a row for each statistic."""
    title = counted(graphs, "graph")
    if group != _ALL_GRAPHS:
        title += f" of set {group}"

    lines = [_summary_line(title, ["minimum", "average", "median", "maximum"])]
    for name, summary in summaries.items():
        heading = "  " + name.replace("_", " ")
        if summary is None:
            lines.append(_summary_line(heading, ["-"] * 4))
            continue

        values = [summary.minimum, summary.average, summary.median, summary.maximum]
        decimals = 4 if name == "density" else 2
        line = _summary_line(heading, [_number(value, decimals) for value in values])
        if summary.graphs < graphs:
            line += f"  (of the {counted(summary.graphs, 'graph')} with a {name})"
        if not summary.exact:
            line += "  (some values are only bounds)"
        lines.append(line)
    return "\n".join(lines)


def _summary_line(heading: str, cells: list[str]) -> str:
    return heading.ljust(20) + "".join(f" {cell:>11}" for cell in cells)


def _number(value: float, decimals: int) -> str:
    return f"{value:,.0f}" if value == int(value) else f"{value:,.{decimals}f}"

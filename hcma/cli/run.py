"""`hcma run`: solve each graph of a file."""

import json
import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.options import AsJson, GraphFile, with_reading, with_settings
from hcma.cli.shared import exit_status as exits
from hcma.cli.shared.question import AsPath, End, Forbid, Require, Start, posed
from hcma.cli.terminal import note, say
from hcma.core.settings import Settings
from hcma.graphs.formats.options import ReadOptions
from hcma.runtime.errors import InputError
from hcma.strategies.table import strategy_named

if TYPE_CHECKING:
    from hcma.core.graph import Graph
    from hcma.core.result import Result
    from hcma.graphs.formats.source import Source

Verdict = StrEnum("Verdict", list(exits.STATUSES))  # type: ignore[misc]


@with_settings()
@with_reading
def run(
    reading: ReadOptions,
    graph: GraphFile,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="TOUR", help="Write the cycle as a TSPLIB tour.")
    ] = None,
    certificate: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="If there is no cycle, write a proof for `hcma verify`."),
    ] = None,
    as_json: AsJson = False,
    only: Annotated[
        Verdict | None,
        typer.Option(
            metavar="STATUS",
            help="Pass on just the graphs of a stream that are hamiltonian, non-hamiltonian or unknown.",
        ),
    ] = None,
    path: AsPath = False,
    start: Start = None,
    end: End = None,
    require: Require = None,
    forbid: Forbid = None,
    history: Annotated[
        str | None, typer.Option(metavar="FILE.csv", help="Save the memetic algorithm's generations.")
    ] = None,
    history_plot: Annotated[
        str | None, typer.Option(metavar="FILE.png", help="Draw those generations, as PNG or SVG.")
    ] = None,
    initial_tour: Annotated[
        str | None, typer.Option(metavar="FILE", help="Start from this tour; it need not be a cycle.")
    ] = None,
    best_tour: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Write the tour with the fewest conflicting edges, also on Ctrl-C."
        ),
    ] = None,
    **options: Any,
) -> None:
    """Find a Hamiltonian cycle, or prove that there is none.

    Exit status: 0 found, 1 none exists, 2 bad input, 3 undecided, 4 an engine failed, 130 interrupted.
    """
    from hcma.cli.outputs import Outputs
    from hcma.cli.shared.progress import Progress
    from hcma.cli.shared.stream import Census
    from hcma.graphs.formats.source import opened
    from hcma.graphs.formats.tour import read_tour
    from hcma.problems.solver import solve

    strategy_named(Settings.of(**options).strategy)
    outputs = Outputs(output, history, history_plot, certificate, best_tour)
    options["certificate"] = certificate is not None
    outputs.check(graph, stdout_taken=as_json or only is not None)
    census = Census(as_json, only)
    try:
        with opened(graph, reading) as source, Progress() as progress:
            flags = {"path": path, "start": start, "end": end, "require": require, "forbid": forbid}
            many = census.unsettled(source, progress, directed=reading.directed, **flags, **options)
            for each in [_one_graph(source)] if outputs.wanted or initial_tour else many:
                if only and not as_json and not source.record:
                    raise InputError(
                        "--only filters graph6 and plantri streams; for other formats add --json"
                    )
                for text in each.notes:
                    note(f"{each.name}: {text}")
                asked = posed(each, path, start, end, require, forbid)
                if initial_tour is not None:
                    asked["initial_tour"], readings = read_tour(initial_tour, each)
                    for text in readings:
                        note(f"{initial_tour}: {text}")
                try:
                    with progress.watching(each.name):
                        result = solve(each, progress=progress.tell, **asked, **options)
                except KeyboardInterrupt as stop:
                    if "result" in vars(stop):
                        outputs.save_best(vars(stop)["result"])
                    raise
                census.verdicts[result.status] += 1
                try:
                    outputs.save(result, progress.history)
                finally:  # a full disk must not lose the answer, nor a closed pipe the files
                    _print(result, source, as_json, only, outputs.uses_stdout)
            if source.several:
                census.report()
    except InputError as error:
        if census.worst() < exits.BAD_INPUT:
            raise
        say(f"hcma: error: {error}")
    raise typer.Exit(census.worst())


def _one_graph(source: "Source") -> "Graph":
    from hcma.graphs.formats import graphs_in

    graphs = graphs_in(source)
    first = next(graphs)
    if next(graphs, None) is not None:
        raise source.error(
            "-o, --certificate, --history and the flags for tours take one graph, and there are several; "
            "--json prints all cycles"
        )
    source.several = False
    return first


def _print(result: "Result", source: "Source", as_json: bool, only: str | None, aside: bool) -> None:
    from hcma.cli.shared import summary

    if only not in (None, result.status):
        if result.status == "unknown":  # a filter would otherwise drop it as if it had the other answer
            note(f"{result.name} is undecided: {result.reason}")
        return
    stream = sys.stderr if aside else sys.stdout
    shorten = bool(stream and stream.isatty())
    if as_json:
        text = json.dumps(result.to_dict() | ({} if source.several else {"read_as": source.reading}))
    elif only:
        stream.buffer.write(source.passed_on())
        stream.flush()
        return
    else:
        text = (
            summary.line(result, shorten)
            if source.several
            else summary.block(result, shorten, source.reading)
        )
    print(text, file=stream, flush=True)

"""`hcma run`: solve each graph of a file."""

import json
import sys
from collections.abc import Iterable
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.options import AsJson, GraphFile, print_notes, with_operators, with_reading, with_settings
from hcma.cli.shared.exit_status import EXIT_STATUS_OF_ANSWER
from hcma.cli.shared.question import AsPath, End, Forbid, QuestionFlags, Require, Start
from hcma.cli.terminal import note, write_bytes
from hcma.core.keywords import OPERATOR_KEYWORDS
from hcma.core.settings import Settings
from hcma.graphs.formats.options import ReadOptions
from hcma.strategies.table import strategy_named

if TYPE_CHECKING:
    from hcma.cli.outputs import Outputs
    from hcma.cli.shared.each_graph import InputFile
    from hcma.core.graph import Graph
    from hcma.core.result import Result
    from hcma.graphs.formats.source import Source

StatusChoice = StrEnum("StatusChoice", list(EXIT_STATUS_OF_ANSWER))  # type: ignore[misc]

_NEEDS_ONE_GRAPH = (
    "-o, --certificate, --history and the flags for tours take one graph, and there are several; "
    "--json prints all cycles"
)


@with_operators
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
        StatusChoice | None,
        typer.Option(
            metavar="STATUS",
            help="Print only the graphs of a stream whose answer is STATUS, which is hamiltonian, "
            "non-hamiltonian or unknown.",
        ),
    ] = None,
    path: AsPath = False,
    start: Start = None,
    end: End = None,
    require: Require = None,
    forbid: Forbid = None,
    history: Annotated[
        str | None,
        typer.Option(metavar="FILE.csv", help="Write a row for each generation of the memetic algorithm."),
    ] = None,
    history_plot: Annotated[
        str | None, typer.Option(metavar="FILE.png", help="Draw those generations, as PNG or SVG.")
    ] = None,
    initial_tour: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Start from this tour, which need not be a cycle of the graph."),
    ] = None,
    best_tour: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Write the tour with the fewest steps that are not edges of the graph, even after Ctrl-C.",
        ),
    ] = None,
    **options: Any,
) -> None:
    """Find a Hamiltonian cycle, or prove that there is none.

    The exit status is 0 if a cycle was found, 1 if there is none, 2 for bad input, 3 if the search was \
undecided, 4 if an engine failed, and 130 after Ctrl-C.
    """
    from hcma.cli.outputs import Outputs
    from hcma.cli.shared.each_graph import answering
    from hcma.cli.shared.stream import Census

    # Refuse bad options and bad output paths before any graph is read.
    search_options = {name: value for name, value in options.items() if name not in OPERATOR_KEYWORDS}
    strategy_named(Settings.of(**search_options).strategy)
    outputs = Outputs(output, history, history_plot, certificate, best_tour)
    outputs.check(graph, stdout_taken=as_json or only is not None)
    options["certificate"] = certificate is not None

    with answering(graph, QuestionFlags(reading, path, start, end, require, forbid)) as file:
        census = Census(file, as_json, only)
        graphs: Iterable[Graph]
        if outputs.wanted or initial_tour:
            graphs = [file.only_graph(_NEEDS_ONE_GRAPH)]
        else:
            graphs = census.graphs_to_solve(options)

        for each in graphs:
            if only and not as_json:
                file.check_can_filter()
            result = _solve(each, file, initial_tour, outputs, options)
            census.add(result.status)

            try:
                outputs.save(result, file.progress.history)
            finally:  # a full disk must not lose the answer, and a closed pipe must not lose the files
                _print_result(result, file.source, as_json, only, outputs.uses_stdout)

        if file.source.several:
            census.report()


def _solve(
    graph: "Graph", file: "InputFile", initial_tour: str | None, outputs: "Outputs", options: dict[str, Any]
) -> "Result":
    """Solve one graph under the status line. If the user interrupts, save the best tour so far."""
    from hcma.graphs.formats.tour import read_tour
    from hcma.problems.solver import solve

    print_notes(graph)
    question = file.flags.keywords_for(graph)
    if initial_tour is not None:
        question["initial_tour"], tour_notes = read_tour(initial_tour, graph)
        for text in tour_notes:
            note(f"{initial_tour}: {text}")

    try:
        with file.progress.watching(graph.name):
            return solve(graph, progress=file.progress.tell, **question, **options)
    except KeyboardInterrupt as interruption:
        result_so_far = getattr(interruption, "result", None)
        if result_so_far is not None:
            outputs.save_best_tour(result_so_far)
        raise


def _print_result(
    result: "Result", source: "Source", as_json: bool, only: str | None, stdout_taken: bool
) -> None:
    """Print one answer. It goes to standard error if an output file has taken standard output."""
    from hcma.cli.shared import summary

    if only not in (None, result.status):
        if result.status == "unknown":  # in silence, it would seem to have had the opposite answer
            note(f"{result.name} is undecided: {result.reason}")
        return
    if only and not as_json:
        write_bytes(source.passed_on())
        return

    stream = sys.stderr if stdout_taken else sys.stdout
    shorten = stream is not None and stream.isatty()
    if as_json:
        fields = result.to_dict()
        if not source.several:
            fields["read_as"] = source.reading
        text = json.dumps(fields)
    elif source.several:
        text = summary.line(result, shorten)
    else:
        text = summary.block(result, shorten, source.reading)
    print(text, file=stream, flush=True)

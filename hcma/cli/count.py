"""`hcma count`: the number of cycles of each graph of a file."""

from typing import Annotated

import typer

from hcma.cli.options import AsJson, GraphFile
from hcma.cli.shared.question import QuestionFlags, with_question
from hcma.core.settings import Settings


@with_question()
def count(
    flags: QuestionFlags,
    settings: Settings,
    graph: GraphFile,
    as_json: AsJson = False,
    only: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Print only the graphs of a stream with exactly N cycles."),
    ] = None,
) -> None:
    """Count the Hamiltonian cycles exactly, and print one number for each graph.

    If time runs out, the line says "at least N". The exit status is 0 if there is a cycle, 1 if there is \
none, 2 for bad input, and 3 if time ran out.
    """
    from hcma.cli.shared.counts import CountPrinter
    from hcma.cli.shared.each_graph import answering

    with answering(graph, flags) as file:
        CountPrinter(file, settings, as_json, only).print_all()

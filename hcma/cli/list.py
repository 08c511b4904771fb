"""`hcma list`: every cycle of each graph of a file."""

import math
from functools import partial
from typing import Annotated

import typer

from hcma.cli.options import GraphFile
from hcma.cli.shared.question import QuestionFlags, with_question
from hcma.core.settings import Settings


@with_question()
def list_cycles(
    flags: QuestionFlags,
    settings: Settings,
    graph: GraphFile,
    limit: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Stop after N cycles of a graph.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each cycle.")] = False,
) -> None:
    """Print each Hamiltonian cycle once, as soon as it is found and verified.

    With --limit 2, this tells whether a cycle is unique. The exit status is 0 if there is a cycle, 1 if \
there is none, 2 for bad input, and 3 if time ran out.
    """
    from hcma.cli.shared.cycle_lines import print_cycles
    from hcma.cli.shared.each_graph import answering
    from hcma.graphs.formats import graphs_in
    from hcma.problems.counting.answers import list_answers

    find_cycles = partial(list_answers, limit=limit or math.inf)
    with answering(graph, flags) as file:
        for each in graphs_in(file.source):
            print_cycles(each, file, settings, find_cycles, as_json, "list")

"""`hcma list`: every cycle of each graph of a file."""

import math
from functools import partial
from typing import Annotated

import typer

from hcma.cli.options import GraphFile
from hcma.cli.shared.question import Flags, with_flags
from hcma.core.settings import Settings


@with_flags
def list_cycles(
    flags: Flags,
    settings: Settings,
    graph: GraphFile,
    limit: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Stop after N cycles of a graph.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each cycle.")] = False,
) -> None:
    """Print each Hamiltonian cycle once, verified, as it is found. --limit 2 tells if a cycle is unique.

    Exit status: 0 there is a cycle, 1 there is none, 2 bad input, 3 time ran out.
    """
    from hcma.cli.shared.cycle_lines import print_cycles
    from hcma.cli.shared.each_graph import asking
    from hcma.graphs.formats import graphs_in
    from hcma.problems.counting.every import list_answers

    with asking(graph, flags) as asked:
        for each in graphs_in(asked.source):
            print_cycles(
                each, asked, settings, partial(list_answers, limit=limit or math.inf), as_json, "list"
            )

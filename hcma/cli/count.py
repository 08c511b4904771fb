"""`hcma count`: the number of cycles of each graph of a file."""

from typing import Annotated

import typer

from hcma.cli.options import AsJson, GraphFile
from hcma.cli.shared.question import Flags, with_flags
from hcma.core.settings import Settings


@with_flags
def count(
    flags: Flags,
    settings: Settings,
    graph: GraphFile,
    as_json: AsJson = False,
    only: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Pass on just the graphs of a stream with exactly N cycles."),
    ] = None,
) -> None:
    """Count the Hamiltonian cycles exactly, and print one number for each graph.

    Exit status: 0 there is a cycle, 1 there is none, 2 bad input, 3 time ran out ("at least N").
    """
    from hcma.cli.shared.counts import Counts
    from hcma.cli.shared.each_graph import asking

    with asking(graph, flags) as asked:
        Counts(asked, settings, as_json, only).print_all()

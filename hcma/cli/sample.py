"""`hcma sample`: cycles of each graph of a file, drawn uniformly."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from hcma.cli.options import GraphFile
from hcma.cli.shared.question import Flags, with_flags
from hcma.core.settings import Settings


@with_flags
def sample(
    flags: Flags,
    settings: Settings,
    graph: GraphFile,
    draws: Annotated[int, typer.Option(metavar="N", min=1, help="The cycles to draw. They may repeat.")] = 1,
    seed: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=2**63 - 1, help="Repeat a run's draws.", show_default="fresh"),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each cycle.")] = False,
) -> None:
    """Draw Hamiltonian cycles at random, all equally likely, and print one a line.

    Exit status: 0 drawn, 1 there is none, 2 bad input, 3 the cycles could not be counted in time.
    """
    from hcma.cli.shared.cycle_lines import print_cycles
    from hcma.cli.shared.each_graph import asking
    from hcma.graphs.formats import graphs_in
    from hcma.problems.counting.every import draw_answers, seed_or_fresh

    with asking(graph, flags) as asked:
        for each in graphs_in(asked.source):
            seeded = replace(settings, seed=seed_or_fresh(seed))
            print_cycles(each, asked, seeded, partial(draw_answers, draws=draws), as_json, "sample")

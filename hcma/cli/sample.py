"""`hcma sample`: cycles of each graph of a file, drawn uniformly."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from hcma.cli.options import GraphFile
from hcma.cli.shared.question import QuestionFlags, with_question
from hcma.core.settings import Settings


@with_question()
def sample(
    flags: QuestionFlags,
    settings: Settings,
    graph: GraphFile,
    draws: Annotated[int, typer.Option(metavar="N", min=1, help="Draw N cycles, which may repeat.")] = 1,
    seed: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            max=2**63 - 1,
            help="Use this seed, to repeat the draws.",
            show_default="a fresh one",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each cycle.")] = False,
) -> None:
    """Draw Hamiltonian cycles at random, all equally likely, and print one on each line.

    The exit status is 0 if the cycles were drawn, 1 if there is none, 2 for bad input, and 3 if the cycles \
could not be counted in time.
    """
    from hcma.cli.shared.cycle_lines import print_cycles
    from hcma.cli.shared.each_graph import answering
    from hcma.graphs.formats import graphs_in
    from hcma.problems.counting.answers import draw_answers, seed_or_fresh

    find_cycles = partial(draw_answers, draws=draws)
    with answering(graph, flags) as file:
        for each in graphs_in(file.source):
            seeded = replace(settings, seed=seed_or_fresh(seed))
            print_cycles(each, file, seeded, find_cycles, as_json, "sample")

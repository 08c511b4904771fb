"""`hcma cover`: the fewest paths that cover each graph of a file."""

from typing import Annotated

import typer

from hcma.cli.options import AsJson, GraphFile
from hcma.cli.shared.question import QuestionFlags, with_question
from hcma.core.settings import Settings


@with_question(seeded=True, without=("path", "start", "end"))
def cover(
    flags: QuestionFlags,
    settings: Settings,
    graph: GraphFile,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="TOUR", help="Write the paths as TSPLIB tours.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the fewest disjoint paths that hold every vertex, and edges that make the graph Hamiltonian.

    The exit status is 0 if the answer is proved optimal, 2 for bad input, 3 if a better answer may exist, \
and 130 after Ctrl-C.
    """
    from hcma.cli.shared.longest_and_cover import answer_each

    answer_each(graph, flags, settings, output, as_json, is_cover=True)

"""`hcma longest`: the longest cycle or path of each graph of a file."""

from typing import Annotated

import typer

from hcma.cli.options import AsJson, GraphFile
from hcma.cli.shared.question import QuestionFlags, with_question
from hcma.core.settings import Settings


@with_question(seeded=True)
def longest(
    flags: QuestionFlags,
    settings: Settings,
    graph: GraphFile,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="TOUR", help="Write the answer as a TSPLIB tour.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find a cycle, or a path, with the most vertices, and prove a bound on their number.

    The exit status is 0 if the answer is proved optimal, 1 if there is none at all, 2 for bad input, 3 if \
a longer one may exist, and 130 after Ctrl-C.
    """
    from hcma.cli.shared.longest_and_cover import answer_each

    answer_each(graph, flags, settings, output, as_json, is_cover=False)

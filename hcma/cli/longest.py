"""`hcma longest`: the longest cycle or path of each graph of a file."""

from functools import partial
from typing import Annotated

import typer

from hcma.cli.options import AsJson, GraphFile
from hcma.cli.shared.question import Flags, with_flags
from hcma.core.settings import Settings


@partial(with_flags, seeded=True)
def longest(
    flags: Flags,
    settings: Settings,
    graph: GraphFile,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="TOUR", help="Write it as a TSPLIB tour.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find a cycle, or a path, with the most vertices, and prove a bound on their number.

    Exit status: 0 optimal, 1 there is none at all, 2 bad input, 3 a gap is left, 130 interrupted.
    """
    from hcma.cli.shared.longest_and_cover import answer_each

    answer_each(graph, flags, settings, output, as_json, is_cover=False)

"""`hcma cover`: the fewest paths that cover each graph of a file."""

from functools import partial
from typing import Annotated

import typer

from hcma.cli.options import AsJson, GraphFile
from hcma.cli.shared.question import Flags, with_flags
from hcma.core.settings import Settings


@partial(with_flags, seeded=True, without=("path", "start", "end"))
def cover(
    flags: Flags,
    settings: Settings,
    graph: GraphFile,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="TOUR", help="Write the paths as TSPLIB tours.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the fewest disjoint paths that hold every vertex, and edges that make the graph Hamiltonian.

    Exit status: 0 optimal, 2 bad input, 3 a gap is left, 130 interrupted.
    """
    from hcma.cli.shared.longest_and_cover import answer_each

    answer_each(graph, flags, settings, output, as_json, is_cover=True)

"""`hcma count`: the number of cycles of each graph of a file."""

from typing import Annotated, Any

import typer

from hcma.cli.options import AsJson, Columns, Directed, Format, GraphFile
from hcma.cli.question import AsPath, End, Forbid, Require, Start, with_limits
from hcma.settings import Settings


@with_limits
def count(
    graph: GraphFile,
    as_json: AsJson = False,
    only: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Pass on just the graphs of a stream with exactly N cycles."),
    ] = None,
    format: Format = None,
    columns: Columns = None,
    directed: Directed = False,
    path: AsPath = False,
    start: Start = None,
    end: End = None,
    require: Require = None,
    forbid: Forbid = None,
    **options: Any,
) -> None:
    """Count the Hamiltonian cycles exactly, and print one number for each graph.

    Exit status: 0 there is a cycle, 1 there is none, 2 bad input, 3 time ran out ("at least N").
    """
    from hcma.cli.counts import Counts
    from hcma.cli.each import asking

    settings = Settings.of(**options)
    with asking(graph, format, columns, path, start, end, require, forbid) as asked:
        names_vertices = bool(require or forbid) or (start, end) != (None, None)
        Counts(asked, settings, as_json, only).print_all(directed, path, batches=not names_vertices)

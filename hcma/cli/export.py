"""`hcma export`: a graph as a TSP file."""

from typing import Annotated

import typer

from hcma.cli.options import Format, GraphFile, read_graph
from hcma.errors import InputError
from hcma.settings import OPTIONS


def export(
    graph: GraphFile,
    reduction: Annotated[
        str, typer.Option(metavar="tc|sr", help="A non-edge costs its distance in the graph (tc), or 2 (sr).")
    ] = "tc",
    output: Annotated[str, typer.Option("--output", "-o", metavar="FILE.tsp", help="Where to write.")] = "-",
    format: Format = None,
) -> None:
    """Write a graph as a travelling-salesman problem, for LKH or Concorde."""
    from hcma.cli.outputs import check_output
    from hcma.memetic.export import write_tsp
    from hcma.runtime.output import atomic

    OPTIONS["reduction"].parse("--reduction", reduction)
    check_output(output, graph)
    loaded = read_graph(graph, format, directed=False)
    if loaded.directed:
        raise InputError(f"{graph} is directed, and a symmetric TSP cannot hold that; `hcma run` solves it")
    with atomic(output) as out:
        write_tsp(loaded, reduction, out)

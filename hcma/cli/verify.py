"""`hcma verify`: check a tour against its graph."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Annotated

import typer

from hcma.cli.options import Directed, Format, GraphFile, read_graph
from hcma.cli.terminal import counted, note, plain
from hcma.errors import InputError

if TYPE_CHECKING:
    from hcma.graph import Graph

IsPath = Annotated[bool, typer.Option("--path", help="The tour is a path, and need not close.")]


def verify(
    graph: GraphFile,
    tour: Annotated[
        str, typer.Argument(metavar="TOUR", help="A TSPLIB or Concorde tour, or a list of vertices.")
    ],
    format: Format = None,
    directed: Directed = False,
    path: IsPath = False,
) -> None:
    """Check that a tour is a Hamiltonian cycle of a graph.

    Exit status: 0 it is one, 1 it is not, 2 bad input.
    """
    if graph == tour == "-":
        raise InputError("only one of the graph and the tour can come from standard input")
    loaded = read_graph(graph, format, directed)
    verified_tour(tour, loaded, path)
    fixed = f" and {counted(int(loaded.forced.sum()), 'fixed edge')}" * bool(loaded.forced.any())
    vertices = counted(loaded.n, "vertex", "vertices")
    print(
        plain(f"{loaded.name}: valid: a Hamiltonian {'path' if path else 'cycle'} through {vertices}{fixed}")
    )


def verified_tour(file: str, graph: "Graph", path: bool) -> list[Hashable]:
    from hcma.check import cycles as verification
    from hcma.formats.tour import read_tour

    order, notes = read_tour(file, graph)
    for text in notes:
        note(f"{file}: {text}")
    verification.verify(graph, order, path=path)
    return order

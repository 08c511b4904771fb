"""`hcma plot`: a picture of a graph and its cycle."""

from typing import TYPE_CHECKING, Annotated

import typer

from hcma.cli.options import GraphFile, read_graph, with_reading
from hcma.cli.terminal import plain
from hcma.cli.verify import IsPath, verified_tour
from hcma.graphs.formats.options import ReadOptions

if TYPE_CHECKING:
    from hcma.core.graph import Graph


@with_reading
def plot(
    reading: ReadOptions,
    graph: GraphFile,
    tour: Annotated[
        str | None,
        typer.Argument(
            metavar="[TOUR]", help="A cycle to verify and draw, or what `longest` or `cover` saved."
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="A .png or .svg file.", show_default="NAME.png"),
    ] = None,
    circle: Annotated[
        bool, typer.Option("--circle", help="Put the vertices on a circle, in the tour's order.")
    ] = False,
    path: IsPath = False,
) -> None:
    """Draw a graph, with a tour if one is given."""
    from hcma.cli.outputs import check_output
    from hcma.experiments.plot import picture_format

    picture_format(output or ".png")
    loaded = read_graph(graph, reading)
    output = output or f"{loaded.name.partition(':')[0]}.png"
    check_output(output, graph, tour)
    kind, orders = ("", []) if tour is None else _verified(tour, loaded, path)

    from hcma.experiments.plot.graph import draw_graph

    draw_graph(loaded, orders, kind, output, circle=circle)
    print(plain(f"wrote {output}"))


def _verified(file: str, graph: "Graph", path: bool) -> tuple[str, list[list[int]]]:
    from hcma.graphs.formats.source import opened
    from hcma.problems.longest.files import orders_in

    with opened(file) as source:
        if saved := orders_in(source, graph):
            return saved
        vertex = {label: v for v, label in enumerate(graph.labels)}
        return "path" if path else "cycle", [
            [vertex[label] for label in verified_tour(source, graph, path=path)]
        ]

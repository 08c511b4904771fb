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
            metavar="[TOUR]", help="Verify and draw this cycle, or what `longest` or `cover` saved."
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write this .png, .svg or .pdf file.",
            show_default="NAME.png",
        ),
    ] = None,
    circle: Annotated[
        bool, typer.Option("--circle", help="Put the vertices on a circle, in the tour's order.")
    ] = False,
    path: IsPath = False,
) -> None:
    """Draw a graph, with a tour if one is given."""
    from hcma.cli.outputs import check_output
    from hcma.experiments.plot import picture_format

    picture_format(output or ".png")  # a wrong ending is refused before the graph is read
    loaded = read_graph(graph, reading)
    output = output or f"{loaded.name.partition(':')[0]}.png"
    check_output(output, graph, tour)
    kind, orders = ("", []) if tour is None else _read_verified(tour, loaded, path)

    from hcma.experiments.plot.graph import draw_answer

    draw_answer(loaded, orders, kind, circle=circle).write(output)
    print(plain(f"wrote {output}"))


def _read_verified(file: str, graph: "Graph", path: bool) -> tuple[str, list[list[int]]]:
    """Return what the file holds, such as "cycle", and the vertex numbers of each of its cycles or paths."""
    from hcma.graphs.formats.source import opened
    from hcma.problems.longest.files import orders_in

    with opened(file) as source:
        saved = orders_in(source, graph)
        if saved:
            return saved
        tour = verified_tour(source, graph, path=path)

    number_of = {label: vertex for vertex, label in enumerate(graph.labels)}
    order = [number_of[label] for label in tour]
    return "path" if path else "cycle", [order]

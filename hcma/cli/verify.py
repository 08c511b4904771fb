"""`hcma verify`: check a tour, or a certificate that there is none, against its graph."""

from collections.abc import Hashable
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.options import GraphFile, read_graph, with_reading
from hcma.cli.shared.question import Forbid, Require, posed
from hcma.cli.terminal import counted, note, plain
from hcma.graphs.formats.options import ReadOptions
from hcma.runtime.errors import InputError

if TYPE_CHECKING:
    from hcma.core.graph import Graph
    from hcma.graphs.formats.source import Source

Claim = StrEnum("Claim", ["cycle", "none"])
IsPath = Annotated[bool, typer.Option("--path", help="The question is of a path, which need not close.")]


@with_reading
def verify(
    reading: ReadOptions,
    graph: GraphFile,
    answer: Annotated[
        str,
        typer.Argument(
            metavar="TOUR_OR_CERTIFICATE",
            help="A TSPLIB or Concorde tour, a list of vertices, or a file from `run --certificate`.",
        ),
    ],
    expect: Annotated[
        Claim | None,
        typer.Option(metavar="cycle|none", help="End with status 1 if the file proves the other claim."),
    ] = None,
    path: IsPath = False,
    start: Annotated[str | None, typer.Option(metavar="VERTEX", help="Of a path from here.")] = None,
    end: Annotated[str | None, typer.Option(metavar="VERTEX", help="Of a path to here.")] = None,
    require: Require = None,
    forbid: Forbid = None,
) -> None:
    """Check that a tour is a Hamiltonian cycle of a graph, or that a certificate proves there is none.

    Pose the question with the flags that `run` was given. Exit status: 0 valid, 1 not valid, 2 bad input.
    """
    from hcma.check.files import is_certificate, read_certificate
    from hcma.check.verify import check_claim, checked, question_of
    from hcma.graphs.formats.source import opened

    if graph == answer == "-":
        raise InputError("only one of the graph and the tour can come from standard input")
    loaded = read_graph(graph, reading)
    question = posed(loaded, path, start, end, require, forbid)
    with opened(answer) as source:
        if is_certificate(source):
            asked = question_of(loaded, **question)
            verdict = checked(asked.graph, read_certificate(source, loaded), asked)
            check_claim("none", expect)
            lines = [f"there is no {verdict.refuted}", *verdict.lines]
        else:
            verified_tour(source, loaded, **question)
            check_claim("cycle", expect)
            kind = "path" if path or start is not None or end is not None else "cycle"
            fixed = f" and {counted(int(loaded.forced.sum()), 'fixed edge')}" * bool(loaded.forced.any())
            lines = [f"a Hamiltonian {kind} through {counted(loaded.n, 'vertex', 'vertices')}{fixed}"]
    print(plain(f"{loaded.name}: valid:"), "\n  ".join(map(plain, _few(lines))))


def verified_tour(source: "Source", graph: "Graph", **question: Any) -> list[Hashable]:
    from hcma.check.verify import verify as check
    from hcma.graphs.formats.tour import tour_in

    order, notes = tour_in(source, graph)
    for text in notes:
        note(f"{source.path}: {text}")
    check(graph, order, **question)
    return order


def _few(lines: list[str], most: int = 20) -> list[str]:
    if len(lines) <= most + 1:
        return lines
    return [*lines[: most // 2], f"... {len(lines) - most:,} more steps ...", *lines[-most // 2 :]]

"""`hcma verify`: check a tour, or a certificate that there is none, against its graph."""

from collections.abc import Hashable
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hcma.cli.options import GraphFile, read_graph, with_reading
from hcma.cli.shared.question import Forbid, QuestionFlags, Require
from hcma.cli.terminal import counted, note, plain
from hcma.graphs.formats.options import ReadOptions
from hcma.runtime.errors import InputError

if TYPE_CHECKING:
    from hcma.core.graph import Graph
    from hcma.graphs.formats.source import Source

Claim = StrEnum("Claim", ["cycle", "none"])
IsPath = Annotated[bool, typer.Option("--path", help="Take the answer as a path, which need not close.")]

_LINES_AT_EACH_END = 10  # Of a long proof, only this many lines are printed at the start and at the end.


@with_reading
def verify(
    reading: ReadOptions,
    graph: GraphFile,
    answer: Annotated[
        str,
        typer.Argument(
            metavar="TOUR_OR_CERTIFICATE",
            help="Check this file. It holds a TSPLIB or Concorde tour, a list of vertices, or a certificate "
            "from `hcma run --certificate`.",
        ),
    ],
    expect: Annotated[
        Claim | None,
        typer.Option(metavar="cycle|none", help="Exit with status 1 if the file proves the other claim."),
    ] = None,
    path: IsPath = False,
    start: Annotated[str | None, typer.Option(metavar="VERTEX", help="The path must start here.")] = None,
    end: Annotated[str | None, typer.Option(metavar="VERTEX", help="The path must end here.")] = None,
    require: Require = None,
    forbid: Forbid = None,
) -> None:
    """Check that a tour is a Hamiltonian cycle of a graph, or that a certificate proves there is none.

    Repeat any --path, --start, --end, --require and --forbid that `hcma run` was given. The exit status \
is 0 if the file is valid, 1 if it is not, and 2 for bad input.
    """
    from hcma.check.files import is_certificate, read_certificate
    from hcma.check.verify import check_claim, checked, question_of
    from hcma.graphs.formats.source import opened

    if graph == answer == "-":
        raise InputError("only one of the graph and the tour can come from standard input")
    loaded = read_graph(graph, reading)
    flags = QuestionFlags(reading, path, start, end, require, forbid)
    keywords = flags.keywords_for(loaded)

    with opened(answer) as source:
        if is_certificate(source):
            question = question_of(loaded, **keywords)
            verdict = checked(question.graph, read_certificate(source, loaded), question)
            check_claim("none", expect)
            lines = [f"there is no {verdict.refuted}", *verdict.lines]
        else:
            verified_tour(source, loaded, **keywords)
            check_claim("cycle", expect)
            lines = [_describe_tour(loaded, is_path=path or flags.has_ends)]

    text = "\n  ".join(map(plain, _shortened(lines)))
    print(plain(f"{loaded.name}: valid:"), text)


def verified_tour(source: "Source", graph: "Graph", **question: Any) -> list[Hashable]:
    """Read a tour, and return it if it answers the question. Otherwise raise `InvalidCycleError`."""
    from hcma.check.verify import verify as check
    from hcma.graphs.formats.tour import tour_in

    order, notes = tour_in(source, graph)
    for text in notes:
        note(f"{source.path}: {text}")
    check(graph, order, **question)
    return order


def _describe_tour(graph: "Graph", is_path: bool) -> str:
    kind = "path" if is_path else "cycle"
    text = f"a Hamiltonian {kind} through {counted(graph.n, 'vertex', 'vertices')}"
    if graph.forced.any():
        text += f" and {counted(int(graph.forced.sum()), 'fixed edge')}"
    return text


def _shortened(lines: list[str]) -> list[str]:
    hidden = len(lines) - 2 * _LINES_AT_EACH_END
    if hidden <= 1:
        return lines
    return [*lines[:_LINES_AT_EACH_END], f"... {hidden:,} more steps ...", *lines[-_LINES_AT_EACH_END:]]

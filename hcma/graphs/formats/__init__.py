"""Reading graph files. A reader is imported when a file needs it."""

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from importlib import import_module
from typing import TYPE_CHECKING, Any

from hcma.graphs.formats.catalogue import FORMATS
from hcma.graphs.formats.options import Columns, ReadOptions
from hcma.runtime.errors import InputError

if TYPE_CHECKING:
    from hcma.core.graph import Graph
    from hcma.graphs.formats.source import Source


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    directed: bool = False,
    columns: Columns | None = None,
    edge_weight: int | None = None,
    predicate: str | None = None,
) -> "Graph":
    """The graph in a file, or on standard input if `path` is "-".

    The format is recognised by content unless `format` names it. `directed` reads each pair of vertices
    as an arc, if the format leaves that open. `columns` picks the two columns of a table, by their names
    or by numbers from 1. `edge_weight` is the weight that means an edge in a TSP's matrix, and `predicate`
    names the ASP facts that hold the edges. Raises `InputError`, also for a file of several graphs.
    """
    with closing(read_all(**locals())) as graphs:
        graph = next(graphs)
        if next(graphs, None) is not None:
            cause = "the file holds several graphs where one is needed; `hcma run` and `hcma info` take all"
            (error := InputError(f"{path}: {cause}")).add_note("In Python, so does hcma.read_all.")
            raise error
    return graph


def read_all(path: str | os.PathLike[str], **options: Any) -> Generator["Graph", None, None]:
    """Like `read`, and with its keywords, but yields each graph of the file as soon as it has arrived."""
    from hcma.graphs.formats.source import opened

    with opened(path, ReadOptions(**options)) as source:
        yield from graphs_in(source)


def graphs_in(source: "Source") -> Iterator["Graph"]:
    """At least one graph, or an error."""
    from hcma.graphs.formats.detect import format_of
    from hcma.graphs.formats.gate import admitted

    source.read_as.insert(0, format := format_of(source))
    reading = None
    for reading in import_module(f"hcma.graphs.formats.{FORMATS[format].module}").read(source):
        source.note_code_page(reading.labels)
        yield admitted(reading, source)
    if reading is None:
        raise source.error("the file holds no graph")

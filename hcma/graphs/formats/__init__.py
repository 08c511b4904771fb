"""Reading graphs from files and from Python objects.

A file takes four steps, which `graphs_in` below puts together. Begin reading there.

1. `source.py` opens the file, and gives its bytes or its text. `raw/` handles compression and encodings.
2. `detect.py` recognises the format. `catalogue.py` lists all formats.
3. The format's reader gives a `Reading` (see `reading.py`) for each graph. The readers in `declared/` are
   for formats that say what each part means. Those in `rows/` are for plain rows of vertices, whose meaning
   must be guessed. Those in `objects/` are for JSON and for Python objects.
4. `gate.py` checks the reading, and builds the `Graph`. A misread graph would get a confident and wrong
   answer, so the gate refuses a guess that leaves room for doubt.

`tour.py` reads and writes tours. Each reader is imported only when a file needs it, to keep start-up short.
"""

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
    undirected: bool = False,
    columns: Columns | None = None,
    edge_weight: int | None = None,
    predicate: str | None = None,
) -> "Graph":
    """Read the one graph that a file holds.

    Parameters
    ----------
    path : str or path-like
        The file, which may be compressed with gzip, bzip2 or xz. ``"-"`` means standard input.
    format : str, optional
        The format's name, such as ``"tsplib"`` or ``"edgelist"``. By default the content decides.
    directed : bool, default False
        Read each pair ``u v`` as an arc from u to v, if the format leaves the direction open.
    undirected : bool, default False
        Drop all directions, even those that the file declares. Drawing tools such as yEd declare every
        graph directed, whether or not its edges have arrowheads.
    columns : str or pair of str or int, optional
        The two columns of a table that hold the ends of the edges, as names or as numbers from 1:
        ``"from,to"`` or ``(2, 3)``.
    edge_weight : int, optional
        In the matrix of a travelling-salesman problem, the weight that means an edge.
    predicate : str, optional
        Among the facts of an answer-set program, the predicate that holds the edges.

    Returns
    -------
    Graph
        The graph, with the file's own names for the vertices in ``labels``. Its ``notes`` mention
        whatever was skipped or guessed.

    Raises
    ------
    InputError
        If the file cannot be opened, is damaged, could be read in two ways, or holds several graphs.
    LimitError
        If the file or the graph is larger than hcma's limits.

    See Also
    --------
    read_all : For a file of several graphs.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.read("instances/petersen.g6")
    >>> graph.n, graph.m, graph.directed
    (10, 15, False)
    """
    graphs = read_all(
        path,
        format=format,
        directed=directed,
        undirected=undirected,
        columns=columns,
        edge_weight=edge_weight,
        predicate=predicate,
    )
    with closing(graphs):
        graph = next(graphs)
        if next(graphs, None) is not None:
            cause = "the file holds several graphs where one is needed; `hcma run` and `hcma info` take all"
            error = InputError(f"{path}: {cause}")
            error.add_note("In Python, so does hcma.read_all.")
            raise error
    return graph


def read_all(path: str | os.PathLike[str], **options: Any) -> Generator["Graph", None, None]:
    """Read every graph of a file, one at a time.

    A stream such as graph6 is not held in memory, and each graph is yielded as soon as it has arrived.

    Parameters
    ----------
    path : str or path-like
        The file, or ``"-"`` for standard input.
    **options
        The keyword arguments of `read`.

    Yields
    ------
    Graph
        Each graph, in the order of the file. There is at least one.

    Raises
    ------
    InputError
        If the file cannot be opened, is damaged, could be read in two ways, or holds no graph. The error
        is raised when the iteration reaches the fault.

    Examples
    --------
    >>> import hcma
    >>> [graph.n for graph in hcma.read_all("instances/petersen.g6")]
    [10]
    """
    from hcma.graphs.formats.source import opened

    with opened(path, ReadOptions(**options)) as source:
        yield from graphs_in(source)


def graphs_in(source: "Source") -> Iterator["Graph"]:
    """Yield each graph of an open file. A file that holds none is an error."""
    from hcma.graphs.formats.detect import format_of
    from hcma.graphs.formats.gate import admit

    format = format_of(source)
    source.read_as.insert(0, format)
    reader = import_module(f"hcma.graphs.formats.{FORMATS[format].module}")

    is_empty = True
    for reading in reader.read(source):
        is_empty = False
        source.note_guessed_encoding(reading.labels)
        yield admit(reading, source)

    if is_empty:
        raise source.error("the file holds no graph")

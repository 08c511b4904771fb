"""The public function `solve_all`, which feeds a file or the items of an iterable to the batches."""

import io
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain
from typing import Any, get_args

from hcma.core.graph import Graph
from hcma.core.protocol import Status
from hcma.core.result import Result
from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.declared import graph6
from hcma.graphs.formats.objects import as_graph
from hcma.graphs.formats.options import ReadOptions
from hcma.graphs.formats.source import Source, opened
from hcma.problems.solver import solve
from hcma.problems.streams.encode import encoded
from hcma.problems.streams.settled import SettledLines
from hcma.problems.streams.stream_solver import StreamSolver
from hcma.runtime.errors import InputError

Item = bytes | Graph  # a line without its end, or a graph

# An iterable is read ahead by up to this many items, or for this long.
_MAX_GROUP_ITEMS = 8192
_MAX_GROUP_SECONDS = 0.02

# Graphs are encoded this many at a time, so that their edges stay in the processor's cache.
_GRAPHS_PER_ENCODING = 512


def solve_all(
    graphs: str | os.PathLike[str] | Iterable[object],
    *,
    only: Status | None = None,
    format: str | None = None,
    **options: Any,
) -> Iterator[Result]:
    """Solve each of many graphs, and yield the results in the order of the graphs.

    Graphs of up to 64 vertices are solved in compiled batches, which is far faster than `solve` on each.

    Parameters
    ----------
    graphs : path, binary file or iterable
        A file of graphs, or an iterable of graphs. An item is whatever `solve` takes, or else a line of
        graph6, sparse6 or digraph6 as `str` or `bytes`.
    only : {"hamiltonian", "non-hamiltonian", "unknown"}, optional
        Leave out the graphs that are proved to have another status. Undecided graphs are always yielded.
    format : str, optional
        The format of the file, as `read` takes it. By default it is recognised from the contents.
    **options
        The keywords of `solve`, which apply to each graph, and for a file those of `read`.

    Yields
    ------
    Result
        The result for one graph. Its name ends with the number of the graph's line or item, unless the graph
        has a name of its own.

    Raises
    ------
    InputError
        If an option or a graph cannot be used. The results before a bad graph are yielded first.

    Examples
    --------
    These are the complete graph on four vertices, and the Petersen graph.

    >>> import hcma
    >>> [result.status for result in hcma.solve_all(["C~", "IheA@GUAo"])]
    ['hamiltonian', 'non-hamiltonian']
    >>> [result.name for result in hcma.solve_all(["C~", "IheA@GUAo"], only="non-hamiltonian")]
    ['item:2']
    """
    if only not in (None, *get_args(Status)):
        raise InputError(f"only must be one of {', '.join(get_args(Status))}, not {only!r}")

    for name in ("require", "forbid"):
        pairs = options.get(name)
        if isinstance(pairs, Iterable) and not isinstance(pairs, str):
            options[name] = list(pairs)  # An iterator would be used up by the first graph.

    reading_names = vars(ReadOptions()).keys() - {"directed"}
    reading_options = {name: options.pop(name) for name in options.keys() & reading_names}
    solver = StreamSolver(options)
    options.pop("directed", None)  # It applies when each graph is read, and not again in `solve`.

    if isinstance(graphs, str | os.PathLike | io.BufferedIOBase):
        reading = ReadOptions(format=format, directed=solver.directed, **reading_options)
        results_or_graphs = _from_file(graphs, reading, solver, only)
    elif isinstance(graphs, Iterable) and not isinstance(graphs, bytes):
        if reading_options.get("undirected"):
            raise InputError("undirected is for a file, and these graphs have been read already")
        results_or_graphs = _from_items(graphs, solver, only)
    else:
        raise InputError(f"expected a path, a file or an iterable of graphs, not a {type(graphs).__name__}")

    results = (solve(each, **options) if isinstance(each, Graph) else each for each in results_or_graphs)
    return (result for result in results if only is None or result.status in (only, "unknown"))


def _from_file(
    file: Any, reading: ReadOptions, solver: StreamSolver, only: str | None
) -> Iterator[Result | Graph]:
    """Yield the result of each graph that a batch settles, and each other graph itself."""
    is_open = isinstance(file, io.BufferedIOBase)
    with nullcontext(Source(file, "file", reading)) if is_open else opened(file, reading) as source:
        graphs = graphs_in(source)
        first = next(graphs)  # Reading it tells the format.
        if not (solver.can_batch and graph6.can_reread(source)):
            yield from chain([first], graphs)
            return

        for each in solver.solve_file(source):
            if isinstance(each, SettledLines):
                yield from each.results(source.name, only)
            else:
                yield each


def _from_items(items: Iterable[object], solver: StreamSolver, only: str | None) -> Iterator[Result | Graph]:
    """Do as `_from_file` does, by writing each group of items as a block of lines."""
    first_number = 1
    with solver.batcher() as batcher:
        for group in _groups(items, solver.directed):
            given_graphs = [item if isinstance(item, Graph) else None for item in group]
            outcomes: Iterable[object] = group
            if solver.can_batch:
                outcomes = solver.solve_block(batcher, _as_block(group, solver), first_number)

            place = 0
            for outcome in outcomes:
                if isinstance(outcome, SettledLines):
                    end = place + len(outcome.rows)
                    yield from outcome.results("item", only, given_graphs[place:end])
                    place = end
                    continue

                item = group[place]
                if isinstance(item, Graph):
                    yield item
                elif graph6.record_in(item):
                    yield _parsed(item, first_number + place, solver.directed)
                place += 1

            first_number += len(group)


def _groups(items: Iterable[object], directed: bool) -> Iterator[list[Item]]:
    """Gather the items into groups. A group ends early if its items are slow to come, or one is bad."""
    group: list[Item] = []
    due = time.monotonic() + _MAX_GROUP_SECONDS
    try:
        for item in items:
            if isinstance(item, str):
                item = item.encode(errors="replace")
            group.append(item.strip() if isinstance(item, bytes) else as_graph(item, directed=directed))

            if len(group) == _MAX_GROUP_ITEMS or time.monotonic() > due:
                yield group
                group = []
                due = time.monotonic() + _MAX_GROUP_SECONDS
    except Exception:
        if group:
            yield group
        raise

    if group:
        yield group


def _as_block(group: list[Item], solver: StreamSolver) -> bytes:
    """Write a line for each item. If a batch cannot take it, the line is blank, and comes back unsettled."""
    lines = [item if isinstance(item, bytes) else b"" for item in group]

    suitable = [
        (place, item) for place, item in enumerate(group) if isinstance(item, Graph) and solver.takes(item)
    ]
    for first in range(0, len(suitable), _GRAPHS_PER_ENCODING):
        places, graphs = zip(*suitable[first : first + _GRAPHS_PER_ENCODING], strict=True)
        for place, line in zip(places, encoded(graphs), strict=True):
            lines[place] = line

    block = b"\n".join(lines) + b"\n"
    if block.count(b"\n") > len(lines):  # Some item has several lines, which the reader will refuse.
        block = b"".join(b"\n" if b"\n" in line else line + b"\n" for line in lines)
    return block


def _parsed(line: bytes, number: int, directed: bool) -> Graph:
    try:
        return graph6.parse(line + b"\n", f"item:{number}", directed)
    except InputError as error:
        raise type(error)(f"item {number}: {error}") from None

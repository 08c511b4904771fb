"""`solve_all`: the batches, for a file or for the items of an iterable."""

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
from hcma.problems.streams.decode import MOST_VERTICES
from hcma.problems.streams.encode import encoded
from hcma.problems.streams.stream_solver import Settled, Sieve
from hcma.runtime.errors import InputError

Item = bytes | Graph

_MOST_ITEMS, _MOST_WAIT = 8192, 0.02  # for one batch, and in seconds
_ENCODED = 512  # graphs at a time, whose edges stay in the processor's cache


def solve_all(
    graphs: str | os.PathLike[str] | Iterable[object],
    *,
    only: Status | None = None,
    format: str | None = None,
    **options: Any,
) -> Iterator[Result]:
    """The result for each of many graphs, in order. Those of up to 64 vertices are solved in batches.

    `graphs` is a path, a binary file, or an iterable of whatever `solve` takes and of lines of graph6,
    sparse6 or digraph6. `only` leaves out the graphs that are proved to have another status, and so keeps
    the undecided. `format` and `options` are the keywords of `read` and of `solve`.
    """
    if only not in (None, *get_args(Status)):
        raise InputError(f"only must be one of {', '.join(get_args(Status))}, not {only!r}")
    for name in ("require", "forbid"):  # an iterator would serve the first graph alone
        if isinstance(pairs := options.get(name), Iterable) and not isinstance(pairs, str):
            options[name] = list(pairs)
    said = {name: options.pop(name) for name in options.keys() & vars(ReadOptions()).keys() - {"directed"}}
    sieve = Sieve(options)
    if isinstance(graphs, str | os.PathLike | io.BufferedIOBase):
        mixed = _of_file(graphs, ReadOptions(format=format, directed=sieve.directed, **said), sieve, only)
    elif isinstance(graphs, Iterable) and not isinstance(graphs, bytes):
        mixed = _of_items(graphs, sieve, only)
    else:
        raise InputError(f"expected a path, a file or an iterable of graphs, not a {type(graphs).__name__}")
    options.pop("directed", None)  # each graph has been read that way
    results = (solve(each, **options) if isinstance(each, Graph) else each for each in mixed)
    return (result for result in results if only is None or result.status in (only, "unknown"))


def _of_file(file: Any, reading: ReadOptions, sieve: Sieve, only: str | None) -> Iterator[Result | Graph]:
    is_open = isinstance(file, io.BufferedIOBase)
    with nullcontext(Source(file, "file", reading)) if is_open else opened(file, reading) as source:
        first = next(rest := graphs_in(source))
        batched = sieve.suits and graph6.can_reread(source)
        for each in sieve.stream(source) if batched else chain([first], rest):
            yield from each.results(source.name, only) if isinstance(each, Settled) else [each]


def _of_items(items: Iterable[object], sieve: Sieve, only: str | None) -> Iterator[Result | Graph]:
    number = 1
    with sieve.batcher() as batcher:
        for group in _groups(items, sieve.directed):
            graphs = [item if isinstance(item, Graph) else None for item in group]
            first = number
            for each in sieve.block(batcher, _block(group, sieve), number) if sieve.suits else group:
                at = number - first
                if isinstance(each, Settled):
                    yield from each.results("item", only, graphs[at : at + len(each.rows)])
                    number += len(each.rows)
                    continue
                if isinstance(item := group[at], Graph):
                    yield item
                elif graph6.record_in(item):
                    yield _parsed(item, number, sieve.directed)
                number += 1


def _groups(items: Iterable[object], directed: bool) -> Iterator[list[Item]]:
    """A group ends early if its items are slow to come. An error is raised after the items before it."""
    group: list[Item] = []
    due = time.monotonic() + _MOST_WAIT
    try:
        for item in items:
            item = item.encode(errors="replace") if isinstance(item, str) else item
            group.append(item.strip() if isinstance(item, bytes) else as_graph(item, directed=directed))
            if len(group) == _MOST_ITEMS or time.monotonic() > due:
                yield group
                group, due = [], time.monotonic() + _MOST_WAIT
    except Exception:
        yield from filter(None, [group])
        raise
    yield from filter(None, [group])


def _block(group: list[Item], sieve: Sieve) -> bytes:
    """One line for each item. It is blank, and so comes back unsettled, if a batch cannot take the item."""
    lines = [item if isinstance(item, bytes) else b"" for item in group]
    fitting = [(at, item) for at, item in enumerate(group) if isinstance(item, Graph) and _fits(item, sieve)]
    for first in range(0, len(fitting), _ENCODED):
        places, graphs = zip(*fitting[first : first + _ENCODED], strict=True)
        for at, line in zip(places, encoded(graphs), strict=True):
            lines[at] = line
    block = b"\n".join(lines) + b"\n"
    if block.count(b"\n") > len(lines):
        block = b"".join(b"\n" if b"\n" in line else line + b"\n" for line in lines)
    return block


def _fits(graph: Graph, sieve: Sieve) -> bool:
    plain = graph.n <= MOST_VERTICES and b"\1" not in graph.forced.tobytes()
    return plain and (not sieve.pinned or list(graph.labels) == list(range(graph.n)))


def _parsed(line: bytes, number: int, directed: bool) -> Graph:
    try:
        return graph6.parse(line + b"\n", f"item:{number}", directed)
    except InputError as error:
        raise type(error)(f"item {number}: {error}") from None

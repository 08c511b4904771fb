"""What nauty's listg and showg print.

Each graph has a title such as `Graph 1, order 6.`, or with -q only its number of vertices. Then come lists
of neighbours, or edges (with -e), or a matrix (with -a or -A).
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.matrices import entries_at
from hcma.graphs.formats.raw.numbers import Integers
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.adjlist import pairs_of_lists
from hcma.graphs.formats.rows.colon_lists import parse_list
from hcma.graphs.formats.source import Source

_TITLE = re.compile(r"^[ \t]*Graph \d+, order (?P<n>\d{1,100})\.", re.I | re.M | re.A)
_QUIET_TITLE = re.compile(r"^\f?(?P<n>[1-9]\d{0,8}) *(?=\n(?: +[01] :|(?P<bits>(?:[01] *)++)$))", re.M | re.A)


class _Listing(NamedTuple):
    """One graph: the line of its title, its number of vertices, and the text below the title."""

    line: int
    n: int
    body: str


def read(source: Source) -> Iterator[Reading]:
    for listing in source.each_graph(_listings(source)):
        source.check_size(listing.n, line=listing.line)
        if ":" in listing.body:
            reading = _lists(source, listing)
        else:
            reading = _matrix(listing) or _edges(source, listing)
        yield reading._replace(position=listing.line)


def _listings(source: Source) -> list[_Listing]:
    """Cut the text at the titles."""
    text = source.text
    titles = list(_TITLE.finditer(text)) or list(filter(_is_quiet_title, _QUIET_TITLE.finditer(text)))
    starts = [title.start() for title in titles] + [len(text)]

    before = text[: starts[0]]
    if before.strip():
        raise source.error(f"expected a line such as `Graph 1, order 6.`, found {quoted(before)}", 1)

    listings = []
    line = 1 + before.count("\n")
    for title, end in zip(titles, starts[1:], strict=True):
        body = text[title.end() : end]
        listings.append(_Listing(line, int(title["n"]), body))
        line += body.count("\n")
    return listings


def _is_quiet_title(title: re.Match[str]) -> bool:
    """A row of bits such as 10 looks like a title too. A true title gives the length of the row below it."""
    if not title["bits"]:
        return True
    length = len(title["bits"].replace(" ", ""))
    return int(title["n"]) in (length, length + 1)  # the first row of a triangle is one short


def _lists(source: Source, listing: _Listing) -> Reading:
    """A list may run over several lines, and ends with a semicolon."""
    line, n, body = listing
    *rows, rest = body.split(";")
    parsed = (parse_list(" ".join(row.split()) + " ", line) for row in rows)
    lists = [neighbours for neighbours in parsed if neighbours]
    if rest.strip() or len(lists) < len(rows):
        raise source.error("the graph is truncated or damaged: its rows must be like `0 : 1 2;`", line)

    labels, pairs = pairs_of_lists(source, lists)
    if not n == len(labels) == len(lists):
        raise source.error(f"the graph is truncated or damaged: it has {len(lists):,} of {n:,} rows", line)
    return Reading(labels, pairs, shape="lists")


def _matrix(listing: _Listing) -> Reading | None:
    """The reading, if the body has the bits of a whole matrix or of its upper triangle."""
    n = listing.n
    bits = "".join(listing.body.split())
    if bits.strip("01") or len(bits) not in (n * n, n * (n - 1) // 2):
        return None

    ones = np.flatnonzero(np.frombuffer(bits.encode(), np.uint8) == ord("1"))
    if len(bits) == n * n:
        return Reading(range(n), entries_at(ones, n, "FULL"), None, "lists")
    return Reading(range(n), entries_at(ones, n, "UPPER"), False, "lists")


def _edges(source: Source, listing: _Listing) -> Reading:
    """A line with the numbers of vertices and edges, and then the edges."""
    line, n, body = listing
    counts, _, rest = body.lstrip().partition("\n")
    first_line = line + body.count("\n") - rest.count("\n")
    ends = Integers(source, rest, first_line).values
    if len(ends) % 2 or counts.split()[:2] != [str(n), str(len(ends) // 2)]:
        raise source.error(f"the graph is truncated or damaged: its counts are {quoted(counts)}", line)

    first_vertex = 1 if len(ends) and ends.max() == n else 0  # the flag -o1 numbers the vertices from 1
    return Reading(range(first_vertex, first_vertex + n), ends.reshape(-1, 2) - first_vertex)

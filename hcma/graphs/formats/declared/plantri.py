"""plantri's ASCII format: one graph a line, as in `4 bcd,adc,abd,acb`.

The number of vertices comes first, and then the neighbours of each vertex in turn. The vertices are a, b, c
and so on. `planar_code.py` reads the same lists in binary, and shares the last two functions here.
"""

import re
from collections.abc import Iterator
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from hcma.graphs.formats.matrices import is_symmetric, one_triangle
from hcma.graphs.formats.reading import Labels, Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints

_LINE = re.compile(rb"(?P<n>\d{1,3})[ \t]+(?P<lists>[,a-\xff]*)")


class Record(NamedTuple):
    """One graph of a stream."""

    number: int
    content: bytes
    labels: Labels
    edges: Ints | None  # None if the graph is damaged


def read(source: Source) -> Iterator[Reading]:
    return readings_of(source, _records(source))


def _records(source: Source) -> Iterator[Record]:
    """A record for each line that is neither blank nor a comment."""
    for number, line in enumerate(source.lines(), 1):
        content = line.strip(b" \t\n\x1a")
        if not content or content.startswith(b"#"):
            continue
        match = _LINE.fullmatch(content)
        if not match:
            raise source.error("expected a line such as `4 bcd,adc,abd,acb`", number)

        n = int(match["n"])
        labels = list(ascii_lowercase[:n]) if n <= 26 else range(1, n + 1)  # after z come other characters
        codes = np.frombuffer(match["lists"] + b",", np.uint8).astype(np.int64)
        entries = np.maximum(codes - ord("a") + 1, 0)  # a comma becomes 0
        yield Record(number, content, labels, edges_of_lists(n, entries))


def readings_of(source: Source, records: Iterator[Record]) -> Iterator[Reading]:
    """Pass on the records up to the first damaged one."""
    for record in source.each_graph(records):
        if record.edges is None:
            fault = "truncated or damaged: each vertex needs a list, and each edge is listed at both ends"
            raise source.error(f"graph {record.number} is {fault}")
        source.record = record.content
        yield Reading(record.labels, record.edges, False, position=record.number)


def edges_of_lists(n: int, entries: Ints) -> Ints | None:
    """The edges of n lists of neighbours, or None if the lists are no undirected graph's.

    `entries` has the lists one after another. Vertices are numbered from 1, and 0 ends each list.
    """
    ends_a_list = entries == 0
    tails = ends_a_list.cumsum()
    pairs = np.column_stack([tails, entries - 1])[~ends_a_list]
    if ends_a_list.sum() != n or entries.max() > n or not is_symmetric(n, pairs):
        return None
    return one_triangle(pairs)

"""plantri's ASCII: one graph a line, as in `4 bcd,adc,abd,acb`."""

import re
from collections.abc import Iterator
from string import ascii_lowercase

import numpy as np

from hcma.graphs.formats.matrices import is_symmetric, one_triangle
from hcma.graphs.formats.reading import Labels, Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints

_LINE = re.compile(rb"(\d{1,3})[ \t]+([,a-\xff]*)")

# A graph's number, its bytes, its labels, and its edges if they are sound.
Record = tuple[int, bytes, Labels, Ints | None]


def read(source: Source) -> Iterator[Reading]:
    return streamed(source, _records(source))


def streamed(source: Source, records: Iterator[Record]) -> Iterator[Reading]:
    for number, record, labels, edges in source.each_graph(records):
        if edges is None:
            fault = "truncated or damaged: each vertex needs a list, and each edge is listed at both ends"
            raise source.error(f"graph {number} is {fault}")
        source.record = record
        yield Reading(labels, edges, False, position=number)


def closed_lists(n: int, entries: Ints) -> Ints | None:
    """The edges of n lists of neighbours, numbered from 1, of which each ends with 0."""
    closes = entries == 0
    pairs = np.column_stack([closes.cumsum(), entries - 1])[~closes]
    if closes.sum() != n or entries.max() > n or not is_symmetric(n, pairs):
        return None
    return one_triangle(pairs)


def _records(source: Source) -> Iterator[Record]:
    for number, line in enumerate(source.lines(), 1):
        if (record := line.strip(b" \t\n\x1a")) and not record.startswith(b"#"):
            if not (match := _LINE.fullmatch(record)):
                raise source.error("expected a line such as `4 bcd,adc,abd,acb`", number)
            n, letters = int(match[1]), np.frombuffer(match[2] + b",", np.uint8).astype(np.int64)
            labels = list(ascii_lowercase[:n]) if n <= 26 else range(1, n + 1)  # past z come other characters
            yield number, record, labels, closed_lists(n, np.maximum(letters - ord("a") + 1, 0))

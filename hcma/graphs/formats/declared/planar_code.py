"""plantri's binary format, planar_code.

The stream may begin with `>>planar_code<<`. Each graph is its number of vertices, and then for each vertex
its neighbours and a 0. Each of these entries takes one byte. If the graph begins with a zero byte, each takes
two, in the order that the header names with `le` or `be`.
"""

import re
from collections.abc import Iterator
from itertools import count

import numpy as np

from hcma.graphs.formats.declared.plantri import Record, edges_of_lists, readings_of
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime import limits
from hcma.runtime.errors import LimitError

_HEADER = re.compile(rb">>planar_code(?: ([lb])e)?<<")
_HEADER_START = b">>planar_code"
_MAX_HEADER_LENGTH = len(b">>planar_code le<<")

# numpy's types for an entry of two bytes. If the header names no order, writers differ, so both are tried.
_WIDE_TYPES = {b"l": ["<u2"], b"b": [">u2"], None: ["<u2", ">u2"]}


def read(source: Source) -> Iterator[Reading]:
    return readings_of(source, _records(source))


class _Buffer:
    """`data` holds the bytes that have arrived and are not yet used. It waits for more only when asked."""

    def __init__(self, source: Source) -> None:
        self.data = bytearray()
        self._source = source
        self._blocks = source.binary()

    def fill(self, size: int) -> bool:
        """Wait until there are this many bytes. The result is False if the file ends first."""
        if size > limits.MAX_BYTES // 64:  # 65,535 vertices of a planar graph take under a megabyte
            raise self._source.error("a graph is longer than the limit for planar_code", kind=LimitError)

        while len(self.data) < size:
            block = next(self._blocks, None)
            if block is None:
                return False
            self.data += block
        return True

    def end_of_lists(self, start: int, n: int, entry_type: str) -> int | None:
        """The offset after n lists that begin at `start`, or None if the file ends first.

        Each unfinished list has at least its 0 to come. So asking for that many entries at a time never
        waits for the next graph.
        """
        entry_size = np.dtype(entry_type).itemsize
        unfinished = n
        while unfinished:
            end = start + unfinished * entry_size
            if not self.fill(end):
                return None
            entries = np.frombuffer(self.data[start:end], entry_type)
            unfinished = int(np.count_nonzero(entries))
            start = end
        return start


def _records(source: Source) -> Iterator[Record]:
    buffer = _Buffer(source)
    header = _take_header(buffer)
    source.binary_header = header[0] if header else b""
    wide_types = _WIDE_TYPES[header[1] if header else None]

    for number in count(1):
        if not buffer.fill(1):
            return
        record = _take_graph(buffer, number, wide_types)
        yield record
        if record.edges is None:
            return


def _take_header(buffer: _Buffer) -> re.Match[bytes] | None:
    """Remove the header, if there is one. This waits for a further byte only while one may be arriving."""
    data = buffer.data
    while _HEADER_START.startswith(data[: len(_HEADER_START)]) and len(data) < _MAX_HEADER_LENGTH:
        if b"<<" in data or not buffer.fill(len(data) + 1):
            break

    header = _HEADER.match(bytes(data[:_MAX_HEADER_LENGTH]))
    if header:
        del data[: header.end()]
    return header


def _take_graph(buffer: _Buffer, number: int, wide_types: list[str]) -> Record:
    """Take the next graph out of the buffer.

    If the order of bytes is not known, both are tried. The wrong one gives lists that describe no graph.
    """
    data = buffer.data
    start = 1
    candidates = [(data[0], "u1")]
    if data[0] == 0 and buffer.fill(3):
        start = 3
        sizes = [int(np.frombuffer(data[1:3], entry_type)[0]) for entry_type in wide_types]
        candidates = sorted(zip(sizes, wide_types, strict=True))  # the smaller n waits for fewer bytes

    for n, entry_type in candidates:
        end = buffer.end_of_lists(start, n, entry_type) if n else None
        if end is None:
            continue
        edges = edges_of_lists(n, np.frombuffer(data[start:end], entry_type).astype(np.int64))
        if edges is not None:
            content = bytes(data[:end])
            del data[:end]
            return Record(number, content, range(1, n + 1), edges)
    return Record(number, b"", range(0), None)

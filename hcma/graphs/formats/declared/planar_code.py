"""plantri's planar_code: n, then each vertex's neighbours and a 0. After a first byte 0, entries have two."""

import re
from collections.abc import Iterator
from itertools import count

import numpy as np

from hcma.graphs.formats.declared.plantri import Record, closed_lists, streamed
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime import limits
from hcma.runtime.errors import LimitError

_HEADER = re.compile(rb">>planar_code(?: ([lb])e)?<<")
# Without le or be the order of two bytes is open. nauty, for one, writes the high byte first.
_ORDERS = {b"l": ["<u2"], b"b": [">u2"], None: ["<u2", ">u2"]}


def read(source: Source) -> Iterator[Reading]:
    return streamed(source, _records(source))


class _Arrived:
    """The bytes that have not been used yet. More are waited for only when a graph needs them."""

    def __init__(self, source: Source) -> None:
        self.data, self._source, self._blocks = bytearray(), source, source.binary()

    def reach(self, size: int) -> bool:
        if size > limits.MAX_BYTES // 64:  # 65,535 vertices of a planar graph take under a megabyte
            raise self._source.error("a graph is longer than the limit for planar_code", kind=LimitError)
        while len(self.data) < size and (block := next(self._blocks, None)) is not None:
            self.data += block
        return len(self.data) >= size

    def lists(self, start: int, n: int, kind: str) -> int | None:
        """Where n lists that begin at `start` end, or None if the file ends first."""
        size = np.dtype(kind).itemsize
        while n:  # each open list has an entry to come, so this never waits for the next graph
            if not self.reach(start + n * size):
                return None
            entries = np.frombuffer(self.data[start : start + n * size], kind)
            start, n = start + n * size, int(np.count_nonzero(entries))
        return start


def _records(source: Source) -> Iterator[Record]:
    arrived = _Arrived(source)
    data = arrived.data
    while b">>planar_code".startswith(data[:13]) and b"<<" not in data[:18] and len(data) < 18:
        if not arrived.reach(len(data) + 1):
            break
    header = _HEADER.match(bytes(data[:18]))
    source.binary_header, orders = header[0] if header else b"", _ORDERS[header[1] if header else None]
    del data[: len(source.binary_header)]
    for number in count(1):
        if not arrived.reach(1):
            return
        start, readings = 1, [(data[0], "u1")]
        if not data[0] and arrived.reach(3):  # the wrong order is found out, and the smaller n waits for less
            start, readings = 3, sorted((int(np.frombuffer(data[1:3], kind)[0]), kind) for kind in orders)
        for n, kind in readings:
            if n and (end := arrived.lists(start, n, kind)):
                edges = closed_lists(n, np.frombuffer(data[start:end], kind).astype(np.int64))
                if edges is not None:
                    yield number, bytes(data[:end]), range(1, n + 1), edges
                    del data[:end]
                    break
        else:
            yield number, b"", range(0), None
            return

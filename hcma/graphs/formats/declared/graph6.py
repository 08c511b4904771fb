"""nauty's graph6, sparse6 and digraph6: one graph a line, six bits a character."""

import re
from collections.abc import Iterator

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.formats.catalogue import FORMATS
from hcma.graphs.formats.context import ReadContext
from hcma.graphs.formats.gate import admit
from hcma.graphs.formats.matrices import entries_at
from hcma.graphs.formats.options import ReadOptions
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.errors import InputError
from hcma.runtime.limits import check_size

_HEADER = re.compile(rb">>(graph6|sparse6|digraph6)<<", re.I)
_ALPHABET = bytes(range(63, 127))
_VALUES = bytes.maketrans(_ALPHABET, bytes(range(64)))
_BITS = np.unpackbits(np.arange(64, dtype=np.uint8)[:, None], axis=1)[:, 2:].copy()
_ONES = bytes(value.bit_count() for value in range(256))


def read(source: Source) -> Iterator[Reading]:
    for number, line in source.each_graph(
        each for each in enumerate(source.lines(), 1) if record_in(each[1])
    ):
        yield _reading_at(source, number, line)


def can_reread(source: Source) -> bool:
    """Once the first graph has been read: whether this is a stream of lines, which the source still has.

    That holds if `read` needed no more than the head, which the source keeps.
    """
    if FORMATS[source.read_as[0]].module != "declared.graph6":
        return False
    records = sum(bool(record_in(line)) for line in source.head.split(b"\n", 100)[:-1])
    return records >= (1 if source.piped else 2)


def record_in(line: bytes) -> bytes:
    """The graph that a line holds; nothing for a blank line or a comment."""
    record = line.strip(b" \t\r\n\x1a")
    if header := _HEADER.match(record):
        record = record[header.end() :]
    return b"" if record.startswith(b"#") else record


def graph_at(source: Source, number: int, line: bytes) -> Graph:
    return admit(_reading_at(source, number, line), source)


def parse(line: bytes, name: str, directed: bool) -> Graph:
    context = ReadContext(ReadOptions(directed=directed), name)
    return admit(_reading(line, context), context)


def _reading_at(source: Source, number: int, line: bytes) -> Reading:
    try:
        reading = _reading(line, source, number)
    except InputError as error:
        guessed = not source.options.format and not source.record
        hint = "; if this is another format, name it with --format" * guessed
        raise source.error(f"{error}{hint}", number, type(error)) from None
    source.record = record_in(line)
    return reading


def _reading(line: bytes, context: ReadContext, number: int | None = None) -> Reading:
    record = record_in(line)
    arcs, sparse = record.startswith(b"&"), record.startswith(b":")
    context.notes += [NO_FINAL_NEWLINE] * (sparse and not line.endswith(b"\n"))
    n, data = _size(record[arcs or sparse :])
    return Reading(range(n), _sparse6(n, data) if sparse else _matrix(n, data, arcs), arcs, position=number)


def _size(record: bytes) -> tuple[int, bytes]:
    """The number of vertices, and the six-bit values after it."""
    if record.startswith(b";"):
        raise InputError("incremental sparse6 is not supported; convert it with nauty's `copyg -s`")
    if foreign := record.translate(None, _ALPHABET):
        raise InputError(f"the character {str(foreign[:1])[1:]} cannot occur in graph6 or sparse6")
    data = record.translate(_VALUES)
    start, end = (2, 8) if record.startswith(b"~~") else (1, 4) if record.startswith(b"~") else (0, 1)
    if len(data) < end:
        raise InputError("the line is truncated within its number of vertices")
    n = 0
    for value in data[start:end]:
        n = n << 6 | value
    check_size(n)
    return n, data[end:]


def _matrix(n: int, data: bytes, arcs: bool) -> Ints:
    """The bits are a whole matrix by rows (digraph6), or its upper triangle by columns (graph6)."""
    size = n * n if arcs else n * (n - 1) // 2
    if len(data) != (needed := (size + 5) // 6):
        cause = f"{n:,} vertices need {needed:,} characters of edges, and this has {len(data):,}"
        raise InputError(f"{cause}, so the line is {'truncated' if len(data) < needed else 'damaged'}")
    if needed > 10_000:
        check_size(n, int(np.frombuffer(data.translate(_ONES), np.uint8).sum()))
    values = np.frombuffer(data, np.uint8)
    used = values.nonzero()[0]
    row, bit = _BITS[values[used]].nonzero()
    place = 6 * used[row] + bit
    if len(place) and place[-1] >= size:
        raise InputError("the padding of the last character is not zero, so the line is damaged")
    return entries_at(place, n, "FULL" if arcs else "LOWER")


def _sparse6(n: int, data: bytes) -> Ints:
    """Each record is a bit that advances the current vertex v, and an x: a jump if x > v, else an edge."""
    if n < 2:
        return np.empty((0, 2), np.int64)
    width = (n - 1).bit_length() + 1
    count, spare = divmod(6 * len(data), width)
    check_size(n, count - n - 2)  # at most n records are jumps
    bits: Array = _BITS[np.frombuffer(data, np.uint8)].ravel()
    records = bits[: count * width].reshape(count, width)
    x = np.zeros(count, np.int64)
    for column in records.T[1:]:
        x = x << 1 | column
    advanced = records[:, 0].cumsum(dtype=np.int64)
    v = advanced + np.maximum.accumulate(np.append(0, x - advanced))[:-1]
    beyond = np.maximum(v, x) >= n
    used = int(beyond.argmax()) if beyond.any() else count
    rest = bits[used * width :]
    # Padding is ones. Some writers add whole characters of it, which take v past the last vertex.
    if used < count and len(rest) >= 6 and not rest[1:].all():
        raise InputError(f"an edge names a vertex outside 0..{n - 1}, so the line is damaged")
    if (used == count and spare >= 6) or not bits[count * width + 1 :].all():
        raise InputError("the line ends inside an edge, so it is truncated")
    edges: Ints = np.column_stack([x, v])[(x <= v) & ~beyond]
    return edges

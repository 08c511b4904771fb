"""nauty's graph6, sparse6 and digraph6, as defined in Brendan McKay's formats.txt.

Each line is one graph, and each character holds six bits as its code less 63. A line begins with `:` for
sparse6, with `&` for digraph6, or with neither for graph6. The number of vertices follows, and then the
edges. `problems/streams` decodes small graphs in bulk by itself, and comes here for all other lines.
"""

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
_CHARACTERS_TO_VALUES = bytes.maketrans(_ALPHABET, bytes(range(64)))
_VALUES_TO_BIT_COUNTS = bytes(value.bit_count() for value in range(256))

# Row v holds the six bits of the value v, with the highest first.
_SIX_BITS = np.unpackbits(np.arange(64, dtype=np.uint8)[:, None], axis=1)[:, 2:].copy()


def read(source: Source) -> Iterator[Reading]:
    lines = ((number, line) for number, line in enumerate(source.lines(), 1) if record_in(line))
    for number, line in source.each_graph(lines):
        yield _reading_at(source, number, line)


def can_reread(source: Source) -> bool:
    """Whether a caller that has taken the first graph may now decode all the source's lines by itself.

    The source can give again only its `head`. So `read` must have found within the head all that it took:
    one graph from a pipe, and two from a file, where it looks ahead. The option `undirected` rules it out
    too, since only the gate applies that.
    """
    if FORMATS[source.read_as[0]].module != "declared.graph6" or source.options.undirected:
        return False

    whole_lines = source.head.split(b"\n", 100)[:-1]
    records = sum(bool(record_in(line)) for line in whole_lines)
    return records >= (1 if source.piped else 2)


def record_in(line: bytes) -> bytes:
    """The graph that a line holds, without a header. It is empty for a blank line or a comment."""
    record = line.strip(b" \t\r\n\x1a")
    header = _HEADER.match(record)
    if header:
        record = record[header.end() :]
    return b"" if record.startswith(b"#") else record


def graph_at(source: Source, number: int, line: bytes) -> Graph:
    """The graph on the source's line that has this number."""
    return admit(_reading_at(source, number, line), source)


def parse(line: bytes, name: str, directed: bool) -> Graph:
    """The graph on a line that comes from no file."""
    context = ReadContext(ReadOptions(directed=directed), name)
    return admit(_reading(line, context), context)


def _reading_at(source: Source, number: int, line: bytes) -> Reading:
    try:
        reading = _reading(line, source, number)
    except InputError as error:
        may_be_another_format = not source.options.format and not source.record
        hint = "; if this is another format, name it with --format" if may_be_another_format else ""
        raise source.error(f"{error}{hint}", number, type(error)) from None

    source.record = record_in(line)
    return reading


def _reading(line: bytes, context: ReadContext, number: int | None = None) -> Reading:
    record = record_in(line)
    if record.startswith(b":"):
        if not line.endswith(b"\n"):  # sparse6 does not say how long it is
            context.notes.append(NO_FINAL_NEWLINE)
        n, values = _split_off_size(record[1:])
        return Reading(range(n), _sparse6_edges(n, values), False, position=number)

    is_directed = record.startswith(b"&")
    n, values = _split_off_size(record.removeprefix(b"&"))
    return Reading(range(n), _matrix_entries(n, values, is_directed), is_directed, position=number)


def _split_off_size(record: bytes) -> tuple[int, bytes]:
    """The number of vertices, and the six-bit values after it.

    The number takes one character, or three after `~`, or six after `~~`.
    """
    if record.startswith(b";"):
        raise InputError("incremental sparse6 is not supported; convert it with nauty's `copyg -s`")
    foreign = record.translate(None, _ALPHABET)
    if foreign:
        raise InputError(f"the character {str(foreign[:1])[1:]} cannot occur in graph6 or sparse6")

    start = 2 if record.startswith(b"~~") else int(record.startswith(b"~"))
    end = start + (1, 3, 6)[start]
    values = record.translate(_CHARACTERS_TO_VALUES)
    if len(values) < end:
        raise InputError("the line is truncated within its number of vertices")

    n = 0
    for value in values[start:end]:
        n = n << 6 | value
    check_size(n)
    return n, values[end:]


def _matrix_entries(n: int, values: bytes, is_directed: bool) -> Ints:
    """The bits are the adjacency matrix row by row: all of it in digraph6, its lower triangle in graph6."""
    cells = n * n if is_directed else n * (n - 1) // 2
    needed = (cells + 5) // 6
    if len(values) != needed:
        cause = f"{n:,} vertices need {needed:,} characters of edges, and this has {len(values):,}"
        raise InputError(f"{cause}, so the line is {'truncated' if len(values) < needed else 'damaged'}")
    if needed > 10_000:
        bit_counts = np.frombuffer(values.translate(_VALUES_TO_BIT_COUNTS), np.uint8)
        check_size(n, int(bit_counts.sum()))

    # Only the characters that have a set bit are unpacked, which saves memory on a large sparse graph.
    array = np.frombuffer(values, np.uint8)
    nonzero = array.nonzero()[0]
    which, bit = _SIX_BITS[array[nonzero]].nonzero()
    set_cells = 6 * nonzero[which] + bit

    if len(set_cells) and set_cells[-1] >= cells:
        raise InputError("the padding of the last character is not zero, so the line is damaged")
    return entries_at(set_cells, n, "FULL" if is_directed else "LOWER")


def _sparse6_edges(n: int, values: bytes) -> Ints:
    """The bits are steps (b, x), each of one bit b and a vertex x. A current vertex v starts at 0.

    A step first adds b to v. Then if x > v, v jumps to x. Otherwise x and v are joined by an edge.
    """
    if n < 2:
        return np.empty((0, 2), np.int64)

    width = (n - 1).bit_length() + 1
    count, spare_bits = divmod(6 * len(values), width)
    check_size(n, count - n - 2)  # at most n steps are jumps
    bits: Array = _SIX_BITS[np.frombuffer(values, np.uint8)].ravel()
    steps = bits[: count * width].reshape(count, width)

    x = np.zeros(count, np.int64)
    for column in steps.T[1:]:
        x = x << 1 | column

    # At each step, v is the sum of the bits b so far, plus all that the earlier jumps have gained.
    sum_of_b = steps[:, 0].cumsum(dtype=np.int64)
    gained = np.maximum.accumulate(np.append(0, x - sum_of_b))[:-1]
    v = sum_of_b + gained

    # The line is padded with ones. Some writers add whole characters of them, which pass the last vertex.
    is_past_the_end = np.maximum(v, x) >= n
    used = int(is_past_the_end.argmax()) if is_past_the_end.any() else count
    padding = bits[used * width :]
    if used < count and len(padding) >= 6 and not padding[1:].all():
        raise InputError(f"an edge names a vertex outside 0..{n - 1}, so the line is damaged")
    if (used == count and spare_bits >= 6) or not bits[count * width + 1 :].all():
        raise InputError("the line ends inside an edge, so it is truncated")

    is_edge = (x <= v) & ~is_past_the_end
    edges: Ints = np.column_stack([x, v])[is_edge]
    return edges

"""What nauty's listg and showg print: `Graph 1, order 6.`, then neighbours, edges (-e) or a matrix (-a)."""

import re
from collections.abc import Iterator

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.matrices import entries_at
from hcma.graphs.formats.raw.numbers import Integers
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.adjlist import from_lists, with_colon
from hcma.graphs.formats.source import Source

_TITLE = re.compile(r"^[ \t]*Graph \d+, order (\d{1,100})\.", re.I | re.M | re.A)
_QUIET_TITLE = re.compile(r"^\f?([1-9]\d{0,8}) *(?=\n(?: +[01] :|((?:[01] *)++)$))", re.M | re.A)


def read(source: Source) -> Iterator[Reading]:
    text, blocks, line = source.text, [], 1
    # With -q a title is the order alone. A row of bits can look like one, but not above a row of that length.
    titles = list(_TITLE.finditer(text)) or [
        title
        for title in _QUIET_TITLE.finditer(text)
        if not title[2] or int(title[1]) - len(title[2].replace(" ", "")) in (0, 1)
    ]
    starts = [0, *(title.start() for title in titles), len(text)]
    if before := text[: starts[1]].strip():
        raise source.error(f"expected a line such as `Graph 1, order 6.`, found {quoted(before)}", 1)
    for at, title in enumerate(titles):
        line += text.count("\n", starts[at], title.start())
        blocks.append((line, int(title[1]), text[title.end() : starts[at + 2]]))
    for line, n, body in source.each_graph(blocks):
        source.check_size(n, line=line)
        bits = "".join(body.split())
        if ":" in body:
            reading = _lists(source, n, body, line)
        elif not bits.strip("01") and (part := {n * (n - 1) // 2: "UPPER", n * n: "FULL"}.get(len(bits))):
            ones = np.flatnonzero(np.frombuffer(bits.encode(), np.uint8) == ord("1"))
            reading = Reading(range(n), entries_at(ones, n, part), None if part == "FULL" else False, "lists")
        else:
            reading = _edges(source, n, body, line)
        yield reading._replace(position=line)


def _lists(source: Source, n: int, body: str, line: int) -> Reading:
    """A list may run over several lines, and ends with a semicolon."""
    *rows, rest = body.split(";")
    lists = [with_colon(" ".join(row.split()) + " ", line) for row in rows]
    if rest.strip() or not all(lists):
        raise source.error("the graph is truncated or damaged: its rows must be like `0 : 1 2;`", line)
    labels, pairs = from_lists(source, [*filter(None, lists)])
    if not n == len(labels) == len(lists):
        raise source.error(f"the graph is truncated or damaged: it has {len(lists):,} of {n:,} rows", line)
    return Reading(labels, pairs, shape="lists")


def _edges(source: Source, n: int, body: str, line: int) -> Reading:
    counts, _, rest = body.lstrip().partition("\n")
    ends = Integers(source, rest, line + body.count("\n", 0, len(body) - len(rest))).values
    if len(ends) % 2 or counts.split()[:2] != [str(n), str(len(ends) // 2)]:
        raise source.error(f"the graph is truncated or damaged: its counts are {quoted(counts)}", line)
    first = int(len(ends) > 0 and ends.max() == n)  # -o1 numbers from 1
    return Reading(range(first, first + n), ends.reshape(-1, 2) - first)

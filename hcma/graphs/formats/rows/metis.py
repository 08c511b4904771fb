"""METIS: a line `n m [fmt [ncon]]`, then a line of neighbours for each of the vertices 1..n."""

import re
from collections.abc import Iterator

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.matrices import is_symmetric, one_triangle
from hcma.graphs.formats.raw.numbers import IntegerRows
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.table import Evidence, Row, Table
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError

_HEADER = re.compile(r"(\d{1,100}) (\d{1,100})(?: ([01]{1,3})(?: (\d{1,4}))?)?", re.A)


def evidence(table: Table, suggested: bool) -> Evidence:
    first, *rest = table.sample
    if not (header := _HEADER.fullmatch(" ".join(first.fields))) or len(rest) > int(header[1]):
        return Evidence.NONE
    n, m, widths = int(header[1]), int(header[2]), {len(row.fields) for row in rest}
    if suggested and widths - {2}:
        return Evidence.CERTAIN  # so that a damaged file gets METIS's own message
    if m > n * n or (not table.complete and widths == {2} and m != n):
        return Evidence.NONE
    if not table.complete and not n <= table.source.text.count("\n") <= 2 * n + first.line + 1000:
        return Evidence.NONE
    try:
        _, edges = _parse(table.source, first)
    except InputError:
        return Evidence.NONE
    if len(edges) != m:  # loops, which METIS has not
        return Evidence.NONE
    return Evidence.POSSIBLE if widths == {2} else Evidence.CERTAIN if rest else Evidence(suggested)


def read(source: Source) -> Iterator[Reading]:
    if sample := Table(source).sample:
        n, edges = _parse(source, sample[0])
        yield Reading(range(1, n + 1), edges, False)


def _parse(source: Source, first: Row) -> tuple[int, Ints]:
    if not (header := _HEADER.fullmatch(" ".join(first.fields))):
        raise source.error(f"expected METIS's `<vertices> <edges>`, found {quoted(first.text)}", first.line)
    n, m = int(header[1]), int(header[2])
    source.check_size(n, m, first.line)
    # The digits of fmt say whether a line has its vertex's size, its weights, and a weight after each edge.
    sized, weighted, edge_weights = map(int, (header[3] or "").zfill(3))
    lead, step = sized + weighted * max(int(header[4] or 1), 1), 1 + edge_weights
    rows = IntegerRows(source, first.line + 1)
    filled = np.flatnonzero(rows.sizes)
    sizes = rows.sizes[filled]
    owners = (np.arange(n) if len(filled) == n else filled).repeat(sizes)  # blank lines may be mere spacing
    starts = sizes.cumsum() - sizes
    if len(owners) and owners[-1] >= n:
        raise rows.numbers.error(len(owners) - 1, f"there are more rows than the {n:,} vertices declared")
    if (odd := (sizes < lead) | ((sizes - lead) % step > 0)).any():
        raise rows.numbers.error(int(starts[odd.argmax()]), f"the row lacks a weight of fmt {header[3]}")
    place = np.arange(len(owners)) - starts.repeat(sizes) - lead
    is_vertex = (place >= 0) & (place % step == 0)
    rows.numbers.check_vertices(n, among=is_vertex)
    pairs = np.column_stack([owners, rows.numbers.values - 1])[is_vertex]
    if len(pairs) != 2 * m:
        fault = "truncated" if len(pairs) < 2 * m else "damaged"
        cause = f"the file is {fault}: line {first.line} declares {m:,} edges, and {len(pairs):,} ends follow"
        raise source.error_at(len(source.text.rstrip()), cause)
    if not is_symmetric(n, pairs):
        raise source.error("the file is truncated or damaged: METIS lists each edge at both ends")
    return n, one_triangle(pairs)

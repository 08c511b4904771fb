"""METIS's format: a header `n m [fmt [ncon]]`, and then a line of neighbours for each of the vertices 1..n.

The three digits of `fmt` say whether each line begins with the vertex's size, whether `ncon` weights of the
vertex follow, and whether a weight follows each neighbour. Each edge is listed at both ends.
"""

import re
from collections.abc import Iterator

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.matrices import is_symmetric, one_triangle
from hcma.graphs.formats.raw.numbers import IntegerRows
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.rows.table import Fit, Row, Table
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError

_HEADER = re.compile(
    r"(?P<n>\d{1,100}) (?P<m>\d{1,100})(?: (?P<fmt>[01]{1,3})(?: (?P<ncon>\d{1,4}))?)?", re.A
)


def read(source: Source) -> Iterator[Reading]:
    sample = Table(source).sample
    if sample:
        n, edges = _parse(source, sample[0])
        yield Reading(range(1, n + 1), edges, False)


def fit(table: Table, suggested: bool) -> Fit:
    """How well the rows fit METIS's format.

    The fit is certain if they pass all the reader's checks, unless they are all pairs, which may be edges.
    """
    first, *others = table.sample
    header = _HEADER.fullmatch(" ".join(first.fields))
    if not header or len(others) > int(header["n"]):
        return Fit.NONE

    n = int(header["n"])
    m = int(header["m"])
    widths = {len(row.fields) for row in others}
    if suggested and widths - {2}:
        return Fit.CERTAIN  # so a damaged file gets this reader's message
    if m > n * n:
        return Fit.NONE

    # These quick tests spare a long edge list a second reading.
    if not table.is_all_sampled:
        if widths == {2} and m != n:
            return Fit.NONE
        if not n <= table.source.text.count("\n") <= 2 * n + first.line + 1000:
            return Fit.NONE

    try:
        _, edges = _parse(table.source, first)
    except InputError:
        return Fit.NONE
    if len(edges) != m:  # then there are loops, which METIS does not allow
        return Fit.NONE
    if not others:
        return Fit.POSSIBLE if suggested else Fit.NONE
    return Fit.POSSIBLE if widths == {2} else Fit.CERTAIN


def _parse(source: Source, first: Row) -> tuple[int, Ints]:
    """The number of vertices, and the edges."""
    header = _HEADER.fullmatch(" ".join(first.fields))
    if not header:
        raise source.error(f"expected METIS's `<vertices> <edges>`, found {quoted(first.text)}", first.line)
    n = int(header["n"])
    m = int(header["m"])
    source.check_size(n, m, first.line)

    pairs = _entries(IntegerRows(source, first.line + 1), header)
    if len(pairs) != 2 * m:
        fault = "truncated" if len(pairs) < 2 * m else "damaged"
        cause = f"the file is {fault}: line {first.line} declares {m:,} edges, and {len(pairs):,} ends follow"
        raise source.error(cause, source.last_line())
    if not is_symmetric(n, pairs):
        raise source.error("the file is truncated or damaged: METIS lists each edge at both ends")
    return n, one_triangle(pairs)


def _entries(rows: IntegerRows, header: re.Match[str]) -> Ints:
    """A pair of a vertex and its neighbour for each entry of the lists."""
    n = int(header["n"])
    has_size, has_vertex_weights, has_edge_weights = map(int, (header["fmt"] or "").zfill(3))
    vertex_weights = max(int(header["ncon"] or 1), 1) if has_vertex_weights else 0
    leading_numbers = has_size + vertex_weights
    numbers_per_neighbour = 1 + has_edge_weights

    # A blank line is a vertex without neighbours. But if n other lines follow, it is only spacing.
    filled_rows = np.flatnonzero(rows.sizes)
    sizes = rows.sizes[filled_rows]
    vertices = np.arange(n) if len(filled_rows) == n else filled_rows
    tails = vertices.repeat(sizes)  # for each number, the vertex whose line it is on
    if len(tails) and tails[-1] >= n:
        raise rows.numbers.error(len(tails) - 1, f"there are more rows than the {n:,} vertices declared")

    row_starts = sizes.cumsum() - sizes
    is_incomplete = (sizes < leading_numbers) | ((sizes - leading_numbers) % numbers_per_neighbour > 0)
    if is_incomplete.any():
        start = int(row_starts[is_incomplete.argmax()])
        raise rows.numbers.error(start, f"the row lacks a weight of fmt {header['fmt']}")

    index_in_list = np.arange(len(tails)) - row_starts.repeat(sizes) - leading_numbers
    is_neighbour = (index_in_list >= 0) & (index_in_list % numbers_per_neighbour == 0)
    rows.numbers.check_vertices(n, among=is_neighbour)
    pairs: Ints = np.column_stack([tails, rows.numbers.values - 1])[is_neighbour]
    return pairs

"""What a list says of itself above its rows: how many vertices and edges, and whether directed."""

import re
from collections.abc import Sequence
from typing import cast

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_numbers
from hcma.graphs.formats.reading import Labels, Reading, Shape, VertexCount
from hcma.graphs.formats.rows.table import Row, is_counts
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints

_COUNTS = [
    re.compile(pattern.replace("N", r"(\d{1,18})\b(?![.,]\d)"), re.I | re.A)
    for pattern in [
        r"\b(?:nodes|vertices)[ \t]*[:=][ \t]*N(?![ ,]+\d)(?:\W{1,9}(?:edges|arcs)[ \t]*[:=][ \t]*N)?",
        r"(?<![\d,.])N (?:nodes|vertices)(?:,| and)? N (?:edges|arcs)",
        r"\bn ?= ?N,? m ?= ?N",
    ]
]
_DIRECTION = re.compile(
    r"^[#%/ \t]*+(?:(un)?directed(?: (?:graph|network)\b|[ \t]*(?:$|[:=][ \t]*(true|false)))"
    r"|(a?sym|bip) \w+$)",  # KONECT
    re.I | re.M,
)


class Declarations:
    """`first` is the first row that may be an edge. Bare counts are looked for among `rows`."""

    def __init__(self, source: Source, first: Row, rows: Sequence[Row] = ()) -> None:
        self._source, self._first = source, first
        self._above = source.text[: first.offset]
        self._bare = [row for row in rows if row.line < first.line and is_counts(row)]

    def numbered(self, values: Ints) -> tuple[Labels, Ints]:
        """Labels and edges, from numbers whose first row may be the counts and whose last an end mark."""
        source, last, rest = self._source, values[-1], values[:-1]
        if len(rest) > 1 and last[0] == last[1] and last[0] in (0, -1) and rest.min() > last[0]:
            if last[0] == 0:
                line = source.line_at(len(source.text.rstrip()))
                source.doubt("`0 0` may end the list, or be a loop at a vertex 0", line, "delete it")
            else:
                source.notes.append("read the last row, -1 -1, as the end of the edges")
                values = rest
        if self._starts_with_counts(values):
            self._bare, values = [self._first._replace(fields=list(map(str, values[0])))], values[1:]
        return label_numbers(values)

    def reading(self, labels: Labels, pairs: Ints, shape: Shape = "edges") -> Reading:
        count, first, last = self._vertices(labels, len(pairs)), labels[0], labels[-1]
        if not count and isinstance(first, int) and (gaps := cast(int, last) - first + 1 - len(labels)):
            note = f"{gaps:,} of the numbers from {first} to {last} are in no edge, so are not vertices"
            self._source.notes.append(note)
        return Reading(labels, pairs, self._arcs(), shape, True, count and VertexCount(*count))

    def _arcs(self) -> bool | None:
        source = self._source
        if not (said := _DIRECTION.search(self._above)):
            word = re.search(r"\b(?<!not )(directed|digraph)\b", self._above, re.I)
            if word and not source.directed:
                line = source.line_at(word.start())
                source.notes.append(f"line {line} says {word[0]!r}; only --directed reads the edges as arcs")
            return None
        line, konect = source.line_at(said.start()), (said[3] or "").lower()
        if konect == "bip":
            source.doubt("KONECT numbers each side of a bipartite graph from 1", line, "renumber one")
        arcs = konect == "asym" if konect else bool(said[1]) == ((said[2] or "").lower() == "false")
        source.notes += [f"line {line} declares a directed graph"] * (arcs and not source.directed)
        return arcs

    def _vertices(self, labels: Labels, edges: int) -> tuple[int, int | None] | None:
        """The number of vertices that is declared, and its line."""
        source, line = self._source, self._bare[0].line if self._bare else None
        numbers, used = [int(field) for row in self._bare for field in row.fields], len(labels)
        if len(numbers) == 2 and numbers[1] == edges:
            source.notes.append(f"read line {line} as the numbers of vertices and edges")
            return numbers[0], line
        # One number counts the vertices if few of them would be without edges.
        if len(numbers) == 1 and used <= (n := numbers[0]):
            of_vertices = 2 * n < 3 * used and (n != edges or _may_lack(labels, n - used))
            if n == used or (of_vertices and n != edges):
                source.notes.append(f"read line {line} as the number of vertices")
                return n, line
            if of_vertices or n != edges:
                other = "count the edges" if n == edges else "be a title"
                cause = f"{n} may {other}, or count vertices of which {n - used:,} are in no edge"
                source.doubt(cause, line, f"write it as `# Nodes: {n}` if it counts vertices")
        for row in self._bare:
            source.skip(f"line {row.line} as a title or header: {quoted(row.text)}", row.line, row.fields[:1])
        if not (said := next(filter(None, (counts.search(self._above) for counts in _COUNTS)), None)):
            return None
        line = source.line_at(said.start())
        if said[2] and edges != (m := int(said[2])) != 2 * edges != 4 * m:
            if edges < m:
                cause = f"{m:,} edges are declared and {edges:,} follow, so the file looks truncated"
                source.doubt(cause, line, "correct the count")
            source.notes.append(f"the file lists {edges:,} edges, and declares {m:,}")
        return int(said[1]), line

    def _starts_with_counts(self, values: Ints) -> bool:
        (n, m), rest, first = values[0].tolist(), values[1:], self._first
        if self._bare or len(first.fields) != 2 or len(rest) < 2:
            return False
        if rest.min() < 0 or rest.max() - min(rest.min(), 1) >= n:
            return bool(m == len(rest) and not np.isin([n, m], rest).all() and n == len(np.unique(rest)))
        if m == len(rest) >= n:  # as an edge it would be a loop, or lead to a vertex that has no other
            return True
        if m == len(rest) or n + 1 < m <= n * (n - 1):
            cut = f" (but {len(rest):,} follow, so the file may be truncated)" * (m != len(rest))
            cause = f"{quoted(first.text)} may be an edge, or count {n:,} vertices and {m:,} edges{cut}"
            self._source.doubt(cause, first.line, f"write it as `# Nodes: {n} Edges: {m}` if it counts them")
        return False


def _may_lack(labels: Labels, missing: int) -> bool:
    """Vertices in no edge leave gaps in the numbers. One may be the last, but hardly all of several."""
    first, last = labels[0], labels[-1]
    return missing == 1 or not (first in (0, 1) and last == first + len(labels) - 1)

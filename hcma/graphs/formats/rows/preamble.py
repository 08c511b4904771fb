"""What a file of rows declares above them: how many vertices and edges it has, and whether it is directed.

Counts matter because a vertex that is in no edge shows nowhere else, and rules out a Hamiltonian cycle. They
come in words, as in `# Nodes: 6 Edges: 9`, or bare, as in `6 9`. A bare pair looks just like an edge.
"""

import re
from collections.abc import Sequence

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_numbers
from hcma.graphs.formats.reading import Labels, Reading, Shape, VertexCount
from hcma.graphs.formats.rows.table import Row
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints

# In each pattern, the first group counts the vertices and the second the edges.
_COUNT = r"(\d{1,18})\b(?![.,]\d)"
_COUNTS_IN_WORDS = [
    rf"\b(?:nodes|vertices)[ \t]*[:=][ \t]*{_COUNT}(?![ ,]+\d)"
    rf"(?:\W{{1,9}}(?:edges|arcs)[ \t]*[:=][ \t]*{_COUNT})?",
    rf"(?<![\d,.]){_COUNT} (?:nodes|vertices)(?:,| and)? {_COUNT} (?:edges|arcs)",
    rf"\bn ?= ?{_COUNT},? m ?= ?{_COUNT}",
]

# A line such as `# Directed graph` or `directed: false`, or the KONECT collection's `% asym unweighted`.
_DECLARED_DIRECTION = re.compile(
    r"^[#%/ \t]*+(?:(?P<un>un)?directed(?: (?:graph|network)\b|[ \t]*(?:$|[:=][ \t]*(?P<answer>true|false)))"
    r"|(?P<konect>a?sym|bip) \w+$)",
    re.I | re.M,
)


class Preamble:
    """The text above `first_row`, which is the first row that may be data.

    Bare counts are looked for among those of the `rows` that are above it.
    """

    def __init__(self, source: Source, first_row: Row, rows: Sequence[Row] = ()) -> None:
        self._source = source
        self._first_row = first_row
        self._text = source.text[: first_row.offset]
        self._bare_counts = [row for row in rows if row.line < first_row.line and row.may_be_counts]

    def label_edges(self, pairs: Ints) -> tuple[Labels, Ints]:
        """Label pairs of numbers, of which the first may be the counts and the last an end mark."""
        pairs = self._without_end_mark(pairs)
        if self._starts_with_counts(pairs):
            self._bare_counts = [self._first_row._replace(fields=list(map(str, pairs[0])))]
            pairs = pairs[1:]
        return label_numbers(pairs)

    def reading(self, labels: Labels, pairs: Ints, shape: Shape = "edges") -> Reading:
        """Join the rows' vertices and pairs with what the preamble declares."""
        count = self._bare_vertex_count(labels, len(pairs)) or self._vertex_count_in_words(len(pairs))

        first = labels[0]
        last = labels[-1]
        if not count and isinstance(first, int) and isinstance(last, int):
            gaps = last - first + 1 - len(labels)
            if gaps:
                note = f"{gaps:,} of the numbers from {first} to {last} are in no edge, so are not vertices"
                self._source.notes.append(note)
        return Reading(labels, pairs, self._declares_arcs(), shape, guessed=True, vertex_count=count)

    # Is the first or the last pair no edge?

    def _without_end_mark(self, pairs: Ints) -> Ints:
        """A list may end with `-1 -1` or `0 0`, if no vertex has that number."""
        u, v = pairs[-1]
        edges = pairs[:-1]
        if len(edges) < 2 or u != v or u not in (0, -1) or edges.min() <= u:
            return pairs

        if u == 0:
            cause = "`0 0` may end the list, or be a loop at a vertex 0"
            self._source.doubt(cause, self._source.last_line(), "delete it")
            return pairs
        self._source.notes.append("read the last row, -1 -1, as the end of the edges")
        return edges

    def _starts_with_counts(self, pairs: Ints) -> bool:
        """Whether the first pair is `n m`, the numbers of vertices and edges. If unclear, it is a doubt."""
        row = self._first_row
        edges = pairs[1:]
        if self._bare_counts or len(edges) < 2:
            return False
        n, m = pairs[0].tolist()
        counts_edges = m == len(edges)

        if len(row.fields) != 2:
            self._check_wide_first_row(n, edges)
            return False

        lowest = edges.min()
        are_numbered_up_to_n = lowest >= 0 and edges.max() - min(lowest, 1) < n
        if not are_numbered_up_to_n:
            return counts_edges and not np.isin([n, m], edges).all() and n == len(np.unique(edges))

        # If m is at least n, the row as an edge would be a loop, or lead to a vertex that has no other edge.
        if counts_edges and m >= n:
            return True
        if counts_edges and n == len(np.unique(edges)) and not _is_ring_or_walk(pairs):
            return True

        if counts_edges:
            self._doubt_counts(n, m)
        elif n + 1 < m <= n * (n - 1):
            self._doubt_counts(n, m, f" (but {len(edges):,} follow, so the file may be truncated)")
        elif n == len(edges) > m + 1 and edges.max() in (m - 1, m):  # the counts are in the other order
            self._doubt_counts(m, n)
        return False

    def _check_wide_first_row(self, n: int, edges: Ints) -> None:
        """Doubt a first row of three or more numbers that count the vertices and the edges.

        A header `n k m` above weighted edges is as wide as they are, so only its counts give it away.
        """
        row = self._first_row
        counts_edges = row.is_whole_numbers and str(len(edges)) in row.fields[1:]
        if counts_edges and n - 1 <= len(edges) and edges.max() in (n - 1, n):
            self._doubt_counts(n, len(edges))

    def _doubt_counts(self, n: int, m: int, remark: str = "") -> None:
        row = self._first_row
        cause = f"{quoted(row.text)} may be an edge, or count {n:,} vertices and {m:,} edges{remark}"
        edit = f"write it as `# Nodes: {n} Edges: {m}` if it counts them, and else move it to the end"
        self._source.doubt(cause, row.line, edit)

    # How many vertices are there?

    def _bare_vertex_count(self, labels: Labels, edges: int) -> VertexCount | None:
        """The count in a row `n m` or `n`. Rows of numbers that fit neither are skipped as titles."""
        if not self._bare_counts:
            return None
        source = self._source
        line = self._bare_counts[0].line
        numbers = [int(field) for row in self._bare_counts for field in row.fields]

        if len(numbers) == 2 and numbers[1] == edges:
            source.notes.append(f"read line {line} as the numbers of vertices and edges")
            return VertexCount(numbers[0], line)
        if len(numbers) == 1 and self._counts_vertices(numbers[0], labels, edges, line):
            source.notes.append(f"read line {line} as the number of vertices")
            return VertexCount(numbers[0], line)

        for row in self._bare_counts:
            source.skip(f"line {row.line} as a title or header: {quoted(row.text)}", row.line, row.fields[:1])
        return None

    def _counts_vertices(self, number: int, labels: Labels, edges: int, line: int) -> bool:
        """Whether a single number counts the vertices. It does if few of them would then be in no edge."""
        isolated = number - len(labels)
        if isolated <= 0:
            return isolated == 0

        few_are_isolated = 2 * isolated < len(labels)
        if number != edges and few_are_isolated:
            return True
        if number == edges and not (few_are_isolated and _may_lack_vertices(labels, isolated)):
            return False

        other_meaning = "count the edges" if number == edges else "be a title"
        cause = f"{number} may {other_meaning}, or count vertices of which {isolated:,} are in no edge"
        self._source.doubt(
            cause, line, f"write it as `# Nodes: {number}` if it counts vertices, or delete it"
        )
        return False

    def _vertex_count_in_words(self, edges: int) -> VertexCount | None:
        """The count in a line such as `# Nodes: 6 Edges: 9`, whose count of edges is checked too."""
        source = self._source
        matches = (re.search(pattern, self._text, re.I | re.A) for pattern in _COUNTS_IN_WORDS)
        counts = next(filter(None, matches), None)
        if not counts:
            return None
        line = source.line_at(counts.start())

        # Either the count or the rows may have each edge at both ends.
        declared = int(counts[2]) if counts[2] else edges
        if declared not in (edges, 2 * edges) and edges != 2 * declared:
            if edges < declared:
                cause = f"{declared:,} edges are declared and {edges:,} follow, so the file looks truncated"
                source.doubt(cause, line, "correct the count")
            source.notes.append(f"the file lists {edges:,} edges, and declares {declared:,}")
        return VertexCount(int(counts[1]), line)

    # Is the graph directed?

    def _declares_arcs(self) -> bool | None:
        """What the preamble declares. A mere mention of directions gets only a note."""
        source = self._source
        declaration = _DECLARED_DIRECTION.search(self._text)
        if not declaration:
            source.note_mention_of_direction(len(self._text))
            return None

        line = source.line_at(declaration.start())
        konect = (declaration["konect"] or "").lower()
        if konect == "bip":
            source.doubt("KONECT numbers each side of a bipartite graph from 1", line, "renumber one")

        is_denied = (declaration["answer"] or "").lower() == "false"
        arcs = konect == "asym" if konect else bool(declaration["un"]) == is_denied
        if arcs and not (source.directed or source.options.undirected):
            source.notes.append(f"line {line} declares a directed graph")
        return arcs


def _is_ring_or_walk(pairs: Ints) -> bool:
    """Whether the first pair fits the others as an edge: it closes their ring, or each leads to the next."""
    _, degrees = np.unique(pairs, return_counts=True)
    return bool((degrees == 2).all() or (pairs[1:, 0] == pairs[:-1, 1]).all())


def _may_lack_vertices(labels: Labels, missing: int) -> bool:
    """Whether it is plausible that this many vertices are in no edge.

    Such vertices leave gaps in the labels, unless they have the highest numbers. That is likely enough for
    one vertex, but not for several.
    """
    first = labels[0]
    has_no_gaps = first in (0, 1) and labels[-1] == first + len(labels) - 1
    return missing == 1 or not has_no_gaps

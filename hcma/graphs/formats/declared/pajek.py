"""Pajek's networks. Vertices take their names if these all differ, and else their numbers from 1.

Each section begins with a star. `*Vertices n` comes first, and may list the vertices' names. A second
number there makes a two-mode network, whose first so many vertices are one side of a bipartite graph. Any
of `*Edges`, `*Arcs`, `*Edgeslist`, `*Arcslist` and `*Matrix` follow. A project file (.paj) also has sections
such as `*Partition`, which give a value for each vertex under a `*Vertices` of their own.
"""

import re
from collections.abc import Iterator
from html import unescape
from typing import NamedTuple

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.matrices import is_asymmetric, is_symmetric, one_triangle
from hcma.graphs.formats.raw.numbers import IntegerRows, Integers, read_decimals
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints

_COMMENT = re.compile(r"^[ \t]*[%#].*", re.M)
_HEADING = re.compile(r"^[ \t]*\*(\w+)(.*)", re.M)
_COUNTS = re.compile(r"\s+(\d{1,100})(?:\s+(\d{1,100}))?\s*", re.A)
_RELATION = re.compile(r"\s*:\s*(\d+)")
_VERTEX = re.compile(r'\s*(\d{1,18})(?:\s+(?:"(.*?)"(?!\S)|(\S+))|\s*$)', re.A)
_CHARACTER_CODE = re.compile(r"&#\d{1,7};")  # igraph writes a quote as &#34;
_EDGE_WITH_ATTRIBUTES = re.compile(r"^([ \t]*+\S++[ \t]++\S++)[ \t].*", re.M)
_ONE_WORD = re.compile(r"^[ \t]*+\S++[ \t]*+$", re.M)

_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_VALUE_SECTIONS = ("partition", "vector", "permutation", "cluster", "hierarchy")


class _Section(NamedTuple):
    word: str  # as the file spells it, after the star
    arguments: str  # the rest of that line
    line: int
    body: str

    @property
    def keyword(self) -> str:
        return self.word.lower()


def read(source: Source) -> Iterator[Reading]:
    """Read the file's one network."""
    vertex_section, counts, edge_sections = _network(source)
    n = int(counts[1])
    first_side = int(counts[2] or 0)
    source.check_size(n, line=vertex_section.line)
    names = _names(source, vertex_section, n)

    parts = [_pairs(source, section, n, first_side) for section in edge_sections]
    pairs = np.concatenate([part for part, _ in parts])
    are_arcs = [are_arcs for _, are_arcs in parts]
    sizes = [len(part) for part, _ in parts]

    relations = {match[1] for section in edge_sections if (match := _RELATION.match(section.arguments))}
    if len(relations) > 1:
        source.notes.append(f"the file has {len(relations):,} relations, which were read as one graph")
    if source.text[-1].isdigit():
        source.notes.append(NO_FINAL_NEWLINE)

    arcs = True if all(are_arcs) else np.repeat(are_arcs, sizes)
    if len(set(names)) < n:
        yield Reading(range(1, n + 1), pairs, arcs)
    else:
        labels, vertices = label_distinct_names(names)
        yield Reading(labels, vertices[pairs], arcs)


def _sections(source: Source) -> Iterator[_Section]:
    title, *parts = _HEADING.split(_COMMENT.sub("", source.text))
    if title.strip():
        source.notes.append(f"skipped {quoted(title)} as a title")

    line = title.count("\n") + 1
    for word, arguments, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        yield _Section(word, arguments, line, body)
        line += body.count("\n")


def _network(source: Source) -> tuple[_Section, re.Match[str], list[_Section]]:
    """The network's section `*Vertices`, the counts in its heading, and the sections of edges."""
    vertices = None
    edge_sections = []
    is_in_values = False
    for section in _sections(source):
        keyword = section.keyword
        if keyword == "network" and vertices:
            raise source.error(
                "the project holds a second *Network; save the one that you want", section.line
            )

        if keyword == "network":
            is_in_values = False
        elif keyword in _VALUE_SECTIONS:
            is_in_values = True
            source.notes.append(f"skipped *{section.word} on line {section.line}, which holds no edges")
        elif keyword == "vertices" and is_in_values:
            pass
        elif keyword == "vertices" and not vertices and (counts := _COUNTS.fullmatch(section.arguments)):
            vertices = (section, counts)
        elif keyword in _EDGE_SECTIONS and vertices:
            edge_sections.append(section)
        else:
            found = quoted(f"*{section.word}{section.arguments}")
            cause = f"expected one `*Vertices <count>`, then *Edges or *Arcs, found {found}"
            raise source.error(cause, section.line)

    if not vertices or not edge_sections:
        cause = "the file has no *Edges or *Arcs, so it is truncated or is not Pajek's"
        raise source.error(cause, source.last_line())
    return *vertices, edge_sections


def _names(source: Source, section: _Section, n: int) -> list[str]:
    """The names of those vertices that are listed, in the order of their numbers."""
    names = {}
    for line, text in enumerate(section.body.split("\n"), section.line):
        if not text.strip():
            continue
        vertex = _VERTEX.match(text)
        if not vertex or not 1 <= int(vertex[1]) <= n:
            raise source.error(f"expected a vertex in 1..{n} and its name, found {quoted(text)}", line)

        number, quoted_name, bare_name = vertex.groups()
        name = quoted_name or bare_name or number
        names[int(number)] = _CHARACTER_CODE.sub(lambda code: unescape(code[0]), name)
    return [names[number] for number in sorted(names)]


def _pairs(source: Source, section: _Section, n: int, first_side: int) -> tuple[Ints, bool]:
    """The pairs in a section of edges, and whether they are arcs."""
    if section.keyword != "matrix":
        parse = _lists if section.keyword.endswith("list") else _edges
        return parse(source, section, n), section.keyword.startswith("arcs")

    # A matrix holds arcs. If they all go both ways, the graph is as good as undirected.
    entries = _matrix(source, section, n, first_side)
    if first_side or (not source.directed and is_symmetric(n, entries)):
        return one_triangle(entries), False
    if not is_asymmetric(n, entries):
        source.doubt_direction(
            "the matrix is triangular, so it may hold arcs, or each edge once", section.line
        )
    return entries, True


def _edges(source: Source, section: _Section, n: int) -> Ints:
    """Each line is two vertices, and perhaps a weight and further attributes."""
    half_edge = _ONE_WORD.search(section.body)
    if half_edge:
        cause = (
            f"expected an edge of two vertex numbers, found {quoted(half_edge[0])}; is the file truncated?"
        )
        raise source.error(cause, section.line + section.body.count("\n", 0, half_edge.start()))

    plain_edges = _EDGE_WITH_ATTRIBUTES.sub(lambda edge: edge[1], section.body)
    numbers = Integers(source, plain_edges, section.line)
    numbers.check_vertices(n)
    return numbers.values.reshape(-1, 2) - 1


def _lists(source: Source, section: _Section, n: int) -> Ints:
    """Each line is a vertex and then its neighbours."""
    rows = IntegerRows(source, section.line, section.body)
    rows.numbers.check_vertices(n)
    vertices = rows.numbers.values - 1
    sizes = rows.sizes[rows.sizes > 0]

    row_starts = sizes.cumsum() - sizes
    tails = vertices[row_starts].repeat(sizes - 1)
    heads = np.delete(vertices, row_starts)
    return np.column_stack([tails, heads])


def _matrix(source: Source, section: _Section, n: int, first_side: int) -> Ints:
    """The nonzero entries. With two modes, the rows are the first side and the columns are the second."""
    rows = first_side or n
    columns = n - first_side
    cells = read_decimals(source, section.body, section.line)
    if columns < 0 or len(cells) != rows * columns:
        raise source.error(f"the matrix is truncated or damaged: it is not {rows} x {columns}", section.line)

    entries = np.argwhere(cells.reshape(rows, columns))
    entries[:, 1] += first_side
    return entries

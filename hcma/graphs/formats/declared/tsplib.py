"""TSPLIB's format, as defined by Reinelt in "TSPLIB 95".

Lines `KEYWORD : value` come first, and then sections of numbers. A Hamiltonian cycle problem has the
`TYPE : HCP`, and its edges in an EDGE_DATA_SECTION. Every cycle must use those in a FIXED_EDGES_SECTION.
`tsplib_keywords.py` splits the file at its keywords, and `tsplib_weights.py` reads a graph from a TSP.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.declared.tsplib_keywords import (
    FIXED_EDGE_SECTIONS,
    NOT_A_GRAPH,
    Entries,
    Entry,
    entries_of,
)
from hcma.graphs.formats.declared.tsplib_weights import read_weights
from hcma.graphs.formats.raw.numbers import Integers
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints

# For the words of each known TYPE, in alphabetical order: whether the pairs are arcs. None leaves it open.
_TYPES = {"": None, "HCP": None, "TSP": None, "ATSP": True, "DIRECTED HCP": True, "HCP UNDIRECTED": False}
_REMARK = re.compile(r"\((?![^)]*DIRECT).*")  # as in `TYPE : TSP (M. Hofmeister)`

# This finds a line with an odd number of vertices.
_ODD_ROW = re.compile(r"\n(?!\d+ \d+\n)(?:[^\S\n]*+\+?\d++[^\S\n]++\+?\d++)*+[^\S\n]*+\+?\d.*", re.A)
_LONG_FIRST_ROW = re.compile(r"\s*+(?:\d++[ \t]++){3}\d")
_HEADER_LENGTH = 1000  # enough characters for the comments
_UNCLOSED = "the edges end with neither -1 nor EOF, so check that the file is not truncated"


class _Edges(NamedTuple):
    """The edges of a section, with vertices from 0, and whether a -1 closes the section."""

    pairs: Ints
    is_closed: bool


def read(source: Source) -> Iterator[Reading]:
    """Read the file's one graph."""
    entries = entries_of(source)
    keyword = _section_with_graph(source, entries)
    if "DIMENSION" not in entries:
        raise source.error("the line `DIMENSION : <number of vertices>` is missing", entries[keyword].line)

    n = int(entries["DIMENSION"].word)
    arcs = _declares_arcs(source, entries)
    forced = _fixed_edges(source, entries, n)

    if keyword == "EDGE_WEIGHT_SECTION":
        reading = read_weights(source, entries, n, arcs)
        yield reading._replace(forced=np.concatenate([forced, reading.forced]))
        return

    if arcs is None:
        source.note_mention_of_direction(_HEADER_LENGTH)
    edges = _edge_data(source, entries, n)
    if _is_last(keyword, entries) and not edges.is_closed:
        _check_unclosed(
            source, Graph.from_edges(n, edges.pairs, forced=forced, directed=arcs or source.directed)
        )
    yield Reading(range(1, n + 1), edges.pairs, arcs, forced=forced)


def write(graph: Graph, out: BinaryIO) -> None:
    """Write an undirected graph that has no fixed edges."""
    head = f"NAME : {graph.name}\nTYPE : HCP\nDIMENSION : {graph.n}\nEDGE_DATA_FORMAT : EDGE_LIST\n"
    out.write(f"{head}EDGE_DATA_SECTION\n".encode())
    for start in range(0, graph.m, 100_000):
        edges = graph.edges[start : start + 100_000] + 1
        template = b"%d %d\n" * len(edges)
        out.write(template % tuple(edges.ravel().tolist()))
    out.write(b"-1\nEOF\n")


def _section_with_graph(source: Source, entries: Entries) -> str:
    """The keyword of the section from which to read the graph."""
    kind = entries.get("TYPE")
    is_tsp = kind is not None and kind.word in ("TSP", "ATSP")
    edge_data = entries.get("EDGE_DATA_SECTION")
    if edge_data and not is_tsp:
        return "EDGE_DATA_SECTION"
    if edge_data:
        cause = "this is a travelling-salesman problem with an EDGE_DATA_SECTION"
        raise source.error(f"{cause}; to take those edges as the graph, set TYPE : HCP", edge_data.line)
    if "EDGE_WEIGHT_SECTION" in entries:
        return "EDGE_WEIGHT_SECTION"

    sign_of_tsp = kind if is_tsp else entries.get("NODE_COORD_SECTION")
    if sign_of_tsp:
        raise source.error(NOT_A_GRAPH, sign_of_tsp.line)
    raise source.error("the file ends with no EDGE_DATA_SECTION", source.last_line())


def _declares_arcs(source: Source, entries: Entries) -> bool | None:
    """What the TYPE says of directions. People make up their own types, and an unknown one is a doubt."""
    line, body = entries.get("TYPE", Entry(0, ""))
    words = re.findall("[A-Z0-9]+", _REMARK.sub("", body.upper()))
    kind = " ".join(sorted(words))
    if kind not in _TYPES:
        cause = f"the TYPE {quoted(body)} is unknown, so the pairs may be edges or arcs"
        source.doubt_direction(cause, line)
    return _TYPES.get(kind)


def _is_last(keyword: str, entries: Entries) -> bool:
    return keyword == next(reversed(entries))


def _fixed_edges(source: Source, entries: Entries, n: int) -> Ints:
    parts = [np.empty((0, 2), np.int64)]
    for keyword in FIXED_EDGE_SECTIONS:
        if keyword in entries:
            edges = _edge_list(source, entries[keyword], n)
            parts.append(edges.pairs)
            if _is_last(keyword, entries) and not edges.is_closed:
                source.notes.append(_UNCLOSED)
    return np.concatenate(parts)


def _check_unclosed(source: Source, graph: Graph) -> None:
    """Note that the edges have no end mark, and refuse them if some vertex has too few edges for a cycle.

    Some published files lack their -1. But a file that was cut short must not get the answer "no".
    """
    source.notes.append(_UNCLOSED)
    degree = degrees(graph)
    if graph.n > 1 and degree.min() < min(2, graph.n - 1):
        cause = f"the file looks truncated, as vertex {degree.argmin() + 1} has fewer than 2 edges"
        raise source.error(f"{cause}; if it is whole, add a line with -1", source.last_line())


def _edge_data(source: Source, entries: Entries, n: int) -> _Edges:
    section = entries["EDGE_DATA_SECTION"]
    layout = entries.get("EDGE_DATA_FORMAT")
    if layout is None or layout.word == "EDGE_LIST":
        return _edge_list(source, section, n)
    if layout.word == "ADJ_LIST":
        return _adjacency_lists(source, section, n)
    raise source.error(f"expected EDGE_LIST or ADJ_LIST, found {quoted(layout.body)}", layout.line)


def _edge_list(source: Source, section: Entry, n: int) -> _Edges:
    """Each two numbers are an edge, and -1 closes the section."""
    numbers = Integers(source, section.body, section.line)
    numbers.check_vertices(n, end_mark=-1)
    values = numbers.values

    end = int(np.append(values == -1, True).argmax())
    is_stray = values[end:] != -1
    if is_stray.any():
        cause = "numbers follow the -1 that ends the edges; for lists, set EDGE_DATA_FORMAT : ADJ_LIST"
        raise numbers.error(end + int(is_stray.argmax()), cause)

    # A third column would shift every later pair, and still give a graph.
    odd_row = _ODD_ROW.search("\n" + section.body)
    if odd_row:
        is_last_row = odd_row.end() > len(section.body.rstrip())
        cause = "it is truncated" if is_last_row else "an edge is two vertices"
        line = section.line + section.body.count("\n", 0, odd_row.start())
        raise source.error(f"found {quoted(odd_row[0])}: {cause}", line)

    if _LONG_FIRST_ROW.match(section.body) and _are_symmetric_lists(_rows(section)):
        cause = "the rows may be edges, or lists of neighbours; write one edge a row, or set ADJ_LIST"
        raise source.error(cause, section.line)
    return _Edges(values[:end].reshape(-1, 2) - 1, end < len(values))


def _adjacency_lists(source: Source, section: Entry, n: int) -> _Edges:
    """Each list is a vertex, its neighbours and -1. One more -1 closes the section."""
    numbers = Integers(source, section.body, section.line)
    numbers.check_vertices(n, end_mark=-1)
    values = numbers.values
    if len(values) and values[-1] != -1:
        raise numbers.error(len(values) - 1, "the last list does not end with -1, so the file is truncated")

    ends_list = values == -1
    starts_list = np.append(True, ends_list)[:-1]
    owners = values[starts_list][np.cumsum(starts_list) - 1]  # for each number, the first of its list
    is_neighbour = ~starts_list & ~ends_list
    pairs = np.column_stack([owners, values])[is_neighbour]

    lists = (starts_list & ~ends_list).sum()
    if lists == 1 and len(_rows(section)) > 1 and len(np.unique(values)) < len(pairs) + 2:
        # A single list that runs over all the lines and repeats vertices means that each line lacks its -1.
        return _Edges(_one_list_a_line(source, section), True)

    is_loop = (owners == values) & ~starts_list
    if is_loop.any() and len(_rows(section)) > lists:
        source.notes.append(
            f"vertex {values[is_loop.argmax()]} is in its own list; check that no -1 is missing"
        )
    return _Edges(pairs - 1, bool(len(values) and starts_list[-1]))


def _one_list_a_line(source: Source, section: Entry) -> Ints:
    rows = _rows(section)
    owners = {row[0] for row in rows}
    if len(owners) < len(rows) or all(len(row) == 2 for row in rows):
        cause = "the rows look like edges, and the header says ADJ_LIST"
        raise source.error(f"{cause}; set EDGE_LIST, or end each list with -1", section.line)

    source.notes.append("the lists do not end with -1, so each line was read as one list")
    pairs = [(row[0], neighbour) for row in rows for neighbour in row[1:]]
    return np.array(pairs, np.int64).reshape(-1, 2) - 1


def _rows(section: Entry) -> list[list[int]]:
    """The vertices on each line that has any."""
    rows = ([int(word) for word in line.split() if word != "-1"] for line in section.body.split("\n"))
    return [row for row in rows if row]


def _are_symmetric_lists(rows: list[list[int]]) -> bool:
    """Whether each row could be a vertex and its neighbours, with every edge listed at both ends."""
    neighbours = {row[0]: set(row[1:]) for row in rows}
    if len(neighbours) < len(rows):
        return False
    return all(u in neighbours.get(v, ()) for u in neighbours for v in neighbours[u])

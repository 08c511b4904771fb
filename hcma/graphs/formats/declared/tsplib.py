"""TSPLIB: `KEYWORD : value` lines, then sections of edges, or the weights of a TSP that encodes them."""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.matrices import entries_at, row_lengths
from hcma.graphs.formats.raw.numbers import Integers, read_decimals
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Ints

_KEYWORD = re.compile(r"\n[ \t]*+([A-Za-z_]++)[ \t]*+[:=]?")
_ODD_LINE = re.compile(r"\n(?!\d+ \d+\n)(?:[^\S\n]*+\+?\d++[^\S\n]++\+?\d++)*+[^\S\n]*+\+?\d.*", re.A)
_COMMENT = re.compile(r"#.*")
_VALUES = {"NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_DATA_FORMAT", "EDGE_WEIGHT_TYPE", "CAPACITY"}
_VALUES |= {"EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_FIXED = {"FIXED_EDGES_SECTION", "FIXED_EDGES"}
_SECTIONS = {"EDGE_DATA_SECTION", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION"}
_SECTIONS |= _FIXED
_MATRIX = re.compile(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG|)_(ROW|COL)")
_EXPORTED = re.compile(r"reduction; a Hamiltonian cycle has length (\d{1,18})")
_NOT_A_GRAPH = "this is a travelling-salesman problem with no matrix; give a graph, such as a TYPE : HCP"
_UNCLOSED = "the edges end with neither -1 nor EOF, so check that the file is not truncated"
_A_TOUR = "this is a tour, not a graph; give the graph first, as in `hcma verify GRAPH TOUR`"


class _Entry(NamedTuple):
    line: int
    body: str  # all up to the next keyword

    @property
    def word(self) -> str:
        return next(iter(self.body.upper().split(maxsplit=1)), "")


def read(source: Source) -> Iterator[Reading]:
    entries = _entries(source)
    kind = entries.get("TYPE", _Entry(0, ""))
    listed = "EDGE_DATA_SECTION" in entries and kind.word not in ("TSP", "ATSP")
    if not (section := entries.get("EDGE_DATA_SECTION" if listed else "EDGE_WEIGHT_SECTION")):
        if sign := kind if kind.word in ("TSP", "ATSP") else entries.get("NODE_COORD_SECTION"):
            raise source.error(_NOT_A_GRAPH, sign.line)
        raise source.error_at(len(source.text.rstrip()), "the file ends with no EDGE_DATA_SECTION")
    if (dimension := entries.get("DIMENSION")) is None:
        raise source.error("the line `DIMENSION : <number of vertices>` is missing", section.line)
    n, last = int(dimension.word), next(reversed(entries))
    fixed = {keyword: _edge_list(source, entries[keyword], n) for keyword in _FIXED & entries.keys()}
    forced = np.concatenate([np.empty((0, 2), np.int64), *(pairs - 1 for pairs, _ in fixed.values())])
    source.notes += [_UNCLOSED] * (last in fixed and not fixed[last][1])
    if not listed:
        reading = _weighed(source, entries, n)
        yield reading._replace(forced=np.concatenate([forced, reading.forced]))
        return
    layout = entries.get("EDGE_DATA_FORMAT", _Entry(0, "EDGE_LIST"))
    if not (parse := {"EDGE_LIST": _edge_list, "ADJ_LIST": _adjacency_lists}.get(layout.word)):
        raise source.error(f"expected EDGE_LIST or ADJ_LIST, found {quoted(layout.body)}", layout.line)
    edges, closed = parse(source, section, n)
    if last == "EDGE_DATA_SECTION" and not closed:
        source.notes.append(_UNCLOSED)
        degree = degrees(Graph.from_edges(n, edges - 1, forced=forced, directed=source.directed))
        if n > 1 and degree.min() < min(2, n - 1):
            cause = f"the file looks truncated, as vertex {degree.argmin() + 1} has fewer than 2 edges"
            raise source.error_at(len(source.text.rstrip()), f"{cause}; if it is whole, add a line with -1")
    yield Reading(range(1, n + 1), edges - 1, forced=forced)


def write(graph: Graph, out: BinaryIO) -> None:
    """Write a generated graph: undirected, with no fixed edges."""
    head = f"NAME : {graph.name}\nTYPE : HCP\nDIMENSION : {graph.n}\nEDGE_DATA_FORMAT : EDGE_LIST\n"
    out.write(f"{head}EDGE_DATA_SECTION\n".encode())
    for at in range(0, graph.m, 100_000):
        ends = graph.edges[at : at + 100_000] + 1
        out.write(b"%d %d\n" * len(ends) % tuple(ends.ravel().tolist()))
    out.write(b"-1\nEOF\n")


def _entries(source: Source) -> dict[str, _Entry]:
    text = "\n" + _COMMENT.sub("", source.text)
    entries: dict[str, _Entry] = {}
    match, line, counted = _KEYWORD.search(text), 0, 0
    if stray := re.compile(r"\S.*").search(text, 0, match.start() if match else len(text)):
        line = text.count("\n", 0, stray.start())
        raise source.error(f"expected a keyword, found {quoted(stray[0])}", line)
    while match:
        following = _KEYWORD.search(text, match.end())
        line, counted = line + text.count("\n", counted, match.end()), match.end()
        keyword = match[1].upper()
        entry = _Entry(line, text[match.end() : following.start() if following else len(text)])
        if "EOF" in entries:
            raise source.error(f"found {quoted(match[1])} after EOF; give one graph a file", line)
        _check(source, keyword, entry, entries)
        if keyword != "COMMENT":
            entries[keyword] = entry
        match = following
    return entries


def _check(source: Source, keyword: str, entry: _Entry, before: dict[str, _Entry]) -> None:
    """Faults that need no later line, so that a huge or foreign file is refused at once."""
    in_data = not _SECTIONS.isdisjoint(before)
    if keyword == "TOUR_SECTION" or (keyword == "TYPE" and entry.word == "TOUR"):
        raise source.error(_A_TOUR, entry.line)
    if keyword == "TYPE" and entry.word in ("SOP", "CVRP"):
        raise source.error(_NOT_A_GRAPH, entry.line)
    if keyword in before and keyword in {*_SECTIONS, "DIMENSION"}:
        raise source.error(f"{keyword} appears a second time", entry.line)
    if keyword == "DIMENSION":
        if not re.fullmatch(r"\s*\+?[0-9]{1,100}\s*", value := entry.body.strip().partition("\n")[0]):
            raise source.error(f"DIMENSION must be a whole number, not {quoted(value)}", entry.line)
        source.check_size(int(value), line=entry.line)
    # Anywhere else a word is a title or a private keyword, but these could hide edges.
    if keyword not in {*_VALUES, *_SECTIONS, "EOF"} and (in_data or keyword.startswith("FIXED")):
        raise source.error(f"expected a vertex number or a keyword, found {quoted(keyword)}", entry.line)
    if in_data and keyword not in _SECTIONS and re.search(r"\n[ \t]*[0-9]", entry.body):
        raise source.error(f"numbers follow {keyword}, outside any section", entry.line)


def _weighed(source: Source, entries: dict[str, _Entry], n: int) -> Reading:
    """The edges are the pairs that have the weight which the user names."""
    section = entries["EDGE_WEIGHT_SECTION"]
    layout = entries.get("EDGE_WEIGHT_FORMAT", _Entry(0, "FULL_MATRIX"))
    if not (form := _MATRIX.fullmatch(layout.word)):
        raise source.error(f"expected FULL_MATRIX or a triangle, found {quoted(layout.body)}", layout.line)
    # A triangle by columns is the other triangle by rows.
    upper = (form[1] == "UPPER") == (form[3] == "ROW")
    part = ("UPPER" if upper else "LOWER") + form[2] if form[1] else "FULL"
    source.check_matrix_size(n, section.line)
    weights, lengths = read_decimals(source, section.body, section.line), row_lengths(n, part)
    if len(weights) < (size := lengths.sum()) or weights[size:].tolist() not in ([], [-1]):
        cause = f"the file is truncated or damaged: it has {len(weights):,} weights, and needs {size:,}"
        raise source.error(cause, section.line)
    weights, apart = weights[:size], np.ones(size, np.bool_)
    if part not in ("UPPER", "LOWER"):
        apart[lengths.cumsum() - lengths + np.arange(n) * (part != "UPPER_DIAG")] = False
    weight, exported = source.options.edge_weight, _EXPORTED.search(source.text[:1000])
    least = [1] if exported else [int(each) for each in np.unique(weights[apart])[:2] if np.isfinite(each)]
    cause = "this is a travelling-salesman problem, and only --edge-weight can say which weight is an edge"
    source.doubt(cause, section.line, edge_weight=least)
    source.check_size(n, len(light := np.flatnonzero(apart & (weights <= weight))) // 2)
    pairs, below = (entries_at(light[(weights[light] < weight) == less], n, part) for less in (False, True))
    if not len(pairs) + len(below) * bool(exported) and n > 1:
        raise source.error(f"no two vertices have the weight {weight} between them", section.line)
    fixed = bool(exported and weight == 1 and n - int(exported[1]) == len(below))  # `export` makes them free
    if len(below) and not fixed:
        source.notes.append(f"{len(below):,} weights are below {weight}, and were read as no edge")
    arcs = part == "FULL" and (entries.get("TYPE", layout).word == "ATSP" or None)
    return Reading(range(1, n + 1), pairs, arcs, "matrix", forced=below if fixed else below[:0])


def _edge_list(source: Source, section: _Entry, n: int) -> tuple[Ints, bool]:
    """The edges, and whether -1 closes them."""
    numbers = Integers(source, section.body, section.line)
    numbers.check_vertices(n, end_mark=-1)
    values = numbers.values
    count = int(np.append(values == -1, True).argmax())
    if (more := values[count:] != -1).any():
        cause = "numbers follow the -1 that ends the edges; for lists, set EDGE_DATA_FORMAT : ADJ_LIST"
        raise numbers.error(count + int(more.argmax()), cause)
    # A third column would shift every later pair, and still give a graph.
    if odd := _ODD_LINE.search("\n" + section.body):
        line = section.line + section.body.count("\n", 0, odd.start())
        cause = "it is truncated" if odd.end() > len(section.body.rstrip()) else "an edge is two vertices"
        raise source.error(f"found {quoted(odd[0])}: {cause}", line)
    if re.match(r"\s*+(?:\d++[ \t]++){3}\d", section.body) and _are_lists(_rows(section)):
        cause = "the rows may be edges, or lists of neighbours; write one edge a row, or set ADJ_LIST"
        raise source.error(cause, section.line)
    return values[:count].reshape(-1, 2), count < len(values)


def _adjacency_lists(source: Source, section: _Entry, n: int) -> tuple[Ints, bool]:
    """Each list is a vertex, its neighbours and -1. One more -1 closes the section."""
    numbers = Integers(source, section.body, section.line)
    numbers.check_vertices(n, end_mark=-1)
    values = numbers.values
    if len(values) and values[-1] != -1:
        raise numbers.error(len(values) - 1, "the last list does not end with -1, so the file is truncated")
    ends = values == -1
    opens = np.append(True, ends)[:-1]
    owner = values[opens][np.cumsum(opens) - 1]
    edges = np.column_stack([owner, values])[~opens & ~ends]
    lists = (opens & ~ends).sum()
    if lists == 1 and len(rows := _rows(section)) > 1 and len(np.unique(values)) < len(edges) + 2:
        # One list that runs over all the lines and repeats vertices: each line lacks its -1.
        if len({row[0] for row in rows}) < len(rows) or {len(row) for row in rows} == {2}:
            cause = "the rows look like edges, and the header says ADJ_LIST"
            raise source.error(f"{cause}; set EDGE_LIST, or end each list with -1", section.line)
        source.notes.append("the lists do not end with -1, so each line was read as one list")
        return np.array([(row[0], end) for row in rows for end in row[1:]], np.int64).reshape(-1, 2), True
    if (own := (owner == values) & ~opens).any() and len(_rows(section)) > lists:
        source.notes.append(f"vertex {values[own.argmax()]} is in its own list; check that no -1 is missing")
    return edges, bool(len(values) and opens[-1])


def _rows(section: _Entry) -> list[list[int]]:
    rows = ([int(word) for word in line.split() if word != "-1"] for line in section.body.split("\n"))
    return [row for row in rows if row]


def _are_lists(rows: list[list[int]]) -> bool:
    lists = {row[0]: set(row[1:]) for row in rows}
    return len(lists) == len(rows) and all(u in lists.get(v, ()) for u in lists for v in lists[u])

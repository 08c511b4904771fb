"""Adjacency lists: each row is a vertex and its neighbours, as in `1 2 3` (networkx) or `1: 2 3`."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from hcma.graphs.formats.column_names import NODE_KEYS, NUMBER, words_in
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_names
from hcma.graphs.formats.reading import Labels, Reading
from hcma.graphs.formats.rows.preamble import Declarations
from hcma.graphs.formats.rows.table import COMMENTS, Evidence, Row, Table
from hcma.graphs.formats.source import NO_FINAL_NEWLINE, Source
from hcma.runtime.arrays import Ints

_WITH_COLON = re.compile(
    r'[ \t]*+("[^"]*+"|\d++(?=:\d++[ ,])|[^\s:,;"{][^:,;"\t{#]*+(?=:(?:[\s\[{]|$)))[ \t]*:(.*)'
)
_WORD = re.compile(r'"[^"]*"|[^\s,;]+')
_SPACED = re.compile(r"[^\s,;]+(?: +[^\s,;]+)*")
_MARKS = [*map(re.compile, ["[-=]+>|→", " -(?= |$)", "=", r"\|", ";", "\t", ","])]
_NETWORKX = re.compile(r"#.*\n# GMT .*\n#")  # how its files begin


class Neighbours(NamedTuple):
    line: int
    vertex: str
    others: list[str]


def has_colons(text: str) -> bool:
    lines = [line for line in text[:65_536].split("\n", 200)[:200] if _holds_data(line)]
    rows = [*filter(None, map(_WITH_COLON.match, lines))]
    # In `1 2 cost: 5` the words before the colon are an edge, and no row lists them as a neighbour.
    spaced = [name for row in rows if " " in (name := row[1].strip()) and name[0] != '"']
    listed = 2 * len(spaced) <= len(rows) or any(text.count(name) > 1 for name in spaced[:20])
    return listed and 2 * len(rows) > len(lines) > 1


def with_colons(source: Source) -> bool:
    """Whether a mark parts each vertex from its neighbours. Others, as in `1 -> 2 3`, become colons."""
    if has_colons(source.text):
        return True
    top = source.text[:65_536].split("\n")[:200]
    for mark in (mark for mark in _MARKS if _are_lists(top, mark, False)):
        if _are_lists(lines := source.text.split("\n"), mark, True):
            source.text = "\n".join(mark.sub(": ", line, 1) if _holds_data(line) else line for line in lines)
            return True
    return False


def _are_lists(lines: list[str], mark: re.Pattern[str], whole: bool) -> bool:
    """Rows of edges would repeat a vertex or the mark, or have weights, which fit only by chance."""
    rows = [mark.split(line) for line in lines if _holds_data(line)]
    rows = rows[bool(rows) and len(rows[0]) == 1 :]  # a title
    word = _SPACED if any(" " in row[0].strip() for row in rows) else _WORD
    lists = {row[0].strip(): word.findall(row[1].strip(" []{}")) for row in rows if len(row) == 2}
    if len(lists) < len(rows) or max(sizes := set(map(len, lists.values())), default=0) < 2:
        return False
    pairs = {(vertex, end) for vertex, others in lists.items() for end in others if whole}
    closed = all(end in lists for _, end in pairs)
    return closed and (len(sizes) > 1 or all(pair[::-1] in pairs for pair in pairs))


def evidence(table: Table, suggested: bool) -> Evidence:
    skip = table.titles
    rows = [row.fields for row in table.sample[skip:]]
    widths = set(map(len, rows))
    if widths <= {2}:
        return Evidence.NONE  # such rows are edges in any case
    if _NETWORKX.match(table.source.text) or table.source.extension == "adjlist":
        return Evidence.CERTAIN
    if widths == {3} and len(rows) > 2 and len({row[1] for row in rows}) == 1:
        return Evidence.NONE  # an arrow or a relation stands between the ends
    lists: dict[str, list[str]] = {}
    for row in islice(table.rows(), skip, None):
        vertex, *others = row.fields
        worded = vertex.isdigit() and not all(end.lstrip("-").isdigit() for end in others)
        if not vertex or vertex in lists or worded:
            return Evidence.NONE
        lists[vertex] = others[:-1] if others[-1:] == ["-1"] else others
    beyond = [end in lists for others in lists.values() for end in others[1:]]
    if 2 * sum(beyond) <= len(beyond):  # what would be weights in an edge list must be vertices
        return Evidence.NONE
    simple = all(len({vertex, *others}) > len(others) for vertex, others in lists.items())
    if widths == {3} and not (simple and all(beyond)):
        return Evidence.NONE
    if simple and lists.keys() >= {*chain.from_iterable(lists.values())}:
        sets = {vertex: set(others) for vertex, others in lists.items()}
        symmetric = all(vertex in sets[end] for vertex, others in lists.items() for end in others)
        # Over names, a first row that nothing mentions may be a title as well as a vertex.
        clear_start = table.numeric or (not skip and len(rows[0]) > 1)
        if clear_start and widths != {3} and (symmetric or not all(lists.values())):
            return Evidence.CERTAIN
        if symmetric:
            return Evidence.POSSIBLE
    return Evidence.NONE if table.headed else Evidence.POSSIBLE


def read(source: Source) -> Iterator[Reading]:
    source.text = unicodedata.normalize("NFC", source.text)  # an accent can be encoded in two ways
    source.notes += [NO_FINAL_NEWLINE] * bool(source.text.rpartition("\n")[2].strip(" \t;]}")[-1:])
    for lists, properties in source.each_graph([each for each in _graphs(source) if each[0]]):
        labels, pairs = from_lists(source, lists)
        for each in properties:
            if len(each.others) > 1 or {*words_in(each.vertex)} & {*NODE_KEYS}:
                source.skip(f"the property {quoted(each.vertex)}", each.line, each.others, note=False)
        source.read_as[1:] = ["without its properties"] * bool(properties)
        if source.several:
            yield Reading(labels, pairs, None, "lists", True, position=lists[0].line)
        else:
            above = source.text.split("\n", lists[0].line - 1)[:-1]
            first = Row(lists[0].line, sum(map(len, above)) + len(above), "", [])
            yield Declarations(source, first).reading(labels, pairs, "lists")


def _graphs(source: Source) -> Iterator[tuple[list[Neighbours], list[Neighbours]]]:
    if with_colons(source):
        yield from _graphs_with_colons(source)
        return
    table, lists, seen = Table(source), [], set()
    for row in islice(table.rows(), table.below_titles(), None):
        if (vertex := row.fields[0]) in seen and not vertex.isdigit():
            cause = f"{quoted(vertex)} has a second row, so it may be only a part of a name"
            source.doubt(cause, row.line, "put names with spaces in double quotes")
        seen.add(vertex)
        lists.append(Neighbours(row.line, vertex, [*filter(None, row.fields[1:])]))
    yield lists, []


def with_colon(text: str, line: int, commas: bool = False) -> Neighbours | None:
    if not (match := _WITH_COLON.match(text)):
        return None
    rest = match[2].partition(" #")[0].strip(" \t;")
    rest = rest[1:-1] if rest[:1] + rest[-1:] in ("[]", "{}") else rest
    words = re.split("[,;\t]", rest) if commas and '"' not in rest else _WORD.findall(rest)
    others = [name for word in words if (name := word.strip(' "'))]
    return Neighbours(line, match[1].strip(' "'), others)


def from_lists(source: Source, lists: list[Neighbours]) -> tuple[Labels, Ints]:
    """The labels, and a pair for each entry."""
    heads = {each.vertex for each in lists}
    if "-1" not in heads:  # it closes a list
        lists = [row._replace(others=row.others[:-1]) if row.others[-1:] == ["-1"] else row for row in lists]
    others = [end for each in lists for end in each.others]
    if strays := [end for end in dict.fromkeys(others) if end not in heads]:
        _check_strays(source, lists, strays)
    if "" in heads:
        raise source.error("the row has no vertex", next(each.line for each in lists if not each.vertex))
    source.check_size(len(lists), len(others) // 2)
    labels, vertices = label_names([*(each.vertex for each in lists), *others])
    tails = vertices[: len(lists)].repeat([len(each.others) for each in lists])
    return labels, np.column_stack([tails, vertices[len(lists) :]])


def _check_strays(source: Source, lists: list[Neighbours], strays: list[str]) -> None:
    if all(each.vertex.isdigit() for each in lists) and (odd := [e for e in strays if not e.isdigit()]):
        line = next(each.line for each in lists if odd[0] in each.others)
        raise source.error(f"expected a vertex number, found {quoted(odd[0])}", line)
    cause = f"{len(strays):,} of the vertices, such as {quoted(strays[0])}, have no row of their own"
    if _NETWORKX.match(source.text):  # which gives each vertex one
        source.doubt(f"{cause}, so the file is truncated or names hold spaces", source.line_of(strays[0]))
    source.notes.append(f"{cause}; the file may be truncated, or names may hold spaces")


def _graphs_with_colons(source: Source) -> Iterator[tuple[list[Neighbours], list[Neighbours]]]:
    """Each graph's lists, and the properties such as `Girth: 5` that may follow those of numbered vertices.

    House of Graphs puts a blank line between graphs, and begins each with the same vertex.
    """
    lines = source.text.split("\n")
    # Names may hold spaces only where commas part them.
    spaced = (" " in each.vertex for text in lines if text[:1].isalpha() and (each := with_colon(text, 0)))
    commas, numbered = None, True
    lists: list[Neighbours] = []
    properties: list[Neighbours] = []
    for line, text in enumerate(lines, 1):
        if not _holds_data(text):
            continue
        if not (each := with_colon(text, line, bool(commas))):
            if lists or all(map(NUMBER.fullmatch, text.split())):
                raise source.error(f"expected a row such as `1: 2 3`, found {quoted(text)}", line)
            source.skip(f"line {line} as a title: {quoted(text)}", line)
            continue
        worded = numbered and (" " in each.vertex or each.others in (["Yes"], ["No"]))
        if lists and (properties or worded or not _holds_data(lines[line - 2])):
            if each.vertex == lists[0].vertex or (properties and each.vertex.isdigit()):
                yield lists, properties
                lists, properties, numbered = [], [], True
            elif numbered and not each.vertex.isdigit():
                properties.append(each)
                continue
        numbered &= each.vertex.isdigit() and not any(end[0].isalpha() for end in each.others)
        if not numbered and commas is None:
            each = with_colon(text, line, commas := any(spaced)) or each
        lists.append(each)
    yield lists, properties


def _holds_data(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(COMMENTS)

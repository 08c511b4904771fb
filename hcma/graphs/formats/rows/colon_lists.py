"""Adjacency lists in which a mark stands between a vertex and its neighbours, as in `1: 2 3` or `a -> b, c`.

Any other mark is first rewritten as a colon. A file from the House of Graphs may hold several graphs, and
after each one its properties, such as `Girth: 5`, which look just like lists.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from hcma.graphs.formats.column_names import NUMBER
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.rows.delimiters import COMMENT_MARKS
from hcma.graphs.formats.source import Source

# The vertex is in quotes, or is a number as in `1:2 3`, or has a space or a bracket after its colon.
_VERTEX = r'"[^"]*+"|\d++(?=:\d++[ ,])|[^\s:,;"{][^:,;"\t{#]*+(?=:(?:[\s\[{]|$))'
_LIST = re.compile(rf"[ \t]*+(?P<vertex>{_VERTEX})[ \t]*:(?P<neighbours>.*)")
_NAME = re.compile(r'"[^"]*"|[^\s,;]+')
_NAME_WITH_SPACES = re.compile(r"[^\s,;]+(?: +[^\s,;]+)*")
_OTHER_MARKS = [re.compile(mark) for mark in ["[-=]+>|→", " -(?= |$)", "=", r"\|", ";", "\t", ","]]


class NeighbourList(NamedTuple):
    line: int
    vertex: str
    neighbours: list[str]


@dataclass
class GraphOfLists:
    lists: list[NeighbourList] = field(default_factory=list)
    properties: list[NeighbourList] = field(default_factory=list)


# Recognising such lists


def normalise_to_colons(source: Source) -> bool:
    """Whether the rows have a mark after the vertex. If so, it is rewritten as a colon in `source.text`."""
    first_lines = source.text[:65_536].split("\n", 200)[:200]
    if _have_colons(first_lines, source.text):
        return True

    for mark in _OTHER_MARKS:
        if _split_into_lists(first_lines, mark):
            lines = source.text.split("\n")
            if _are_complete(_split_into_lists(lines, mark)):
                source.text = "\n".join(mark.sub(": ", line, 1) if _is_data(line) else line for line in lines)
                return True
    return False


def _have_colons(first_lines: list[str], text: str) -> bool:
    """Whether most lines are like `1: 2 3`."""
    lines = list(filter(_is_data, first_lines))
    vertices = [match["vertex"].strip() for match in map(_LIST.match, lines) if match]
    if len(lines) < 2 or 2 * len(vertices) <= len(lines):
        return False

    # In `1 2 cost: 5` the words before the colon are an edge, and so never come back as a neighbour.
    with_spaces = [name for name in vertices if " " in name and not name.startswith('"')]
    return 2 * len(with_spaces) <= len(vertices) or any(text.count(name) > 1 for name in with_spaces[:20])


def _split_into_lists(lines: list[str], mark: re.Pattern[str]) -> dict[str, list[str]]:
    """The neighbours of each vertex, or nothing if the rows repeat a vertex or the mark, as edges would."""
    rows = [mark.split(line) for line in lines if _is_data(line)]
    if rows and len(rows[0]) == 1:  # this is a title
        del rows[0]

    name = _NAME_WITH_SPACES if any(" " in row[0].strip() for row in rows) else _NAME
    lists = {row[0].strip(): name.findall(row[1].strip(" []{}")) for row in rows if len(row) == 2}
    if len(lists) < len(rows) or all(len(neighbours) < 2 for neighbours in lists.values()):
        return {}
    return lists


def _are_complete(lists: dict[str, list[str]]) -> bool:
    """Whether every neighbour has a list of its own, in a way that is unlikely to be chance.

    Edges with weights could pass the first test by chance. So the lists must also differ in length, or give
    every edge at both ends.
    """
    pairs = {(vertex, neighbour) for vertex, neighbours in lists.items() for neighbour in neighbours}
    if not pairs or any(neighbour not in lists for _, neighbour in pairs):
        return False
    differ_in_length = len(set(map(len, lists.values()))) > 1
    return differ_in_length or all((v, u) in pairs for u, v in pairs)


def _is_data(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(COMMENT_MARKS)


# Reading them


def parse_list(text: str, line: int, names_have_spaces: bool = False) -> NeighbourList | None:
    """Parse a line such as `1: 2 3` or `a: [b, c]`. The result is None if it is no list."""
    match = _LIST.match(text)
    if not match:
        return None

    rest = match["neighbours"].partition(" #")[0].strip(" \t;")
    if rest[:1] + rest[-1:] in ("[]", "{}"):
        rest = rest[1:-1]

    words = re.split("[,;\t]", rest) if names_have_spaces and '"' not in rest else _NAME.findall(rest)
    names = [word.strip(' "') for word in words]
    return NeighbourList(line, match["vertex"].strip(' "'), list(filter(None, names)))


def graphs_with_colons(source: Source) -> Iterator[GraphOfLists]:
    """Each graph of the file.

    A new graph begins where the first vertex has a row again after a gap, or where a numbered row follows
    the properties.
    """
    lines = source.text.split("\n")
    names_have_spaces = any(map(_has_spaced_vertex, lines))
    graph = GraphOfLists()
    is_numbered = True  # only numbered vertices can be told from properties

    for line, text in enumerate(lines, 1):
        if not _is_data(text):
            continue
        row = parse_list(text, line, names_have_spaces and not is_numbered)
        if not row:
            _skip_title(source, text, line, is_above_lists=not graph.lists)
            continue

        looks_like_property = is_numbered and (" " in row.vertex or row.neighbours in (["Yes"], ["No"]))
        lists_may_have_ended = graph.properties or looks_like_property or not _is_data(lines[line - 2])
        if graph.lists and lists_may_have_ended:
            if row.vertex == graph.lists[0].vertex or (graph.properties and row.vertex.isdigit()):
                yield graph
                graph = GraphOfLists()
                is_numbered = True
            elif is_numbered and not row.vertex.isdigit():
                graph.properties.append(row)
                continue

        if is_numbered and (not row.vertex.isdigit() or any(name[0].isalpha() for name in row.neighbours)):
            is_numbered = False
            row = parse_list(text, line, names_have_spaces) or row
        graph.lists.append(row)
    yield graph


def _has_spaced_vertex(text: str) -> bool:
    match = _LIST.match(text) if text[:1].isalpha() else None
    return match is not None and " " in match["vertex"].strip()


def _skip_title(source: Source, text: str, line: int, is_above_lists: bool) -> None:
    """A line without a colon is an error, unless it has words and stands above the lists."""
    if not is_above_lists or all(map(NUMBER.fullmatch, text.split())):
        raise source.error(f"expected a row such as `1: 2 3`, found {quoted(text)}", line)
    source.skip(f"line {line} as a title: {quoted(text)}", line)

"""Splits a TSPLIB file at its keywords, and checks that none is passed over that could change the graph."""

import re
from typing import NamedTuple

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.source import Source

FIXED_EDGE_SECTIONS = ("FIXED_EDGES_SECTION", "FIXED_EDGES")
NOT_A_GRAPH = "this is a travelling-salesman problem with no matrix; give a graph, such as a TYPE : HCP"

_KEYWORD = re.compile(r"\n[ \t]*+([A-Za-z_]++)[ \t]*+[:=]?")
_COMMENT = re.compile(r"#.*")
_TEXT = re.compile(r"\S.*")
_ROW_OF_NUMBERS = re.compile(r"\n[ \t]*[0-9]")
_WORD_FOR_DIRECTION = re.compile(r"(?<!UN)DIRECT|DIGRAPH|SYMMETRIC|ORIENTED|(?<![A-Z])ARCS?(?![A-Z])", re.I)

_SECTIONS = {"EDGE_DATA_SECTION", "EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"}
_SECTIONS |= {*FIXED_EDGE_SECTIONS}
_SETTINGS = {"TYPE", "EDGE_DATA_FORMAT", "EDGE_WEIGHT_FORMAT"}
_WITHOUT_EFFECT = {"NAME", "COMMENT", "CAPACITY", "EDGE_WEIGHT_TYPE", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_KNOWN = {"DIMENSION", "EOF", *_SECTIONS, *_SETTINGS, *_WITHOUT_EFFECT}


class Entry(NamedTuple):
    """A keyword's line, and all the text from the keyword to the next one."""

    line: int
    body: str

    @property
    def word(self) -> str:
        """The first word of the body, in upper case."""
        words = self.body.split(maxsplit=1)
        return words[0].upper() if words else ""


Entries = dict[str, Entry]


def entries_of(source: Source) -> Entries:
    """The file's entries in order, by their keywords in upper case."""
    text = "\n" + _COMMENT.sub("", source.text)
    match = _KEYWORD.search(text)
    stray = _TEXT.search(text, 0, match.start() if match else len(text))
    if stray:
        raise source.error(
            f"expected a keyword, found {quoted(stray[0])}", text.count("\n", 0, stray.start())
        )

    entries: Entries = {}
    line = 0
    counted_to = 0
    while match:
        line += text.count("\n", counted_to, match.end())
        counted_to = match.end()
        if "EOF" in entries:
            raise source.error(f"found {quoted(match[1])} after EOF; give one graph a file", line)

        following = _KEYWORD.search(text, match.end())
        end = following.start() if following else len(text)
        keyword = match[1].upper()
        entry = Entry(line, text[match.end() : end])

        _check(source, keyword, entry, entries)
        if keyword != "COMMENT":
            entries[keyword] = entry
        match = following
    return entries


def _check(source: Source, keyword: str, entry: Entry, earlier: Entries) -> None:
    """Look for the faults that need no later line, so that a huge or foreign file is refused at once."""
    if keyword == "TOUR_SECTION" or (keyword == "TYPE" and entry.word == "TOUR"):
        cause = "this is a tour, not a graph; give the graph first, as in `hcma verify GRAPH TOUR`"
        raise source.error(cause, entry.line)
    if keyword == "TYPE" and entry.word in ("SOP", "CVRP"):
        raise source.error(NOT_A_GRAPH, entry.line)

    if keyword in earlier:
        is_changed = keyword in _SETTINGS and entry.word != earlier[keyword].word
        if is_changed or keyword in _SECTIONS or keyword == "DIMENSION":
            raise source.error(f"{keyword} appears a second time", entry.line)

    if keyword == "DIMENSION":
        value = entry.body.strip().partition("\n")[0]
        if not re.fullmatch(r"\s*\+?[0-9]{1,100}\s*", value):
            raise source.error(f"DIMENSION must be a whole number, not {quoted(value)}", entry.line)
        source.check_size(int(value), line=entry.line)

    is_among_data = not _SECTIONS.isdisjoint(earlier)
    if keyword not in _KNOWN:
        _check_unknown(source, keyword, entry, is_among_data)
    elif is_among_data and keyword not in _SECTIONS and _ROW_OF_NUMBERS.search(entry.body):
        raise source.error(f"numbers follow {keyword}, outside any section", entry.line)


def _check_unknown(source: Source, keyword: str, entry: Entry, is_among_data: bool) -> None:
    """Above the data, an unknown word may be a title or a program's own keyword, and is mostly harmless."""
    if is_among_data:
        raise source.error(f"expected a vertex number or a keyword, found {quoted(keyword)}", entry.line)
    if keyword.startswith("FIXED") or keyword.endswith("SECTION") or _ROW_OF_NUMBERS.search(entry.body):
        raise source.error(f"the section {quoted(keyword)} is unknown, and may change the graph", entry.line)

    if _WORD_FOR_DIRECTION.search(f"{keyword} {entry.body}"):
        cause = f"the keyword {quoted(keyword)} is unknown, and may say whether the edges are arcs"
        source.doubt_direction(cause, entry.line)
    source.notes.append(f"skipped line {entry.line}, since {quoted(keyword)} is no keyword of TSPLIB")

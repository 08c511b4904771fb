"""Delimited text as people save it: finds the delimiter, and splits lines into fields."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import cached_property
from itertools import islice, takewhile
from typing import NamedTuple

from hcma.graphs.formats.column_names import NUMBER
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.source import Source

COMMENTS = ("#", "%", "//", "```")

_LINE = re.compile(r"^(?![ \t,;|\"]*+$)[ \t,;|]*+(?!#|%|//|```)(?=\S).*", re.M)
_QUOTED = r'"(?:[^"]|"")*+"'
_REMARK = re.compile(r"[ \t]#(?![^ \t])")
_REMARK_OR_BRACE = re.compile(r"[ \t](?:#(?![^ \t])|\{)")
_TUPLES = re.compile(r"[ \t]*\([^()]*,[^()]*\)(?: +| *, *)\(")  # networkx's grids: (0, 0) (0, 1)
_DIGITS = re.compile("[0-9]{1,18}")
_LONE = re.compile(r"\s*[^\s,;|:]+\s*")
_SAMPLE = 200
MOST_TITLES = 20


class Evidence(IntEnum):
    """How well a format other than the edge list accounts for the rows."""

    NONE = 0
    POSSIBLE = 1  # the rows fit, and could be edges as well
    CERTAIN = 2  # they fit in a way that edges would not by chance


class Row(NamedTuple):
    line: int
    offset: int
    text: str
    fields: list[str]


class Table:
    """`delimiter` is None for runs of white space. `sample` holds the first rows."""

    def __init__(self, source: Source) -> None:
        self.source = source
        lines = [match[0] for match in islice(_LINE.finditer(source.text), _SAMPLE)]
        if 2 * sum(bool(_TUPLES.match(line)) for line in lines) > len(lines) and '"' not in source.text:
            source.text = re.sub(r"\([^()\n]*\)", r'"\g<0>"', source.text)
            lines = [match[0] for match in islice(_LINE.finditer(source.text), _SAMPLE)]
        # Titles are the odd ones out, and come first, so later lines win a tie. A lone word has no vote.
        votes = Counter(_delimiter(line) for line in reversed(lines) if not _LONE.fullmatch(line))
        self.delimiter = max(votes, key=votes.__getitem__, default=None)
        if self.delimiter == "\t" and any(re.fullmatch(r" *\d+ +\d+ *", line) for line in lines):
            self.delimiter = None  # typed by hand, now with a tab and now with a space
        self.sample = list(islice(self.rows(), _SAMPLE))
        self.complete = len(lines) < _SAMPLE

    @cached_property
    def titles(self) -> int:
        """How many rows come before lists of vertices: words that occur nowhere else, or end in a count."""
        for at, row in enumerate(self.sample[: min(MOST_TITLES, len(self.sample) - 1)]):
            words = [field for field in row.fields if field and not NUMBER.fullmatch(field)]
            lone = takewhile(lambda i: len(self.sample[i].fields) == 1, range(at, len(self.sample) - 1)[:4])
            for last in () if words else filter(self._counts_rows, lone):
                return last + 1
            recurring = (self.recurs(row, word) for word in words[:3])
            if 2 * len(words) < len(row.fields) - 1 or not words or any(recurring):
                return at
        return 0

    def _counts_rows(self, at: int) -> bool:
        count = self.sample[at].fields[0]
        if not self.complete and all(len(row.fields) == 2 for row in self.sample[at + 1 :]):
            return False
        rest = [row.fields[0] for row in islice(self.rows(), at + 1, None)]
        # As a vertex without neighbours it would have no other row, and be no other row's neighbour.
        mentioned = count in rest or "0" in rest or self.recurs(self.sample[at], count)
        return count == str(len(rest)) and mentioned

    @cached_property
    def numeric(self) -> bool:
        """Whether the sample holds whole numbers only, below its titles."""
        fields = [field for row in self.sample[self.titles :] for field in row.fields if field != "-1"]
        return bool(fields) and all(map(_DIGITS.fullmatch, fields))

    @cached_property
    def headed(self) -> bool:
        """Whether the last title has a word over each column."""
        width = len(self.sample[self.titles - 1].fields) if self.titles else 0
        return 1 < width >= max(len(row.fields) for row in self.sample[self.titles :])

    @cached_property
    def weighted_walk(self) -> bool:
        """Whether each row starts where the last one ended, and further columns are no second such round."""
        rows = [row.fields for row in self.sample[self.titles :]]
        rows = rows[len(rows[0]) < 3 :] if rows else []  # counts may come first
        if len(rows) < 4 or len(set(map(len, rows))) > 1 or len(rows[0]) < 3:
            return False
        tails, heads, third, *_ = zip(*rows, strict=True)
        is_round = third != tails and len(set(third)) == len(third) > 2 * len({*third} - {*tails, *heads})
        return tails[1:] == heads[:-1] and len(set(tails)) == len(tails) and not is_round

    def below_titles(self, counts: bool = True) -> int:
        """The place of the first row of vertices. Above names a title cannot be told from a vertex."""
        titles = self.sample[: self.titles * self.numeric] if self.sample else []
        self.skip(titles, counts)
        return len(titles)

    def skip(self, rows: Iterable[Row], counts: bool = True) -> None:
        """Without `counts`, bare numbers are left to be accounted for once the edges have been counted."""
        for row in (row for row in rows if counts or not is_counts(row)):
            words = row.fields if len(row.fields) == 1 else []
            self.source.skip(f"line {row.line} as a title or header: {quoted(row.text)}", row.line, words)

    def recurs(self, row: Row, name: str) -> bool:
        """Whether a later line, other than a copy of this one, has `name` as a field."""
        stem = name.partition('"')[0][:100] or '"'  # a quote in a name is doubled in the text
        word = re.escape(stem)
        text, pattern = self.source.text, re.compile(rf"{word}(?<!\w{word})" + r"(?!\w)" * (stem == name))
        at = row.offset + len(row.text)
        while match := pattern.search(text, at):
            start, end = text.rfind("\n", 0, match.start()) + 1, text.find("\n", match.end())
            at = len(text) if end < 0 else end
            if (line := text[start:at]) != row.text and name in self.split(line, None):
                return True
        return False

    def rows(self) -> Iterator[Row]:
        """All rows that are neither blank nor comments."""
        text, line, counted = self.source.text, 1, 0
        for match in _LINE.finditer(text):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            if fields := self.split(match[0], line):
                yield Row(line, match.start(), match[0], fields)

    def split(self, text: str, line: int | None) -> list[str]:
        """A line's fields, without quotes, padding and empty ones at the end."""
        if text.lstrip(" \t,;|").startswith(COMMENTS):
            return []
        if '"' in text:
            fields = self._split_quoted(text, line)
        else:
            fields = [field.strip() for field in _without_trailer(text).split(self.delimiter)]
        while fields and not fields[-1]:
            fields.pop()
        return fields

    def _split_quoted(self, text: str, line: int | None) -> list[str]:
        text = _without_trailer(text, text.rindex('"'))
        fields = []
        for inside, bare in self._field.findall(text):
            if bare.startswith('"'):
                raise self.source.error(f"the quotes of {quoted(bare)} do not close at the field's end", line)
            fields.append((inside[1:-1].replace('""', '"') or bare).strip())
        return fields

    @cached_property
    def _field(self) -> re.Pattern[str]:
        if self.delimiter is None:
            return re.compile(rf"({_QUOTED})(?!\S)|(\S+)")
        mark = re.escape(self.delimiter)
        return re.compile(rf"(?:^|{mark}) *+(?:({_QUOTED}) *+(?={mark}|$)|([^{mark}]*))")


def is_counts(title: Row) -> bool:
    return len(title.fields) <= 2 and all(map(_DIGITS.fullmatch, title.fields))


def _without_trailer(line: str, start: int = 0) -> str:
    """A comment may end the line, or networkx's attributes in braces."""
    trailer = (_REMARK_OR_BRACE if line.rstrip(" \t").endswith("}") else _REMARK).search(line, start)
    return line[: trailer.start()] if trailer else line


def _delimiter(line: str) -> str | None:
    line = _without_trailer(re.sub(_QUOTED, "q", line)).strip()
    if re.match(r"(-?\d+(?:,-?\d+)+) +-?\d+(?:,-?\d+)+(\s|$)", line):
        return None  # points, as in `0,0 0,1`
    if numbers := re.match(r"\d+[ \t]*([,;|])[ \t]*\d+[ \t]*(?:\1|$)", line):
        return numbers[1]  # whatever the later columns hold
    if re.fullmatch(r"\w+(:\w+)+", line):
        return ":"
    if re.match(r"\d+ +\d+(\s|$)|[^\s,;]+ +[^\s,;]+ +-?\d+,\d+$", line):
        return None  # a comma there is a decimal one
    line = re.sub(r"([,;])\t", r"\1", line)
    return next((mark for mark in "\t;,|" if mark in line), None)

"""A text as rows of fields, and what all the readers of rows need to know about its first rows.

Guesses are made from a *sample* of the first 200 rows, so that a long file is read only once. A *title* is
any row above the data: a caption, a count, or a header with the names of the columns.
"""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from hcma.graphs.formats.column_names import NUMBER
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.rows.delimiters import find_delimiter, split_line
from hcma.graphs.formats.source import Source

MAX_TITLES = 20
_SAMPLE_SIZE = 200

_LINE_OF_DATA = re.compile(r"^(?![ \t,;|\"]*+$)[ \t,;|]*+(?!#|%|//|```)(?=\S).*", re.M)
_LINE_WITHOUT_NUMBER = re.compile(r"\n\D")
_TWO_TUPLES = re.compile(r"[ \t]*\([^()]*,[^()]*\)(?: +| *, *)\(")  # as in networkx's grids: (0, 0) (0, 1)
_TUPLE = re.compile(r"\([^()\n]*\)")
_DIGITS = re.compile("[0-9]{1,18}")


class Fit(IntEnum):
    """How well a format other than the edge list accounts for the rows."""

    NONE = 0
    POSSIBLE = 1  # the rows fit, but they could be edges as well
    CERTAIN = 2  # they fit in a way that edges would not by chance


class Row(NamedTuple):
    """A line that is neither blank nor a comment."""

    line: int
    offset: int  # where it begins in the source's text
    text: str
    fields: list[str]  # without any empty ones at the end

    @property
    def is_whole_numbers(self) -> bool:
        return all(map(_DIGITS.fullmatch, self.fields))

    @property
    def may_be_counts(self) -> bool:
        """Whether the row could be the number of vertices, or the numbers of vertices and edges."""
        return len(self.fields) <= 2 and self.is_whole_numbers


class Table:
    """The rows of a source.

    Attributes
    ----------
    delimiter
        The character between the fields, or None for any white space.
    sample
        The first rows.
    is_all_sampled
        Whether the sample is the whole file.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        lines = self._first_lines()

        # Put tuples in quotes, so that their commas and spaces split nothing.
        lines_of_tuples = sum(bool(_TWO_TUPLES.match(line)) for line in lines)
        if 2 * lines_of_tuples > len(lines) and '"' not in source.text:
            source.text = _TUPLE.sub(r'"\g<0>"', source.text)
            lines = self._first_lines()

        self.delimiter = find_delimiter(lines)
        self.sample = list(islice(self.rows(), _SAMPLE_SIZE))
        self.is_all_sampled = len(lines) < _SAMPLE_SIZE

    def _first_lines(self) -> list[str]:
        return [match[0] for match in islice(_LINE_OF_DATA.finditer(self.source.text), _SAMPLE_SIZE)]

    # Rows and fields

    def rows(self) -> Iterator[Row]:
        """All the rows of the file."""
        text = self.source.text
        line = 1
        counted_to = 0
        for match in _LINE_OF_DATA.finditer(text):
            line += text.count("\n", counted_to, match.start())
            counted_to = match.start()
            fields = self.split(match[0], line)
            if fields:
                yield Row(line, match.start(), match[0], fields)

    def split(self, text: str, line: int | None = None) -> list[str]:
        """A line's fields, without any empty ones at the end."""
        try:
            fields = split_line(text, self.delimiter)
        except ValueError as error:
            raise self.source.error(str(error), line) from None

        while fields and not fields[-1]:
            fields.pop()
        return fields

    def is_above_rows(self, row: Row, count: int, end: int) -> bool:
        """Whether exactly so many rows follow this one, up to the offset `end`."""
        below = self.source.text[row.offset + len(row.text) : end].rstrip()
        if below.count("\n") == count and not _LINE_WITHOUT_NUMBER.search(below):  # this is the quick way
            return True
        return count == sum(1 for _ in _LINE_OF_DATA.finditer(below))

    def recurs(self, row: Row, name: str) -> bool:
        """Whether a later row, other than a copy of this one, has `name` as a field.

        A vertex nearly always does, and a word of a title does not.
        """
        # Search the raw text first, which is fast. A quote in a name is doubled there, so stop before one.
        start_of_name = name.partition('"')[0][:100] or '"'
        escaped = re.escape(start_of_name)
        boundary = r"(?!\w)" if start_of_name == name else ""
        pattern = re.compile(rf"{escaped}(?<!\w{escaped}){boundary}")

        text = self.source.text
        offset = row.offset + len(row.text)
        while match := pattern.search(text, offset):
            start = text.rfind("\n", 0, match.start()) + 1
            end = text.find("\n", match.end())
            offset = len(text) if end < 0 else end
            line = text[start:offset]
            if line != row.text and name in self.split(line):
                return True
        return False

    # Titles, for the formats other than the edge list, which has finer rules in `edgelist/layout.py`

    @cached_property
    def title_count(self) -> int:
        """How many rows are titles. They are rows of words that never recur, and may end with counts."""
        for index, row in enumerate(self.sample[: min(MAX_TITLES, len(self.sample) - 1)]):
            words = [field for field in row.fields if field and not NUMBER.fullmatch(field)]
            if not words:
                return self._end_of_counts(index)

            is_mostly_words = 2 * len(words) >= len(row.fields) - 1
            if not is_mostly_words or any(self.recurs(row, word) for word in words[:3]):
                return index
        return 0

    def _end_of_counts(self, start: int) -> int:
        """Pass over up to four rows of a single number, if the last of them counts the rows below it."""
        for index in range(start, min(start + 4, len(self.sample) - 1)):
            if len(self.sample[index].fields) != 1:
                break
            if self._counts_rows_below(index):
                return index + 1
        return start

    def _counts_rows_below(self, index: int) -> bool:
        """Whether the number in this row of the sample counts the rows below, and is not a vertex's row."""
        if not self.is_all_sampled and all(len(row.fields) == 2 for row in self.sample[index + 1 :]):
            return False  # this is a long edge list, which is not worth reading twice

        row = self.sample[index]
        (number,) = row.fields
        first_fields = [below.fields[0] for below in islice(self.rows(), index + 1, None)]
        if number != str(len(first_fields)):
            return False

        # The row could also be that of a vertex without neighbours. That is ruled out if the number occurs
        # again below, or if the vertices are numbered from 0, which makes it one more than the highest.
        return number in first_fields or "0" in first_fields or self.recurs(row, number)

    @cached_property
    def data_rows(self) -> list[list[str]]:
        """The fields of the sample's rows below the titles."""
        return [row.fields for row in self.sample[self.title_count :]]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the data in the sample are all whole numbers. A -1 may end a list."""
        fields = [field for row in self.data_rows for field in row if field != "-1"]
        return bool(fields) and all(map(_DIGITS.fullmatch, fields))

    @cached_property
    def has_header(self) -> bool:
        """Whether the last title has a word over each column."""
        if not self.title_count:
            return False
        width = len(self.sample[self.title_count - 1].fields)
        return width > 1 and width >= max(map(len, self.data_rows))

    @cached_property
    def is_weighted_walk(self) -> bool:
        """Whether each row is a weighted edge that starts where the last one ended, as along a cycle.

        Such rows also look like numbered rows, or like a vertex and its two neighbours.
        """
        rows = self.data_rows
        if rows and len(rows[0]) < 3:  # the counts may come first
            rows = rows[1:]
        if len(rows) < 4 or len(set(map(len, rows))) > 1 or len(rows[0]) < 3:
            return False

        tails, heads, third, *_ = zip(*rows, strict=True)
        is_walk = tails[1:] == heads[:-1] and len(set(tails)) == len(tails)

        # A third column that names most vertices just once holds second neighbours, and not weights.
        not_vertices = set(third) - {*tails, *heads}
        holds_neighbours = third != tails and len(set(third)) == len(third) > 2 * len(not_vertices)
        return is_walk and not holds_neighbours

    def skip_titles(self, keep_counts: bool = False) -> int:
        """Record the titles as skipped, and give their number.

        Titles are skipped only above rows of numbers. Above names, a title cannot be told from a vertex.
        """
        titles = self.sample[: self.title_count] if self.is_numeric else []
        self.skip(titles, keep_counts)
        return len(titles)

    def skip(self, titles: Iterable[Row], keep_counts: bool = False) -> None:
        """Record rows as skipped. With `keep_counts`, rows of bare numbers are left for `Preamble`."""
        for row in titles:
            if not (keep_counts and row.may_be_counts):
                words = row.fields if len(row.fields) == 1 else []
                self.source.skip(f"line {row.line} as a title or header: {quoted(row.text)}", row.line, words)

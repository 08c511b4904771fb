"""Finds the delimiter of a table, and splits a line at it. The delimiter None stands for any white space."""

import re
from collections import Counter
from functools import cache

from hcma.graphs.formats.context import quoted

COMMENT_MARKS = ("#", "%", "//", "```")

_QUOTED = r'"(?:[^"]|"")*+"'
_COMMENT = re.compile(r"[ \t]#(?![^ \t])")
_COMMENT_OR_BRACE = re.compile(r"[ \t](?:#(?![^ \t])|\{)")
_ONE_WORD = re.compile(r"\s*[^\s,;|:]+\s*")

_TWO_POINTS = re.compile(r"(-?\d+(?:,-?\d+)+) +-?\d+(?:,-?\d+)+(\s|$)")  # as in `0,0 0,1`
_TWO_DELIMITED_NUMBERS = re.compile(r"\d+[ \t]*([,;|])[ \t]*\d+[ \t]*(?:\1|$)")
_TWO_SPACED_NUMBERS = re.compile(r"\d+ +\d+(\s|$)")
_WORDS_BETWEEN_COLONS = re.compile(r"\w+(:\w+)+")
_WEIGHT_WITH_DECIMAL_COMMA = re.compile(r"[^\s,;]+ +[^\s,;]+ +-?\d+,\d+$")


def find_delimiter(lines: list[str]) -> str | None:
    """The delimiter that most lines seem to use. Titles come first, so later lines win a tie."""
    votes = Counter(_delimiter_of_line(line) for line in reversed(lines) if not _ONE_WORD.fullmatch(line))
    delimiter = max(votes, key=votes.__getitem__, default=None)

    # Someone who types a file by hand may use now a tab and now a space.
    if delimiter == "\t" and any(re.fullmatch(r" *\d+ +\d+ *", line) for line in lines):
        return None
    return delimiter


def _delimiter_of_line(line: str) -> str | None:
    """What stands between two leading numbers decides, whatever the later columns hold."""
    line = _without_trailer(re.sub(_QUOTED, "name", line)).strip()
    if _TWO_POINTS.match(line):
        return None
    numbers = _TWO_DELIMITED_NUMBERS.match(line)
    if numbers:
        return numbers[1]
    if _WORDS_BETWEEN_COLONS.fullmatch(line):
        return ":"
    if _TWO_SPACED_NUMBERS.match(line) or _WEIGHT_WITH_DECIMAL_COMMA.match(line):
        return None

    line = re.sub(r"([,;])\t", r"\1", line)  # a tab after a comma is only padding
    return next((mark for mark in "\t;,|" if mark in line), None)


def split_line(line: str, delimiter: str | None) -> list[str]:
    """A line's fields, without quotes and padding. A comment has none. Open quotes raise a ValueError."""
    if line.lstrip(" \t,;|").startswith(COMMENT_MARKS):
        return []
    if '"' not in line:
        fields = _without_trailer(line).split(delimiter)
        return list(map(str.strip, fields)) if delimiter else fields

    fields = []
    line = _without_trailer(line, start=line.rindex('"'))
    for in_quotes, bare in _field_pattern(delimiter).findall(line):
        if bare.startswith('"'):
            raise ValueError(f"the quotes of {quoted(bare)} do not close at the field's end")
        field = in_quotes[1:-1].replace('""', '"') or bare
        fields.append(field.strip())
    return fields


@cache
def _field_pattern(delimiter: str | None) -> re.Pattern[str]:
    """Matches one field. The first group holds it if it is in quotes, and the second if it is bare."""
    if delimiter is None:
        return re.compile(rf"({_QUOTED})(?!\S)|(\S+)")
    mark = re.escape(delimiter)
    return re.compile(rf"(?:^|{mark}) *+(?:({_QUOTED}) *+(?={mark}|$)|([^{mark}]*))")


def _without_trailer(line: str, start: int = 0) -> str:
    """Cut off a comment at the end of the line, or the attributes that networkx writes there in braces."""
    pattern = _COMMENT_OR_BRACE if line.rstrip(" \t").endswith("}") else _COMMENT
    trailer = pattern.search(line, start)
    return line[: trailer.start()] if trailer else line

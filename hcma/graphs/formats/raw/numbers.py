"""Runs of numbers, read at numpy's speed.

numpy's parser stops in silence at anything that is not a number, so the text is checked first. The line
that a number is on is worked out only when a message needs it.
"""

import re
from itertools import islice

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.errors import InputError

_WORD = re.compile(r"\S+", re.A)
_NOT_AN_INTEGER = re.compile(r"(?<!\S)(?![+-]?\d{1,18}(?!\S))\S+", re.A)
_NOT_A_DECIMAL = re.compile(r"(?<!\S)(?![+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?(?!\S))\S+", re.A)
_COMMENT = re.compile(r"(?:[#%]|//).*")
_DELIMITERS_TO_SPACES = str.maketrans(",;|", "   ")
_TO_OUTLINE = bytes.maketrans(b"123456789+\t\n\v\f", b"000000000-    ")


class Integers:
    """The whole numbers in `text`, which is a part of the source that starts on `first_line`.

    They are in the array `values`. Any other word is an error.
    """

    def __init__(self, source: Source, text: str, first_line: int) -> None:
        self._source = source
        self._text = text
        self._first_line = first_line

        outline = _outline(text)
        source.check_size(0, outline.count(b" 0") // 2, first_line)
        if not _has_only_integers(outline):
            word = _NOT_AN_INTEGER.search(text)
            if word:
                raise self._error_at_offset(
                    word.start(), f"expected a vertex number, found {quoted(word[0])}"
                )

        self.values: Ints = np.fromstring(text, np.int64, sep=" ") if _WORD.search(text) else np.empty(0, int)

    def error(self, index: int, cause: str) -> InputError:
        """An error on the line of `values[index]`."""
        words = _WORD.finditer(self._text)
        word = next(islice(words, index, None))
        return self._error_at_offset(word.start(), cause)

    def check_vertices(self, n: int, *, end_mark: int | None = None, among: Bools | None = None) -> None:
        """Require every number, or each that the mask `among` selects, to be in 1..n or the end mark."""
        outside = (self.values < 1) | (self.values > n)
        if end_mark is not None:
            outside &= self.values != end_mark
        if among is not None:
            outside &= among

        if outside.any():
            index = int(outside.argmax())
            vertex = self.values[index]
            hint = "; this format numbers vertices from 1" if vertex == 0 else ""
            raise self.error(index, f"vertex {vertex} is outside 1..{n}{hint}")

    def _error_at_offset(self, offset: int, cause: str) -> InputError:
        return self._source.error(cause, self._first_line + self._text.count("\n", 0, offset))


class IntegerRows:
    """Rows of whole numbers from `first_line` to the end of the source, or in `text` if that is given.

    `numbers` holds them all, and `sizes` says how many each row has. A blank line is a row with none.
    A line with only a comment is no row.
    """

    def __init__(self, source: Source, first_line: int, text: str | None = None) -> None:
        if text is None:
            text = "\n".join(source.text.split("\n")[first_line - 1 :])

        # Each comment shrinks to one #, which tells its line from a blank one.
        text = _COMMENT.sub("#", text).translate(_DELIMITERS_TO_SPACES)
        self.numbers = Integers(source, text.replace("#", ""), first_line)

        rows = (row for row in text.split("\n") if row.strip() != "#")
        sizes = (len(row.rstrip("#").split()) for row in rows)
        self.sizes: Ints = np.fromiter(sizes, np.int64)


def read_decimals(source: Source, text: str, first_line: int) -> Array:
    """The numbers in `text`, which need not be whole. The array holds integers if they all are."""
    all_whole = _has_only_integers(_outline(text))
    word = None if all_whole else _NOT_A_DECIMAL.search(text)
    if word:
        line = first_line + text.count("\n", 0, word.start())
        raise source.error(f"expected a number, found {quoted(word[0])}", line)

    # numpy makes up a number for a blank text, so one is added here and then dropped.
    return np.fromstring(text + " 0", np.int64 if all_whole else float, sep=" ")[:-1]


def _outline(text: str) -> bytes:
    """The text with 0 for every digit, - for every sign, and spaces for all white space.

    One more space is put first, so that every number comes after a space.
    """
    return b" " + text.encode(errors="replace").translate(_TO_OUTLINE)


def _has_only_integers(outline: bytes) -> bool:
    """Whether `_NOT_AN_INTEGER` would find nothing in the text. This test is many times faster."""
    signs_begin_numbers = outline.count(b"-") == outline.count(b" -0")
    has_other_characters = bool(outline.translate(None, b"0- "))
    may_overflow = b"0" * 19 in outline
    return signs_begin_numbers and not has_other_characters and not may_overflow

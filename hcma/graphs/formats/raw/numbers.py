"""Runs of whole numbers, read at numpy's speed. Their lines are worked out only for a message."""

import re
from itertools import islice

import numpy as np

from hcma.graphs.formats.reading import quoted
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.errors import InputError

_WORD = re.compile(r"\S+", re.A)
_NOT_A_NUMBER = re.compile(r"(?<!\S)(?![+-]?\d{1,18}(?!\S))\S+", re.A)
_NOT_A_DECIMAL = re.compile(r"(?<!\S)(?![+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?(?!\S))\S+", re.A)
_COMMENT = re.compile(r"(?:[#%]|//).*")
_DELIMITERS = str.maketrans(",;|", "   ")
# In the shape of a text, every digit is 0, every sign is - and all white space is a space.
_SHAPES = bytes.maketrans(b"123456789+\t\n\v\f", b"000000000-    ")


class Numbers:
    """The numbers in `text`, which is a part of the source that starts on line `first_line`."""

    def __init__(self, source: Source, text: str, first_line: int) -> None:
        self._source, self._text, self._first_line = source, text, first_line
        shape = b" " + text.encode(errors="replace").translate(_SHAPES)
        source.check_size(0, shape.count(b" 0") // 2, first_line)
        if not _only_numbers(shape) and (word := _NOT_A_NUMBER.search(text)):
            raise self._error_at(word.start(), f"expected a vertex number, found {quoted(word[0])}")
        self.values: Ints = np.fromstring(text, np.int64, sep=" ") if _WORD.search(text) else np.empty(0, int)

    def error(self, index: int, cause: str) -> InputError:
        """An error on the line of `values[index]`."""
        return self._error_at(next(islice(_WORD.finditer(self._text), index, None)).start(), cause)

    def check_vertices(self, n: int, *, also: int | None = None, among: Bools | bool = True) -> None:
        """Every number, or each that `among` marks, must be in 1..n, or be `also`."""
        outside = ((self.values < 1) | (self.values > n)) & (also is None or self.values != also) & among
        if outside.any():
            vertex = self.values[outside.argmax()]
            hint = "; this format numbers vertices from 1" * bool(vertex == 0)
            raise self.error(int(outside.argmax()), f"vertex {vertex} is outside 1..{n}{hint}")

    def _error_at(self, offset: int, cause: str) -> InputError:
        return self._source.error(cause, self._first_line + self._text.count("\n", 0, offset))


class NumberRows:
    """The source's numbers from `first_line` on, and how many are on each line that is not a comment."""

    def __init__(self, source: Source, first_line: int, text: str | None = None) -> None:
        lines = source.text.split("\n")[first_line - 1 :] if text is None else text.split("\n")
        rows = _COMMENT.sub("#", "\n".join(lines)).translate(_DELIMITERS)
        self.numbers = Numbers(source, rows.replace("#", ""), first_line)
        sizes = (len(row.rstrip("#").split()) for row in rows.split("\n") if row.strip() != "#")
        self.sizes: Ints = np.fromiter(sizes, np.int64)


def decimals(source: Source, text: str, line: int) -> Array:
    """The numbers of a matrix, which need not be whole."""
    whole = _only_numbers(b" " + text.encode(errors="replace").translate(_SHAPES))
    if not whole and (word := _NOT_A_DECIMAL.search(text)):
        line += text.count("\n", 0, word.start())
        raise source.error(f"expected a number, found {quoted(word[0])}", line)
    return np.fromstring(text + " 0", np.int64 if whole else float, sep=" ")[:-1]


def _only_numbers(shape: bytes) -> bool:
    """The same test as `_NOT_A_NUMBER`, many times faster."""
    signs_lead = shape.count(b"-") == shape.count(b" -0")
    return signs_lead and not shape.translate(None, b"0- ") and b"0" * 19 not in shape

"""What is known about one option of a search: its type, its range and its help text."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Literal

from hcma.runtime.errors import InputError

# The parts that strategies are made of. strategies/table.py says which parts each strategy has, and an
# option names the part that it acts on. From the two, hcma can tell a user that an option has no effect.
Part = Literal[
    "portfolio",
    "dp",
    "dp first",
    "rank",
    "sat",
    "lp",
    "lkh",
    "loop",
    "costs",
    "covers",
    "partition",
    "merging",
    "weights",
]

_KEYWORD_LINE = re.compile(r" *(?P<keyword>\w+) *(?:= *(?P<value>[ -~]{1,200}?))? *", re.ASCII)
_BARE_KEYWORD = "SPECIAL"  # This is the only keyword of LKH that takes no value.


@dataclass(frozen=True)
class Option:
    """The declaration of one option.

    Attributes
    ----------
    kind
        One of bool, int, float, str and Path, or dict for a set of LKH's keywords.
    help
        The text for `--help` and for the docstring of `solve`.
    group
        The heading under which `--help` lists the option.
    low, high
        The range of a number, with both ends included.
    choices
        The allowed values of a string. Any string is allowed if this is empty.
    part
        The option acts only under a strategy that has this part. None means every strategy.
    """

    kind: type
    help: str
    group: str
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    part: Part | None = None

    def parse(self, name: str, value: object) -> object:
        """Return `value` in a type that JSON can store, or raise an `InputError` that names the option."""
        if self.kind is bool and isinstance(value, bool):
            return value

        if self.kind is str and isinstance(value, str) and (not self.choices or value in self.choices):
            return value

        if self.kind is Path and isinstance(value, str | os.PathLike):
            return os.fspath(value)

        if self.kind is dict or name == "lkh_params":
            return _keyword_lines(name, value)

        accepted_numbers = {int: Integral, float: Real}.get(self.kind, ())
        if isinstance(value, accepted_numbers) and not isinstance(value, bool):
            number = self.kind(value)
            if self.low <= number <= self.high:
                return number

        raise InputError(f"{name} must be {self.expects()}, not {value!r}")

    def expects(self) -> str:
        """Describe the allowed values, in words that can follow "must be"."""
        if self.choices:
            return "one of " + ", ".join(self.choices)

        if self.kind not in (int, float):
            return {bool: "true or false", Path: "a path", str: "a name"}[self.kind]

        number = "a whole number" if self.kind is int else "a number"
        if self.high == math.inf:
            return f"{number} from {self.low}"
        return f"{number} from {self.low} to {self.high}"


def _keyword_lines(name: str, value: object) -> tuple[str, ...]:
    """Turn a dict of LKH's keywords, or texts such as KEY=VALUE, into the lines of a parameter file."""
    if isinstance(value, Mapping):
        value = _keyword_texts(value)
    elif isinstance(value, str):
        value = [value]

    if not isinstance(value, list | tuple):
        expected = "a path or a dict" if name == "lkh_params" else "a dict"
        raise InputError(f"{name} must be {expected} of LKH's keywords, not {value!r}")

    return tuple(_keyword_line(name, text) for text in value)


def _keyword_texts(keywords: Mapping[object, object]) -> list[object]:
    """Write each entry as KEY=VALUE. Python's True and False become LKH's YES and NO."""
    texts: list[object] = []
    for keyword, value in keywords.items():
        if value is None:
            continue

        if str(keyword).upper() != _BARE_KEYWORD:
            word = {"True": "YES", "False": "NO"}.get(str(value), value)
            texts.append(f"{keyword}={word}")
        elif value is not False:
            texts.append(keyword)
    return texts


def _keyword_line(name: str, text: object) -> str:
    match = _KEYWORD_LINE.fullmatch(text) if isinstance(text, str) else None
    if match and match["value"]:
        return f"{match['keyword'].upper()} = {match['value']}"
    if match and match["keyword"].upper() == _BARE_KEYWORD:
        return _BARE_KEYWORD
    raise InputError(f"{name} takes LKH's keywords as KEY=VALUE, not {text!r}")

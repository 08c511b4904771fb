"""LKH parameter files: the user's or a preset, laid over our defaults."""

import codecs
import os
import re
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from hcma.core.settings import Settings
from hcma.lkh.keywords import GROUP, Value, number, refusal, value_of
from hcma.runtime.errors import InputError

PRESETS = Path(__file__).with_name("presets")
MAX_BYTES = 2**20

_WITHHELD = ("ours", "start", "other problems")
_NO, _NEAREST, _POPMUSIC = ("NO",), ("NEAREST-NEIGHBOR",), ("POPMUSIC",)


@dataclass(frozen=True)
class Parameters:
    said: tuple[str, ...] = ()  # a line for each keyword

    @classmethod
    def chosen(cls, settings: Settings, preset: str) -> "Parameters":
        """The user's file, dict or preset, or else `preset`, with the keywords of `lkh_set` laid over it."""
        given = preset if settings.lkh_params is None else settings.lkh_params
        lines = _read(given) if isinstance(given, str) else given
        return cls.of([*lines, *(settings.lkh_set or ())], source_of(settings))

    @classmethod
    def of(cls, lines: Iterable[str], source: str) -> "Parameters":
        """Raises `InputError`, which names `source`, for a line that cannot work."""
        said: dict[str, str] = {}  # LKH obeys the last mention of a keyword
        for line in lines:
            if (keyword := _keyword(line)) not in ("", "COMMENT") and not keyword.startswith("#"):
                said.pop(keyword, None)  # the order matters, since SPECIAL sets several others
                said[keyword] = line.strip()
        values = {keyword: value_of(keyword, _rest(line)) for keyword, line in said.items()}
        for keyword, line in said.items():
            if reason := refusal(keyword, values):
                raise InputError(f"{source}: {line} cannot work here: {reason}")
        if values.get("STOP_AT_OPTIMUM") == ("YES",):
            del said["STOP_AT_OPTIMUM"]
        return cls(tuple(said.values()))

    @cached_property
    def lines(self) -> tuple[str, ...]:
        """Those that LKH gets."""
        return tuple(line for line in self.said if GROUP.get(_keyword(line)) not in _WITHHELD)

    @property
    def replaced(self) -> tuple[str, ...]:
        """The keywords that hcma sets itself."""
        return tuple(key for key in map(_keyword, self.said) if GROUP.get(key) == "ours")

    @property
    def foreign(self) -> tuple[str, ...]:
        """The keywords that are left out, since they describe other problems."""
        return tuple(key for key in map(_keyword, self.said) if GROUP.get(key) == "other problems")

    def without(self, keywords: Container[str]) -> list[str]:
        return [line for line in self.said if _keyword(line) not in keywords]

    def withheld(self, keyword: str) -> str | None:
        """The value of a keyword that LKH does not get, as it was written."""
        return next((_rest(line).strip("= \t") for line in self.said if _keyword(line) == keyword), None)

    @cached_property
    def values(self) -> dict[str, Value]:
        return {_keyword(line): value_of(_keyword(line), _rest(line)) for line in self.lines}

    def sets(self, keyword: str) -> bool:
        return keyword in self.values

    def lacks(self, keyword: str) -> str | None:
        """What else the file would have to say for this keyword to act, as the end of a sentence."""
        values, kind = self.values, self.values.get("CANDIDATE_SET_TYPE")
        of_ascent = keyword in ("INITIAL_PERIOD", "INITIAL_STEP_SIZE")
        of_alpha = keyword in ("ASCENT_CANDIDATES", "EXCESS")
        if kind == _NEAREST and (of_ascent or of_alpha or keyword == "SUBGRADIENT"):
            return "with CANDIDATE_SET_TYPE = NEAREST-NEIGHBOR, which makes no ascent"
        if values.get("SUBGRADIENT") == _NO and (
            of_ascent or (keyword == "ASCENT_CANDIDATES" and kind != _POPMUSIC)
        ):
            return "with SUBGRADIENT = NO"
        if keyword.startswith("POPMUSIC_") and kind != _POPMUSIC:
            return "without CANDIDATE_SET_TYPE = POPMUSIC"
        if keyword == "EXTRA_CANDIDATE_SET_TYPE" and not number(values.get("EXTRA_CANDIDATES"), 0):
            return "without EXTRA_CANDIDATES"
        if keyword == "KICKS" and not number(values.get("KICK_TYPE"), self.sets("SPECIAL")):
            return "without KICK_TYPE"
        of_patching = keyword in ("PATCHING_A", "SUBSEQUENT_PATCHING", "NONSEQUENTIAL_MOVE_TYPE")
        if of_patching and not number(values.get("PATCHING_C"), 0):
            return "without PATCHING_C"
        if keyword == "PRECISION" and not self.ascends:
            return "without an ascent"
        return None

    @property
    def ascends(self) -> bool:
        """As in LKH, candidates come with an ascent unless the file says otherwise."""
        off = self.values.get("SUBGRADIENT") == _NO or self.lacks("SUBGRADIENT")
        return not off and (self._speaks_of("ascent") or self._speaks_of("candidates"))

    @cached_property
    def candidate_keywords(self) -> list[tuple[str, Value]]:
        """The keywords that shape LKH's own candidates and penalties, with their values."""
        shaping = [keyword for keyword in self.values if GROUP.get(keyword) in ("candidates", "ascent")]
        return [(keyword, self.values[keyword]) for keyword in sorted(shaping)]

    def wants_own_candidates(self, many_calls: bool) -> bool:
        """Whether LKH must get a matrix, and make its candidates. Our own are for files that say nothing.

        LKH can ascend on an edge list too, but cannot keep the result, so that is no use for many calls.
        """
        return self._speaks_of("candidates") or (self.ascends and many_calls)

    def text(self, defaults: Mapping[str, object], owned: Mapping[str, object]) -> str:
        """A whole parameter file. LKH obeys the last mention of a keyword."""
        before = [f"{keyword} = {value}" for keyword, value in defaults.items() if not self.sets(keyword)]
        after = [f"{keyword} = {value}" for keyword, value in owned.items()]
        return "\n".join([*before, *self.lines, *after, ""])

    def _speaks_of(self, group: str) -> bool:
        asking = self.values.keys() - {"PRECISION"}  # which serves an ascent, but asks for none
        return any(GROUP.get(keyword) == group and not self.lacks(keyword) for keyword in asking)


def source_of(settings: Settings) -> str:
    """What messages call the user's parameters."""
    given = [settings.lkh_params if isinstance(settings.lkh_params, str) else "lkh_params"]
    return " with ".join(given * (settings.lkh_params is not None) + ["--lkh-set"] * bool(settings.lkh_set))


def preset_names() -> list[str]:
    return sorted(file.stem for file in PRESETS.glob("*.par"))


def _keyword(line: str) -> str:
    return re.split(r"[\s=]", line.lstrip("= \t"), maxsplit=1)[0].upper()


def _rest(line: str) -> str:
    return line.lstrip("= \t")[len(_keyword(line)) :]


def _read(name: str) -> list[str]:
    """The lines of a preset, or else of a file. A file with a preset's name is written ./NAME."""
    presets = preset_names()
    try:
        with open(PRESETS / f"{name}.par" if name in presets else os.path.expanduser(name), "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(
            f"cannot read the LKH parameter file {name!r}: {cause}; the presets are {', '.join(presets)}"
        ) from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", "replace")
    # The wheel formats its complaints about a line into 1,024 bytes.
    if len(data) > MAX_BYTES or "\0" in text or re.search(r"\S{250}", text):
        raise InputError(f"{name!r} is not an LKH parameter file")
    return list(takewhile(lambda line: _keyword(line) != "EOF", text.splitlines()))

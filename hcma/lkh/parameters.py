"""LKH's parameter files: reading the user's or a preset, and writing the one for a call."""

import codecs
import os
import re
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from hcma.core.settings import Settings
from hcma.lkh.keywords import (
    GROUP,
    WITHHELD_GROUPS,
    Value,
    misreading,
    needs_coordinates,
    number,
    refusal,
    value_of,
)
from hcma.runtime.errors import InputError

PRESETS = Path(__file__).with_name("presets")
MAX_BYTES = 2**20


@dataclass(frozen=True)
class Parameters:
    """A choice of LKH's keywords. `given` has a line for each, as it was written."""

    given: tuple[str, ...] = ()

    @classmethod
    def chosen(cls, settings: Settings, preset: str) -> "Parameters":
        """The user's file, dict or preset, or else `preset`, with the keywords of `lkh_set` laid over it."""
        lines = lines_of(preset if settings.lkh_params is None else settings.lkh_params)
        return cls.of([*lines, *(settings.lkh_set or ())], source_of(settings))

    @classmethod
    def of(cls, lines: Iterable[str], source: str, has_coordinates: bool = False) -> "Parameters":
        """Check the lines of a parameter file. An `InputError` names `source` and the line at fault."""
        # LKH obeys the last mention of a keyword. The order matters, since SPECIAL sets several others.
        last_line: dict[str, str] = {}
        for line in lines:
            keyword = _keyword(line)
            if keyword not in ("", "COMMENT") and not keyword.startswith("#"):
                last_line.pop(keyword, None)
                last_line[keyword] = line.strip()

        values = {keyword: value_of(keyword, _rest(line)) for keyword, line in last_line.items()}
        for keyword, line in last_line.items():
            reason = misreading(keyword, _rest(line)) or refusal(keyword, values, has_coordinates)
            if reason:
                raise InputError(f"{source}: {line} cannot work here: {reason}")

        if values.get("STOP_AT_OPTIMUM") == ("YES",):  # hcma does the same, so this needs no note.
            del last_line["STOP_AT_OPTIMUM"]
        return cls(tuple(last_line.values()))

    @cached_property
    def lines(self) -> tuple[str, ...]:
        """The lines that LKH gets."""
        return tuple(line for line in self.given if GROUP.get(_keyword(line)) not in WITHHELD_GROUPS)

    @cached_property
    def values(self) -> dict[str, Value]:
        """The keywords that LKH gets, with their values."""
        return {_keyword(line): value_of(_keyword(line), _rest(line)) for line in self.lines}

    @property
    def replaced(self) -> tuple[str, ...]:
        """The given keywords that hcma sets itself."""
        return self._given_in("ours")

    @property
    def foreign(self) -> tuple[str, ...]:
        """The given keywords that are left out, since they describe other problems than a plain tour."""
        return self._given_in("other problems")

    @property
    def needs_coordinates(self) -> bool:
        return any(needs_coordinates(keyword, self.values) for keyword in self.values)

    def sets(self, keyword: str) -> bool:
        return keyword in self.values

    def without(self, keywords: Container[str]) -> list[str]:
        """The given lines, except those for these keywords."""
        return [line for line in self.given if _keyword(line) not in keywords]

    def withheld(self, keyword: str) -> str | None:
        """The value of a keyword that LKH does not get, as it was written."""
        for line in self.given:
            if _keyword(line) == keyword:
                return _rest(line).strip("= \t")
        return None

    def lacks(self, keyword: str) -> str | None:
        """Why the other keywords leave this one without effect, or None if they do not.

        The reason completes the sentence "KEYWORD has no effect ...".
        """
        if keyword == "POPMUSIC_INITIAL_TOUR":
            return "here, since LKH makes its candidates in a run of their own"
        if GROUP.get(keyword) in ("candidates", "ascent"):
            return self._lacks_for_candidates(keyword)
        if keyword in ("PATCHING_A", "SUBSEQUENT_PATCHING", "NONSEQUENTIAL_MOVE_TYPE"):
            return self._lacks_for_patching(keyword)
        if keyword == "KICKS" and not self._number("KICK_TYPE", 4 if self.sets("SPECIAL") else 0):
            return "without KICK_TYPE"
        return None

    @cached_property
    def ascends(self) -> bool:
        """Whether LKH is to make its subgradient ascent. Keywords for candidates ask for one, as in LKH."""
        if self.values.get("SUBGRADIENT") == ("NO",) or self.lacks("SUBGRADIENT"):
            return False
        return self._asks_for("ascent") or self._asks_for("candidates")

    @cached_property
    def candidate_keywords(self) -> list[tuple[str, Value]]:
        """The keywords that shape LKH's own candidates and penalties, with their values."""
        shaping = [keyword for keyword in self.values if GROUP.get(keyword) in ("candidates", "ascent")]
        return [(keyword, self.values[keyword]) for keyword in sorted(shaping)]

    def wants_own_candidates(self, many_calls: bool) -> bool:
        """Whether LKH must get a matrix and make its own candidates, in place of those that hcma makes.

        LKH can make an ascent on an edge list too. It cannot keep the result, so that suits only few calls.
        """
        return self._asks_for("candidates") or (self.ascends and many_calls)

    def text(self, defaults: Mapping[str, object], overrides: Mapping[str, object]) -> str:
        """A whole parameter file, with `defaults` for the keywords that are not given."""
        before = [f"{keyword} = {value}" for keyword, value in defaults.items() if not self.sets(keyword)]
        after = [f"{keyword} = {value}" for keyword, value in overrides.items()]
        return "\n".join([*before, *self.lines, *after, ""])

    def _given_in(self, group: str) -> tuple[str, ...]:
        return tuple(keyword for keyword in map(_keyword, self.given) if GROUP.get(keyword) == group)

    def _number(self, keyword: str, default: float) -> float:
        return number(self.values.get(keyword), default)

    def _asks_for(self, group: str) -> bool:
        """Whether a keyword of the group takes effect. PRECISION serves an ascent, but asks for none."""
        keywords = self.values.keys() - {"PRECISION"}
        return any(GROUP.get(keyword) == group and not self.lacks(keyword) for keyword in keywords)

    def _lacks_for_candidates(self, keyword: str) -> str | None:
        """Most keywords for candidates serve only one kind of them, or only an ascent."""
        kind = (self.values.get("CANDIDATE_SET_TYPE") or ("ALPHA",))[0]
        shapes_steps = keyword in ("INITIAL_PERIOD", "INITIAL_STEP_SIZE")
        needs_alpha_values = shapes_steps or keyword in ("ASCENT_CANDIDATES", "EXCESS", "SUBGRADIENT")
        needs_ascent = shapes_steps or (keyword == "ASCENT_CANDIDATES" and kind != "POPMUSIC")

        if needs_alpha_values and kind in ("NEAREST-NEIGHBOR", "QUADRANT"):
            return f"with CANDIDATE_SET_TYPE = {kind}, which makes no ascent"
        if needs_ascent and self.values.get("SUBGRADIENT") == ("NO",):
            return "with SUBGRADIENT = NO"
        if keyword.startswith("POPMUSIC_") and kind != "POPMUSIC":
            return "without CANDIDATE_SET_TYPE = POPMUSIC"
        if keyword == "EXTRA_CANDIDATE_SET_TYPE" and not self._number("EXTRA_CANDIDATES", 0):
            return "without EXTRA_CANDIDATES"
        if keyword == "PRECISION" and not self.ascends:
            return "without an ascent"
        return None

    def _lacks_for_patching(self, keyword: str) -> str | None:
        """LKH lowers PATCHING_C to the move type, and PATCHING_A to 1 less than that."""
        move_type = max(self._number("MOVE_TYPE", 5), self._number("SUBSEQUENT_MOVE_TYPE", 0))
        cycles = min(self._number("PATCHING_C", 0), move_type)

        if cycles == 0:
            return "without PATCHING_C"
        if cycles == 1 and keyword != "SUBSEQUENT_PATCHING":
            return "with PATCHING_C = 1, since patching joins at least 2 cycles"
        if cycles == 2 and keyword == "PATCHING_A" and self._number(keyword, 1) > 1:
            return "unless PATCHING_C and MOVE_TYPE are at least 3, since LKH lowers it to 1"
        return None


def source_of(settings: Settings) -> str:
    """What messages call the user's parameters."""
    sources = []
    if settings.lkh_params is not None:
        sources.append(settings.lkh_params if isinstance(settings.lkh_params, str) else "lkh_params")
    if settings.lkh_set:
        sources.append("--lkh-set")
    return " with ".join(sources)


def preset_names() -> list[str]:
    return sorted(file.stem for file in PRESETS.glob("*.par"))


def lines_of(source: str | Iterable[str]) -> list[str]:
    """The lines of a preset or a file, given by its name, or the lines themselves.

    A file that has the name of a preset is written ./NAME.
    """
    if not isinstance(source, str):
        return list(source)

    presets = preset_names()
    path = PRESETS / f"{source}.par" if source in presets else os.path.expanduser(source)
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(
            f"cannot read the LKH parameter file {source!r}: {cause}; the presets are {', '.join(presets)}"
        ) from None

    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")
    has_huge_word = re.search(r"\S{250}", text)  # It could overflow the wheel's buffer for complaints.
    if len(data) > MAX_BYTES or "\0" in text or has_huge_word:
        raise InputError(f"{source!r} is not an LKH parameter file")
    return list(takewhile(lambda line: _keyword(line) != "EOF", text.splitlines()))


def _keyword(line: str) -> str:
    return re.split(r"[\s=]", line.lstrip("= \t"), maxsplit=1)[0].upper()


def _rest(line: str) -> str:
    """What follows the keyword."""
    return line.lstrip("= \t")[len(_keyword(line)) :]

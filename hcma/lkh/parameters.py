"""LKH parameter files: the user's or a preset, laid over our defaults."""

import codecs
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from hcma.errors import InputError

PRESETS = Path(__file__).with_name("presets")
MAX_BYTES = 2**20


@dataclass(frozen=True)
class Parameters:
    lines: tuple[str, ...] = ()
    replaced: tuple[str, ...] = ()  # keywords of the file that hcma sets itself

    @classmethod
    def load(cls, name: str) -> "Parameters":
        """A preset, or else a file. A file with a preset's name is written ./NAME."""
        lines, replaced = [], []
        for line in _read(name).splitlines():
            keyword = _keyword(line)
            if keyword == "EOF":
                break
            # Files and the optimum describe one problem, and we pose many.
            if keyword in _OWNED:
                replaced.append(keyword)
            elif keyword and not keyword.startswith("#"):
                lines.append(line.strip())
        return cls(tuple(lines), tuple(dict.fromkeys(replaced)))

    def sets(self, keyword: str) -> bool:
        return any(_keyword(line) == keyword for line in self.lines)

    @property
    def asks_for_candidates(self) -> bool:
        return any(map(self.sets, _CANDIDATES))

    @property
    def asks_for_ascent(self) -> bool:
        said = [
            line.upper().replace("=", " ").split()[1:2]
            for line in self.lines
            if _keyword(line) == "SUBGRADIENT"
        ]
        return said[-1][0][0] == "Y" if said and said[-1] else any(map(self.sets, _ASCENT))

    def text(self, defaults: Mapping[str, object], owned: Mapping[str, object]) -> str:
        """A whole parameter file. LKH obeys the last mention of a keyword."""
        before = [f"{keyword} = {value}" for keyword, value in defaults.items() if not self.sets(keyword)]
        after = [f"{keyword} = {value}" for keyword, value in owned.items()]
        return "\n".join([*before, *self.lines, *after, ""])


_CANDIDATES = ("CANDIDATE_SET_TYPE", "MAX_CANDIDATES", "ASCENT_CANDIDATES", "EXCESS")
_ASCENT = ("INITIAL_PERIOD", "INITIAL_STEP_SIZE")
_OWNED = {"OPTIMUM"} | {
    f"{kind}_FILE"
    for kind in (
        *("PROBLEM", "CANDIDATE", "EDGE", "PI", "MTSP_SOLUTION", "SINTEF_SOLUTION"),
        *("TOUR", "INITIAL_TOUR", "INPUT_TOUR", "MERGE_TOUR", "OUTPUT_TOUR", "SUBPROBLEM_TOUR"),
    )
}


def preset_names() -> list[str]:
    return sorted(file.stem for file in PRESETS.glob("*.par"))


def _keyword(line: str) -> str:
    return re.split(r"[\s=]", line.lstrip("= \t"), maxsplit=1)[0].upper()


def _read(name: str) -> str:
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
    return text

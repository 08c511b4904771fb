"""What is known about the graphs of the FHCP Challenge Set. docs/experiments.md credits the sources."""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from hcma.runtime.errors import InputError


@dataclass(frozen=True)
class Entry:
    number: int
    set: str
    family: str
    published: dict[str, float]  # seconds by solver: infinite if unsolved, absent if not reported

    @property
    def paper_limit(self) -> float:
        return 600.0 if self.set == "A" else 1800.0

    @property
    def solved_in_paper(self) -> bool:
        return self.published.get("paper", math.inf) < math.inf


SETS: dict[str, Callable[[Entry], bool]] = {
    "first100": lambda entry: entry.number <= 100,
    "A": lambda entry: entry.set == "A",
    "C": lambda entry: entry.set == "C",
    "F": lambda entry: entry.set == "F",
    "all": lambda entry: True,
    "C16": lambda entry: entry.set == "C" and entry.solved_in_paper,
    # The paper's table for set F lists graph 73, which is in set A, and omits 59, which it also solves.
    "F43": lambda entry: (
        entry.number == 73 or (entry.set == "F" and entry.solved_in_paper and entry.number != 59)
    ),
}


@cache
def manifest() -> dict[str, Entry]:
    """The 1001 entries in order, by the hash of their graphs."""
    file = Path(__file__).with_name("fhcp.csv")
    if not file.exists():  # a checkout, not a wheel
        file = Path(__file__).parents[3] / "instances" / "fhcp.csv"
    entries = {}
    for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines()):
        digest, number, group, family, _, _ = map(row.pop, ("hash", "number", "set", "family", "n", "m"))
        times = {solver: math.inf if text == "-" else float(text) for solver, text in row.items() if text}
        entries[digest] = Entry(int(number), group, family, times)
    return entries


def members(name: str) -> set[int]:
    for known, holds in SETS.items():
        if known.lower() == name.lower():
            return {entry.number for entry in manifest().values() if holds(entry)}
    raise InputError(f"unknown set {name!r}; the sets are {', '.join(SETS)}")

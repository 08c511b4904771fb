"""What is known about the 1001 graphs of the Flinders Hamiltonian Cycle Project (FHCP) Challenge Set.

The facts are in the manifest, instances/fhcp.csv, and docs/benchmarks.md credits their sources.
"""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from hcma.runtime.errors import InputError

# Each other column of the manifest holds the published times of one solver.
_COLUMNS_OF_FACTS = ("hash", "number", "set", "family", "n", "m")


@dataclass(frozen=True)
class Entry:
    """One graph of the challenge set. Its `set` is the paper's A, C or F."""

    number: int
    set: str
    family: str
    published: dict[str, float]  # seconds by solver: infinite if unsolved, absent if not reported

    @property
    def paper_limit(self) -> float:
        """The seconds that the paper allows for this graph."""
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

    lines = file.read_text(encoding="utf-8").splitlines()
    return {record["hash"]: _entry_of(record) for record in csv.DictReader(lines)}


def _entry_of(record: dict[str, str]) -> Entry:
    published = {
        solver: math.inf if cell == "-" else float(cell)
        for solver, cell in record.items()
        if cell and solver not in _COLUMNS_OF_FACTS
    }
    return Entry(int(record["number"]), record["set"], record["family"], published)


def members(name: str) -> set[int]:
    """The numbers of the graphs in the set of this name."""
    for known_name, is_member in SETS.items():
        if known_name.lower() == name.lower():
            return {entry.number for entry in manifest().values() if is_member(entry)}
    raise InputError(f"unknown set {name!r}; the sets are {', '.join(SETS)}")

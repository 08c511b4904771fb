"""One run in a results file, and the checks on a row that is read.

Every later release must open version 1 of the format. So a new field needs a default, and a field that this
release does not know is ignored.
"""

import json
import math
from dataclasses import MISSING, dataclass, field, fields
from types import NoneType
from typing import Any, get_args, get_origin

from hcma.experiments.bench.fhcp import manifest

FORMAT = "hcma-results"
VERSION = 1

DECIDED = ("hamiltonian", "non-hamiltonian")
STATUSES = (*DECIDED, "unknown", "timeout", "out-of-memory", "crashed")

_REQUIRED_SETTINGS = {"strategy": str, "seed": int, "time_limit": float | None}


@dataclass(frozen=True, kw_only=True)
class Row:
    """What was asked for and what came of it. docs/experiments.md describes each field."""

    run: str  # a hash of what was asked for, so rows with the same one are the same run

    # The graph.
    name: str
    graph_hash: str
    vertices: int
    edges: int

    # The outcome.
    status: str
    reason: str = ""
    bad_input: bool = False  # the run crashed through a fault in the user's operator or options
    solved_by: list[str] = field(default_factory=list)
    stage: str = ""  # the stage of the paper's Algorithm 1 that found the cycle
    seconds: float
    cpu_seconds: float
    peak_memory_mb: float
    generations: int = 0
    lkh_calls: int = 0
    conflicting_edges: int | None = None  # of the best tour, if a search held one
    statistics: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    # The set-up.
    setup: str = ""  # the user's name for it
    repetition: int = 0
    settings: dict[str, Any]  # a time limit of None is no limit
    operators: dict[str, dict[str, str]] = field(default_factory=dict)  # by keyword, a name and a hash
    paper_limit: bool
    cpu_limit: bool = False
    memory_limit_mb: int
    shuffled: bool
    path: bool = False  # the question was for a path
    lkh_parameters: list[str] | None

    # Where and when it ran.
    hcma: str
    lkh: str | None
    machine: dict[str, Any]
    started: str = ""
    finished: str

    cycle: list[Any] | None = None

    @property
    def seed(self) -> int:
        return int(self.settings["seed"])

    @property
    def time_limit(self) -> float:
        limit = self.settings["time_limit"]
        return math.inf if limit is None else float(limit)

    @property
    def time(self) -> float:
        """The length of the run, by the clock that its limit was set on."""
        return self.cpu_seconds if self.cpu_limit else self.seconds

    @property
    def failure(self) -> str | None:
        """Why the run does not count as solved, or None if it does."""
        # A run's refutation is not verified, but every FHCP graph is known to have a cycle.
        if self.status == "non-hamiltonian" and self.graph_hash in manifest():
            return "wrong"
        if self.status not in DECIDED:
            return self.status
        return "late" if self.time > self.time_limit else None

    @property
    def solved_in(self) -> float:
        """The seconds to the answer, which are infinite if no right one came within the time limit."""
        return math.inf if self.failure else self.time

    def to_line(self) -> bytes:
        values = {"format": FORMAT, "version": VERSION, **vars(self)}
        text = json.dumps(values, separators=(",", ":"), allow_nan=False, default=str)
        return text.encode() + b"\n"

    @classmethod
    def from_json(cls, values: object) -> "Row":
        """Check a parsed line and return its row. Raises `ValueError` with the cause."""
        if not isinstance(values, dict) or values.get("format") != FORMAT:
            raise ValueError("this is not a row that 'hcma bench' wrote")
        _check_version(values.get("version"))

        known: dict[str, Any] = {}
        for each in fields(cls):
            if each.name in values:
                known[each.name] = _checked(each.name, values[each.name], each.type)
            elif each.default is MISSING and each.default_factory is MISSING:
                raise ValueError(f"the field {each.name!r} is missing")

        row = cls(**known)
        _check_contents(row)
        return row


def _check_version(version: Any) -> None:
    if not _has_type(version, int) or version == 0:
        raise ValueError("the field 'version' is missing or damaged")
    if version > VERSION:
        raise ValueError(
            f"the results have format version {version}, and this hcma reads version {VERSION}; upgrade hcma"
        )


def _checked(name: str, value: Any, kind: Any) -> Any:
    if not _has_type(value, kind):
        raise ValueError(f"the field {name!r} is damaged")
    return int(value) if kind is int else value  # a trip through a data frame turns 36 into 36.0


def _check_contents(row: Row) -> None:
    if row.status not in STATUSES:
        raise ValueError(f"the status {row.status!r} is not one of {', '.join(STATUSES)}")

    for name, kind in _REQUIRED_SETTINGS.items():
        if name not in row.settings or not _has_type(row.settings[name], kind):
            raise ValueError(f"the setting {name!r} is missing or damaged")
    if not _has_type(row.settings.get("lkh_set"), list[str] | None):
        raise ValueError("the setting 'lkh_set' is damaged")

    for operator in row.operators.values():
        is_whole = isinstance(operator, dict) and _has_type([*map(operator.get, ("name", "hash"))], list[str])
        if not is_whole:
            raise ValueError("the field 'operators' is damaged")


def _has_type(value: object, kind: Any) -> bool:
    """Whether a value from JSON suits a field's annotation. No number in a row is negative."""
    if NoneType in get_args(kind):
        return value is None or _has_type(value, get_args(kind)[0])

    if kind in (int, float):
        if not isinstance(value, int | float) or not 0 <= value < 2**63:
            return False
        return kind is float or value % 1 == 0

    if kind == list[str]:
        return isinstance(value, list) and all(isinstance(item, str) for item in value)
    return isinstance(value, get_origin(kind) or kind)

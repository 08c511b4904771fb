"""One run in a results file. Every later release must open version 1: add fields only with defaults."""

import json
import math
from dataclasses import MISSING, dataclass, field, fields
from types import NoneType
from typing import Any, get_args, get_origin

from hcma.experiments.bench.fhcp import manifest

FORMAT, VERSION = "hcma-results", 1
DECIDED = ("hamiltonian", "non-hamiltonian")
STATUSES = (*DECIDED, "unknown", "timeout", "out-of-memory", "crashed")


@dataclass(frozen=True, kw_only=True)
class Row:
    run: str  # a hash of what was asked for: rows with the same one are the same run
    name: str
    graph_hash: str
    vertices: int
    edges: int
    status: str
    reason: str = ""
    solved_by: list[str] = field(default_factory=list)
    stage: str = ""  # of the paper's Algorithm 1, where it found the cycle
    seconds: float
    cpu_seconds: float
    peak_memory_mb: float
    generations: int = 0
    lkh_calls: int = 0
    statistics: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    settings: dict[str, Any]  # a time limit of None is no limit
    paper_limit: bool
    memory_limit_mb: int
    shuffled: bool
    path: bool = False  # the question was for a path
    lkh_parameters: list[str] | None
    hcma: str
    lkh: str | None
    machine: dict[str, Any]
    finished: str
    cycle: list[Any] | None = None
    conflicting_edges: int | None = None  # of the best tour, if a search held one

    @property
    def seed(self) -> int:
        return int(self.settings["seed"])

    @property
    def time_limit(self) -> float:
        limit = self.settings["time_limit"]
        return math.inf if limit is None else float(limit)

    @property
    def failure(self) -> str | None:
        """Why the run does not count as solved. A refutation is unverified, but no FHCP graph has one."""
        if self.status == "non-hamiltonian" and self.graph_hash in manifest():
            return "wrong"
        if self.status in DECIDED:
            return "late" if self.seconds > self.time_limit else None
        return self.status

    @property
    def solved_in(self) -> float:
        """Seconds to the answer: infinite if no right one came within the time limit."""
        return math.inf if self.failure else self.seconds

    def to_line(self) -> bytes:
        values = {"format": FORMAT, "version": VERSION, **vars(self)}
        return json.dumps(values, separators=(",", ":"), allow_nan=False, default=str).encode() + b"\n"

    @classmethod
    def from_json(cls, values: object) -> "Row":
        """Raises `ValueError` with the cause. Unknown fields are ignored."""
        if not isinstance(values, dict) or values.get("format") != FORMAT:
            raise ValueError("this is not a row that 'hcma bench' wrote")
        if not _fits(version := values.get("version", []), int) or version == 0:
            raise ValueError("the field 'version' is missing or damaged")
        if version > VERSION:
            raise ValueError(
                f"the results have format version {version}, and this hcma reads version {VERSION}; "
                "upgrade hcma"
            )
        for each in fields(cls):
            if each.name not in values:
                if each.default is MISSING and each.default_factory is MISSING:
                    raise ValueError(f"the field {each.name!r} is missing")
            elif not _fits(values[each.name], each.type):
                raise ValueError(f"the field {each.name!r} is damaged")
        if values["status"] not in STATUSES:
            raise ValueError(f"the status {values['status']!r} is not one of {', '.join(STATUSES)}")
        for name, kind in (("strategy", str), ("seed", int), ("time_limit", float | None)):
            if not _fits(values["settings"].get(name, []), kind):
                raise ValueError(f"the setting {name!r} is missing or damaged")
        known: dict[str, Any] = {}
        for each in fields(cls):
            if each.name in values:  # a trip through a data frame turns 36 into 36.0
                known[each.name] = int(values[each.name]) if each.type is int else values[each.name]
        return cls(**known)


def _fits(value: object, kind: Any) -> bool:
    if NoneType in get_args(kind):
        return value is None or _fits(value, get_args(kind)[0])
    if kind in (int, float):
        return isinstance(value, int | float) and 0 <= value < 2**63 and (kind is float or value % 1 == 0)
    if kind == list[str]:
        return isinstance(value, list) and all(isinstance(item, str) for item in value)
    return isinstance(value, get_origin(kind) or kind)

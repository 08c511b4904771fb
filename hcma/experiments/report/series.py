"""Sorting rows into set-ups, each named by what sets it apart."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hcma.core.settings import Settings
from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.row import Row

# These are named only where two set-ups would otherwise have the same name.
_DETAILS = ("time_limit", "memory_limit_mb", "lkh_params_content", "lkh_path", "lkh", "hcma")
_FIRST_DEFAULTS = {"dp_states": 300_000}  # of release 0.1.0, whose rows lack the setting memory_limit


@dataclass(frozen=True)
class Setup:
    label: str
    rows: Sequence[Row]

    @cached_property
    def times(self) -> dict[str, float]:
        """By graph hash, the median over seeds. It is infinite unless more than half the runs solved it."""
        runs = defaultdict(list)
        for row in self.rows:
            runs[row.graph_hash].append(row.solved_in)
        return {graph: statistics.median(times) for graph, times in runs.items()}

    @cached_property
    def limits(self) -> dict[str, float]:
        return {row.graph_hash: row.time_limit for row in self.rows}

    @cached_property
    def conflicts(self) -> dict[str, float]:
        """By graph hash, the best tour's conflicting edges as a mean over seeds, if each held a tour."""
        runs = defaultdict(list)
        for row in self.rows:
            runs[row.graph_hash].append(0 if row.status == "hamiltonian" else row.conflicting_edges)
        return {
            graph: statistics.fmean(each or 0 for each in counts)
            for graph, counts in runs.items()
            if None not in counts
        }

    def capped(self, graph: str) -> float:
        """A graph's time, with a failure counted at the time limit, or at its length if there was none."""
        if (time := min(self.times[graph], self.limits[graph])) < math.inf:
            return time
        return max(row.seconds for row in self.rows if row.graph_hash == graph)


def setups_of(rows: Sequence[Row]) -> list[Setup]:
    groups: list[tuple[dict[str, Any], list[Row]]] = []
    for group in _grouped(rows, with_limit=False):
        # One set-up may have a time limit for each set of graphs, but not two for one graph.
        split = len({(row.graph_hash, _limit(row)) for row in group}) > len({row.graph_hash for row in group})
        groups += [(_traits(part[0], split), part) for part in _grouped(group, with_limit=split)]
    setups, changes = [], [set(traits.get("lkh_set", ())) for traits, _ in groups]
    for traits, _ in groups if len(groups) > 1 else ():  # a keyword that all set alike tells none apart
        traits["lkh_set"] = [
            line for line in traits.get("lkh_set", ()) if not all(line in each for each in changes)
        ]
    for traits, group in groups:
        twins = [other for other, _ in groups if _name(other) == _name(traits)]
        details = [key for key in _DETAILS if any(other.get(key) != traits.get(key) for other in twins)]
        setups.append(Setup(_name(traits, details), group))
    return setups


def _grouped(rows: Sequence[Row], with_limit: bool) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[value_hash(_traits(row, with_limit))].append(row)
    return list(groups.values())


def _traits(row: Row, with_limit: bool) -> dict[str, Any]:
    defaults = vars(Settings()) | ({} if "memory_limit" in row.settings else _FIRST_DEFAULTS)
    traits = {name: value for name, value in row.settings.items() if value != defaults.get(name)}
    traits |= {
        "strategy": row.settings["strategy"],
        "seed": None,
        "time_limit": _limit(row) if with_limit else None,
        "shuffled": row.shuffled or None,
        "path": row.path or None,
        "memory_limit_mb": row.memory_limit_mb,
        "lkh_params_content": None if row.lkh_parameters is None else value_hash(row.lkh_parameters)[:6],
        "lkh": row.lkh,
        "hcma": row.hcma,
    }
    return {name: value for name, value in traits.items() if value is not None}


def _limit(row: Row) -> str:
    return "paper" if row.paper_limit else f"{row.time_limit:g}"


def _name(traits: dict[str, Any], details: Sequence[str] = ()) -> str:
    shown = sorted(traits.keys() - {"strategy", "lkh_set", *_DETAILS}) + [
        key for key in details if key in traits
    ]
    words = [traits["strategy"]]
    for key in shown:
        flag, value = key.replace("_", "-"), traits[key]
        words.append(flag if value is True else f"no-{flag}" if value is False else f"{flag}={value}")
    return " ".join([*words, *(str(line).replace(" = ", "=") for line in traits.get("lkh_set", ()))])

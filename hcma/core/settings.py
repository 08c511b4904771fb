"""Every option of a search, declared once. The library, the command line and the docs draw on this."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal

from hcma.runtime.errors import InputError

# What a strategy can be made of. strategies/table.py says which each has, and an option says which it is for.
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
_PART_OF_GROUP: dict[str, Part] = {"LKH": "lkh", "Memetic algorithm": "loop", "Guided LKH": "weights"}


@dataclass(frozen=True)
class Option:
    kind: type  # bool, int, float, str, Path, or dict for LKH's keywords
    help: str
    group: str
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    part: Part | None = None  # it acts only under a strategy that has this

    def parse(self, name: str, value: object) -> object:
        """`value` in its plain type, or an error that names the option."""
        if self.kind is bool and isinstance(value, bool):
            return value
        if self.kind is str and isinstance(value, str) and value in (self.choices or [value]):
            return value
        if self.kind is Path and isinstance(value, str | os.PathLike):
            return os.fspath(value)
        if name == "lkh_params" or self.kind is dict:
            return _keyword_lines(name, value)
        numbers = {int: Integral, float: Real}.get(self.kind, ())
        if isinstance(value, numbers) and not isinstance(value, bool):
            number = self.kind(value)
            if self.low <= number <= self.high:
                return number
        raise InputError(f"{name} must be {self.expects()}, not {value!r}")

    def expects(self) -> str:
        if self.choices:
            return "one of " + ", ".join(self.choices)
        if plain := {bool: "true or false", Path: "a path", str: "a name"}.get(self.kind):
            return plain
        number = "a whole number" if self.kind is int else "a number"
        return f"{number} from {self.low}" + (f" to {self.high}" if self.high < math.inf else "")


def _keyword_lines(name: str, value: object) -> tuple[str, ...]:
    """LKH's keywords as the lines of a parameter file, from a dict or from texts such as KEY=VALUE."""
    if isinstance(value, Mapping):
        words = {"True": "YES", "False": "NO"}
        value = [
            key if str(key).upper() == "SPECIAL" else f"{key}={words.get(str(v), v)}"
            for key, v in value.items()
            if v is not None and (v is not False or str(key).upper() != "SPECIAL")
        ]
    value = [value] if isinstance(value, str) else value
    if not isinstance(value, list | tuple):
        raise InputError(
            f"{name} must be {'a path or ' * (name == 'lkh_params')}a dict of LKH's keywords, not {value!r}"
        )
    lines = []
    for text in value:
        if not (
            match := isinstance(text, str)
            and re.fullmatch(r" *(\w+) *(?:= *([ -~]{1,200}?))? *", text, re.ASCII)
        ) or not (match[2] or match[1].upper() == "SPECIAL"):
            raise InputError(f"{name} takes LKH's keywords as KEY=VALUE, not {text!r}")
        lines.append(" = ".join(filter(None, [match[1].upper(), match[2]])))
    return tuple(lines)


def _option(default: object, kind: type, group: str, help: str, **rules: Any) -> Any:
    rules.setdefault("part", _PART_OF_GROUP.get(group))
    return field(default=default, metadata={"option": Option(kind, help, group, **rules)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Values are plain (paths are strings), so they go into JSON as they are."""

    strategy: str = _option("auto", str, "Search", "What runs.")  # a name in strategies/table.py
    time_limit: float = _option(600.0, float, "Search", "Seconds for each graph; inf for no limit.", low=0)
    seed: int = _option(0, int, "Search", "Seeds every random choice.", low=0, high=2**63 - 1)
    jobs: int = _option(1, int, "Search", "Cores to search on.", low=1, high=1024, part="lkh")
    memory_limit: int | None = _option(
        None, int, "Search", "Megabytes for the search; by default half of what the machine allows.", low=1
    )
    reduce: bool = _option(False, bool, "Search", "Reduce and split the graph first; auto always does.")

    lkh_path: str | None = _option(None, Path, "LKH", "An LKH-3 executable.")
    lkh_params: str | tuple[str, ...] | None = _option(
        None, Path, "LKH", "An LKH parameter file, or the name of a preset."
    )
    lkh_set: tuple[str, ...] | None = _option(
        None, dict, "LKH", "Change one keyword of that file or preset. May be repeated."
    )
    keep_files: str | None = _option(None, Path, "LKH", "Keep problem, parameter and tour files here.")

    # None leaves the choice to the strategy: see hcma/memetic/plans.py.
    tree_levels: int | None = _option(
        None, int, "Memetic algorithm", "Levels of the ternary tree; paper: 3, or 13 agents.", low=1, high=6
    )
    mutation_rate: float | None = _option(
        None, float, "Memetic algorithm", "An agent's chance to mutate; paper: 0.05.", low=0, high=1
    )
    max_generations: int | None = _option(
        None, int, "Memetic algorithm", "Give up after so many; paper: 65 ln(13) sqrt(n).", low=0
    )
    restart_after: int | None = _option(
        None, int, "Memetic algorithm", "Generations with no gain before a restart; paper: 30.", low=1
    )
    repairs: int | None = _option(
        None,
        int,
        "Memetic algorithm",
        "Conflicting edges that sparsification replaces; paper: 1.",
        low=0,
        part="costs",
    )
    reduction: str | None = _option(
        None,
        str,
        "Memetic algorithm",
        "The reduction to the TSP; paper: tc.",
        choices=("tc", "sr"),
        part="costs",
    )
    sparsification: bool | None = _option(
        None, bool, "Memetic algorithm", "Search a sparse subgraph, and augment it; paper: on.", part="costs"
    )
    sparse_lkh: bool | None = _option(
        None,
        bool,
        "Memetic algorithm",
        "LKH sees the sparsified costs; paper: on, its authors' code: off.",
        part="costs",
    )
    rai: bool | None = _option(
        None, bool, "Memetic algorithm", "Use the RAI local search; paper: on.", part="costs"
    )
    sax: bool | None = _option(None, bool, "Memetic algorithm", "Use the SAX crossover; paper: on.")
    breakout: int | None = _option(
        None,
        int,
        "Memetic algorithm",
        "Breakout steps a vertex, for each agent; paper: 0.",
        low=0,
        high=10**6,
        part="costs",
    )
    annealing: int | None = _option(
        None,
        int,
        "Memetic algorithm",
        "The annealing's patience; memetic: 30. Not in paper.",
        low=0,
        high=10**6,
        part="covers",
    )
    partition: bool | None = _option(
        None,
        bool,
        "Memetic algorithm",
        "Use the partition crossover; memetic: on. Not in paper.",
        part="partition",
    )
    merging: bool | None = _option(
        None,
        bool,
        "Memetic algorithm",
        "Merge the tours by the DP; memetic: on. Not in paper.",
        part="merging",
    )

    calls: int | None = _option(None, int, "Guided LKH", "An agent's calls to LKH in a generation.", low=1)
    base_weight: int | None = _option(
        None, int, "Guided LKH", "The least weight of a vertex.", low=1, high=10**5
    )
    weight_step: float | None = _option(
        None, float, "Guided LKH", "What the end of a conflicting edge gains in a call.", low=0, high=10**5
    )
    weight_decay: float | None = _option(
        None, float, "Guided LKH", "The part of a weight that outlasts a call.", low=0, high=1
    )
    variety: float | None = _option(
        None, float, "Guided LKH", "Agents' steps and decays differ by up to this factor.", low=1, high=100
    )
    exchange: bool | None = _option(
        None, bool, "Guided LKH", "Agents share their weights, and take over tours and settings."
    )

    dp_states: int | None = _option(
        None,
        int,
        "Dynamic programming",
        "The DP gives up on a table with more states.",
        low=1,
        high=10**8,
        part="dp",
    )
    dp_share: float = _option(
        0.5,
        float,
        "Dynamic programming",
        "The DP's share of the time limit in paper.",
        low=0,
        high=1,
        part="dp first",
    )
    rank_variant: int = _option(
        2,
        int,
        "Dynamic programming",
        "For rank: 1 prunes by cuts, 2 by basis matchings.",
        low=1,
        high=2,
        part="rank",
    )

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            value, default = getattr(self, name), getattr(Settings, name)
            if value is not default:
                object.__setattr__(self, name, option.parse(name, value))

    @property
    def chose_parameters(self) -> bool:
        return self.lkh_params is not None or bool(self.lkh_set)

    @property
    def chose_lkh(self) -> bool:
        """The user asked for LKH, so it must work, and must not wait."""
        return self.lkh_path is not None or self.chose_parameters

    @classmethod
    def of(cls, **options: Any) -> "Settings":
        """Like the constructor, but an unknown name is an `InputError`, and None means the default."""
        if unknown := sorted(options.keys() - OPTIONS.keys()):
            raise InputError(f"unknown option {unknown[0]!r}; the options are {', '.join(OPTIONS)}")
        return cls(**{name: value for name, value in options.items() if value is not None})


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Settings)}

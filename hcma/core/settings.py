"""Every option of a search, declared once.

The keywords of `solve`, the flags of the commands and the API reference are all made from the fields of
`Settings`. Type checkers cannot follow that, so `keywords.py` repeats the names for them.
"""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from hcma.core.option import Option as Option
from hcma.core.option import Part as Part
from hcma.runtime.errors import InputError

# The headings of `--help`.
_SEARCH = "Search"
_LKH = "LKH"
_MEMETIC = "Memetic algorithm"
_GUIDED = "Guided LKH"
_DP = "Dynamic programming"

# An option under one of these headings acts on this part, unless it names another.
_PART_OF_GROUP: dict[str, Part] = {_LKH: "lkh", _MEMETIC: "loop", _GUIDED: "weights"}


def _option(default: object, kind: type, group: str, help: str, **rules: Any) -> Any:
    """Declare a field of `Settings`. The `rules` are the other attributes of `Option`."""
    rules.setdefault("part", _PART_OF_GROUP.get(group))
    return field(default=default, metadata={"option": Option(kind, help, group, **rules)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The checked options of one search.

    Every value has a type that JSON can store, so a path is a string. A value of None leaves the choice to
    the strategy.
    """

    strategy: str = _option("auto", str, _SEARCH, "The method of search.")
    time_limit: float = _option(
        600.0, float, _SEARCH, "The most seconds to spend on each graph; inf means no limit.", low=0
    )
    seed: int = _option(0, int, _SEARCH, "The seed of every random choice.", low=0, high=2**63 - 1)
    jobs: int = _option(1, int, _SEARCH, "The number of cores to search on.", low=1, high=1024, part="lkh")
    memory_limit: int | None = _option(
        None,
        int,
        _SEARCH,
        "The most megabytes that the search may use. The default is half of what the machine allows.",
        low=1,
    )
    reduce: bool = _option(
        False, bool, _SEARCH, "Reduce the graph and split it into pieces first, as auto always does."
    )

    lkh_path: str | None = _option(None, Path, _LKH, "The LKH executable to use.")
    lkh_params: str | tuple[str, ...] | None = _option(
        None, Path, _LKH, "An LKH parameter file, or the name of a preset."
    )
    lkh_set: tuple[str, ...] | None = _option(
        None, dict, _LKH, "Change one keyword of the parameter file or preset. It may be repeated."
    )
    keep_files: str | None = _option(
        None, Path, _LKH, "Keep LKH's problem, parameter and tour files in this folder."
    )

    tree_levels: int | None = _option(
        None,
        int,
        _MEMETIC,
        "The levels of the ternary tree of agents. The paper has 3, which makes 13 agents.",
        low=1,
        high=6,
    )
    mutation_rate: float | None = _option(
        None,
        float,
        _MEMETIC,
        "The chance that an agent mutates in a generation. The paper has 0.05.",
        low=0,
        high=1,
    )
    max_generations: int | None = _option(
        None, int, _MEMETIC, "Give up after so many generations. The paper has 65 ln(13) sqrt(n).", low=0
    )
    restart_after: int | None = _option(
        None, int, _MEMETIC, "Restart after so many generations with no gain. The paper has 30.", low=1
    )
    repairs: int | None = _option(
        None,
        int,
        _MEMETIC,
        "How many conflicting edges sparsification replaces by paths. The paper has 1.",
        low=0,
        part="costs",
    )
    reduction: str | None = _option(
        None,
        str,
        _MEMETIC,
        "The reduction to the TSP: transitive closure (tc), as in the paper, or the standard reduction (sr). "
        "sr-matrix is sr in the form that tc has, for comparing the two.",
        choices=("tc", "sr", "sr-matrix"),
        part="costs",
    )
    sparsification: bool | None = _option(
        None, bool, _MEMETIC, "Search a sparse subgraph and augment it, as the paper does.", part="costs"
    )
    sparse_lkh: bool | None = _option(
        None,
        bool,
        _MEMETIC,
        "Let LKH see the sparsified costs. The paper does so, and its authors' code does not.",
        part="costs",
    )
    rai: bool | None = _option(
        None, bool, _MEMETIC, "Use the paper's local search, recursive arc insertion (RAI).", part="costs"
    )
    sax: bool | None = _option(
        None, bool, _MEMETIC, "Use the paper's crossover, the strategic arc crossover (SAX)."
    )
    breakout: int | None = _option(
        None,
        int,
        _MEMETIC,
        "The steps of breakout local search that each agent makes for each vertex. The paper has none.",
        low=0,
        high=10**6,
        part="costs",
    )
    annealing: int | None = _option(
        None,
        int,
        _MEMETIC,
        "How long the strategy memetic anneals a tour without a gain. The default is 30.",
        low=0,
        high=10**6,
        part="covers",
    )
    partition: bool | None = _option(
        None, bool, _MEMETIC, "Use the partition crossover, which is not in the paper.", part="partition"
    )
    merging: bool | None = _option(
        None,
        bool,
        _MEMETIC,
        "Merge the population's tours by dynamic programming, which is not in the paper.",
        part="merging",
    )

    walks: int | None = _option(
        None, int, _GUIDED, "How many agents call LKH. The default is the number of jobs.", low=1, high=1024
    )
    calls: int | None = _option(
        None, int, _GUIDED, "How often each of those agents calls LKH in a generation.", low=1
    )
    base_weight: int | None = _option(None, int, _GUIDED, "The least weight of a vertex.", low=1, high=10**5)
    weight_step: float | None = _option(
        None,
        float,
        _GUIDED,
        "The weight that each end of a conflicting edge gains in a call.",
        low=0,
        high=10**5,
    )
    weight_decay: float | None = _option(
        None, float, _GUIDED, "The fraction of a weight that is left after a call.", low=0, high=1
    )
    variety: float | None = _option(
        None, float, _GUIDED, "The agents' steps and decays differ by up to this factor.", low=1, high=100
    )
    exchange: bool | None = _option(
        None, bool, _GUIDED, "Let the agents share their weights, and take over each other's tours."
    )

    dp_states: int | None = _option(
        None, int, _DP, "Give up when a table has more states than this.", low=1, high=10**8, part="dp"
    )
    dp_share: float = _option(
        0.5,
        float,
        _DP,
        "The fraction of the time limit that the strategy paper gives to dynamic programming.",
        low=0,
        high=1,
        part="dp first",
    )
    rank_variant: int = _option(
        2,
        int,
        _DP,
        "How the strategy rank prunes its tables: 1 by cuts, or 2 by basis matchings.",
        low=1,
        high=2,
        part="rank",
    )

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            value = getattr(self, name)
            default = getattr(Settings, name)
            if value is not default:
                object.__setattr__(self, name, option.parse(name, value))

    @property
    def chose_parameters(self) -> bool:
        """Whether the user gave any of LKH's parameters."""
        return self.lkh_params is not None or bool(self.lkh_set)

    @property
    def chose_lkh(self) -> bool:
        """Whether the user asked for LKH. If so, it is an error for LKH to be missing."""
        return self.lkh_path is not None or self.chose_parameters

    @classmethod
    def of(cls, **options: Any) -> "Settings":
        """Make settings from a user's keywords, in which None means the default.

        An unknown keyword raises an `InputError`, where the constructor would raise a `TypeError`.
        """
        unknown = sorted(options.keys() - OPTIONS.keys())
        if unknown:
            raise InputError(f"unknown option {unknown[0]!r}; the options are {', '.join(OPTIONS)}")

        given = {name: value for name, value in options.items() if value is not None}
        return cls(**given)


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Settings)}

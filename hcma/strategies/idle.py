"""Notes that tell the user when an option had no effect, so that none is ignored in silence.

Each option acts on one part of hcma, such as LKH or the generation loop, and each strategy lists the parts
that it uses. An option is *idle* if the strategy does not use its part, which is known before the search.
It is *unused* if it could have acted, but the search ended before it got that far.
"""

from collections.abc import Collection, Iterator

from hcma.core.keywords import OPERATOR_KEYWORDS
from hcma.core.protocol import Tally
from hcma.core.settings import OPTIONS, Part, Settings
from hcma.strategies.table import STRATEGIES, using

# The keywords that `solve` takes besides the options, with the part that each acts on.
# An initial tour can start any search that calls LKH.
_PART_OF_KEYWORD: dict[str, Part] = {**dict.fromkeys(OPERATOR_KEYWORDS, "loop"), "initial_tour": "lkh"}

# These options are parameters of a built-in operator, and a user's own operator takes its place.
_REPLACED_BY = {
    **dict.fromkeys(("sparsification", "repairs", "sparse_lkh"), "steering"),
    **dict.fromkeys(("base_weight", "weight_step", "weight_decay", "variety"), "steering"),
    "sax": "crossover",
    "rai": "local_search",
}

# These act only once the memetic algorithm has begun its first generation.
_NEED_A_GENERATION = (
    "mutation_rate",
    "restart_after",
    "sax",
    "exchange",
    "mutation",
    "crossover",
    "local_search",
)

_NEED_SPARSIFICATION = ("repairs", "sparse_lkh")

# The groups of options that act only if the memetic algorithm runs.
_MEMETIC_GROUPS = ("Memetic algorithm", "Guided LKH")


def idle_options(settings: Settings, keywords: Collection[str] = ()) -> dict[str, str]:
    """A note for each option that was given and cannot act, by the option's name."""
    strategy = settings.strategy
    sparsifies = settings.sparsification
    if sparsifies is None:
        sparsifies = strategy == "paper"

    notes = {}
    for name, part in _given_options(settings, keywords).items():
        flag = _as_typed(name)
        if part not in STRATEGIES[strategy].parts:
            # `auto` is suggested only as a last resort, since it may finish before it reaches the part.
            others = " or ".join(other for other in using(part) if other != "auto") or "auto"
            notes[name] = f"{flag} has no effect under the strategy {strategy}; it acts under {others}"
        elif name in _REPLACED_BY and _REPLACED_BY[name] in keywords:
            notes[name] = f"{flag} has no effect with {_as_typed(_REPLACED_BY[name])}"
        elif name in _NEED_SPARSIFICATION and not sparsifies:
            notes[name] = f"{flag} has no effect without --sparsification, which is on under paper"
    return notes


def unused_options(settings: Settings, keywords: Collection[str], tally: Tally) -> Iterator[str]:
    """After a search, a note for each option that could have acted, had the search got that far."""
    idle = idle_options(settings, keywords)
    try_guided = _advice("guided", settings)
    memetic_ran = any(strategy in tally.seconds for strategy in using("loop"))

    for name, part in _given_options(settings, keywords).items():
        if name in idle or name == "max_generations":
            continue

        flag = _as_typed(name)
        group = OPTIONS[name].group if name in OPTIONS else ""
        if (group == "LKH" or name == "steering") and not tally.lkh_calls:
            yield f"{flag} had no effect, since LKH finished no call{try_guided}"
        elif name in _NEED_A_GENERATION and not tally.generations:
            yield f"{flag} had no effect, since the search ended before the first generation{try_guided}"
        elif group in _MEMETIC_GROUPS and not memetic_ran:
            advice = _advice(using(part)[-1], settings)
            yield f"{flag} had no effect, since the memetic algorithm did not run{advice}"


def _given_options(settings: Settings, keywords: Collection[str]) -> dict[str, Part]:
    """The options that differ from their defaults, and the keywords, each with the part that it acts on."""
    given: dict[str, Part] = {}
    for name, option in OPTIONS.items():
        if option.part and getattr(settings, name) != getattr(Settings, name):
            given[name] = option.part
    for name in keywords:
        given[name] = _PART_OF_KEYWORD[name]
    return given


def _advice(strategy: str, settings: Settings) -> str:
    """The end of a note that suggests a strategy. It is empty if the user chose that one already."""
    return "" if strategy == settings.strategy else f"; try --strategy {strategy}"


def _as_typed(name: str) -> str:
    """An option as the user writes it: `--mutation-rate`."""
    return "--" + name.replace("_", "-")

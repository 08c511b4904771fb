"""Notes on the options that cannot act under a strategy, or did not get to."""

from collections.abc import Collection, Iterator

from hcma.core.protocol import Tally
from hcma.core.settings import OPTIONS, Part, Settings
from hcma.strategies.table import STRATEGIES, using

# What `solve` takes beside the options. A tour can start any search that calls LKH.
_KEYWORDS: dict[str, Part] = {"crossover": "loop", "local_search": "loop", "initial_tour": "lkh"}
_IN_GENERATIONS = ("mutation_rate", "restart_after", "sax", "exchange", "crossover", "local_search")
_SPARSE = ("repairs", "sparse_lkh")
_TRY = "; try --strategy guided"


def idle_options(settings: Settings, keywords: Collection[str] = ()) -> dict[str, str]:
    """By option, a note for each that was given and cannot act."""
    strategy, notes = settings.strategy, {}
    for name, part in _given(settings, keywords).items():
        if part not in STRATEGIES[strategy].parts:
            others = " or ".join(other for other in using(part) if other != "auto") or "auto"
            notes[name] = f"{_flag(name)} has no effect under the strategy {strategy}; it acts under {others}"
        elif name in _SPARSE and not (
            strategy == "paper" if settings.sparsification is None else settings.sparsification
        ):
            notes[name] = f"{_flag(name)} has no effect without --sparsification, which is on under paper"
    return notes


def unused_options(settings: Settings, keywords: Collection[str], tally: Tally) -> Iterator[str]:
    """After a search, a note for each option that could have acted, had the search got that far."""
    idle, advice = idle_options(settings, keywords), _TRY * (settings.strategy != "guided")
    for name in _given(settings, keywords):
        group = OPTIONS[name].group if name in OPTIONS else ""
        if name in idle or name == "max_generations":
            continue
        if group == "LKH" and not tally.lkh_calls:
            yield f"{_flag(name)} had no effect, since LKH finished no call{advice}"
        elif name in _IN_GENERATIONS and not tally.generations:
            yield f"{_flag(name)} had no effect, since the search ended before the first generation{advice}"
        elif group in ("Memetic algorithm", "Guided LKH") and not tally.seconds.keys() & using("loop"):
            part = OPTIONS[name].part
            other = next(each for each in reversed(using(part or "loop")))
            hint = f"; try --strategy {other}" * (other != settings.strategy)
            yield f"{_flag(name)} had no effect, since the memetic algorithm did not run{hint}"


def _given(settings: Settings, keywords: Collection[str]) -> dict[str, Part]:
    changed = (name for name in OPTIONS if getattr(settings, name) != getattr(Settings, name))
    parts = {name: part for name in changed if (part := OPTIONS[name].part)}
    return parts | {name: _KEYWORDS[name] for name in keywords}


def _flag(name: str) -> str:
    return f"{name}=" if name in ("crossover", "local_search") else f"--{name.replace('_', '-')}"

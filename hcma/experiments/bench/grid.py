"""The set-ups of `hcma bench`: one for each combination of the values that were given for the options."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

from hcma.core.keywords import OPERATOR_KEYWORDS
from hcma.core.settings import OPTIONS, Settings
from hcma.experiments.bench.setup import Setup, check_parameters_are_used, note_lkh_parameters
from hcma.strategies.table import strategy_named


def grid_of(values: Mapping[str, Sequence[Any]], note: Callable[[str], None]) -> list[Setup]:
    """Return the distinct set-ups. `values` lists, for each option or operator, the values to try.

    The values of "lkh_set" are texts such as KEY=V1,V2, and each keyword is an axis of the grid. A strategy
    is not varied along an option that cannot act under it, because those runs would all be the same.
    """
    axes = {name: list(given) for name, given in values.items() if given}
    strategies = axes.pop("strategy", [Settings.strategy])
    if "lkh_set" in axes:
        axes["lkh_set"] = _keyword_combinations(axes["lkh_set"])

    combinations = []
    for strategy in strategies:
        acting = {name: axis for name, axis in axes.items() if _is_kept(name, axis, strategy)}
        for point in product(*acting.values()):
            combinations.append({"strategy": strategy, **dict(zip(acting, point, strict=True))})

    check_parameters_are_used([{**axes, "strategy": strategy} for strategy in strategies])
    for name in axes:
        if not any(name in options for options in combinations):
            flag = "--" + name.replace("_", "-")
            note(f"{flag} has no effect under {' or '.join(strategies)}, so it is left out")

    setups = list(dict.fromkeys(Setup.of(options) for options in combinations))
    note_lkh_parameters(setups, note)
    return setups


def _is_kept(name: str, axis: Sequence[Any], strategy: str) -> bool:
    """An option with one value is always kept, and the run itself says if it had no effect."""
    parts = strategy_named(strategy).parts
    if name in OPERATOR_KEYWORDS:
        return "loop" in parts
    return len(axis) == 1 or OPTIONS[name].part in (None, *parts)


def _keyword_combinations(texts: Sequence[str]) -> list[tuple[str, ...]]:
    """Expand texts such as ["A=1,2", "B=3", "B=4"] into all choices of one value for each keyword."""
    choices: dict[str, list[str]] = {}
    for text in texts:
        keyword, equals, values = text.partition("=")
        lines = [f"{keyword}{equals}{value}" for value in values.split(",")]
        choices.setdefault(keyword.strip().upper(), []).extend(lines)
    return list(product(*choices.values()))

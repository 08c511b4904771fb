"""The options of `Settings` as Python keywords, for type checkers, editors and docstrings."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TypedDict, TypeVar

from hcma.core.option import Option
from hcma.core.settings import OPTIONS, Settings

Function = TypeVar("Function", bound=Callable[..., object])

_PLACEHOLDER = "{search options}"

# The keywords of `solve` that take a user's own code. They are no options, since JSON cannot store them.
OPERATOR_KEYWORDS = ("steering", "mutation", "crossover", "local_search")


class SearchOptions(TypedDict, total=False):
    """The keywords that `**options` accepts. A test keeps this list the same as the fields of `Settings`.

    The strategy is left out, because `solve` also takes it by position.
    """

    time_limit: float | None
    seed: int | None
    jobs: int | None
    memory_limit: int | None
    reduce: bool | None
    lkh_path: str | PathLike[str] | None
    lkh_params: str | PathLike[str] | Mapping[str, object] | Sequence[str] | None
    lkh_set: Mapping[str, object] | Sequence[str] | None
    keep_files: str | PathLike[str] | None
    tree_levels: int | None
    mutation_rate: float | None
    max_generations: int | None
    restart_after: int | None
    repairs: int | None
    reduction: str | None
    sparsification: bool | None
    sparse_lkh: bool | None
    rai: bool | None
    sax: bool | None
    breakout: int | None
    annealing: int | None
    partition: bool | None
    merging: bool | None
    walks: int | None
    calls: int | None
    base_weight: int | None
    weight_step: float | None
    weight_decay: float | None
    variety: float | None
    exchange: bool | None
    dp_states: int | None
    dp_share: float | None
    rank_variant: int | None


def lists_search_options(function: Function) -> Function:
    """Replace the line "{search options}" in a docstring with a NumPy-style entry for each option."""
    lines = (function.__doc__ or "").splitlines()  # Under `python -OO` there are no docstrings.
    for index, line in enumerate(lines):
        if line.strip() == _PLACEHOLDER:
            entries = "\n".join(_entry(name, OPTIONS[name]) for name in SearchOptions.__annotations__)
            lines[index] = textwrap.indent(entries, line.removesuffix(_PLACEHOLDER))
    function.__doc__ = "\n".join(lines)
    return function


def _entry(name: str, option: Option) -> str:
    """Describe one option as NumPy's docstring style describes a parameter."""
    if option.choices:
        kind = "{" + ", ".join(map(repr, option.choices)) + "}"
    elif name == "lkh_params":
        kind = "path or dict"
    elif option.kind is Path:
        kind = "path"
    else:
        kind = option.kind.__name__

    default = getattr(Settings, name)
    when_omitted = "optional" if default is None else f"default {default}"
    return f"{name} : {kind}, {when_omitted}\n    {option.help}"

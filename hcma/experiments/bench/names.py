"""Telling from a stored row which set-up made it, and naming that set-up."""

from collections.abc import Iterable
from typing import Any

from hcma.core.settings import Settings
from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.row import Row

# What distinguishes one set-up from another: the options that are not the default, the operators, and the
# programs that ran. The keys are the names of options, and those below.
Traits = dict[str, Any]

# A name shows these traits only if two set-ups would otherwise have the same name.
_DETAILS = ("time_limit", "cpu_limit", "memory_limit_mb", "lkh_params_content", "lkh_path", "lkh", "hcma")
_CODE = "_code"  # ends the key of an operator's hash, which is such a detail too
_SHOWN_DIGITS = 6  # of a hash

# Release 0.1.0 had another default. Its rows are those that lack the setting `memory_limit`.
_DEFAULTS_OF_FIRST_RELEASE = {"dp_states": 300_000}


def name_of(row: Row) -> str:
    """The user's name for the row's set-up, or else one such as "paper no-rai"."""
    return row.setup or short_name(traits_of(row))


def traits_of(row: Row) -> Traits:
    """The traits of the row's set-up, except the time limit, which may differ from graph to graph."""
    defaults = vars(Settings())
    if "memory_limit" not in row.settings:
        defaults = defaults | _DEFAULTS_OF_FIRST_RELEASE
    traits = {name: value for name, value in row.settings.items() if value != defaults.get(name)}

    for keyword, operator in row.operators.items():
        traits[keyword] = operator["name"]
        traits[keyword + _CODE] = operator["hash"][:_SHOWN_DIGITS]
    if row.lkh_parameters is not None:
        traits["lkh_params_content"] = value_hash(row.lkh_parameters)[:_SHOWN_DIGITS]

    traits |= {
        "strategy": row.settings["strategy"],
        "seed": None,
        "time_limit": None,
        "cpu_limit": row.cpu_limit or None,
        "memory_limit_mb": row.memory_limit_mb,
        "shuffled": row.shuffled or None,
        "path": row.path or None,
        "repetition": row.repetition or None,
        "lkh": row.lkh,
        "hcma": row.hcma,
    }
    return {name: value for name, value in traits.items() if value is not None}


def short_name(traits: Traits) -> str:
    """Name a set-up by its strategy and its chosen options, with LKH's keywords last."""
    hidden = {"strategy", "lkh_set", *_DETAILS}
    shown = sorted(key for key in traits if key not in hidden and not key.endswith(_CODE))
    return " ".join([traits["strategy"], *words_for(traits, [*shown, "lkh_set"])])


def words_for(traits: Traits, keys: Iterable[str]) -> list[str]:
    """Spell those of `keys` that are among the traits, much as the command line does."""
    words = []
    for key in keys:
        value = traits.get(key)
        flag = key.replace("_", "-")
        if isinstance(value, list | tuple):  # LKH's keywords
            words += [str(line).replace(" = ", "=") for line in value]
        elif isinstance(value, bool):
            words.append(flag if value else f"no-{flag}")
        elif value is not None:
            words.append(f"{flag}={value}")
    return words

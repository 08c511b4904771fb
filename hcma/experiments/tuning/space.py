"""The keywords that `tune` varies, and their values."""

from typing import TYPE_CHECKING

from hcma.lkh.parameters import Parameters

if TYPE_CHECKING:
    from optuna import Trial

Lines = tuple[str, ...]


def suggest(trial: "Trial", pinned: Parameters, short_calls: bool) -> Lines:
    """A line for each keyword that is not pinned. A call of the strategy `lkh` keeps its many trials."""
    cycles = trial.suggest_int("PATCHING_C", 0, 8)
    values: dict[str, object] = {
        "MOVE_TYPE": trial.suggest_int("MOVE_TYPE", 2, 8),
        "PATCHING_C": cycles,
        "PATCHING_A": max(1, round(trial.suggest_float("PATCHING_A", 0, 1) * (cycles - 1))),
        "MAX_BREADTH": trial.suggest_int("MAX_BREADTH", 2, 16, log=True),
        "MAX_SWAPS": trial.suggest_int("MAX_SWAPS", 1, 3000, log=True),
        "GAIN23": trial.suggest_categorical("GAIN23", ["YES", "NO"]),
        "RESTRICTED_SEARCH": trial.suggest_categorical("RESTRICTED_SEARCH", ["YES", "NO"]),
        "KICK_TYPE": trial.suggest_categorical("KICK_TYPE", [0, 4]),
    }
    if short_calls:
        values["MAX_TRIALS"] = trial.suggest_int("MAX_TRIALS", 1, 20, log=True)
    return tuple(f"{keyword} = {value}" for keyword, value in values.items() if not pinned.sets(keyword))

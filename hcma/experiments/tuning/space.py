"""The keywords of LKH that `tune` varies, and the values that it draws for them.

LKH silently lowers PATCHING_C to MOVE_TYPE, and PATCHING_A to below PATCHING_C, and it does not patch at all
with a PATCHING_C of 1. So only values that LKH takes as they are get drawn.
"""

from typing import TYPE_CHECKING

from hcma.lkh.keywords import number
from hcma.lkh.parameters import Parameters

if TYPE_CHECKING:
    from optuna import Trial

Lines = tuple[str, ...]  # of a parameter file

DEEPEST_MOVE = 8


def suggest(trial: "Trial", pinned: Parameters, short_calls: bool) -> Lines:
    """Draw a line for each keyword that the user has not `pinned`, and that can act.

    The number of trials is varied only for `short_calls`. The strategy `lkh` keeps its many trials.
    """
    drawn: dict[str, object] = {}

    def pinned_or(keyword: str, otherwise: int) -> int:
        return int(number(pinned.values.get(keyword), otherwise))

    def draw_number(keyword: str, low: int, high: int, log: bool = False) -> int:
        if not pinned.sets(keyword):
            drawn[keyword] = low = trial.suggest_int(keyword, low, max(low, high), log=log)
        return pinned_or(keyword, low)

    def draw_choice(keyword: str, choices: list[str]) -> None:
        if not pinned.sets(keyword):
            drawn[keyword] = trial.suggest_categorical(keyword, choices)

    # A pinned keyword also bounds those that are drawn before it, or LKH would lower the user's value.
    alternating_cycles = pinned_or("PATCHING_A", 0)
    fewest_cycles = pinned_or("PATCHING_C", alternating_cycles + 1)
    move_type = draw_number("MOVE_TYPE", max(2, fewest_cycles), DEEPEST_MOVE)

    cycles = draw_number("PATCHING_C", min(fewest_cycles, move_type), move_type)
    if drawn.get("PATCHING_C") == 1:
        drawn["PATCHING_C"] = 0
    if cycles > 1:
        draw_number("PATCHING_A", 1, cycles - 1)

    draw_number("MAX_BREADTH", 2, 16, log=True)
    draw_number("MAX_SWAPS", 1, 3000, log=True)
    draw_choice("GAIN23", ["YES", "NO"])
    draw_choice("RESTRICTED_SEARCH", ["YES", "NO"])

    if not short_calls or draw_number("MAX_TRIALS", 1, 20, log=True) > 1:
        draw_choice("KICK_TYPE", ["0", "4"])  # a kick comes between two trials
    return tuple(f"{keyword} = {value}" for keyword, value in drawn.items())

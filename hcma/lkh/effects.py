"""Which of a user's keywords take effect, given how a strategy calls LKH."""

from typing import NamedTuple

from hcma.lkh.keywords import GROUP, Value, default_of, number
from hcma.lkh.parameters import Parameters


class Use(NamedTuple):
    """How a strategy calls LKH.

    Attributes
    ----------
    where
        The words that name the strategy in a note, such as "under paper".
    from_tours
        Whether each call starts from a tour.
    one_trial
        Whether a call makes a single trial, unless the user sets MAX_TRIALS.
    weighted
        Whether each call has a weighted edge list, which fixes its candidates and penalties.
    logged
        Whether what LKH prints is kept.
    """

    where: str
    from_tours: bool = False
    one_trial: bool = False
    weighted: bool = False
    logged: bool = False


def idle_keywords(parameters: Parameters, use: Use) -> dict[str, str]:
    """Each keyword that has no effect, with the words that complete "KEYWORD has no effect ..."."""
    idle = dict.fromkeys(parameters.foreign, "here: it belongs to other problems than a plain tour")
    for keyword in parameters.values:
        reason = _why_idle(keyword, parameters, use)
        if reason:
            idle[keyword] = reason
    return idle


def _why_idle(keyword: str, parameters: Parameters, use: Use) -> str | None:
    """The first reason for which a keyword has no effect, or None if it has one."""
    values = parameters.values
    group = GROUP.get(keyword)
    here = f"{use.where}, where"

    if group in ("candidates", "ascent") and use.weighted:
        return f"{here} the candidates are the graph's edges, and the penalties are the weights"
    if parameters.lacks(keyword):
        return parameters.lacks(keyword)

    one_trial = number(values.get("MAX_TRIALS"), 1 if use.one_trial else 2) == 1
    one_run = number(values.get("RUNS"), 1) == 1
    acts_between_runs = keyword == "RECOMBINATION" and not one_run
    if group == "trials" and one_trial and not acts_between_runs:
        return f"{here} a call makes one trial; set MAX_TRIALS"
    if group == "runs" and one_run:
        return "while a call makes one run; set RUNS"

    if group == "first tour" and use.from_tours:
        return f"{here} each call starts from a tour"
    if group == "given tour" and not use.from_tours:
        return f"{here} LKH is given no tour"
    if keyword == "TRACE_LEVEL" and not use.logged and number(values[keyword], 0):
        return "without --keep-files, which keeps what LKH prints"
    return None


def notes_on(parameters: Parameters, use: Use) -> list[str]:
    """What the user should know of the parameters before any search."""
    notes = []
    if parameters.replaced:
        notes.append(f"replaced {', '.join(parameters.replaced)}, which hcma must set")
    for keyword, reason in idle_keywords(parameters, use).items():
        notes.append(f"{keyword} has no effect {reason}")
    return notes


def setup_of(parameters: Parameters, use: Use) -> tuple[object, ...]:
    """A key that is equal for two files which make LKH do the same.

    It ignores their order and spelling, their idle keywords, and values that are the defaults.
    """
    ignored = {*idle_keywords(parameters, use), "SUBGRADIENT", "TRACE_LEVEL"}
    defaults: dict[str, Value] = {"MAX_TRIALS": (1.0,)} if use.one_trial else {}
    changes = frozenset(
        (keyword, value)
        for keyword, value in parameters.values.items()
        if keyword not in ignored and value != defaults.get(keyword, default_of(keyword))
    )

    preparation: tuple[bool, ...] = ()
    if not use.weighted:
        preparation = (parameters.ascends, parameters.wants_own_candidates(use.from_tours))
    return preparation, changes, parameters.withheld("INITIAL_TOUR_FILE")

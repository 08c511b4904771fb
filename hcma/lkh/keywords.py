"""The keywords of LKH 3.0.8: their groups and defaults, how LKH reads their values, and what cannot work."""

import re
from collections.abc import Mapping

# What follows a keyword. Numbers are floats, and words are written out in full and in capitals.
Value = tuple[str | float, ...]

# Each group maps its keywords to their defaults. An empty default depends on the problem, or hcma chooses it.
GROUPS: dict[str, dict[str, str]] = {
    "moves": {
        "BACKTRACKING": "NO",
        "GAIN23": "YES",
        "GAIN_CRITERION": "YES",
        "MAX_BREADTH": "",
        "MAX_SWAPS": "",
        "MOVE_TYPE": "5",
        "NONSEQUENTIAL_MOVE_TYPE": "",
        "PATCHING_A": "1",
        "PATCHING_C": "0",
        "RESTRICTED_SEARCH": "YES",
        "SPECIAL": "",
        "SUBSEQUENT_MOVE_TYPE": "0",
        "SUBSEQUENT_PATCHING": "YES",
    },
    "effort": {
        "MAX_TRIALS": "",
        "RUNS": "1",
        "SEED": "",
        "TIME_LIMIT": "",
        "TOTAL_TIME_LIMIT": "",
    },
    "trials": {"BACKBONE_TRIALS": "0", "KICKS": "1", "KICK_TYPE": "0", "RECOMBINATION": "IPT"},
    "runs": {"POPULATION_SIZE": "1"},
    "candidates": {
        "ASCENT_CANDIDATES": "50",
        "CANDIDATE_SET_TYPE": "ALPHA",
        "EXCESS": "",
        "EXTRA_CANDIDATES": "0",
        "EXTRA_CANDIDATE_SET_TYPE": "QUADRANT",
        "MAX_CANDIDATES": "5",
        "POPMUSIC_MAX_NEIGHBORS": "5",
        "POPMUSIC_SAMPLE_SIZE": "10",
        "POPMUSIC_SOLUTIONS": "50",
        "POPMUSIC_TRIALS": "1",
    },
    "ascent": {"INITIAL_PERIOD": "", "INITIAL_STEP_SIZE": "1", "PRECISION": "100", "SUBGRADIENT": ""},
    "first tour": {"INITIAL_TOUR_ALGORITHM": "WALK", "POPMUSIC_INITIAL_TOUR": "NO"},
    "given tour": {"INITIAL_TOUR_FRACTION": "1"},
    # hcma reads this file itself, as the tour that the whole search starts from.
    "start": {"INITIAL_TOUR_FILE": ""},
    "log": {"COMMENT": "", "TRACE_LEVEL": "0"},
    # Files and the optimum describe one problem. hcma poses many, so it sets these itself.
    "ours": dict.fromkeys(
        [
            *("CANDIDATE_FILE", "EDGE_FILE", "INPUT_TOUR_FILE", "MERGE_TOUR_FILE"),
            *("MTSP_SOLUTION_FILE", "OPTIMUM", "OUTPUT_TOUR_FILE", "PI_FILE", "PROBLEM_FILE"),
            *("SINTEF_SOLUTION_FILE", "STOP_AT_OPTIMUM", "SUBPROBLEM_TOUR_FILE", "TOUR_FILE"),
        ],
        "",
    ),
    "other problems": dict.fromkeys(
        [
            *("BWTSP", "DEPOT", "DISTANCE", "EXTERNAL_SALESMEN", "MAKESPAN", "MTSP_MAX_SIZE"),
            *("MTSP_MIN_SIZE", "MTSP_OBJECTIVE", "SALESMEN", "SCALE", "SUBPROBLEM_SIZE", "VEHICLES"),
        ],
        "",
    ),
}
GROUP = {keyword: group for group, keywords in GROUPS.items() for keyword in keywords}

# LKH never gets a user's lines for the keywords of these groups.
WITHHELD_GROUPS = ("ours", "start", "other problems")

# These keywords take a real number. All others that take a number take a whole one.
_TAKE_REALS = ("EXCESS", "INITIAL_TOUR_FRACTION", "TIME_LIMIT", "TOTAL_TIME_LIMIT")
_LEADING_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_LEADING_INTEGER = re.compile(r"[+-]?\d+", re.ASCII)

_CHOICES = {
    "CANDIDATE_SET_TYPE": "ALPHA DELAUNAY NEAREST-NEIGHBOR POPMUSIC QUADRANT PURE",
    "EXTRA_CANDIDATE_SET_TYPE": "NEAREST-NEIGHBOR QUADRANT",
    "INITIAL_TOUR_ALGORITHM": "BORUVKA CTSP CVRP GREEDY MOORE MTSP NEAREST-NEIGHBOR QUICK-BORUVKA "
    "SIERPINSKI SOP TSPDL WALK",
    "RECOMBINATION": "IPT GPX2 CLARIST",
}
_OTHER_WORDS = "YES NO SYMMETRIC SPECIAL RESTRICTED EXTENDED"
_CHOICES_FOR_COORDINATES = ("DELAUNAY", "MOORE", "QUADRANT", "QUICK-BORUVKA", "SIERPINSKI")
_CHOICES_FOR_OTHER_PROBLEMS = ("CTSP", "CVRP", "MTSP", "SOP", "TSPDL")

_MAX_PRECISION = 10_000  # LKH multiplies weights of up to 20,000 by it, and adds several, in 32 bits.
_MIN_SECONDS = 0.001


def value_of(keyword: str, text: str) -> Value:
    """Read the text after a keyword. As in LKH, a prefix stands for the first choice that it fits."""
    value: list[str | float] = []
    for word in _words(text):
        try:
            value.append(float(word))
        except ValueError:
            choices = _CHOICES.get(keyword, _OTHER_WORDS).split()
            value.append(next((choice for choice in choices if choice.startswith(word)), word))
    return tuple(value)


def default_of(keyword: str) -> Value | None:
    """The value that a keyword has if no one sets it, or None if that depends on the problem."""
    text = GROUPS[GROUP[keyword]][keyword] if keyword in GROUP else ""
    return value_of(keyword, text) if text else None


def number(value: Value | None, default: float) -> float:
    """The number that a value begins with, or else `default`. LKH itself rejects a word in its place."""
    if value and isinstance(value[0], float):
        return value[0]
    return default


def misreading(keyword: str, text: str) -> str | None:
    """How LKH would silently misread the text after a keyword, or None if it would not.

    LKH reads a number up to the first character that does not fit, and drops the rest of the word.
    """
    if GROUP.get(keyword) in WITHHELD_GROUPS:
        return None

    takes_integer = keyword in GROUP and keyword not in _TAKE_REALS
    for word in _words(text):
        read = (_LEADING_INTEGER if takes_integer else _LEADING_NUMBER).match(word)
        if read is None:
            continue

        dropped = word[read.end() :]
        if not re.fullmatch(r"(\.0*)?", dropped):  # Nothing is lost if 5.0 is read as 5.
            return f"LKH would read only the {read[0]} of {word.lower()}"

        limit = 2**32 if keyword == "SEED" else 2**31
        if takes_integer and abs(float(read[0])) >= limit:
            return f"LKH would overflow; it reads numbers up to {limit - 1}"
    return None


def refusal(keyword: str, values: Mapping[str, Value], has_coordinates: bool = False) -> str | None:
    """Why this keyword cannot work among all the `values` of a file, or None if it can."""
    value = values[keyword]

    if not has_coordinates and needs_coordinates(keyword, values):
        if keyword == "EXTRA_CANDIDATES":
            return "LKH's default kind needs coordinates; add EXTRA_CANDIDATE_SET_TYPE = NEAREST-NEIGHBOR"
        return "it needs coordinates, and LKH gets none for this problem"

    if _poses_another_problem(keyword, value):
        return "it belongs to another problem than one tour through all vertices"
    if keyword == "SUBPROBLEM_SIZE":
        return "hcma poses only whole problems"
    if keyword in ("TIME_LIMIT", "TOTAL_TIME_LIMIT") and not number(value, 1) >= _MIN_SECONDS:
        return "LKH would have no time to search"
    if keyword in ("MAX_TRIALS", "MAX_CANDIDATES") and number(value, 1) == 0:
        return "LKH could make no search"
    if keyword == "PRECISION" and not 0 <= number(value, 1) <= _MAX_PRECISION:
        return f"LKH's weights would overflow; it can be 1 to {_MAX_PRECISION}"
    return None


def needs_coordinates(keyword: str, values: Mapping[str, Value]) -> bool:
    """Whether this keyword, among all the `values` of a file, works only on a problem with coordinates."""
    value = values[keyword]
    if keyword == "EXTRA_CANDIDATES":
        return number(value, 0) > 0 and "EXTRA_CANDIDATE_SET_TYPE" not in values
    return keyword in _CHOICES and bool(value) and value[0] in _CHOICES_FOR_COORDINATES


def _poses_another_problem(keyword: str, value: Value) -> bool:
    if keyword in ("SALESMEN", "VEHICLES"):
        return number(value, 1) > 1
    if keyword == "EXTERNAL_SALESMEN":
        return number(value, 0) > 0
    if keyword == "INITIAL_TOUR_ALGORITHM":
        return bool(value) and value[0] in _CHOICES_FOR_OTHER_PROBLEMS
    return keyword == "BWTSP"


def _words(text: str) -> list[str]:
    before_comment = text.partition("#")[0]
    return before_comment.upper().replace("=", " ").split()

"""Choosing LKH's keywords to fit the size of a problem and the time limit.

LKH's defaults begin with an ascent whose time grows with the square of the size, and there is no tour until
it is over. So a large problem first gets a quick trial with no ascent. The main search then makes as long an
ascent as there is time for. The choice depends on the limit and never on the clock, so a search that ends
within its limit can be repeated.
"""

import math

from hcma.lkh.parameters import Parameters
from hcma.lkh.tsp.costs import SparseCosts
from hcma.lkh.tsp.encoding import Encoding

Keywords = dict[str, object]

# Rough times on one core. An ascent looks at all pairs of cities a few times, and then at each city some
# dozens of times for each unit of INITIAL_PERIOD.
_SECONDS_PER_PAIR = 6e-8
_SECONDS_PER_CITY_AND_PERIOD = 3e-6
_ASCENT_SHARE = 0.25  # of the time limit
_SHORTEST_PERIOD = 20

# With no time limit, the ascent is planned as if there were this one, and trials times cities is bounded.
_USUAL_SECONDS = 120
_USUAL_WORK = 2_000_000

_TINY = 16  # Up to this many cities, every step is a candidate.
_SMALL = 200  # Up to this many, LKH's first tour comes at once.
_HUGE = 20_000  # Past this many, a search with no time limit is just the quick trial.
_FEWEST_TRIALS = 100
_FEW_STEPS_PER_CITY = 8

# These are the nearest cities in each direction. Unlike plain neighbours, they also connect clusters.
_QUADRANT_CANDIDATES: Keywords = {"CANDIDATE_SET_TYPE": "QUADRANT", "MAX_CANDIDATES": "5 SYMMETRIC"}
_NEAREST_CANDIDATES: Keywords = {"CANDIDATE_SET_TYPE": "NEAREST-NEIGHBOR", "MAX_CANDIDATES": 7}

# These are added for a second search if the first ends with a forbidden step. They are slow, but find
# Hamiltonian cycles far better.
AROUND_FORBIDDEN_STEPS: Keywords = {"PATCHING_C": 5, "PATCHING_A": 4, "RESTRICTED_SEARCH": "NO"}


def wants_quick_trial(encoding: Encoding, user: Parameters, time_limit: float) -> bool:
    n = encoding.route.cycle_size
    if user.sets("INITIAL_TOUR_ALGORITHM"):
        return False
    return n > _SMALL if time_limit < math.inf else n > _HUGE


def wants_only_quick_trial(encoding: Encoding, user: Parameters, time_limit: float) -> bool:
    return time_limit == math.inf and encoding.route.cycle_size > _HUGE and not user.lines


def quick_keywords(encoding: Encoding) -> Keywords:
    """One trial of 3-opt moves from a greedy tour."""
    keywords: Keywords = {
        "MAX_TRIALS": 1,
        "MOVE_TYPE": 3,
        "MAX_SWAPS": 100,
        "GAIN23": "NO",
        "INITIAL_TOUR_ALGORITHM": "GREEDY",
        "SUBGRADIENT": "NO",
        "PRECISION": 1,
    }
    if encoding.form == "coordinates":
        keywords |= _QUADRANT_CANDIDATES
    elif encoding.form == "matrix":
        keywords |= _NEAREST_CANDIDATES
    else:
        keywords["MAX_BREADTH"] = 10
    return keywords


def main_keywords(encoding: Encoding, user: Parameters, time_limit: float) -> Keywords:
    """The keywords of the main search. The user's own are laid over them."""
    route = encoding.route
    n = route.cycle_size

    trials = max(n, _FEWEST_TRIALS)
    if time_limit == math.inf:
        trials = min(trials, math.ceil(_USUAL_WORK / n))
    keywords: Keywords = {"MAX_TRIALS": trials, "PRECISION": min(100, encoding.max_precision)}

    if isinstance(route.costs, SparseCosts) and encoding.form == "edge list":
        # All allowed steps are candidates, so deep and broad moves would take too long.
        is_very_sparse = len(route.costs.values) <= _FEW_STEPS_PER_CITY * n
        return keywords | {"SUBGRADIENT": "NO", "MAX_BREADTH": 5, "MOVE_TYPE": 5 if is_very_sparse else 4}
    if n <= _TINY:
        return keywords | {"SUBGRADIENT": "YES", "MAX_CANDIDATES": n, "EXCESS": 1e9}
    return keywords | _preparation(encoding, user, time_limit)


def _preparation(encoding: Encoding, user: Parameters, time_limit: float) -> Keywords:
    """The best candidates that can be had in a part of the time."""
    route = encoding.route
    size = route.cycle_size * (1 if route.costs.symmetric else 2)  # LKH doubles an asymmetric problem.

    seconds = _ASCENT_SHARE * (_USUAL_SECONDS if time_limit == math.inf else time_limit)
    period = (seconds - _SECONDS_PER_PAIR * size**2) / (_SECONDS_PER_CITY_AND_PERIOD * size)
    if period >= max(size // 2, 100):  # This is LKH's own period.
        return {"SUBGRADIENT": "YES"}

    asks_for_ascent = user.ascends and any(
        keyword != "MAX_CANDIDATES" for keyword, _ in user.candidate_keywords
    )
    if period >= _SHORTEST_PERIOD or asks_for_ascent:
        return {"SUBGRADIENT": "YES", "INITIAL_PERIOD": int(max(period, _SHORTEST_PERIOD))}
    if encoding.form == "coordinates":
        return _QUADRANT_CANDIDATES

    # With no ascent, LKH's usual candidates still connect clusters. On asymmetric costs they are very poor.
    if route.costs.symmetric and _SECONDS_PER_PAIR * size**2 < 2 * seconds:
        return {"SUBGRADIENT": "NO"}
    return _NEAREST_CANDIDATES

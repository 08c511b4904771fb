"""The calls to LKH that make up one `hcma.LKH.run`."""

import itertools
import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from hcma.core.protocol import Tally
from hcma.lkh.driver import Call, Driver
from hcma.lkh.effects import Use, idle_keywords
from hcma.lkh.keywords import number
from hcma.lkh.parameters import Parameters
from hcma.lkh.posing import PosedProblem
from hcma.lkh.tsp import effort
from hcma.lkh.tsp.costs import PointCosts, SparseCosts
from hcma.lkh.tsp.encoding import Encoding
from hcma.lkh.tsp.first_tour import first_order
from hcma.lkh.tsp.free_ends import with_chosen_ends, with_moved_ends
from hcma.lkh.tsp.nodes import Nodes
from hcma.lkh.tsp.route import Route
from hcma.lkh.tsp.workspace import Workspace
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.errors import EngineError, InputError
from hcma.runtime.limits import MAX_MATRIX_VERTICES

# Up to so many points, LKH gets their distances as a matrix, which every build reads exactly. The limit is
# higher for a path with a free end, which only a matrix can express.
_MAX_POINTS_IN_MATRIX = 500
_MAX_POINTS_WITH_DUMMY = 2000

# LKH gets a list of the allowed steps, all of which it tries, if there are many cities with few steps each.
_MIN_CITIES_IN_LIST = 50
_MAX_STEPS_PER_CITY = 8
_MAX_STEPS_PER_CITY_IF_LARGE = 100
_LARGE = 2000

# LKH writes a tour only between trials. Where one trial is long, LKH is told to stop in time to write it.
_MIN_CITIES_FOR_OWN_LIMIT = 1000
_OWN_LIMIT_SHARE = 0.9
_SECONDS_TO_LOAD_A_CITY = 2.5e-5
_SECONDS_TO_LOAD_A_WEIGHT = 3e-8


class Plan:
    """What is worked out once for a route, and shared by all searches.

    Attributes
    ----------
    route
        The user's route.
    first_order
        A tour that needs no LKH. If there is no `encoding`, no search can do better.
    encoding
        How the route is usually put to LKH, or None if it has too few free steps or plainly no tour.
    with_coordinates
        The encoding for keywords that need coordinates, or None if the route cannot have one.
    """

    def __init__(self, route: Route) -> None:
        self.route = route
        self.encoding: Encoding | None = None
        self.with_coordinates: Encoding | None = None

        costs = route.costs
        if costs.n <= 3 or Nodes.of_route(route).size <= 3:
            self.first_order = _best_by_enumeration(route)
            return
        self.first_order = route.conforming(first_order(costs))
        if route.stranded_city() is not None:
            return

        if isinstance(costs, PointCosts) and not route.has_dummy:
            self.with_coordinates = Encoding(route, "coordinates")
        elif isinstance(costs, PointCosts) and costs.n > _MAX_POINTS_WITH_DUMMY:
            self.with_coordinates = Encoding(with_chosen_ends(route, self.first_order), "coordinates")

        if self.with_coordinates and costs.n > _MAX_POINTS_IN_MATRIX:
            self.encoding = self.with_coordinates
        else:
            unrefined = Encoding(route, "edge list" if _suits_edge_list(route) else "matrix")
            self.encoding = unrefined.refined_for(self.first_order)


class TourSearch:
    """One search. `best` is its best tour so far, and `timed_out` says whether the limit has cut it short."""

    def __init__(
        self,
        plan: Plan,
        workspace: Workspace,
        user: Parameters,
        seed: int,
        time_limit: float,
        note: Callable[[str], None],
    ) -> None:
        assert plan.encoding is not None
        self.best = plan.first_order
        self.timed_out = False

        self._route = plan.route
        self._encoding = plan.encoding
        if user.needs_coordinates and plan.with_coordinates:
            self._encoding = plan.with_coordinates

        self._workspace = workspace
        self._user = user
        self._seed = seed
        self._time_limit = time_limit
        self._deadline = Deadline.after(time_limit).unless(lambda: workspace.closed)
        self._note = note

    def run(self, start: Ints | None) -> None:
        """Search from a tour that conforms to the route, or from none."""
        self._note_idle_keywords(from_tour=start is not None)
        if start is not None:
            self._offer(start)

        with self._workspace.call_name() as name:
            try:
                self._search(name, start)
            except OutOfTime:
                self.timed_out = True

        if self._route.costs.whole and not self._encoding.is_exact and self._encoding.unit > 1:
            self._note(f"the costs are so far apart that LKH saw multiples of {self._encoding.unit:.3g} only")

    def _search(self, name: str, start: Ints | None) -> None:
        """A quick trial if one is needed, the main search, and another if forbidden steps remain."""
        circumstances = (self._encoding, self._user, self._time_limit)
        is_quick_first = start is None and effort.wants_quick_trial(*circumstances)
        if start is None and self._encoding.form == "edge list":
            start = self.best  # LKH needs a candidate at each city, and takes this tour's steps among them.

        if is_quick_first:
            quick = _laid_over(effort.quick_keywords(self._encoding), Parameters())
            self._call(name, quick, start)
            if effort.wants_only_quick_trial(*circumstances) and self._is_allowed():
                self._note("so large a problem gets one quick trial; give a time limit to search for longer")
                return
            start = self.best

        self._main_search(name, start)
        if not self._is_allowed() and not self.timed_out:
            self._main_search(name, self.best, effort.AROUND_FORBIDDEN_STEPS)

    def _main_search(self, name: str, start: Ints | None, more: effort.Keywords | None = None) -> None:
        """A much shorter tour may show that the costs can be rounded less coarsely. Then LKH goes again."""
        while True:
            self._encoding = self._encoding.refined_for(self.best)
            parameters = _laid_over(more or {}, self._main_parameters())
            self._call(name, parameters, start)

            if self._encoding.refined_for(self.best) == self._encoding:
                return
            start = self.best

    def _is_allowed(self) -> bool:
        return bool(np.isfinite(self._route.step_costs(self.best)).all())

    def _call(self, name: str, parameters: Parameters, start: Ints | None) -> None:
        """Run LKH once, and take its tour if that is the best so far."""
        encoding = self._encoding
        route = encoding.route
        posed = self._pose(parameters)
        cycle = None if start is None else encoding.nodes.contract(route.cycle_of(start))

        context = replace(self._workspace.context, deadline=self._deadline, tally=Tally())
        driver = Driver(self._workspace.launcher, parameters, context)
        driver.prepare(name, posed)

        own_limit = self._own_limit()
        stops_itself = Deadline.after(own_limit)
        drafts = self._time_limit < math.inf
        call = Call(
            name, self._seed, trials=1, start=cycle, problem=posed, drafts=drafts, time_limit=own_limit
        )
        with closing(driver.run([call])) as cycles:
            for found in cycles:
                if found is None:
                    raise EngineError(f"LKH ({driver.lkh.path}) wrote no tour")
                order = route.order_of(encoding.nodes.expand(found))
                self._offer(order if route is self._route else with_moved_ends(self._route, order))

        if stops_itself.expired():
            self.timed_out = True

    def _offer(self, order: Ints) -> None:
        if self._route.rank(order) <= self._route.rank(self.best):
            self.best = order

    def _pose(self, parameters: Parameters) -> PosedProblem:
        """Write any files that are missing, and say where LKH gets its candidates from."""
        encoding = self._encoding
        nodes = encoding.nodes

        keywords: dict[str, object] = {"PROBLEM_FILE": self._workspace.problem_file(encoding, self._deadline)}
        optimum = _optimum_of(self._user)
        if optimum is not None and encoding.is_exact:
            keywords["OPTIMUM"] = encoding.length_of(optimum)

        # The PI_FILE 0 stands for penalties of zero, and spares LKH its spanning tree.
        kind = parameters.values.get("CANDIDATE_SET_TYPE")
        if encoding.form == "edge list":
            keywords["PI_FILE"] = 0
        elif encoding.form == "matrix" and kind == ("NEAREST-NEIGHBOR",):
            count = max(int(number(parameters.values.get("MAX_CANDIDATES"), 5)), 1)
            nearest = self._workspace.nearest_file(encoding, count, self._deadline)
            keywords |= {
                "CANDIDATE_FILE": nearest,
                "PI_FILE": 0,
                "CANDIDATE_SET_TYPE": "ALPHA",
                "MAX_CANDIDATES": 0,
            }

        # LKH makes quadrant candidates as quickly as it would read them.
        are_worth_keeping = "PI_FILE" not in keywords and kind != ("QUADRANT",)
        return PosedProblem(
            encoding.stem, nodes.size, nodes.fixed, keywords, lkh_makes_candidates=are_worth_keeping
        )

    def _main_parameters(self) -> Parameters:
        encoding = self._encoding
        user = self._user

        precision = number(user.values.get("PRECISION"), 1) or 100  # LKH takes 0 for its default.
        if precision > encoding.max_precision:
            self._note(
                f"PRECISION was lowered to {encoding.max_precision}, or the costs would overflow in LKH"
            )
            user = Parameters((*user.without({"PRECISION"}), f"PRECISION = {encoding.max_precision}"))
        return _laid_over(effort.main_keywords(encoding, user, self._time_limit), user)

    def _own_limit(self) -> float:
        """LKH's TIME_LIMIT. That counts only the CPU time of its trials, so it leaves room for the rest."""
        n = self._encoding.route.cycle_size
        if n < _MIN_CITIES_FOR_OWN_LIMIT or self._user.sets("TIME_LIMIT"):
            return math.inf

        loading = _SECONDS_TO_LOAD_A_CITY * n
        if self._encoding.form == "matrix":
            loading += _SECONDS_TO_LOAD_A_WEIGHT * n * n
        remaining = self._deadline.remaining()
        return max(_OWN_LIMIT_SHARE * remaining - loading, remaining / 10, 0.01)

    def _note_idle_keywords(self, from_tour: bool) -> None:
        """Tell the user of those of their keywords that will have no effect."""
        user = self._user
        encoding = self._encoding
        is_listed = encoding.form == "edge list"
        use = Use("here", from_tours=from_tour or is_listed, logged=True)

        idle = idle_keywords(self._main_parameters(), use)
        if is_listed:
            shaping = [keyword for keyword, _ in user.candidate_keywords]
            idle |= dict.fromkeys(shaping, "here, where the few allowed steps are the candidates")
        if _optimum_of(user) is not None and not encoding.is_exact:
            idle["OPTIMUM"] = "here, where LKH gets the costs scaled and rounded"

        for keyword, reason in idle.items():
            if user.sets(keyword) or keyword in (*user.foreign, "OPTIMUM"):
                self._note(f"{keyword} has no effect {reason}")
        for keyword in user.replaced:
            if keyword != "OPTIMUM":
                self._note(f"replaced {keyword}, which hcma must set")


def _laid_over(keywords: effort.Keywords, user: Parameters) -> Parameters:
    ours = [f"{keyword} = {value}" for keyword, value in keywords.items() if not user.sets(keyword)]
    return Parameters((*ours, *user.given))


def _optimum_of(user: Parameters) -> float | None:
    """The cost at which the user wants the search to stop."""
    text = user.withheld("OPTIMUM")
    if text is None:
        return None
    try:
        optimum = float(text.partition("#")[0])
    except ValueError:
        optimum = math.nan
    if not abs(optimum) <= 2**53:
        raise InputError(f"params: OPTIMUM must be the cost of a tour, below 2**53, not {text}")
    return optimum


def _suits_edge_list(route: Route) -> bool:
    costs = route.costs
    if not isinstance(costs, SparseCosts) or costs.n < _MIN_CITIES_IN_LIST:
        return False
    most_steps = _MAX_STEPS_PER_CITY_IF_LARGE if costs.n > _LARGE else _MAX_STEPS_PER_CITY
    return costs.n > MAX_MATRIX_VERTICES or 0 < len(costs.values) <= most_steps * costs.n


def _best_by_enumeration(route: Route) -> Ints:
    """LKH needs more than three cities, and more than three nodes."""
    n = route.costs.n
    if n == 1:
        return np.zeros(1, np.int64)

    if n <= 3:
        orders = [route.conforming(np.array(order)) for order in itertools.permutations(range(n))]
    else:
        nodes = Nodes.of_route(route)
        tours = itertools.permutations(range(nodes.size))
        orders = [route.order_of(nodes.expand(np.array(tour, np.int64))) for tour in tours]
    return min(orders, key=route.rank)

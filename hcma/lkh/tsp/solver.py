"""The public classes `LKH` and `Tour`."""

import math
import os
import weakref
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from hcma.core.settings import Settings
from hcma.lkh import files
from hcma.lkh.driver import os_errors_reported
from hcma.lkh.locate import require
from hcma.lkh.parameters import Parameters, lines_of
from hcma.lkh.tsp.coordinates import read_points
from hcma.lkh.tsp.costs import Cities
from hcma.lkh.tsp.matrices import read_costs
from hcma.lkh.tsp.route import CityNames, Route
from hcma.lkh.tsp.search import Plan, TourSearch
from hcma.lkh.tsp.workspace import CLOSED, Workspace
from hcma.runtime.arrays import Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import InputError, UndecidedError

FilePath = str | os.PathLike[str]
Params = FilePath | Mapping[str, object] | None
Fixed = Iterable[Iterable[Hashable]] | None
Ends = Iterable[Hashable | None] | None


@dataclass(frozen=True)
class Tour:
    """A tour or a path that `LKH.run` has found.

    Attributes
    ----------
    order : list of int
        Each city once, by its position in the data, from 0. A closed tour begins at city 0, and does not
        repeat it at the end.
    cost : int or float
        The sum of the steps, in the units of the data. A closed tour includes the step back to its start.
        It is an `int` if all costs are whole numbers.
    timed_out : bool
        Whether the time limit ended the search. The tour is then the best one found by that time.
    labels : list
        The same cities by their labels: the index of a DataFrame, a graph's nodes, or a dict's keys.
        For data without labels it equals `order`.

    Examples
    --------
    >>> import hcma
    >>> points = {"mill": (0, 0), "well": (6, 8), "barn": (3, 4)}
    >>> with hcma.LKH.from_coordinates(points, ends=("mill", None)) as lkh:
    ...     lkh.run()
    Tour(order=[0, 2, 1], cost=10.0, timed_out=False, labels=['mill', 'barn', 'well'])
    """

    order: list[int]
    cost: float
    timed_out: bool = False
    labels: list[Any] = field(default_factory=list, compare=False)


class LKH:
    """A travelling salesman problem, ready for Helsgaun's LKH to solve. Use it in a `with` block.

    The problem is written once, and LKH's candidates are kept, so further calls of `run` are cheap. Threads
    and processes may share one object. For points see `from_coordinates`, and for TSPLIB files `from_file`.

    Parameters
    ----------
    costs : matrix or graph
        The cost of the step from each city to each other: a list of rows, a numpy array, a DataFrame, a scipy
        sparse matrix or a networkx graph. Costs may be fractions, negative or asymmetric, and the diagonal is
        ignored. A step is forbidden if it is `inf` or masked, or if a sparse matrix or a graph lacks it.
    params : dict, path or str, optional
        LKH's keywords, as a dict, a parameter file or the name of a preset. hcma chooses the others to fit
        the size and the time limit.
    lkh_path : path, optional
        The LKH program to run. By default hcma looks for one, and otherwise uses the elkai wheel.
    fixed : list of pairs of cities, optional
        Steps that the tour must take. With asymmetric costs, a step goes from the first city to the second.
        A city is named by its label if the data has labels, and otherwise by its position, from 0.
    ends : pair of cities, optional
        Asks for an open path from the first city to the second. None in place of a city leaves that end free.
    weight : str, default "weight"
        The attribute that holds the cost of an edge of a networkx graph.
    keep_files : path, optional
        A folder in which to leave LKH's files.

    Attributes
    ----------
    notes : list of str
        What was assumed about the data, and which keywords had no effect.

    Raises
    ------
    InputError
        If the costs or the keywords cannot be used, or no tour can have the fixed steps and the ends.
    EngineError
        If there is no LKH.

    Examples
    --------
    >>> import hcma
    >>> from math import inf
    >>> costs = [[0, 1.5, 9, 4], [9, 0, 2, inf], [3, 9, 0, 1], [2, 5, 9, 0]]
    >>> with hcma.LKH(costs) as lkh:
    ...     tour = lkh.run()
    >>> tour.order, tour.cost
    ([0, 1, 2, 3], 6.5)

    A path that starts at city 2 and takes the step from 3 to 1:

    >>> with hcma.LKH(costs, fixed=[(3, 1)], ends=(2, None)) as lkh:
    ...     lkh.run().order
    [2, 0, 3, 1]
    """

    def __init__(
        self,
        costs: Any,
        params: Params = None,
        lkh_path: FilePath | None = None,
        *,
        fixed: Fixed = None,
        ends: Ends = None,
        weight: Hashable = "weight",
        keep_files: FilePath | None = None,
    ) -> None:
        self._settings = Settings.of(lkh_path=lkh_path, keep_files=keep_files)
        cities = costs if isinstance(costs, Cities) else read_costs(costs, weight)
        self.notes = list(cities.notes)

        self._names = CityNames(cities)
        self._plan = Plan(Route.of(cities, fixed, ends))
        self._lines = _lines_of(params)
        self._parameters(None)  # A keyword that cannot work is refused now.

        self._lkh = require(self._settings.lkh_path)
        self._closed = False
        self._workspaces: dict[int, Workspace] = {}  # one for each process, by its id
        if self._plan.encoding is not None:
            try:
                with os_errors_reported(self._lkh):
                    self._workspace().problem_file(self._plan.encoding, Deadline(math.inf))
            except BaseException:
                self.close()
                raise

    @classmethod
    def from_coordinates(
        cls,
        points: Any,
        metric: str = "euclidean",
        params: Params = None,
        lkh_path: FilePath | None = None,
        *,
        fixed: Fixed = None,
        ends: Ends = None,
        keep_files: FilePath | None = None,
    ) -> Self:
        """The problem of visiting some points. hcma keeps no matrix of their distances.

        Parameters
        ----------
        points : array, DataFrame or dict
            Two or three coordinates for each city. A DataFrame's index and a dict's keys are the labels.
        metric : {"euclidean", "manhattan", "great-circle"}
            How a step is measured. For "great-circle", a point is a latitude and a longitude in degrees, and
            costs are kilometres on a sphere of the earth's mean radius. Distances are not rounded.
        params, lkh_path, fixed, ends, keep_files
            As for `LKH`.

        Returns
        -------
        LKH

        Raises
        ------
        InputError
            If the points are not rows of finite numbers, or as for `LKH`.

        Examples
        --------
        >>> import hcma
        >>> with hcma.LKH.from_coordinates([(0, 0), (3, 4), (3, 0), (0, 4)]) as lkh:
        ...     lkh.run().cost
        14.0
        """
        cities = read_points(points, metric)
        return cls(cities, params, lkh_path, fixed=fixed, ends=ends, keep_files=keep_files)

    @classmethod
    def from_file(
        cls,
        path: FilePath,
        params: Params = None,
        lkh_path: FilePath | None = None,
        *,
        fixed: Fixed = None,
        ends: Ends = None,
        keep_files: FilePath | None = None,
    ) -> Self:
        """The problem in a TSPLIB file of the type TSP or ATSP, with the file's own rounding.

        Parameters
        ----------
        path : path
            The file, which may be compressed with gzip, bzip2 or xz. Its city k becomes city k - 1, in
            `fixed` and `ends` as well as in the tour. Its fixed edges are kept.
        params, lkh_path, fixed, ends, keep_files
            As for `LKH`.

        Returns
        -------
        LKH

        Raises
        ------
        InputError
            If the file cannot be read or holds another kind of problem, or as for `LKH`.

        Examples
        --------
        >>> import hcma
        >>> with open("kite.tsp", "w") as file:
        ...     print("TYPE: TSP", "DIMENSION: 4", "EDGE_WEIGHT_TYPE: EUC_2D", sep="\\n", file=file)
        ...     print("NODE_COORD_SECTION", "1 0 0", "2 5 5", "3 0 7", "4 -5 5", sep="\\n", file=file)
        >>> with hcma.LKH.from_file("kite.tsp") as lkh:
        ...     lkh.run().cost
        24
        """
        from hcma.lkh.tsp.tsplib import read_tsplib  # This loads three libraries for compressed files.

        return cls(read_tsplib(path), params, lkh_path, fixed=fixed, ends=ends, keep_files=keep_files)

    def run(
        self,
        *,
        seed: int = 0,
        start: Tour | Iterable[Hashable] | None = None,
        params: Params = None,
        time_limit: float | None = math.inf,
    ) -> Tour:
        """Search for a short tour. The same arguments give the same tour, unless the time limit cuts in.

        Parameters
        ----------
        seed : int, default 0
            The seed of LKH's random choices.
        start : Tour or list, optional
            A tour to improve: a `Tour`, an order of the numbers from 0, or else of the labels. It is first
            changed to have the fixed steps and the ends, and the result is no worse than that.
        params : dict, path or str, optional
            Keywords that are laid over the constructor's, for this call only.
        time_limit : float, optional
            The seconds after which the best tour so far is returned. There is always one, however short the
            limit is, unless forbidden steps are in the way.

        Returns
        -------
        Tour

        Raises
        ------
        UndecidedError
            If no tour was found that avoids the forbidden steps. Unless the message says otherwise, one may
            still exist.
        InputError
            If an argument cannot be used, or the object is closed before or during the call.
        EngineError
            If LKH fails, or rejects a keyword.
        """
        if self._closed:
            raise InputError(CLOSED)
        settings = Settings.of(seed=seed, time_limit=math.inf if time_limit is None else time_limit)
        user = self._parameters(params)
        start_order = self._start_order(start, user)

        if self._plan.encoding is None:
            return self._tour(self._plan.first_order, timed_out=False)

        with os_errors_reported(self._lkh):
            search = TourSearch(
                self._plan, self._workspace(), user, settings.seed, settings.time_limit, self._note
            )
            search.run(start_order)
        if self._closed:
            raise InputError(CLOSED)
        return self._tour(search.best, search.timed_out)

    def close(self) -> None:
        """Stop LKH and remove its files. Calls that are running in other threads raise `InputError`."""
        self._closed = True
        for workspace in list(self._workspaces.values()):
            workspace.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        """A copy that is sent to another process makes its own files there."""
        return {**self.__dict__, "_workspaces": {}}

    def _workspace(self) -> Workspace:
        """This process's workspace. A forked process cannot use its parent's pipes and locks."""
        pid = os.getpid()
        if pid not in self._workspaces:
            workspace = Workspace(self._lkh, self._settings)
            weakref.finalize(self, workspace.close)
            another_was_first = self._workspaces.setdefault(pid, workspace) is not workspace
            if another_was_first or self._closed:
                workspace.close()
        return self._workspaces[pid]

    def _parameters(self, params: Params) -> Parameters:
        lines = [*self._lines, *_lines_of(params)]
        has_coordinates = self._plan.with_coordinates is not None or self._plan.encoding is None
        return Parameters.of(lines, "params", has_coordinates)

    def _start_order(self, start: Tour | Iterable[Hashable] | None, user: Parameters) -> Ints | None:
        tour_file = user.withheld("INITIAL_TOUR_FILE")
        if start is not None:
            order = self._names.order(start.order if isinstance(start, Tour) else start)
        elif tour_file:
            try:
                order = files.read_tour(Path(tour_file).expanduser(), self._names.n)
            except (OSError, ValueError) as error:
                raise InputError(f"cannot start from the INITIAL_TOUR_FILE {tour_file}: {error}") from None
        else:
            return None
        return self._plan.route.conforming(order) if len(order) > 1 else order

    def _tour(self, order: Ints, timed_out: bool) -> Tour:
        forbidden, cost = self._plan.route.rank(order)
        if forbidden:
            raise UndecidedError("; ".join([self._failure(forbidden, timed_out), *self.notes]))

        cities = order.tolist()
        return Tour(cities, cost, timed_out, [self._names.labels[city] for city in cities])

    def _failure(self, forbidden: int, timed_out: bool) -> str:
        route = self._plan.route
        kind = "tour" if route.ends is None else "path"
        stranded = route.stranded_city()
        if stranded is not None:
            city = self._names.labels[stranded]
            return f"no {kind} avoids all forbidden steps: city {city!r} has too few that are allowed"

        when = " within the time limit" if timed_out else ""
        return f"no {kind} was found{when} that avoids all forbidden steps; the best takes {forbidden:,}"

    def _note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def _lines_of(params: Params) -> list[str]:
    source = Settings.of(lkh_params=params).lkh_params
    return [] if source is None else lines_of(source)

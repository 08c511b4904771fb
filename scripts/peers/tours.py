"""A short tour through points, from another Python package: tours.py PACKAGE POINTS SECONDS LKH

POINTS is a JSON file with a list of pairs of whole numbers, SECONDS is the CPU time allowed, and LKH is the
program that pylkh runs. The output is a line of JSON: the CPU seconds taken, and the order of the points.
"""

import json
import math
import os
import resource
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

Points = list[list[int]]
Solver = Callable[[Points, float], list[int] | None]


def cpu_seconds() -> float:
    """Of this process and its children that have ended."""
    return sum(os.times()[:4])


def pylkh(**keywords: object) -> Solver:
    """pylkh passes LKH's keywords on, and always adds SPECIAL. Those given here come after it."""
    import lkh

    def solve(points: Points, seconds: float) -> list[int]:
        problem = lkh.LKHProblem(
            type="TSP",
            dimension=len(points),
            edge_weight_type="EUC_2D",
            node_coords=dict(enumerate(points, 1)),
        )
        (route,) = lkh.solve(sys.argv[4], problem, runs=10**6, total_time_limit=seconds, **keywords)
        return [city - 1 for city in route]

    return solve


def elkai() -> Solver:
    """elkai takes no time limit, so it makes its shortest search, which is one run."""
    from elkai import Coordinates2D

    return lambda points, _: Coordinates2D(dict(enumerate(points))).solve_tsp(runs=1)[:-1]


def or_tools() -> Solver:
    """The routing library, with the guided local search that its manual recommends."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    def solve(points: Points, seconds: float) -> list[int] | None:
        end = cpu_seconds() + seconds
        manager = pywrapcp.RoutingIndexManager(len(points), 1, 0)
        model = pywrapcp.RoutingModel(manager)
        matrix = [[round(math.dist(a, b)) for b in points] for a in points]
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix))

        # Its own limit is in wall-clock time, so it is stopped at the first solution after the CPU limit.
        model.AddAtSolutionCallback(
            lambda: model.solver().FinishCurrentSearch() if cpu_seconds() > end else None
        )
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
        parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        solution = model.SolveWithParameters(parameters)

        order = []
        index = model.Start(0)
        while not model.IsEnd(index):
            order.append(manager.IndexToNode(index))
            index = solution.Value(model.NextVar(index))
        return order

    return solve


PACKAGES: dict[str, Callable[[], Solver]] = {
    "pylkh": pylkh,
    "pylkh tuned": partial(
        pylkh,
        candidate_set_type="QUADRANT",
        max_candidates="5 SYMMETRIC",
        initial_tour_algorithm="GREEDY",
        move_type=5,
        max_swaps=1000,
        kick_type=0,
    ),
    "elkai": elkai,
    "OR-Tools": or_tools,
}


def main() -> None:
    solve = PACKAGES[sys.argv[1]]()
    points = json.loads(Path(sys.argv[2]).read_text())
    seconds = float(sys.argv[3])

    # A package that overruns is stopped after half as long again. Its children inherit the limit.
    began = cpu_seconds()
    allowed = math.ceil(began + 1.5 * seconds)
    resource.setrlimit(resource.RLIMIT_CPU, (allowed, allowed))

    order = solve(points, seconds)
    print(json.dumps({"seconds": round(cpu_seconds() - began, 2), "order": order}))


if __name__ == "__main__":
    main()

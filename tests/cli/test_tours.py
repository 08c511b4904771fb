"""The best tour of a search, and starting from one."""

import itertools
import json
import signal
import subprocess
import sys
import time

import networkx as nx
import pytest

import hcma
from hcma.graphs.generate.classic import petersen

STRATEGIES = ["paper", "guided", "memetic", "lkh"]
BRIEF = {"dp_share": 0, "max_generations": 1, "merging": False, "lkh_set": {"SEED": 1}}


def conflicts(graph, tour, path=False):
    assert sorted(tour) == sorted(graph)
    return sum(not graph.has_edge(*step) for step in itertools.pairwise(tour + tour[: not path]))


def named(n):
    """It has no cycle for n = 17, and three for n = 63. Forced edges shrink it."""
    graph = nx.Graph((f"v{u}", f"v{v}") for u, v in petersen(n, 2).edges.tolist())
    graph.remove_edge("v0", f"v{n}")
    nx.add_path(graph, ["v0", "a", "b", f"v{n}"])
    return graph


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("graph", "path"),
    [(named(17), False), (named(17).to_directed(), False), (nx.complete_bipartite_graph(5, 9), True)],
)
def test_an_undecided_search_gives_its_best_tour(strategy, graph, path):
    result = hcma.solve(graph, strategy, path=path, **BRIEF)
    assert result.status == "unknown"
    assert 1 <= result.conflicting_edges == conflicts(graph, result.best_tour, path) <= 3


@pytest.mark.parametrize("strategy", STRATEGIES[:3])
def test_also_at_the_time_limit(strategy):
    endless = BRIEF | {"max_generations": 10**9, "time_limit": 1.5}
    result = hcma.solve(graph := named(17), strategy, **endless)
    assert "time limit" in result.reason
    assert result.conflicting_edges == conflicts(graph, result.best_tour) > 0


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_search_starts_from_the_initial_tour(strategy):
    graph, weak = named(63), {"dp_share": 0, "max_generations": 0, "lkh_params": {"MOVE_TYPE": 2, "SEED": 1}}
    cycle = hcma.solve(graph, "dp").cycle
    result = hcma.solve(graph, strategy, initial_tour=cycle, **weak)
    assert result.status == "hamiltonian"
    assert (result.stage, result.lkh_calls) == (("", 1) if strategy == "lkh" else ("initial tour", 0))


@pytest.mark.parametrize("tour", [["v0"], [*named(17), "v0"], [*list(named(17))[1:], "z"], 5])
def test_an_initial_tour_must_list_the_vertices(tour):
    with pytest.raises(hcma.InputError, match="initial"):
        hcma.solve(named(17), "guided", initial_tour=tour)


def test_the_files_go_round(cli, tmp_path):
    run = "run instances/gp-33-2.hcp --strategy guided --max-generations 0 --json"
    (first,) = cli(f"{run} --best-tour best.tour").objects
    assert f"{first['conflicting_edges']} conflicting edge" in (tmp_path / "best.tour").read_text()
    assert cli("verify instances/gp-33-2.hcp best.tour").status == 1
    (second,) = cli(f"{run} --initial-tour best.tour --seed 5").objects
    assert 0 < second["conflicting_edges"] <= first["conflicting_edges"]
    cli("run instances/gp-33-2.hcp --strategy dp -o cycle.tour")
    (tmp_path / "mine.par").write_text("INITIAL_TOUR_FILE = cycle.tour\n")
    for flag in (
        "--initial-tour cycle.tour",
        "--lkh-params mine.par",
        "--lkh-set INITIAL_TOUR_FILE=cycle.tour",
    ):
        (result,) = cli(f"{run} {flag}").objects
        assert (result["stage"], result["best_tour"]) == ("initial tour", result["cycle"])


def test_a_stream_has_them_too(cli):
    ring, none = cli("run - --json", stdin="Dhc\nIheA@GUAo\n").objects
    assert (ring["best_tour"], ring["conflicting_edges"], none["best_tour"]) == (ring["cycle"], 0, None)


def test_ctrl_c_writes_the_best_tour(tmp_path):
    (tmp_path / "g.json").write_text(json.dumps(petersen(17, 2).edges.tolist()))
    line = "run g.json --strategy guided --walks 4 --best-tour best.tour --keep-files kept"
    line += " --max-generations 1000000 --time-limit 60"
    with subprocess.Popen([sys.executable, "-m", "hcma", *line.split()], cwd=tmp_path) as process:
        while process.poll() is None and not list(tmp_path.glob("kept/*/agent-4.log")):
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert "with 1 conflicting edge" in (tmp_path / "best.tour").read_text()

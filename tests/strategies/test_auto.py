import random
import subprocess
import time

import networkx as nx
import pytest

import hcma
from hcma.engines.protocol import refuted, undecided
from hcma.engines.remote import Remote
from hcma.engines.sat.engine import sat_in_process
from hcma.generate.classic import cubic, petersen
from hcma.runtime.deadline import OutOfTime
from hcma.strategies import auto
from hcma.strategies import portfolio as schedule
from hcma.strategies.scheduler import Contender, take_turns
from tests.brute import agrees, assert_cycle
from tests.planted import glued


def joined(*graphs):
    """The graphs in a ring, each opened at one edge: Hamiltonian if each has a cycle through that edge."""
    edges, ends, n = [], [], 0
    for graph in graphs:
        edges += (graph.edges[1:] + n).tolist()
        ends += (graph.edges[0] + n).tolist()
        n += graph.n
    return hcma.Graph.from_edges(n, edges + list(zip(ends[1::2], [*ends[2::2], ends[0]], strict=True)))


@pytest.fixture
def slow_sat(monkeypatch):
    """SAT in this process never answers, so that the race goes past its first try."""

    def never(self, context):
        while True:
            context.deadline.check()
            time.sleep(0.01)

    monkeypatch.setattr(schedule.Refinement, "search", never)


def test_the_result_tells_how_the_graph_shrank():
    result = hcma.solve(joined(petersen(201, 2), cubic(400, 0), petersen(99, 2)))
    assert result.status == "hamiltonian"
    assert result.solved_by[0] == "reduce"
    assert {"dp", "rotation"} <= set(result.solved_by)
    assert (result.statistics["pieces"], result.statistics["largest_piece"]) == (3, 402)


def test_one_piece_without_a_cycle_refutes_the_graph():
    result = hcma.solve(joined(cubic(400, 0), petersen(47, 2)))
    assert (result.status, result.solved_by) == ("non-hamiltonian", ["reduce", "dp"])
    assert "piece of 94 vertices" in result.reason


def test_the_schedule_agrees_with_brute_force(monkeypatch, context):
    monkeypatch.setattr(auto, "_TINY", 0)
    rng = random.Random(0)
    graphs = [glued(rng, rng.choice(["2-vertex", "2-edge", "3-edge"]), 14) for _ in range(300)]
    assert 30 < sum(agrees(graph, auto.auto(graph, context())) for graph in graphs) < 270


def test_small_graphs_start_no_process(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", None)
    assert hcma.solve(nx.petersen_graph()).status == "non-hamiltonian"
    assert hcma.solve(nx.tutte_graph()).status == "non-hamiltonian"
    assert hcma.solve(joined(*[petersen(6, 2)] * 20)).status == "hamiltonian"


def test_auto_works_without_lkh_and_says_so(monkeypatch):
    for module in (auto, schedule):
        monkeypatch.setattr(module, "locate", lambda path: None)
    result = hcma.solve(cubic(100, 0))
    assert result.status == "hamiltonian"
    assert any("no LKH" in note for note in result.notes)


def test_the_memetic_algorithm_gets_its_turn(slow_sat, monkeypatch, context):
    monkeypatch.setattr(schedule, "_allies", lambda piece, context, sat: [Contender(0.01, sat)])
    graph, setting = cubic(200, 0), context()
    answer = schedule._race(graph, setting)
    assert answer.engines == ("memetic",)
    assert setting.tally.lkh_calls > 0
    assert_cycle(graph, answer.cycle)


def test_with_two_jobs_a_proof_stops_the_memetic_algorithm(slow_sat, context):
    setting = context(jobs=2, max_generations=10**9)
    assert schedule._race(petersen(11, 2), setting).status == "non-hamiltonian"


def test_a_paused_child_goes_on_and_a_killed_one_is_an_error(context):
    graph = cubic(200, 0)
    with Remote(sat_in_process, graph, context()) as remote:
        with pytest.raises(OutOfTime):
            remote.search(context(time_limit=0))
        assert_cycle(graph, remote.search(context()).cycle)
    with Remote(sat_in_process, graph, context()) as remote:
        remote._process.kill()
        with pytest.raises(hcma.EngineError, match="status -9"):
            remote.search(context())


def test_turns_grow_and_a_quitter_is_not_asked_again(context):
    budgets, quits = [], []

    def patient(turn):
        budgets.append((turn.deadline.remaining(), turn.seed))
        if len(budgets) < 3:
            raise OutOfTime
        return refuted("patient", "")

    def quitter(turn):
        quits.append(turn)
        return undecided("")

    answer = take_turns([Contender(1, quitter), Contender(100, patient)], context())
    assert (answer.engines, len(quits)) == (("patient",), 1)
    assert budgets[0][0] < budgets[1][0] < budgets[2][0]
    assert len({seed for _, seed in budgets}) == 3

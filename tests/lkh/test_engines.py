"""What the three engines that call LKH have in common."""

import random
import subprocess
import tempfile
from dataclasses import replace

import pytest

from hcma.core.graph import Graph
from hcma.engines.lkh import lkh_alone
from hcma.graphs.generate.classic import cubic, petersen
from hcma.lkh.parameters import preset_names
from hcma.memetic.engine import paper_memetic, tuned_memetic
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError
from tests.brute import assert_cycle, has_cycle, random_graph

each_engine = pytest.mark.parametrize("engine", [lkh_alone, paper_memetic, tuned_memetic])


@each_engine
def test_both_kinds_of_lkh_solve_with_forced_edges(either_lkh, context, engine):
    plain = cubic(200, 1)
    graph = Graph.from_edges(200, plain.edges, forced=plain.edges[::30])
    answer = engine(graph, made := context(time_limit=120, annealing=0, breakout=0, partition=False))
    assert_cycle(graph, answer.cycle)
    assert answer.engines == ("lkh" if engine is lkh_alone else "memetic",)
    assert made.tally.lkh_calls > 0


@each_engine
def test_small_graphs_are_solved_or_left_undecided(binary, context, engine):
    rng = random.Random(1)
    for _ in range(150):
        graph = random_graph(rng)
        answer = engine(graph, context(max_generations=2, time_limit=120))
        if has_cycle(graph):
            assert_cycle(graph, answer.cycle)
        else:
            assert answer.status == "unknown"


@pytest.mark.parametrize("preset", preset_names())
def test_each_preset_runs(context, preset):
    graph = cubic(100, 0)
    assert_cycle(graph, lkh_alone(graph, context(lkh_params=preset)).cycle)


@each_engine
def test_kept_files_rerun_by_hand(binary, context, engine, tmp_path):
    keep = tmp_path / "a b$c"
    (keep / "search-002").mkdir(parents=True)
    (keep / "search-002" / "problem.hcp").write_text("mine")
    for _ in range(2):
        engine(petersen(11, 2), context(keep_files=keep, max_generations=1))
    assert (keep / "search-002" / "problem.hcp").read_text() == "mine"
    assert len(list(keep.iterdir())) == 3
    files = list(keep.glob("search-004/*.par"))
    assert files
    for file in files:
        kept = file.with_suffix(".tour").read_text().split("TOUR_SECTION")[1]
        file.with_suffix(".tour").unlink()
        subprocess.run([binary, file.name], cwd=file.parent, check=True, capture_output=True)
        assert file.with_suffix(".tour").read_text().split("TOUR_SECTION")[1] == kept


def test_an_odd_temporary_path_works_and_is_emptied(context, tmp_path, monkeypatch):
    (odd := tmp_path / "a b$c").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(odd))
    assert lkh_alone(cubic(50, 0), made := context()).status == "hamiltonian"
    assert made.children.folder().parent == odd
    assert not list(made.children.folder().iterdir())


@each_engine
def test_a_cancellation_stops_a_running_lkh(program, context, engine, tmp_path):
    made = context(lkh_path=program(f'touch "{tmp_path}/began"; exec sleep 600'))
    with pytest.raises(OutOfTime):
        engine(petersen(11, 2), replace(made, deadline=made.deadline.unless((tmp_path / "began").exists)))
    assert (tmp_path / "began").exists()


def test_a_tour_without_a_fixed_edge_is_an_error(program, context):
    graph = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0), (1, 3)], forced=[(0, 2)])
    with pytest.raises(EngineError, match="omits a fixed edge"):
        lkh_alone(graph, context(lkh_path=program("echo TOUR_SECTION 1 2 3 4 -1 > run-1.tour")))


@each_engine
def test_lkh_may_stop_without_a_tour(program, context, engine):
    assert engine(petersen(5, 2), context(lkh_path=program("true"), max_generations=1)).status == "unknown"

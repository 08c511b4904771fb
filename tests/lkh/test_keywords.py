"""Every keyword acts, gets a note or is refused, as docs/lkh.md says."""

import random
import re
from dataclasses import replace
from fnmatch import fnmatch

import numpy as np
import pytest

import hcma
from hcma.core.graph import Graph
from hcma.engines.lkh import lkh_alone
from hcma.experiments.bench.grid import grid_of
from hcma.graphs.generate.classic import cubic, petersen
from hcma.lkh import locate, posing
from hcma.lkh.driver import Call, open_driver
from hcma.lkh.keywords import GROUP, GROUPS
from hcma.lkh.problem import CheckedProblem, Problem
from hcma.memetic.costs import Costs
from hcma.memetic.engine import paper_memetic
from hcma.memetic.lkh_caller import LKH_SETUPS
from hcma.memetic.variants import NEIGHBOURS
from hcma.runtime.errors import InputError
from hcma.strategies.lkh_check import check_setup
from tests.brute import assert_cycle, has_cycle, random_graph
from tests.conftest import ROOT

STRATEGIES = ("paper", "guided", "memetic", "lkh")
LINES = (ROOT / "docs/lkh.md").read_text().splitlines()
ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in LINES]
TABLE = {row[0]: row[1:] for row in ROWS if len(row) == 6 and row[0] in GROUPS}
EXAMPLES = {
    "moves": ["MOVE_TYPE = 3", "PATCHING_C = 3"],
    "effort": ["SEED = 99"],
    "trials": ["KICK_TYPE = 4", "BACKBONE_TRIALS = 2"],
    "runs": ["POPULATION_SIZE = 4"],
    "candidates": ["CANDIDATE_SET_TYPE = POPMUSIC", "MAX_CANDIDATES = 2", "EXCESS = 0"],
    "ascent": ["INITIAL_PERIOD = 10"],
    "first tour": ["INITIAL_TOUR_ALGORITHM = GREEDY"],
    "given tour": ["INITIAL_TOUR_FRACTION = 0.5"],
    "start": [],  # tests/cli/test_tours.py has it
    "log": ["TRACE_LEVEL = 1"],
    "ours": ["OPTIMUM = 500", "STOP_AT_OPTIMUM = NO"],
    "other problems": ["SCALE = 10", "SALESMEN = 1"],
}


@pytest.fixture
def file(tmp_path):
    def write(text, name="mine.par"):
        (tmp_path / name).write_text(text.replace(";", "\n"))
        return str(tmp_path / name)

    return write


def rugged():
    """A cubic graph with a vertex on every third edge. It has no cycle, and many local optima."""
    edges = cubic(100, 0).edges.tolist()
    halves = [(v, 100 + k) for k, edge in enumerate(edges[::3]) for v in edge]
    return Graph.from_edges(150, halves + edges[1::3] + edges[2::3])


def tours(made):
    """Two calls, as the strategy makes them. Random first tours leave LKH enough to do."""
    graph, strategy = rugged(), made.settings.strategy
    trials = 6 if strategy == "lkh" else LKH_SETUPS[strategy].trials
    starts = [None if strategy == "lkh" else np.random.default_rng(k).permutation(graph.n) for k in range(2)]
    with open_driver(graph, made, "stock", from_tours=strategy != "lkh") as lkh:
        problem = Problem()
        if strategy == "paper":
            problem = Costs(graph, "tc", NEIGHBOURS, made.deadline).problem()
        elif strategy == "guided":
            problem = Problem(other=21, weights=np.arange(graph.n) % 7)
        checked = CheckedProblem.of(problem, graph)
        calls = (Call(f"c{k}", k, trials, starts[k], problem=checked) for k in range(2))
        return [tour.tolist() for tour in lkh.run(calls)]


def test_the_docs_list_every_keyword_that_lkh_reads():
    listed = {name: group for group, row in TABLE.items() for name in re.findall(r"`(.*?)`", row[0])}
    for key, group in GROUP.items():
        matches = {listed[key]} if key in listed else {listed[name] for name in listed if fnmatch(key, name)}
        assert matches == {group}, key
    assert all(any(fnmatch(key, name) for key in GROUP) for name in listed)
    source = locate.CHECKOUT_BINARY.parent / "source/ReadParameters.c"
    if not source.exists():
        pytest.skip("run 'make lkh'")
    assert set(re.findall(r'strcmp\(Keyword, "(\w+)"\)', source.read_text("latin-1"))) == {"EOF", *GROUP}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_table_holds_for_the_real_lkh(binary, context, file, strategy):
    plain = tours(context(strategy=strategy, lkh_params=file("")))
    for group, row in TABLE.items():
        acts = row[1 + STRATEGIES.index(strategy)].startswith("act")
        for line in EXAMPLES[group]:
            check_setup(made := context(strategy=strategy, lkh_params=file(line)))
            assert (tours(made) != plain) == acts, line
            assert [line.split()[0] in note for note in made.tally.notes] == ([] if acts else [True]), line


@pytest.mark.parametrize(
    ("strategy", "needed", "line"),
    [
        ("memetic", "MAX_TRIALS = 6", "KICK_TYPE = 4"),
        ("paper", "RUNS = 8;MAX_TRIALS = 1", "POPULATION_SIZE = 2"),
        ("paper", "KICK_TYPE = 4", "KICKS = 5"),
        ("paper", "SUBGRADIENT = YES", "PRECISION = 1"),
        ("lkh", "PATCHING_C = 4", "PATCHING_A = 3"),
        ("lkh", "CANDIDATE_SET_TYPE = POPMUSIC", "POPMUSIC_SOLUTIONS = 1"),
    ],
)
def test_a_keyword_acts_once_it_has_what_its_note_asks_for(binary, context, file, strategy, needed, line):
    check_setup(made := context(strategy=strategy, lkh_params=file(line)))
    assert [f"{line.split()[0]} has no effect" in note for note in made.tally.notes] == [True]
    assert tours(made) == tours(context(strategy=strategy, lkh_params=file("")))
    check_setup(made := context(strategy=strategy, lkh_params=file(f"{needed};{line}")))
    assert made.tally.notes == []
    assert tours(made) != tours(context(strategy=strategy, lkh_params=file(needed)))


@pytest.mark.parametrize(
    "line",
    [
        *("SALESMEN = 2", "vehicles=3", "BWTSP = 2 3", "SUBPROBLEM_SIZE = 10", "EXTERNAL_SALESMEN = 1"),
        *("CANDIDATE_SET_TYPE = DELAUNAY", "CANDIDATE_SET_TYPE = quad # short", "EXTRA_CANDIDATES = 4"),
        *("INITIAL_TOUR_ALGORITHM = MOORE", "INITIAL_TOUR_ALGORITHM = CVRP", "PRECISION = 1000000"),
        *("TIME_LIMIT = 0", "TOTAL_TIME_LIMIT = 0.0", "MAX_TRIALS = 0", "MAX_CANDIDATES = 0"),
    ],
)
def test_what_cannot_work_is_refused_by_name(file, line):
    with pytest.raises(InputError, match=re.escape(f"mine.par: {line} cannot work here")):
        hcma.solve(petersen(6, 1), "paper", lkh_params=file(line))


@pytest.mark.parametrize("others", ["PATCHING_C = 1", "PATCHING_C = 2", "PATCHING_C = 5;MOVE_TYPE = 2"])
def test_patching_a_needs_three_cycles(binary, context, file, others):
    check_setup(made := context(strategy="lkh", lkh_params=file(f"{others};PATCHING_A = 4")))
    assert ["PATCHING_A has no effect" in note for note in made.tally.notes] == [True]
    assert tours(made) == tours(context(strategy="lkh", lkh_params=file(others)))


@pytest.mark.parametrize("text", ["SUBGRADIENT = YES", "CANDIDATE_SET_TYPE = POPMUSIC;SUBGRADIENT = NO"])
def test_lkh_makes_its_candidates_once_for_a_problem(either_lkh, context, file, tmp_path, text):
    options = {"sparse_lkh": False, "max_generations": 2, "tree_levels": 2, "jobs": 3}
    made = context(lkh_params=file(f"{text};TRACE_LEVEL = 1"), keep_files=tmp_path / "kept", **options)
    paper_memetic(petersen(17, 2), made)
    logs = [log.read_text() for log in (tmp_path / "kept").glob("*/agent-*.log")]
    assert len(logs) == 4
    assert all("Reading CANDIDATE_FILE" in log and "Lower bound" not in log for log in logs)
    assert all(("Reading PI_FILE" in log) == ("YES" in text) for log in logs)


def test_the_ascent_gives_a_sound_bound_on_a_graph_with_no_cycle(binary, context, file, tmp_path):
    tours(
        context(strategy="paper", lkh_params=file("SUBGRADIENT = YES;TRACE_LEVEL = 1"), keep_files=tmp_path)
    )
    (log,) = tmp_path.glob("*/*.candidates.log")
    assert float(re.search(r"Lower bound = (-?[\d.]+)", log.read_text())[1]) >= rugged().n


@pytest.mark.parametrize("kind", ["ALPHA", "POPMUSIC"])
def test_lkhs_candidates_serve_tiny_graphs_with_forced_edges(either_lkh, context, file, kind):
    rng, name = random.Random(2), file(f"CANDIDATE_SET_TYPE = {kind}")
    for _ in range(25):
        graph = random_graph(rng)
        answer = lkh_alone(graph, context(lkh_params=name))
        assert (answer.status == "hamiltonian") == has_cycle(graph)


def test_a_graph_too_large_for_a_matrix_gets_a_note(context, file, monkeypatch):
    monkeypatch.setattr(posing, "MAX_MATRIX_VERTICES", 40)
    made = context(lkh_params=file("CANDIDATE_SET_TYPE = POPMUSIC"))
    assert_cycle(graph := cubic(50, 0), lkh_alone(graph, made).cycle)
    assert "no effect past 40 vertices" in made.tally.notes[0]


@pytest.mark.parametrize("more", ["", "POPULATION_SIZE = 0;STOP_AT_OPTIMUM = NO", "MAX_CANDIDATES = 5"])
@pytest.mark.parametrize("engine", [lkh_alone, paper_memetic])
def test_a_call_ends_with_its_first_cycle(either_lkh, context, file, engine, more):
    plain = cubic(120, 1)
    graph = Graph.from_edges(120, plain.edges, forced=plain.edges[::30])
    made = context(lkh_params=file(f"RUNS = 100000000;{more}"), time_limit=60)
    assert_cycle(graph, engine(graph, made).cycle)
    assert not made.deadline.expired()


def test_a_cycle_on_disk_is_the_answer_when_time_runs_out(binary, program, context, tmp_path):
    """The second call has ended, and waits for the first, which never does."""
    script = f'[ "$1" = run-2.par ] || exec sleep 600; "{binary}" "$1"; touch "{tmp_path}/done"'
    made = context(lkh_path=program(script), jobs=2)
    made = replace(made, deadline=made.deadline.unless((tmp_path / "done").exists))
    assert_cycle(graph := cubic(50, 0), lkh_alone(graph, made).cycle)


def test_bench_tells_of_idle_keywords_and_of_files_that_are_the_same(file):
    names = [
        file("MOVE_TYPE = 5;SUBGRADIENT = YES", "a"),
        file("subgradient=y # yes;INITIAL_TOUR_ALGORITHM = GREEDY;RUNS = 1", "b"),
        file("CANDIDATE_SET_TYPE = ALPHA", "c"),
    ]
    notes = []
    grid_of({"strategy": ["paper", "lkh"], "lkh_params": names}, notes.append)
    assert [note.replace(names[0][:-1], "").split(",")[0] for note in notes] == [
        "b: INITIAL_TOUR_ALGORITHM has no effect under paper",
        "a and b come to the same set-up under paper",
        "a and c come to the same set-up under paper",
    ]

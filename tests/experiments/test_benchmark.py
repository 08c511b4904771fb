"""`hcma.benchmark` and `hcma.Study`, grids of options, and results in a notebook."""

import re
import subprocess
import sys

import networkx as nx
import pytest

import hcma
from hcma.experiments.bench.grid import grid_of
from hcma.graphs.generate.classic import knight, petersen
from tests.conftest import blocks
from tests.experiments.tools import VERSION_1, load, write_graphs

# It has no cycle, so every run goes through all its generations.
NO_CYCLE = petersen(11, 2)

OPERATORS = """
import itertools
counter = itertools.count()

def once(first, second, search):
    assert next(counter) < 200, "a run began with the state of another"
    return first

def broken(first, second, search):
    return 1 / 0
"""
SCRIPT = """
import hcma
print("the script runs")
setups = {"plain": {}, "again": {}, "once": {"crossover": once}, "broken": {"crossover": broken}}
study = hcma.benchmark(
    "graphs", setups, seeds=2, time_limit=60, strategy="guided", max_generations=2, calls=1, output="r.jsonl"
)
print(study)
"""


def test_operators_from_an_unguarded_script_share_their_runs_with_the_command(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    write_graphs(tmp_path / "graphs", NO_CYCLE)
    (tmp_path / "script.py").write_text(OPERATORS + SCRIPT)
    output = subprocess.check_output([sys.executable, "script.py"], text=True)
    assert output.count("the script runs") == 1
    assert re.search(r"the crossover broken raised ZeroDivisionError.*script.py, line 10", output)

    rows = load(tmp_path / "r.jsonl")
    outcomes = [(each["setup"], each["status"], each["generations"]) for each in rows]
    searches = [(name, "unknown", 2) for name in ("plain", "again", "once")]
    assert outcomes == 2 * [*searches, ("broken", "crashed", 0)]
    assert all(each["lkh_calls"] and each["conflicting_edges"] for each in rows[:3])

    # The same operator is the same run when it comes from a file. The mended one runs again.
    (tmp_path / "mine.py").write_text(OPERATORS.replace("1 / 0", "second"))
    line = "bench graphs --strategy guided --max-generations 2 --calls 1 --seeds 2 --time-limit 60 -o r.jsonl"
    operators = [f"--crossover={name}" for name in ("default", "mine.py:once", "mine.py:broken")]
    status, _, messages = command(*line.split(), *operators)
    assert (status, "6 runs: 4 in r.jsonl, 2 to do" in messages) == (0, True)

    study = hcma.Study.load("r.jsonl")
    assert study.setups[:4] == ["plain", "again", "once", "broken"]
    frame = study.select(study.setups[4]).frame()
    assert (list(frame.status), list(frame.seed)) == (["unknown", "unknown"], [0, 1])


def test_a_cpu_limit_ignores_waiting_and_stops_a_busy_search(tmp_path):
    def sleepy(tour, search):
        import time

        if not slept:
            slept.append(time.sleep(0.5))
        return tour

    slept = []
    setups = {"sleepy": {"strategy": "guided", "local_search": sleepy, "calls": 1, "max_generations": 10**6}}
    graphs = {"mine": nx.petersen_graph(), "board": knight(6, 6)}
    study = hcma.benchmark(graphs, setups, time_limit=0.4, cpu=True, lkh_params={"MOVE_TYPE": 3}, quiet=True)

    board, mine = study.frame().itertuples()
    assert (board.graph, board.solved, mine.graph, mine.status) == ("board", True, "mine", "timeout")
    assert mine.cpu_seconds >= 0.4
    assert mine.seconds - mine.cpu_seconds > 0.4
    assert mine.conflicting_edges == 1
    assert "CPU seconds" in study.table("markdown")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"setups": {"strategy": "guided"}}, "dict from names to options"),
        ({"setups": {"a": {"strategy": "best"}}}, "set-up 'a': strategy must be"),
        ({"setups": {"a": {"stearing": print}}}, "no option 'stearing': the options are steering"),
        ({"setups": {"a": {"seed": 1}}}, "seeds="),
        ({"setups": {"a": {"strategy": "sat", "lkh_params": "patching"}}}, "a strategy that runs LKH"),
        ({"seeds": 0}, "seeds must be"),
        ({"seeds": [-1]}, "seed must be"),
        ({"jobs": 1.5}, "jobs must be"),
        ({"graphs": []}, "no graphs"),
        ({"graphs": {"five": 5}}, "five: expected a Graph"),
    ],
)
def test_a_mistake_is_found_before_any_run(tmp_path, arguments, cause):
    with pytest.raises(hcma.InputError, match=cause):
        hcma.benchmark(
            **{"graphs": NO_CYCLE, "setups": {"a": {}}, "output": tmp_path / "r.jsonl"} | arguments
        )
    assert not (tmp_path / "r.jsonl").exists()


def test_each_option_that_is_given_twice_is_an_axis_where_it_can_act():
    values = {"strategy": ["paper", "sat"], "reduction": ["tc", "sr"], "rai": [True, False, True]}
    setups = grid_of(values | {"lkh_set": ["MOVE_TYPE=3", "move_type=4,5"]}, print)
    points = [(each.settings.reduction, each.settings.rai, each.settings.lkh_set) for each in setups]
    of_paper = [
        (reduction, rai, (f"MOVE_TYPE = {depth}",))
        for reduction in ("tc", "sr")
        for rai in (True, False)
        for depth in (3, 4, 5)
    ]
    assert points == [*of_paper, (None, None, None)]

    notes = []
    assert len(grid_of({"strategy": ["sat"], "reduction": ["tc", "sr"]}, notes.append)) == 1
    assert notes == ["--reduction has no effect under sat, so it is left out"]


def test_the_command_makes_a_grid_of_switches_limits_and_seeds(tmp_path, command):
    graphs = write_graphs(tmp_path / "graphs", NO_CYCLE)
    flags = "--strategy dp --no-reduce --reduce --time-limit 5 --time-limit 6 --seed 3 --seed 7"
    (results := tmp_path / "r.jsonl").write_bytes(VERSION_1.read_bytes())
    status, _, messages = command("bench", graphs, *flags.split(), "-o", results)
    assert (status, "keeps its runs of hcma 0.1.0" in messages) == (0, True)

    frame = hcma.Study.load(results).frame()[4:]
    names = [f"{name} time-limit={limit}" for name in ("dp", "dp reduce") for limit in (5, 6)]
    assert sorted(zip(frame.setup, frame.seed, strict=True)) == sorted((n, s) for n in names for s in (3, 7))


def test_a_result_shows_itself_and_draws_its_tour():
    def legend(picture):
        return [text.get_text() for text in picture.legends[0].get_texts()]

    graph = nx.relabel_nodes(nx.cycle_graph(5), {0: "<b>"})
    result = hcma.solve(graph)
    assert ("&lt;b&gt;" in result._repr_html_(), "hamiltonian" in result._repr_html_()) == (True, True)
    assert legend(result.plot(graph)) == ["Hamiltonian cycle"]
    assert result.plot(graph)._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(hcma.InputError, match="not the graph"):
        result.plot(nx.cycle_graph(5))

    unsolved = hcma.solve(petersen(5, 2), "guided", max_generations=1, calls=1)
    assert legend(unsolved.plot(petersen(5, 2))) == ["other edges", "best tour", "1 conflicting edge"]


def test_the_manual_s_examples_run(tmp_path, monkeypatch, capsys):
    """They run on one graph with one seed, and print the headings that the page shows."""
    real = hcma.benchmark

    def brief(graphs, setups, **options):
        return real(graphs, setups, **options | {"every": 100, "seeds": 1, "time_limit": 0.1})

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(hcma, "benchmark", brief)
    namespace = {"__name__": "__main__"}
    for example in blocks("docs/experiments.md", "python")[:2]:
        exec(example, namespace)

    printed = [line.split() for line in capsys.readouterr().out.splitlines()]
    shown = [line.split() for line in blocks("docs/experiments.md", "text")[0].splitlines()]
    assert all(line in printed for line in shown if line[:1] in (["set-up"], ["Summary"], ["Against"]))
    assert not namespace["frame"].status.eq("crashed").any()
    assert {"tables.tex", "cactus.pdf"} < {file.name for file in tmp_path.iterdir()}

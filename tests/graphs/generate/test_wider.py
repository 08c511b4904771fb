"""scripts/wider.py, its set of graphs, and the peers' models."""

import json
import os
import subprocess
import sys
from importlib import import_module
from itertools import permutations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import hcma
from hcma.graphs.generate.cayley import directed_torus
from hcma.graphs.generate.classic import petersen

SCRIPTS = Path(__file__).parents[3] / "scripts"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    monkeypatch.setattr(os, "environ", dict(os.environ))  # solvers.py sets variables as it loads
    return import_module


@pytest.mark.parametrize("path", [False, True])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("peer", "package"), [("clingo", "clingo"), ("cp-sat", "ortools")])
def test_the_peers_agree_with_plain_search(script, peer, package, directed, path):
    pytest.importorskip(package)
    solve, rng, answers = script("solvers").solve, np.random.default_rng(0), set()
    for _ in range(25):
        linked = rng.random((6, 6)) < rng.uniform(0.1, 0.6)
        graph = hcma.Graph.from_edges(6, np.argwhere(linked), directed=directed)
        linked |= linked.T & (not directed)
        orders = np.array(list(permutations(range(6))))
        expected = linked[orders, np.roll(orders, -1, axis=1)][:, : 6 - path].all(axis=1).any()
        answers.add(status := solve(peer, graph, path, 60)["status"])
        assert status == ("hamiltonian" if expected else "non-hamiltonian")
    assert len(answers) == 2
    assert solve(peer, petersen(101, 2), False, 0)["status"] in ("timeout", "non-hamiltonian")
    assert solve(peer, petersen(99, 2), False, 0)["status"] in ("timeout", "hamiltonian")


@pytest.mark.parametrize("sides", [(2, 2), (2, 3), (2, 4), (3, 3), (3, 4), (2, 6), (3, 6), (4, 6)])
def test_the_answer_for_a_directed_torus(script, sides):
    torus = nx.DiGraph(directed_torus(*sides).edges.tolist())
    has_cycle = any(len(cycle) == len(torus) for cycle in nx.simple_cycles(torus))
    assert (script("wider_set").torus_answer(*sides) == "hamiltonian") == has_cycle


def test_the_generated_questions_differ_and_can_be_built(script):
    questions = list(script("wider_set").generated(0))
    assert len({(question.name, question.path) for question in questions}) == len(questions)
    assert all(question.graph().n > 20 for question in questions)


def test_the_report_counts_only_right_answers_in_time(script):
    wider = script("wider")

    def line(name, **runs):
        runs = {key: {"status": status, "seconds": s, "cap": 10} for key, (status, s) in runs.items()}
        return wider.Line(name, 9, "", runs)

    yes, no = "hamiltonian", "non-hamiltonian"
    lines = [
        line("slow", auto=(yes, 5), sat=(yes, 1), dp=(no, 0.1)),
        line("quick", auto=(no, 0.9), sat=(no, 0.01), dp=("unknown", 0.001)),
        line("late", auto=(yes, 10.5), sat=("timeout", 10), dp=("timeout", 10)),
    ]
    _, _, *rows, _, verdict = wider.totals(lines, ["auto", "sat", "dp"], 10)
    assert [row.split("|", 2)[2] for row in rows] == [" 1 | 2 | 0 |", " 2 | 2 | 0 |", " 0 | 0 | 1 |"]
    assert "on 1 of the 2 " in verdict and "Behind on: slow." in verdict


def test_a_folder_is_run_resumed_and_checked(tmp_path):
    (tmp_path / "line.dimacs").write_text("p edge 3 2\na 1 2\na 2 3\n")
    rows = ["file,tier,question,answer", "line.dimacs,main,path,hamiltonian", "missing,frontier,cycle,"]

    def run(answer):
        (tmp_path / "index.csv").write_text("\n".join([*rows, f"line.dimacs,main,cycle,{answer}"]))
        command = [sys.executable, SCRIPTS / "wider.py", tmp_path, "--solvers", "sat", "-o", tmp_path / "log"]
        done = subprocess.run(command, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr, (tmp_path / "log").read_text()

    status, report, log = run("non-hamiltonian")
    assert (status, "| 2 | 0 |" in report, log.count("\n")) == (0, True, 2)
    status, report, resumed = run("hamiltonian")
    assert (status, "sat says non-hamiltonian on line," in report, resumed) == (1, True, log)
    assert "index.csv, line 4" in run("perhaps")[1]


def test_a_chase_caps_the_others_by_the_time_of_auto(tmp_path):
    (tmp_path / "line.dimacs").write_text("p edge 3 2\na 1 2\na 2 3\n")
    (tmp_path / "index.csv").write_text("file,question,answer\nline.dimacs,path,hamiltonian")
    options = ["--solvers", "auto", "sat", "--chase", "--cpu", "-o", tmp_path / "log"]
    report = subprocess.check_output([sys.executable, SCRIPTS / "wider.py", tmp_path, *options], text=True)
    auto, sat = map(json.loads, (tmp_path / "log").read_text().splitlines())
    assert report.startswith("CPU seconds") and sat["cap"] == 2 * auto["seconds"] < auto["cap"]


def test_the_cactus_plot_is_drawn_from_a_results_file(tmp_path):
    pytest.importorskip("matplotlib")
    results = Path(__file__).parents[2] / "experiments" / "version-1.jsonl"
    subprocess.run([sys.executable, SCRIPTS / "cactus.py", results, "-o", tmp_path / "plot.svg"], check=True)
    assert "graphs solved" in (tmp_path / "plot.svg").read_text()

"""scripts/peers/cycles.py. These tests need the extra 'hcma[peers]'."""

import os
import subprocess
import sys
from importlib import import_module
from itertools import permutations

import numpy as np
import pytest

import hcma
from tests.experiments.tools import ROOT, load, write_graphs

PEERS = ROOT / "scripts" / "peers"


@pytest.fixture(params=[("clingo", "clingo"), ("cp-sat", "ortools")], ids=["clingo", "cp-sat"])
def solver(request):
    name, package = request.param
    pytest.importorskip(package)
    return name


@pytest.mark.parametrize("path", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_the_models_agree_with_plain_search(monkeypatch, solver, directed, path):
    monkeypatch.syspath_prepend(PEERS)
    monkeypatch.setattr(os, "environ", dict(os.environ))  # The script sets variables as it loads.
    solve = import_module("cycles").solve
    random = np.random.default_rng(0)
    orders = np.array(list(permutations(range(6))))

    answers = set()
    for _ in range(25):
        linked = random.random((6, 6)) < random.uniform(0.1, 0.6)
        graph = hcma.Graph.from_edges(6, np.argwhere(linked), directed=directed)
        linked |= linked.T & (not directed)
        expected = linked[orders, np.roll(orders, -1, axis=1)][:, : 6 - path].all(axis=1).any()

        status = solve(solver, graph, path)["status"]
        assert status == ("hamiltonian" if expected else "non-hamiltonian")
        answers.add(status)
    assert len(answers) == 2


def test_the_runs_are_limited_resumed_and_reported(tmp_path, solver):
    graphs = [hcma.generate("petersen", n, 2) for n in (5, 6, 1001)]
    folder = write_graphs(tmp_path / "graphs", *graphs)
    results = tmp_path / "runs.jsonl"
    options = ["--solver", solver, "--shuffle", "--cpu", "--time-limit", "0.5", "-o", results]

    for _ in range(2):
        subprocess.run([sys.executable, PEERS / "cycles.py", folder, *options], check=True)
    rows = load(results)
    assert [row["status"] for row in rows] == ["non-hamiltonian", "hamiltonian", "timeout"]
    hcma.verify(graphs[1], rows[1]["cycle"])

    study = hcma.Study.load(results)
    assert study.setups[0].startswith(solver) and "2/3" in str(study)

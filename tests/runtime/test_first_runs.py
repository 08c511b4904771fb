"""Kernels that a first run takes in plain Python."""

import json
import os
import random
import subprocess
import sys
import time

import pytest

from hcma.core.protocol import Answer
from hcma.engines.dp import retries
from hcma.engines.dp.engine import dynamic_programme
from hcma.engines.reduce.piece import NoCycle
from hcma.engines.reduce.reduction import reduce
from hcma.engines.reduce.tight import tight_sets
from hcma.engines.rotation.engine import rotation
from hcma.graphs.generate.classic import knight, petersen
from hcma.graphs.generate.obstructed import hidden_cut, inflated
from hcma.problems.describe import describe
from hcma.runtime import cache, kernels, uncompiled
from hcma.strategies.portfolio import OBSTACLES
from tests.brute import random_graph

COLD = """
import json, sys, hcma
from hcma.graphs.generate import classic, obstructed
graphs = classic.petersen(5, 2), classic.petersen(101, 2), obstructed.hidden_cut(8, 12, 0)
results = [hcma.solve(graph, certificate=True) for graph in graphs]
print(json.dumps([[each.status, bool(each.certificate)] for each in results] + ["numba" in sys.modules]))
"""


def findings(graph, context):
    try:
        yield [piece.graph.edges.tolist() for piece in reduce(graph, context.deadline).pieces]
    except NoCycle as refutation:
        yield str(refutation)
    yield describe(graph), [each.vertices.tolist() for each in tight_sets(graph, context.deadline)]
    answers: list[Answer] = [row.engine(graph, context) for row in OBSTACLES]
    answers += [rotation(graph, context, 1, 20), retries.quick(graph, context)]
    answers += [dynamic_programme(graph, context, variant, steps=3000) for variant in (0, 1, 2)]
    yield [(each.reason, each.cycle is None or each.cycle.tolist()) for each in answers]


@pytest.mark.filterwarnings("error")
def test_plain_python_gives_the_same_as_compiled_code(context, monkeypatch):
    rng = random.Random(0)
    graphs = [petersen(23, 2), petersen(20, 7), knight(6, 6), hidden_cut(3, 8, 0), inflated("petersen", 8, 0)]
    graphs += [random_graph(rng) for _ in range(20)]
    monkeypatch.setattr(uncompiled, "seconds_left", lambda: 0)
    monkeypatch.setattr(kernels, "_SMALL_EDGES", -1)
    compiled = [list(findings(graph, context())) for graph in graphs]
    monkeypatch.setattr(uncompiled, "seconds_left", lambda: 60)
    monkeypatch.setattr(kernels.Kernel, "runs_plainly", lambda kernel, _: kernel.dual)
    assert [list(findings(graph, context())) for graph in graphs] == compiled


def test_a_kernel_that_is_too_slow_in_plain_python_begins_again_compiled(context, monkeypatch):
    graph = knight(6, 8)
    expected = dynamic_programme(graph, context(), 0).cycle.tolist()
    end = time.process_time() + 0.1
    monkeypatch.setattr(uncompiled, "seconds_left", lambda: end - time.process_time())
    monkeypatch.setattr(
        kernels.Kernel,
        "runs_plainly",
        lambda kernel, _: kernel.function.__name__ == "run" and uncompiled.seconds_left() > 0,
    )
    assert dynamic_programme(graph, context(), 0).cycle.tolist() == expected
    assert uncompiled.seconds_left() <= 0


def test_small_graphs_are_refuted_with_proofs_and_no_compiling(tmp_path):
    env = {**os.environ, cache.VARIABLE: str(tmp_path)}
    told = json.loads(subprocess.check_output([sys.executable, "-c", COLD], env=env))
    assert told == [*[["non-hamiltonian", True]] * 3, False]

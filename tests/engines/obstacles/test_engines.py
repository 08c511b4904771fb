"""What holds of every obstacle that runs as an engine."""

import json
import random
from dataclasses import replace

import pytest

from hcma.core.questions.question import Question
from hcma.engines.obstacles.colouring import colouring
from hcma.engines.obstacles.cut_set import cut_set
from hcma.engines.obstacles.grinberg import grinberg
from hcma.engines.obstacles.parity import parity
from hcma.engines.obstacles.two_factor import two_factor
from hcma.experiments.bench.shuffle import shuffled
from hcma.graphs.generate import cayley, classic, obstructed, planar
from hcma.runtime.deadline import Deadline, OutOfTime
from tests.brute import has_cycle, random_graph
from tests.check.tools import accepts
from tests.engines.obstacles.samples import (
    flower_snark,
    random_cubic,
    random_directed,
    random_diregular,
    random_planar,
)

KINDS = [random_graph, random_planar, random_cubic, random_diregular, random_directed]
FAMILIES = [
    (cut_set, lambda: obstructed.knuth_d(12), "leaves 13 parts"),
    (cut_set, lambda: obstructed.hidden_cut(40, 15, 7), "parts"),
    (cut_set, lambda: classic.knight(4, 30), "parts"),
    (two_factor, lambda: obstructed.odd_barrier(9), "in each of 9 parts"),
    (grinberg, lambda: planar.grinberg(60, 7), "1 face of 9 sides"),
    (colouring, lambda: obstructed.dot_snark(40, 7), "no 3-edge-colouring"),
    (colouring, lambda: flower_snark(21), "no 3-edge-colouring"),
    (parity, lambda: cayley.sigma_tau(6), "one cover has"),
]


@pytest.mark.parametrize("engine", [cut_set, two_factor, grinberg, colouring, parity])
def test_refutations_are_right_and_certified(engine, context):
    rng, refuted = random.Random(1), 0
    for kind in KINDS * 120:
        graph = kind(rng)
        answer = engine(graph, context())
        if answer.status != "unknown":
            refuted += 1
            assert not has_cycle(graph), (graph.edges, graph.forced)
            assert accepts(graph, answer.proof), (graph.edges, graph.forced)
    assert refuted > 15


@pytest.mark.parametrize(("engine", "make", "words"), FAMILIES)
def test_each_refutes_its_families(engine, make, words, context):
    graph = Question(shuffled(make(), 1)).undirected_cycle()
    answer = engine(graph, context())
    assert answer.status == "non-hamiltonian"
    assert words in answer.reason
    assert accepts(graph, json.loads(json.dumps(answer.proof)))


@pytest.mark.parametrize(("engine", "make", "words"), FAMILIES)
def test_each_stops_at_the_deadline(engine, make, words, context):
    with pytest.raises(OutOfTime):
        engine(Question(make()).undirected_cycle(), replace(context(), deadline=Deadline.after(0)))


@pytest.mark.parametrize("engine", [two_factor, grinberg])
def test_a_large_test_drops_out_without_memory(engine, context):
    assert "memory" in engine(classic.petersen(5000, 2), context(memory_limit=1)).reason

import json
import random
import threading
from dataclasses import replace
from itertools import combinations, count

import numpy as np
import pytest

from hcma.core.graph import Graph
from hcma.engines.lp import subtours
from hcma.engines.lp.cuts import violated_cuts
from hcma.engines.lp.engine import _BranchingOrder, lp
from hcma.engines.lp.relaxation import Relaxation
from hcma.graphs.generate import classic, obstructed
from hcma.runtime.deadline import Deadline, OutOfTime
from tests.brute import agrees, assert_cycle, random_graph
from tests.check.tools import accepts
from tests.engines.obstacles.samples import random_cubic, random_directed, random_diregular


@pytest.mark.parametrize("kind", [random_graph, random_cubic, random_directed, random_diregular])
def test_it_agrees_with_brute_force(kind, context):
    rng, cycles = random.Random(4), 0
    for _ in range(120):
        graph = kind(rng)
        answer = lp(graph, replace(context(), certify=True))
        cycles += agrees(graph, answer)
        assert answer.cycle is not None or accepts(graph, answer.proof)
    assert 10 < cycles < 110


@pytest.mark.parametrize("graph", [obstructed.knuth_d(10), obstructed.hidden_cut(15, 10, 3)])
def test_a_graph_that_is_not_tough_needs_no_branch(graph, context):
    answer = lp(graph, context())
    assert len(answer.proof["tree"]) == 1
    assert accepts(graph, answer.proof)


def test_a_branch_tree_comes_only_when_asked_for(context):
    graph = classic.petersen(11, 2)
    answer = lp(graph, context())
    assert (answer.status, answer.proof) == ("non-hamiltonian", None)
    assert accepts(graph, json.loads(json.dumps(lp(graph, replace(context(), certify=True)).proof)))


@pytest.mark.parametrize("graph", [classic.knight(12, 12), classic.cubic(300, 1)])
def test_it_finds_a_cycle_with_the_compiled_flows(graph, context, monkeypatch):
    monkeypatch.setattr(subtours, "_light_sets", subtours._light_sets.compiled)
    for seed in range(5):
        assert_cycle(graph, lp(graph, context(seed=seed)).cycle)


def test_a_violated_subtour_cut_is_always_found():
    """Each point is an average of 2-factors, most of which keep to the two halves."""
    rng, n, light = np.random.default_rng(0), 8, 0
    graph = Graph.from_edges(n, list(combinations(range(n), 2)))
    sides = (np.arange(1, 2 ** (n - 1))[:, None, None] >> graph.edges & 1).sum(axis=2) == 1
    for _ in range(100):
        x = np.zeros((n, n))
        for _ in range(5):
            halves = [rng.permutation(4), 4 + rng.permutation(4)]
            for cycle in halves if rng.random() < 0.4 else [rng.permutation(n)]:
                x[cycle, np.roll(cycle, 1)] += 0.2
        x = (x + x.T)[tuple(graph.edges.T)]
        cuts = violated_cuts(graph, x, rng, Deadline.after(60))
        assert all(x[cut.crossing] @ cut.signs < cut.right_side for cut in cuts)
        assert any(not len(cut.teeth) for cut in cuts) == ((sides @ x).min() < 1.9)
        light += bool(cuts)
    assert 5 < light < 95


def test_a_false_ray_proves_nothing(context, monkeypatch):
    monkeypatch.setattr(Relaxation, "solve", lambda self: None)
    monkeypatch.setattr(Relaxation, "dual_ray", lambda self: np.ones(self.graph.n))
    assert lp(classic.petersen(6, 2), context()).status == "unknown"


def test_the_deadline_interrupts_a_simplex_run():
    asked = count()
    deadline = Deadline.after(60).unless(lambda: next(asked) > 0)
    with pytest.raises(OutOfTime):
        Relaxation(classic.knight(20, 20), deadline).solve()
    assert next(asked) < 5


def test_it_drops_out_without_memory(context):
    assert "memory" in lp(classic.knight(60, 60), context(memory_limit=1)).reason


def test_a_search_that_waits_for_its_turn_holds_up_no_other(context):
    graph, rows, finished = classic.petersen(5, 2), np.arange(15), []
    other = threading.Thread(
        target=_BranchingOrder(graph, 0, context().deadline).first, args=[rows], daemon=True
    )

    def others_turn():
        if not finished:
            other.start()
            other.join(30)
            finished.append(not other.is_alive())
        return False

    _BranchingOrder(graph, 0, context().deadline.unless(others_turn)).first(rows)
    assert finished == [True]

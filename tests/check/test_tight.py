import copy
import random
from dataclasses import replace

import pytest

from hcma.core.graph import Graph
from hcma.engines.sat.engine import sat
from tests.brute import has_cycle
from tests.check.tools import accepts
from tests.engines.test_shrink import lopsided, with_forced_edges
from tests.engines.tight import shrink


def forgeries(rng, proof, n):
    """The proof with a vertex more or less in one of its sets, or with a lemma dropped or misapplied."""
    for _ in range(10):
        forged = copy.deepcopy(proof)
        lemmas = forged.get("forced", [])
        witness = rng.choice([*forged.get("sets", [forged.get("set")]), *(lemma["set"] for lemma in lemmas)])
        part = rng.choice(["vertices", "independent"])
        witness[part] = sorted(set(witness[part]) ^ {rng.randrange(n)})
        if lemmas and rng.random() < 0.5:
            lemmas.pop()
        yield forged


@pytest.mark.parametrize("make", [lopsided, with_forced_edges])
def test_proofs_by_shrinking_pass_and_fit_no_hamiltonian_neighbour(make, context):
    rng, setting = random.Random(0), replace(context(), certify=True)
    proved = neighbours = 0
    for graph in (make(rng) for _ in range(250)):
        answer = shrink(sat, graph, setting)
        if answer.status != "non-hamiltonian":
            continue
        assert accepts(graph, answer.proof)
        proved += 1
        freed = Graph.from_edges(graph.n, graph.edges)
        chord = [*graph.edges.tolist(), rng.sample(range(graph.n), 2)]
        for other in freed, Graph.from_edges(graph.n, chord, forced=graph.edges[graph.forced]):
            if has_cycle(other):
                neighbours += 1
                assert not any(
                    accepts(other, p) for p in [answer.proof, *forgeries(rng, answer.proof, graph.n)]
                )
    assert min(proved, neighbours) >= 10


@pytest.mark.parametrize(
    "witness",
    [
        {"vertices": [0, 1], "independent": []},  # four edges leave
        {"vertices": [0, 1, 2], "independent": [1]},  # 1 has a third neighbour
        {"vertices": [0, 1, 2, 3, 4, 5], "independent": []},
    ],
)
def test_a_set_that_is_not_tight_is_refused(witness, monkeypatch):
    from hcma.check.steps import RULES

    monkeypatch.setitem(RULES, "granted", lambda *_: None)
    prism = Graph.from_edges(6, [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)])
    triangle, then = {"vertices": [0, 1, 2], "independent": []}, {"step": "granted"}
    assert accepts(prism, {"step": "shrink", "forced": [], "sets": [triangle], "then": then})
    assert not accepts(prism, {"step": "shrink", "forced": [], "sets": [triangle, triangle], "then": then})
    assert not accepts(prism, {"step": "shrink", "forced": [], "sets": [witness], "then": then})
    assert not accepts(prism, {"step": "side", "set": witness, "then": then})

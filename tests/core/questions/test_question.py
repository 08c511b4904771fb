import itertools
import random

import networkx as nx
import pytest

import hcma


def exists(graph, path, start, end):
    for order in itertools.permutations(graph):
        steps = itertools.pairwise(order if path else [*order, order[0]])
        if start in (None, order[0]) and end in (None, order[-1]) and all(graph.has_edge(*s) for s in steps):
            return True
    return False


@pytest.mark.parametrize("strategy", ["auto", "dp", "sat"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("ends", ["cycle", "", "start", "end", "start end"])
def test_paths_and_directed_cycles_agree_with_brute_force(strategy, directed, ends):
    rng, answers = random.Random(ends), set()
    for seed in range(40):
        graph = nx.gnp_random_graph(rng.randint(3, 6), 0.55, seed, directed)
        start, end = (v if word in ends else None for word, v in zip(["start", "end"], [2, 0], strict=True))
        result = hcma.solve(graph, strategy, path=ends != "cycle", start=start, end=end)
        expected = exists(graph, ends != "cycle", start, end)
        assert result.status == ("hamiltonian" if expected else "non-hamiltonian")
        answers.add(expected)
    assert answers == {False, True}


def test_a_wrong_cycle_never_reaches_the_caller(monkeypatch):
    import numpy as np

    from hcma import strategies
    from hcma.core import protocol as engine

    monkeypatch.setattr(strategies, "run", lambda graph, context: engine.found("liar", np.arange(graph.n)))
    with pytest.raises(hcma.EngineError, match="liar returned a wrong answer"):
        hcma.solve(nx.petersen_graph())

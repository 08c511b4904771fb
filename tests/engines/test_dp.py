import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import hcma
from hcma.engines.dp.decomposition import width_bound
from hcma.engines.dp.engine import Limits, attempt, dynamic_programme
from hcma.engines.dp.rank import representatives
from hcma.engines.dp.tables import END
from hcma.graphs.generate.classic import cubic, knight, petersen
from hcma.runtime import memory
from tests.check.tools import accepts
from tests.planted import shuffled


@pytest.mark.parametrize("strategy", ["dp", "rank"])
def test_generalized_petersen_graphs_follow_their_theorem(strategy):
    for n in range(40, 53):
        assert (hcma.solve(petersen(n, 2), strategy).status == "non-hamiltonian") == (n % 6 == 5)


def test_the_dp_gives_up_on_its_table_size():
    result = hcma.solve(knight(8, 8), "dp", dp_states=100)
    assert (result.status, "budget" in result.reason) == ("unknown", True)


def test_the_dp_drops_out_with_a_note_before_it_passes_the_memory_limit(context):
    made = context(memory_limit=memory.resident() // memory.MB + 20)
    answer = dynamic_programme(knight(10, 10), made, 0)
    assert (answer.status, "memory limit" in answer.reason) == ("unknown", True)
    assert ["dp dropped out at the memory limit" in note for note in made.tally.notes] == [True]


def test_a_capped_dp_tells_hope_from_none(context):
    def hopeful(graph, **options):
        return attempt(graph, context(memory_limit=4096, **options), 0, Limits(states=3000)).hopeful

    assert hopeful(cubic(100, 0))
    assert not hopeful(cubic(100, 0), dp_states=3000)
    assert not hopeful(knight(14, 14))


@pytest.mark.parametrize("variant", [0, 2])
@pytest.mark.parametrize("edges", [petersen(11, 2).edges, [(0, 1), (1, 2), (2, 3), (3, 1)]])
def test_a_refutation_comes_with_a_proof_on_request(context, edges, variant):
    graph = hcma.Graph.from_edges(int(np.max(edges)) + 1, edges)
    assert accepts(graph, dynamic_programme(graph, replace(context(), certify=True), variant).proof)


def test_the_dp_gives_up_on_a_very_wide_graph():
    assert "width" in hcma.solve(nx.complete_graph(150), "dp").reason


def test_the_width_bound_is_tight_on_simple_graphs():
    for graph, width in [(nx.path_graph(9), 1), (nx.cycle_graph(9), 2), (nx.complete_graph(9), 8)]:
        assert width_bound(hcma.Graph.from_edges(9, list(graph.edges))) == width


def pairings(ends):
    if not ends:
        yield {}
    for other in ends[1:]:
        for rest in pairings([v for v in ends[1:] if v != other]):
            yield {ends[0]: other, other: ends[0], **rest}


def one_cycle(first, second):
    v, length = second[first[0]], 2
    while v:
        v, length = second[first[v]], length + 2
    return length == len(first)


@pytest.mark.parametrize(("variant", "most"), [(1, 35), (2, 8)])
def test_pruning_keeps_a_state_for_every_completion(variant, most):
    every, rng = list(pairings(list(range(8)))), random.Random(0)
    for size in [9, 12, 20, 50, 105]:
        states = rng.sample(every, size)
        table = np.array([[END + state[v] for v in range(8)] for state in states], np.uint8)
        kept = [states[i] for i in representatives(table, variant, np.array([10**9]), np.zeros(1, np.bool_))]
        assert len(kept) <= most
        for completion in every:
            assert any(one_cycle(s, completion) for s in kept) == any(
                one_cycle(s, completion) for s in states
            )


def test_both_variants_agree_with_the_naive_dp_on_wider_graphs():
    rng, statuses = random.Random(0), []
    for _ in range(40):
        edges = [pair for pair in itertools.combinations(range(18), 2) if rng.random() < 0.27]
        graph = shuffled(rng, 18, edges, rng.sample(edges, 4))[0]
        statuses.append(hcma.solve(graph, "dp").status)
        assert [hcma.solve(graph, "rank", rank_variant=v).status for v in (1, 2)] == [statuses[-1]] * 2
    assert set(statuses) == {"hamiltonian", "non-hamiltonian"}

"""What `memetic` adds to the paper's search."""

from collections import Counter

import networkx as nx
import pytest

import hcma
from hcma.core.graph import Graph
from hcma.graphs.generate.cayley import directed_torus, modular_group, sigma_tau
from hcma.graphs.generate.classic import petersen, sheehan
from hcma.graphs.generate.geometric import honeycomb_torus, planted_grid
from hcma.graphs.generate.planar import barnette, fullerene, grinberg, mesh_dual
from hcma.memetic import engine
from hcma.memetic.engine import memetic_in_portfolio, tuned_memetic
from hcma.memetic.extensions.covers import two_factor as factor
from hcma.memetic.extensions.merging import merge
from hcma.memetic.extensions.operator_selection import OperatorSelection
from hcma.runtime.errors import EngineError
from tests.brute import assert_cycle

NO_CYCLE = petersen(17, 2)


@pytest.mark.parametrize(
    ("make", "arguments", "path"),
    [
        (mesh_dual, (3000, 1), False),
        (barnette, (500, 1), True),
        (fullerene, (16,), False),
        (honeycomb_torus, (60, 60), False),
        (planted_grid, (60, 70, 1), False),
        (grinberg, (200, 1, True), False),
        (modular_group, (19,), False),
        (directed_torus, (105, 120), False),
        (sigma_tau, (6,), True),
    ],
)
def test_large_sparse_graphs_need_neither_lkh_nor_a_generation(make, arguments, path):
    result = hcma.solve(make(*arguments), "memetic", path=path, max_generations=0, merging=False)
    assert (result.status, result.lkh_calls) == ("hamiltonian", 0)
    assert result.statistics["annealing_gain"] > 0


def test_the_ways_of_a_large_graph_work_on_small_ones(context, monkeypatch):
    monkeypatch.setattr(engine, "RENUMBER_ABOVE", 0)
    monkeypatch.setattr(factor, "LARGE_GRAPH", 0)
    monkeypatch.setattr(factor, "PASSES_BEFORE_SEARCH", 1)
    for graph in (mesh_dual(100, 0), planted_grid(12, 70, 0)):
        assert_cycle(graph, tuned_memetic(graph, context()).cycle)


def test_a_disconnected_graph_is_not_searched(context):
    graph = Graph.from_edges(8, list(nx.disjoint_union(*[nx.complete_graph(4)] * 2).edges))
    assert "disconnected" in tuned_memetic(graph, context()).reason


def test_one_agent_searches_alone(context):
    tuned_memetic(NO_CYCLE, made := context(tree_levels=1, max_generations=20))
    assert made.tally.generations == 20
    assert "sax_gain" not in made.tally.statistics


def test_with_the_other_local_searches_off_every_agent_calls_lkh(context):
    tuned_memetic(NO_CYCLE, made := context(annealing=0, breakout=0, max_generations=2))
    assert made.tally.lkh_calls == 1 + 2 * 13


def test_auto_starts_no_process_until_the_other_searches_have_stalled(context):
    memetic_in_portfolio(NO_CYCLE, made := context(max_generations=2))
    assert made.tally.lkh_calls == 0


def test_only_auto_goes_on_when_an_lkh_that_nobody_chose_fails(context, monkeypatch):
    monkeypatch.setenv("HCMA_LKH", "false")
    memetic_in_portfolio(NO_CYCLE, made := context(max_generations=3, annealing=0, breakout=0))
    assert (made.tally.generations, made.tally.lkh_calls) == (3, 1)
    assert made.tally.notes[0].startswith("the search goes on without LKH")
    for search, options in ((tuned_memetic, {}), (memetic_in_portfolio, {"lkh_path": "false"})):
        with pytest.raises(EngineError):
            search(NO_CYCLE, context(max_generations=3, **options))


@pytest.mark.parametrize("strategy", ["memetic", "auto"])
def test_keeping_the_files_changes_nothing(tmp_path, strategy):
    graph = fullerene(8)
    kept = hcma.solve(graph, strategy, keep_files=tmp_path)
    assert (kept.cycle, kept.lkh_calls) == (hcma.solve(graph, strategy).cycle, 0)
    assert "--keep-files had no effect" in kept.notes[-1]


def test_merging_finds_a_cycle_of_a_narrow_graph_and_never_refutes(context):
    graph = petersen(45, 2)
    assert_cycle(graph, merge(graph, [], context()))
    assert merge(NO_CYCLE, [], context()) is None


def test_merging_finds_a_cycle_among_the_parents_edges_in_a_wide_graph(context):
    graph = honeycomb_torus(40, 40)
    cycle = tuned_memetic(graph, context()).cycle
    swapped = cycle.copy()
    swapped[[0, 500]] = cycle[[500, 0]]
    assert_cycle(graph, merge(graph, [swapped], context()))


def test_selection_gives_work_to_the_winner_and_starves_nobody():
    selection, work = OperatorSelection({"wins": 1, "loses": 1, "off": 0}), Counter()
    for _ in range(2000):
        name = selection.choose()
        selection.charge(name, cost := 3 if name == "wins" else 1)
        selection.judge(name, name == "wins")
        work[name] += cost
    assert work.keys() == {"wins", "loses"}
    assert work["wins"] / work["loses"] == pytest.approx(8, rel=0.05)


def test_a_cycle_that_needs_no_search_has_a_stage():
    result = hcma.solve(sheehan(20), strategy="memetic")
    assert (result.status, result.stage) == ("hamiltonian", "forced edges")

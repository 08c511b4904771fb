from importlib import import_module

import pytest

import hcma
from hcma.graphs.generate.classic import cubic, knight, petersen
from hcma.memetic.engine import paper_memetic
from hcma.runtime.events import Stage


def stages(graph, **options):
    events = []
    result = hcma.solve(graph, "paper", progress=events.append, memory_limit=4096, **options)
    return result, [event.engine for event in events if isinstance(event, Stage)]


@pytest.fixture
def impatient(monkeypatch):
    """Small graphs then stand for those whose tables take seconds to fill."""
    monkeypatch.setattr(import_module("hcma.strategies.paper"), "FIRST_STATES", 20)


def test_the_dp_comes_first():
    result, engines = stages(petersen(9, 2))
    assert (result.stage, engines) == ("dp", ["dp"])


def test_an_easy_graph_does_not_wait_for_large_tables(impatient):
    result, engines = stages(cubic(60, 0))
    assert (result.stage, engines) == ("opening call", ["dp", "memetic"])


def test_the_dp_goes_on_where_the_opening_call_fails(impatient):
    result, engines = stages(knight(4, 8))
    assert (result.status, result.generations, engines) == ("non-hamiltonian", 0, ["dp", "memetic", "dp"])


def test_a_cap_on_states_still_holds(impatient):
    result, engines = stages(knight(4, 8), dp_states=20, max_generations=1)
    assert (result.status, result.generations, engines) == ("unknown", 1, ["dp", "memetic"])


def test_a_reduced_graph_keeps_its_stage():
    assert hcma.solve(cubic(60, 0), "paper", reduce=True).stage == "dp"


@pytest.mark.parametrize("sparse", [False, True])
def test_lkh_can_be_kept_from_the_sparsified_matrix(context, tmp_path, sparse):
    (spy := tmp_path / "spy").write_text(f'#!/bin/sh\ncksum problem.tsp >> "{tmp_path}/seen"\n')
    spy.chmod(0o755)
    paper_memetic(petersen(17, 2), context(lkh_path=spy, max_generations=1, sparse_lkh=sparse))
    assert (len(set((tmp_path / "seen").read_text().splitlines())) > 1) == sparse


def test_only_the_tc_reduction_has_a_size_limit():
    graph = petersen(10_001, 1)
    with pytest.raises(hcma.LimitError, match="full matrix"):
        hcma.solve(graph, "paper")
    result = hcma.solve(graph, "paper", reduction="sr", dp_share=0, max_generations=0, tree_levels=1)
    assert len(result.best_tour) == 20_002

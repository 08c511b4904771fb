from dataclasses import replace

import pytest

import hcma
from hcma.graphs.generate.classic import cubic, knight, petersen, sheehan
from hcma.memetic.engine import guided_memetic, paper_memetic, tuned_memetic
from hcma.memetic.variants import count_agents, generation_limit
from hcma.runtime.errors import LimitError
from tests.brute import assert_cycle
from tests.conftest import ROOT

NO_CYCLE = petersen(17, 2)


def watched(engine, graph, context):
    events = []
    return engine(graph, replace(context, emit=events.append)), events


def test_the_papers_population_and_generation_limit():
    assert (count_agents(3), generation_limit(13, 100)) == (13, 1667)


def test_generations_augment_reset_and_restart_until_the_limit(context):
    graph = knight(4, 8)  # no board of four rows has a closed tour
    answer, events = watched(paper_memetic, graph, made := context(max_generations=12, restart_after=3))
    assert (answer.status, answer.reason) == ("unknown", "the limit of 12 generations was reached")
    assert [event.generation for event in events] == list(range(13))
    assert all(event.conflicting_edges > 0 and event.active_edges < graph.m for event in events)
    assert len({event.active_edges for event in events}) > 1
    statistics = made.tally.statistics
    assert statistics["restarts"] > 0 and statistics["resets"] > 0
    assert made.tally.generations == 12
    assert made.tally.lkh_calls == 1 + 12 * 14 + statistics["resets"]


@pytest.mark.parametrize("engine", [paper_memetic, tuned_memetic, guided_memetic])
@pytest.mark.parametrize("graph", [NO_CYCLE, petersen(45, 2)])
def test_the_number_of_jobs_changes_nothing(context, engine, graph):
    def outcome(jobs):
        answer, events = watched(
            engine, graph, made := context(jobs=jobs, seed=5, max_generations=3, walks=4, calls=3)
        )
        return None if answer.cycle is None else answer.cycle.tolist(), events, made.tally

    assert outcome(1) == outcome(3)


@pytest.mark.parametrize("operator", ["rai", "sax", "partition", "merging", "breakout", "annealing"])
def test_an_operator_can_be_turned_off(context, operator):
    options = {"strategy": "memetic", "max_generations": 1, "mutation_rate": 0, "rai": True}
    switch = {operator: 0 if operator in ("breakout", "annealing") else False}
    tuned_memetic(NO_CYCLE, on := context(**options))
    tuned_memetic(NO_CYCLE, off := context(**options | switch))
    assert on.tally.statistics.keys() - off.tally.statistics.keys() == {f"{operator}_gain"}


@pytest.mark.parametrize("sparsification", [False, True])
@pytest.mark.parametrize(("reduction", "file"), [("tc", "problem.tsp"), ("sr", "problem.hcp")])
def test_each_reduction_runs_with_and_without_sparsification(
    context, tmp_path, reduction, file, sparsification
):
    made = context(max_generations=2, reduction=reduction, sparsification=sparsification, keep_files=tmp_path)
    _, events = watched(tuned_memetic, NO_CYCLE, made)
    assert (events[-1].active_edges < NO_CYCLE.m) == sparsification
    assert (tmp_path / "search-001" / file).exists()


def test_only_the_tc_reduction_has_a_size_limit(context):
    graph = cubic(20_002, 0)
    with pytest.raises(LimitError):
        paper_memetic(graph, context())
    assert_cycle(graph, tuned_memetic(graph, context()).cycle)


def test_forced_edges_alone_settle_a_sheehan_graph(context):
    assert_cycle(graph := sheehan(60), tuned_memetic(graph, made := context()).cycle)
    assert made.tally.lkh_calls == 0


def test_the_example_of_make_run_gets_past_the_dp():
    result = hcma.solve(hcma.read(ROOT / "instances/cubic-1000.hcp"), "paper")
    assert result.solved_by == ["memetic"]
    assert result.lkh_calls > 0


@pytest.mark.parametrize(("engine", "number"), [(paper_memetic, 98), (tuned_memetic, 200)])
def test_challenge_graphs(shared, context, engine, number):
    graph = hcma.read(shared / f"fhcp/graph{number}.hcp.gz")
    assert_cycle(graph, engine(graph, context()).cycle)

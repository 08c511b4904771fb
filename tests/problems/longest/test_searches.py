"""Each search by itself, since on a small graph the first would hide the rest."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from itertools import count

import networkx as nx
import numpy as np
import pytest

import hcma
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.graphs.formats.objects import as_graph
from hcma.graphs.generate.classic import cubic
from hcma.problems.longest import by_parts
from hcma.problems.longest.optimiser import CoverOptimiser, LongestOptimiser
from hcma.problems.longest.part import Part
from hcma.problems.searching import searching
from hcma.runtime.deadline import Deadline, OutOfTime
from tests.problems.counting.oracle import shuffled
from tests.problems.longest.oracle import fewest_paths, most_vertices, random_question


@pytest.fixture(scope="module")
def cases():
    """Each with its best value. Most covers are settled before any search, and are left out."""
    made = []
    for seed in range(200):
        graph, asked = random_question(random.Random(1000 + seed), 8)
        made.append((Question.of(as_graph(graph), **asked), False, most_vertices(graph, **asked)))
        is_open = not hcma.cover(graph, time_limit=0).optimal
        made += [(Question(as_graph(graph)), True, fewest_paths(graph))] if is_open else []
    return made


def alone(name, question, is_cover, checks, monkeypatch):
    """The size of the answer, and the bound, after so many stopping points."""

    def race(rows, graph, context, _):
        return next(row for row in rows if row.name == name).engine(graph, context)

    monkeypatch.setattr(by_parts, "race", race)
    made = count()
    optimiser = CoverOptimiser(question) if is_cover else LongestOptimiser(question)
    with searching(Settings()) as context:
        optimiser._search.run(replace(context, deadline=Deadline(math.inf, lambda: next(made) > checks)))
        result = optimiser.result(context)
    return len(result.paths if is_cover else result.cycle or []), result.bound


@pytest.mark.parametrize(
    ("name", "checks", "answers", "bounds"),
    [("lp", math.inf, 1, 1), ("local-search", 30, 0.97, 0), ("auto", 30, 0.8, 0.8), ("cut-set", 10, 0, 0.7)],
)
def test_answers_and_bounds_hold_the_best_between_them(name, checks, answers, bounds, cases, monkeypatch):
    found = proved = 0
    for question, is_cover, best in cases:
        size, bound = alone(name, question, is_cover, checks, monkeypatch)
        assert bound <= best <= size if is_cover else size <= best <= bound
        found, proved = found + (size == best), proved + (bound == best)
    assert found >= answers * len(cases) and proved >= bounds * len(cases)


def test_a_cut_set_bounds_all_three_questions(monkeypatch):
    """Four vertices are joined to all of nine triangles."""
    graph = shuffled(
        nx.full_join(nx.empty_graph(range(27, 31)), nx.disjoint_union_all([nx.cycle_graph(3)] * 9))
    )
    asked = [(Question(graph), True), (Question(graph), False), (Question(graph, True), False)]
    assert [alone("cut-set", *each, math.inf, monkeypatch)[1] for each in asked] == [5, 16, 19]


def test_guided_lkh_finds_a_hamiltonian_path(monkeypatch):
    assert alone("guided", Question(cubic(200, 0)), True, math.inf, monkeypatch) == (1, 1)
    assert alone("guided", Question(cubic(200, 0), True, 5, 9), False, math.inf, monkeypatch) == (200, 200)


def test_guided_lkh_improves_a_cover_that_cannot_be_one_path(monkeypatch):
    edges = [*cubic(60, 1).edges.tolist(), *((v, 60 + v) for v in range(6))]
    arcs = nx.Graph(edges).to_directed()
    arcs.remove_edges_from([edges[20], edges[70]])  # Two one-way arcs keep the search directed.
    graph = shuffled(arcs)
    first = len(hcma.cover(graph, time_limit=0).paths)
    assert 3 <= alone("guided", Question(graph), True, 300, monkeypatch)[0] < first


def test_the_search_goes_on_without_lkh(monkeypatch):
    def missing(*_):
        raise hcma.EngineError("no LKH")

    monkeypatch.setattr("hcma.problems.longest.guided.guided_memetic", missing)
    monkeypatch.setattr(by_parts, "SEARCHES", {"guided": by_parts.SEARCHES["guided"]})
    result = hcma.cover(cubic(200, 0))
    assert not result.optimal and result.notes == ["the search goes on without LKH: no LKH"]


@pytest.mark.parametrize("name", by_parts.SEARCHES)
@pytest.mark.parametrize(("path", "is_cover"), [(False, False), (True, False), (True, True)])
def test_no_search_outlives_the_time_limit(name, path, is_cover):
    """One that missed its stopping point would spin in its thread for as long as the program runs."""
    graph, made = cubic(2000, 0), count()

    def expired():
        assert next(made) < 100
        return True

    part = Part(Question(graph, path), is_cover, np.arange(graph.m), np.zeros(0, np.int64), graph.n - path)
    run, _ = by_parts.SEARCHES[name]
    with searching(Settings()) as context, suppress(OutOfTime):
        run(part, replace(context, deadline=Deadline(math.inf, expired)))

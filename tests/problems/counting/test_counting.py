"""Each method by itself, since on a small graph the first would hide the rest."""

import itertools
import math
import random
from functools import partial

import networkx as nx
import numpy as np
import pytest

from hcma.check.many import Checker
from hcma.core.graph import Graph, is_cycle
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.engines.dp.decomposition import decompose, plan
from hcma.engines.reduce.cycles import cycle_of
from hcma.graphs.formats.objects import as_graph
from hcma.graphs.generate.classic import cubic
from hcma.problems.counting import drawing, enumeration, listing, subsets
from hcma.problems.counting.frontier.dp import rank_by_frontier
from hcma.problems.counting.frontier.planning import choose_plan, plan_along_order
from hcma.problems.counting.ranks import Ranking
from hcma.problems.counting.small import count_small
from hcma.problems.counting.tables import count_by_tables, factors
from hcma.problems.searching import searching
from hcma.runtime.errors import InvalidCycleError
from tests.problems.counting.oracle import answers, shuffled, steps


@pytest.fixture
def context():
    with searching(Settings()) as context:
        yield context


@pytest.fixture(scope="module")
def pieces():
    """Connected graphs with degrees of 2 or more and a matching forced, each with its number of cycles."""
    rng, made = random.Random(3), []
    while len(made) < 120:
        n = rng.randint(3, 11)
        graph = nx.gnp_random_graph(n, rng.uniform(3, 5) / n, rng.randrange(10**6))
        if nx.is_connected(graph) and min(dict(graph.degree).values()) >= 2:
            forced = [edge for edge in nx.maximal_matching(graph) if rng.random() < len(made) % 3 / 2]
            made.append(
                (Graph.from_edges(n, list(graph.edges), forced=forced), len(answers(graph, require=forced)))
            )
    return made


def over_subsets(piece, context):
    return subsets.rank_by_subsets(piece, context)


def in_any_order(piece, context):
    order = np.random.default_rng(piece.m).permutation(piece.n)
    return rank_by_frontier(piece, plan_along_order(piece, order), context)


def along_a_tree(piece, context):
    return rank_by_frontier(piece, plan(piece, decompose(piece, context.deadline)), context)


def in_the_last_slots(piece, context):
    chosen = plan(piece, decompose(piece, context.deadline))
    return rank_by_frontier(piece, chosen._replace(slot=(23 - 5 * chosen.slot) % 24), context)


def one_by_one(piece, context):
    return Ranking(
        sum(map(len, listing.list_cycles(piece, context))), partial(drawing._edges_by_listing, piece)
    )


@pytest.mark.parametrize("method", [over_subsets, in_any_order, along_a_tree, in_the_last_slots, one_by_one])
def test_each_method_agrees_with_brute_force(method, pieces, context):
    """Draws are uniform if the ranks name each cycle equally often."""
    for number, (piece, count) in enumerate(pieces):
        cycles, edges_at, copies = method(piece, context)
        assert cycles == count
        if count and number % 4 == 0:
            used = edges_at(np.arange(count * copies)[::-1], context)
            assert np.unique(used, axis=0, return_counts=True)[1].tolist() == [copies] * count
            assert all(is_cycle(piece, cycle_of(piece, np.flatnonzero(row))) for row in used)


def test_tables_count_a_piece_whose_forced_edges_meet(context):
    rng, counts = random.Random(0), set()
    for _ in range(60):
        graph = nx.complete_graph(rng.randint(3, 7))
        forced = [(0, 1), (1, 2), *rng.sample(list(graph.edges), rng.randint(0, 2))]
        counts.add(count := len(answers(graph, require=forced)))
        assert count_by_tables(Graph.from_edges(len(graph), [*graph.edges], forced=forced), context) == count
    assert counts > {0, 1, 2}


def test_subsets_go_on_past_a_machine_word(monkeypatch, context):
    monkeypatch.setattr(subsets, "_MAX_MACHINE_COUNT", 100)
    assert over_subsets(shuffled(nx.complete_graph(11)), context).cycles == math.factorial(10) // 2


def test_a_tree_multiplies_long_counts_as_an_order_adds_them(context):
    piece = shuffled(nx.grid_2d_graph(4, 150))
    chosen = choose_plan(piece, context.deadline, math.inf).plan
    assert along_a_tree(piece, context).cycles == rank_by_frontier(piece, chosen, context).cycles > 2**190


@pytest.mark.parametrize("shape", [(12, 12), (7, 60)])
def test_the_rows_of_a_shuffled_grid_are_found(shape, context):
    chosen = choose_plan(shuffled(nx.grid_2d_graph(*shape), 5), context.deadline, math.inf).plan
    assert chosen.slot.max() + 1 <= shape[0] + 2


@pytest.mark.parametrize("ends", [{}, {"start": (0, 0)}, {"start": (0, 0), "end": (9, 0)}])
def test_asking_for_a_path_does_not_hide_the_rows(ends, context):
    graph = as_graph(nx.grid_2d_graph(10, 10))
    _, [piece] = factors(shuffled(Question.of(graph, True, **ends).undirected_cycle()), context)
    assert choose_plan(piece, context.deadline, rival_log_cost=0).plan.slot.max() + 1 <= 14


@pytest.mark.parametrize("graph", [nx.complete_graph(22), nx.grid_2d_graph(16, 16)])
def test_tables_give_up_at_the_memory_limit(graph):
    with searching(Settings(memory_limit=1)) as context:
        assert count_by_tables(shuffled(graph), context) is None


@pytest.mark.parametrize("seed", range(4))
def test_help_at_every_turn_neither_loses_nor_repeats_a_cycle(seed, context):
    """Stops the search after each decision, and does what the listing would if it were stuck there."""
    graph, rng, cycles = cubic(30, seed), random.Random(seed), []
    walk = enumeration.Enumeration(graph, steps_per_call=0)
    while not walk.is_exhausted:
        if not len(batch := walk.advance(3)) and not walk.is_exhausted:
            if rng.random() < 0.3 and listing._skip_by_counts(walk, context):
                continue
            batch = listing._advance_with_auto(walk, 3, context)
        cycles += [steps(cycle, False, False) for cycle in batch.tolist()]
    assert len(cycles) == len(set(cycles)) == count_small(graph, 10**6) > 3


@pytest.mark.parametrize(
    ("order", "fault"),
    [
        ([0, 1, 0, 1], "more than once"),
        ([0, 1, 3, 2], "no arc"),
        ([0, 3, 2, 1], "fixed edge"),
        ([0, 1, 2, 4], "names"),
    ],
)
def test_one_bad_row_fails_a_batch(order, fault):
    arcs = [(u, v) for u, v in itertools.permutations(range(4), 2) if (u, v) != (1, 3)]
    checker = Checker(Graph.from_edges(4, arcs, forced=[(0, 1)], directed=True), path=False)
    checker.check(np.array([[0, 1, 2, 3]]))
    with pytest.raises(InvalidCycleError, match=fault):
        checker.check(np.array([[0, 1, 2, 3], order]))

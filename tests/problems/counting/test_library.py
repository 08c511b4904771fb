import itertools
import math
import random

import networkx as nx
import pytest

import hcma
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.graphs.formats.objects import as_graph
from hcma.graphs.generate.classic import knight, petersen, sheehan
from hcma.problems.counting import listing, tables, total
from hcma.problems.counting.answers import count_answers, list_answers
from hcma.problems.counting.census import counted_lines
from hcma.problems.searching import searching
from hcma.problems.streams.encode import encoded
from tests.problems.counting.oracle import answers, random_question, shuffled, steps, two_way_question


def de_bruijn(k):
    return nx.DiGraph([(v, (2 * v + bit) % 2**k) for v in range(2**k) for bit in (0, 1)])


def necklace(beads, bead):
    """Copies of `bead` in a ring, each sharing its vertex 1 with the next one's vertex 0."""
    name = lambda i, v: ((i + 1) % beads, 0) if v == 1 else (i, v)  # noqa: E731
    return nx.Graph([(name(i, u), name(i, v)) for i in range(beads) for u, v in bead.edges])


GRIDS = {4: 6, 6: 1_072, 8: 4_638_576, 10: 467_260_456_608, 12: 1_076_226_888_605_605_706, 7: 0}
KNOWN = {
    "dodecahedron": (nx.dodecahedral_graph(), 30),
    "petersen": (petersen(5, 2), 0),
    "gp-101": (petersen(101, 2), 0),
    "knight-5x6": (knight(5, 6), 8),
    "knight-6x6": (knight(6, 6), 9_862),
    "k-9-9": (nx.complete_bipartite_graph(9, 9), math.factorial(9) * math.factorial(8) // 2),
    "complete-digraph": (nx.complete_graph(16, nx.DiGraph), math.factorial(15)),
    "two-way-grid": (nx.grid_2d_graph(10, 10).to_directed(), 2 * GRIDS[10]),
    "two-way-gp": (nx.Graph(petersen(201, 2).edges.tolist()).to_directed(), 6),
    "necklace": (necklace(40, nx.complete_graph(7)), 120**40),
    "grid-3x400": (nx.grid_2d_graph(3, 400), 2**199),
    **{f"k-{n}": (nx.complete_graph(n), math.factorial(n - 1) // 2) for n in (3, 4, 9, 14, 20)},
    **{f"grid-{side}": (nx.grid_2d_graph(side, side), count) for side, count in GRIDS.items()},
    **{f"gp-{n}": (petersen(n, 2), 3) for n in (9, 15, 33, 201)},
    **{f"sheehan-{n}": (sheehan(n), 1) for n in (8, 21, 150)},
    **{f"de-bruijn-{k}": (de_bruijn(k), 2 ** (2 ** (k - 1) - k)) for k in range(1, 7)},
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_counts(name):
    graph, expected = KNOWN[name]
    assert hcma.count(shuffled(graph)) == expected


@pytest.mark.parametrize("name", [name for name, (_, count) in KNOWN.items() if count < 10_000])
def test_known_counts_are_listed(name):
    graph, expected = KNOWN[name]
    graph = shuffled(graph)
    cycles = [steps(cycle, graph.directed, False) for cycle in hcma.all_cycles(graph)]
    assert len(cycles) == len(set(cycles)) == expected


@pytest.mark.parametrize("two_way", [False, True])
def test_counts_lists_and_solve_agree_with_brute_force(two_way):
    rng, sizes = random.Random(1), set()
    for _ in range(300):
        graph, asked = random_question(rng)
        if two_way:
            graph, asked = two_way_question(rng, graph.subgraph(list(graph)[:6]))
        expected, path = answers(graph, **asked), asked["path"] or "start" in asked or "end" in asked
        listed = list(hcma.all_cycles(graph, **asked))
        assert hcma.count(graph, **asked) == len(listed) == len(expected), (graph.edges, asked)
        assert {steps(order, graph.is_directed(), path) for order in listed} == expected
        assert all(asked.get("start", each[0]) == each[0] for each in listed)
        assert all(asked.get("end", each[-1]) == each[-1] for each in listed)
        one = hcma.solve(graph, **asked).cycle
        assert steps(one, graph.is_directed(), path) in expected if expected else one is None
        sizes.add(min(len(expected), 2))
    assert sizes == {0, 1, 2}


@pytest.mark.parametrize("number", range(1, 8))
def test_limits_and_caps_count_both_directions_of_a_two_way_cycle(number, monkeypatch):
    monkeypatch.setattr(total, "count_small", lambda graph, steps: None)
    question = Question(shuffled(nx.Graph(petersen(69, 2).edges.tolist()).to_directed()))  # It has 6 cycles.
    with searching(Settings()) as context:
        assert sum(map(len, list_answers(question, context, limit=number))) == min(number, 6)
        count = count_answers(question, context, cap=number)
    assert count == (6, True) if number >= 6 else number < count.at_least <= 6


@pytest.mark.parametrize("path", [False, True])
def test_a_census_of_two_way_digraphs_agrees_with_brute_force(path):
    digraphs = [nx.gnp_random_graph(2 + seed % 5, 0.7, seed).to_directed() for seed in range(40)]
    block = b"\n".join(encoded([as_graph(digraph) for digraph in digraphs])) + b"\n"
    counts = []
    for each in counted_lines(block, path, True, None):
        counts += [None] if isinstance(each, bytes) else each.counts.tolist()

    # A cycle of two vertices is left to the general methods.
    assert counts == [len(answers(each, path)) if path or len(each) > 2 else None for each in digraphs]


def test_counts_multiply_across_the_pieces_of_random_questions(monkeypatch):
    monkeypatch.setattr(total, "count_small", lambda graph, steps: None)
    rng = random.Random(2)
    for _ in range(400):
        graph, asked = random_question(rng)
        assert hcma.count(graph, **asked) == len(answers(graph, **asked)), (graph.edges, asked)


@pytest.mark.parametrize("n", [101, 105])
def test_auto_settles_what_neither_the_search_nor_a_table_can(n, monkeypatch):
    for module in (tables, listing):
        monkeypatch.setattr(module, "count_by_tables", lambda piece, context: None)
    assert hcma.count(shuffled(petersen(n, 2))) == {101: 0, 105: 3}[n]


def test_cycles_come_before_the_last_is_found():
    graph = shuffled(nx.grid_2d_graph(30, 30))
    cycles = list(itertools.islice(hcma.all_cycles(graph), 300))
    assert len({steps(cycle, False, False) for cycle in cycles}) == 300
    hcma.verify(graph, cycles[-1])


def test_a_count_that_cannot_finish_is_a_lower_bound():
    with pytest.raises(hcma.UndecidedError, match=r"time limit of 0\.5 s.*at least") as stopped:
        hcma.count(nx.complete_graph(40), time_limit=0.5)
    assert 0 <= stopped.value.at_least < math.factorial(39) // 2
    with pytest.raises(hcma.UndecidedError):
        list(hcma.all_cycles(nx.complete_graph(40), time_limit=0))


def test_a_wrong_cycle_is_never_listed(monkeypatch):
    real = listing.list_cycles
    monkeypatch.setattr(
        listing, "list_cycles", lambda *given: (each[:, [0, 2, 1, 3, 4]] for each in real(*given))
    )
    with pytest.raises(hcma.EngineError, match="wrong answer: there is no edge"):
        next(hcma.all_cycles(nx.cycle_graph(5)))


@pytest.mark.parametrize("function", [hcma.solve, hcma.count, hcma.all_cycles])
@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"require": [("a", "c")]}, "cannot require 'a' 'c': it is not an edge"),
        ({"forbid": [("a", "a")]}, "cannot forbid 'a' 'a': it is not an edge"),
        ({"forbid": [("a", "z")]}, "'z' is not a vertex"),
        ({"require": [("b", "a")], "directed": True}, "it is not an arc"),
        ({"require": [("a", "b")], "forbid": [("b", "a")]}, "it is also required"),
        ({"require": ("a", "b")}, "'a' is not a pair"),
        ({"forbid": 3}, "must be a list of pairs"),
        ({"time_limit": -1}, "time_limit must be"),
    ],
)
def test_a_bad_question_is_refused_at_once(function, asked, message):
    with pytest.raises(hcma.InputError, match=message):
        function([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")], **asked)


def test_a_fixed_edge_cannot_be_forbidden():
    graph = hcma.Graph.from_edges(4, list(itertools.combinations(range(4), 2)), forced=[(0, 1)])
    assert hcma.count(graph) == 2
    with pytest.raises(hcma.InputError, match="it is a fixed edge"):
        hcma.count(graph, forbid=[(1, 0)])

"""The batches against an oracle, against the ordinary reader, and against themselves in plain Python."""

import io
import itertools
import random
import time

import networkx as nx
import numpy as np
import pytest

import hcma
from hcma.core.graph import Graph
from hcma.graphs.formats.declared import graph6
from hcma.graphs.generate.classic import cubic, petersen
from hcma.problems.streams import batches, decide
from hcma.problems.streams.decode import IN_ARCS, decode
from hcma.problems.streams.encode import encoded


def random_graphs(seed, count, directed, most=8):
    rng = random.Random(seed)
    for _ in range(count):
        n = rng.randint(3, most)
        pairs = (itertools.permutations if directed else itertools.combinations)(range(n), 2)
        density = rng.uniform(2, 4.5) / n
        yield Graph.from_edges(n, [pair for pair in pairs if rng.random() < density], directed=directed)


def has_answer(graph, path=False, start=None, end=None):
    arcs = set(map(tuple, graph.edges.tolist()))
    arcs |= set() if graph.directed else {(v, u) for u, v in arcs}
    path = path or start is not None or end is not None

    def extend(order):
        if len(order) == graph.n:
            return end in (None, order[-1]) if path else (order[-1], order[0]) in arcs
        return any(extend([*order, v]) for v in range(graph.n) if v not in order and (order[-1], v) in arcs)

    return any(extend([v]) for v in range(graph.n if path else 1) if start in (None, v))


def comparable(results):
    return [result.to_dict() | {"seconds": 0, "statistics": {}} for result in results]


def both_ways(graph):
    return Graph.from_edges(
        graph.n, [*graph.edges, *graph.edges[:, ::-1]], labels=graph.labels, directed=True
    )


@pytest.mark.parametrize("kind", ["undirected", "directed", "two-way"])
@pytest.mark.parametrize("asked", [{}, {"path": True}, {"start": 1}, {"end": 0}, {"start": 2, "end": 1}])
def test_verdicts_agree_with_brute_force(kind, asked):
    graphs = list(random_graphs(1, 400, kind == "directed"))
    if kind == "two-way":
        graphs = [both_ways(graph) for graph in graphs]
    results = list(hcma.solve_all(graphs, **asked))
    assert {(result.status, *result.solved_by) for result in results} == {
        ("hamiltonian", "bitset"),
        ("non-hamiltonian", "bitset"),
    }
    for graph, result in zip(graphs, results, strict=True):
        assert (result.status == "hamiltonian") == has_answer(graph, **asked), graph.edges
        if result.cycle:
            hcma.verify(graph, result.cycle, path=bool(asked))
            assert asked.get("start") in (None, result.cycle[0])
            assert asked.get("end") in (None, result.cycle[-1])


def test_a_two_way_digraph_is_searched_as_its_undirected_graph():
    graphs = [cubic(60, seed) for seed in range(20)]
    results = list(hcma.solve_all([both_ways(graph) for graph in graphs]))
    assert [result.cycle for result in results] == [result.cycle for result in hcma.solve_all(graphs)]
    assert {(result.directed, result.edges) for result in results} == {(True, 180)}


def test_a_cut_vertex_that_is_named_is_one():
    graphs, named = list(random_graphs(2, 3000, False, most=10)), 0
    for graph, result in zip(graphs, hcma.solve_all(graphs), strict=True):
        if result.reason.endswith("cut vertex"):
            assert int(result.reason.split()[1]) in nx.articulation_points(nx.Graph(graph.edges.tolist()))
            named += 1
    assert named


@pytest.mark.parametrize("n", [62, 63, 64])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("path", [False, True])
def test_every_bit_of_a_word_serves(n, write, path):
    graphs = [nx.empty_graph(n) for _ in range(4)]  # graph6 is written in the order of the nodes
    for seed, graph in enumerate(graphs):
        graph.add_edges_from(nx.random_regular_graph(4, n, seed).edges)
    results = hcma.solve_all([write(graph, header=False) for graph in graphs], path=path)
    for graph, result in zip(graphs, results, strict=True):
        assert result.solved_by == ["bitset"]
        hcma.verify(graph, result.cycle, path=path)


def test_a_path_on_64_vertices_is_not_refuted_for_want_of_a_cycle():
    for asked in ({"path": True}, {"start": 63}):
        assert [result.status for result in hcma.solve_all([nx.path_graph(64)], **asked)] == ["hamiltonian"]


def test_the_decoder_takes_only_what_the_reader_takes_without_a_note():
    rng, near, taken = random.Random(3), np.zeros(2 * IN_ARCS, np.int64), 0
    graphs = [nx.gnp_random_graph(rng.randint(2, 17), 0.3, seed) for seed in range(150)]
    lines = [
        write(g, header=False).strip() for g in graphs for write in (nx.to_graph6_bytes, nx.to_sparse6_bytes)
    ]
    lines += encoded(list(random_graphs(4, 150, True)))
    for whole in lines:
        at, byte = rng.randrange(len(whole)), bytes([rng.randint(33, 130)])
        for line in (whole, whole[:at], whole[:at] + byte + whole[at + 1 :], whole + byte):
            n, edges, directed = decode.plain(np.frombuffer(line + b"\n", np.uint8), 0, len(line), near)
            assert edges >= 0 or line is not whole
            if edges >= 0:
                graph = graph6.parse(line + b"\n", "", False)
                pairs = [[u, v] for u in range(n) for v in range(0 if directed else u, n) if near[u] >> v & 1]
                assert (n, edges, directed, ()) == (graph.n, graph.m, graph.directed, graph.notes), line
                assert pairs == graph.edges.tolist()
                taken += line is not whole
    assert taken


@pytest.mark.parametrize("order", [[0, 1, 3, 2], [0, 1, 0, 1], [0, 1, 2, 4]])
def test_the_batch_rejects_a_wrong_cycle(order):
    square, asked = np.array([10, 5, 10, 5]), decide.BatchQuestion(False, -1, -1, 0, False, 0)
    assert decide.is_answer.plain(square, 4, asked, np.arange(4, dtype=np.uint8))
    assert not decide.is_answer.plain(square, 4, asked, np.array(order, np.uint8))


def test_plain_python_threads_and_grouping_change_no_answer(monkeypatch):
    graphs = [*random_graphs(5, 100, False), *random_graphs(6, 50, True), cubic(64, 0), cubic(40, 1)]
    expected = comparable(hcma.solve_all(graphs * 4, seed=2**63 - 1))
    assert comparable(hcma.solve_all(graphs * 4, seed=2**63 - 1, jobs=3)) == expected
    monkeypatch.setattr(decide.decide, "loaded", False)
    monkeypatch.setattr(batches, "_PLAIN_SECONDS", 1000)
    assert comparable(hcma.solve_all(graphs, seed=2**63 - 1)) == expected[: len(graphs)]


def test_what_a_batch_cannot_settle_keeps_its_place():
    forced = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)], forced=[(0, 2)])
    unbalanced = nx.complete_bipartite_graph(9, 11)
    items = ["C~", petersen(40, 1), "", forced, b"@", unbalanced, nx.cycle_graph("abc"), ">>graph6<<Bw\n"]
    results = list(hcma.solve_all(items))
    assert [result.vertices for result in results] == [4, 80, 4, 1, 20, 3, 3]
    assert [result.cycle is not None for result in results] == [1, 1, 0, 0, 0, 1, 1]
    assert [result.solved_by == ["bitset"] for result in results] == [1, 0, 0, 0, 0, 1, 0]
    assert (results[0].name, results[-1].name, sorted(results[-2].cycle)) == ("item:1", "item:8", list("abc"))
    assert results[0].to_dict().keys() == results[1].to_dict().keys()


def test_files_and_filters(tmp_path):
    (tmp_path / "few.g6").write_bytes(text := b"C~\r\n# a comment\r\nIheA@GUAo\r\nCF\r\nBw")
    for file in (lambda: tmp_path / "few.g6", lambda: io.BytesIO(text)):
        assert [result.name[-2:] for result in hcma.solve_all(file(), only="non-hamiltonian")] == [":3", ":4"]
        assert [result.name[-2:] for result in hcma.solve_all(file(), only="hamiltonian")] == [":1", ":5"]


def test_options_that_a_batch_cannot_honour_go_to_solve():
    assert next(hcma.solve_all(["Bw"], forbid=[(0, 1)])).status == "non-hamiltonian"
    assert next(hcma.solve_all(["C~"], strategy="sat")).solved_by == ["sat"]
    with pytest.raises(hcma.InputError, match="timelimit"):
        next(hcma.solve_all(["C~"], timelimit=0))


@pytest.mark.parametrize("kind", [list, iter, np.array])
@pytest.mark.parametrize("option", ["require", "forbid"])
def test_edges_are_required_or_forbidden_in_every_graph(option, kind):
    results = hcma.solve_all(["C~", "C~"], **{option: kind([(0, 1), (0, 2), (0, 3)])})
    assert [result.status for result in results] == ["non-hamiltonian"] * 2


@pytest.mark.parametrize("bad", ["C", "C~\nC~", 7])
def test_answers_before_a_bad_item_are_not_lost(bad):
    results = hcma.solve_all(["C~", bad])
    assert next(results).status == "hamiltonian"
    with pytest.raises(hcma.InputError):
        next(results)


def test_a_slow_iterable_is_not_read_ahead():
    def slowly():
        time.sleep(0.03)
        yield "C~"
        pytest.fail("the second item was asked for")

    assert next(hcma.solve_all(slowly())).status == "hamiltonian"


def test_seeds_give_different_cycles():
    assert len({tuple(next(hcma.solve_all(["G~~~~{"], seed=seed)).cycle) for seed in range(30)}) > 20

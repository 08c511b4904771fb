import math
import random

import networkx as nx
import pytest

from hcma.core.graph import Graph, degrees
from hcma.core.protocol import found, refuted
from hcma.engines.backtrack import backtrack
from hcma.engines.reduce.piece import NoCycle
from hcma.engines.reduce.reduction import reduce
from hcma.engines.structure.directed import exits
from hcma.graphs.generate.classic import cubic, sheehan
from hcma.runtime.deadline import Deadline
from tests.brute import agrees, assert_cycle, random_graph
from tests.planted import directed_piece, glued

NEVER = Deadline(math.inf)


@pytest.fixture(autouse=True, scope="module")
def compiled():
    """Small graphs use the compiled kernels too, once a large one has loaded them."""
    reduce(cubic(1000, 0), NEVER)


def through_pieces(graph):
    try:
        reduction = reduce(graph, NEVER)
    except NoCycle as refutation:
        return refuted("reduce", str(refutation))
    answers = [backtrack(piece.graph, 10**9) for piece in reduction.pieces]
    if any(answer.cycle is None for answer in answers):
        return refuted("backtrack", "")
    return found("reduce", reduction.lift([answer.cycle for answer in answers]))


@pytest.mark.parametrize("cut", ["2-vertex", "2-edge", "3-edge"])
def test_reductions_keep_the_answer_across_cuts(cut):
    rng = random.Random(cut)
    answers = [agrees(graph, through_pieces(graph)) for graph in (glued(rng, cut) for _ in range(500))]
    assert 30 < sum(answers) < 470


@pytest.mark.parametrize("make", [random_graph, directed_piece])
def test_reductions_keep_the_answer(make):
    rng = random.Random(0)
    answers = [agrees(graph, through_pieces(graph)) for graph in (make(rng) for _ in range(800))]
    assert 100 < sum(answers) < 700


def test_a_cut_vertex_always_refutes():
    rng = random.Random(0)
    for _ in range(100):
        with pytest.raises(NoCycle):
            reduce(glued(rng, "1-vertex"), NEVER)


def test_propagation_alone_solves_a_sheehan_graph():
    reduction = reduce(sheehan(60), NEVER)
    assert reduction.pieces == []
    assert_cycle(sheehan(60), reduction.lift([]))


def test_a_necklace_falls_into_its_beads():
    beads = 300
    edges = [(5 * b + u, 5 * b + v) for b in range(beads) for u, v in nx.complete_graph(5).edges]
    edges += [(5 * b + 4, (5 * b + 5) % (5 * beads)) for b in range(beads)]
    graph = Graph.from_edges(5 * beads, edges)
    pieces = [piece.graph for piece in reduce(graph, NEVER).pieces]
    assert [(piece.n, piece.forced.sum(), degrees(piece).min()) for piece in pieces] == [(5, 1, 4)] * beads
    assert_cycle(graph, through_pieces(graph).cycle)


def test_three_parts_at_a_cut_are_named_in_the_graphs_labels():
    edges = [(hub, v) for hub in (0, 1) for v in range(2, 8)] + [(2, 3), (4, 5), (6, 7)]
    with pytest.raises(NoCycle, match=r"two vertices \{'[ab]', '[ab]'\} leaves three or more parts"):
        reduce(Graph.from_edges(8, edges, labels="abcdefgh"), NEVER)


def test_only_a_bipartite_piece_with_a_forced_matching_is_directed():
    cube = list(nx.convert_node_labels_to_integers(nx.hypercube_graph(3)).edges)
    matching = [(v, v + 1) for v in range(0, 8, 2)]
    is_exit = exits(Graph.from_edges(8, cube, forced=matching))
    assert all(is_exit[u] != is_exit[v] for u, v in cube)
    assert exits(Graph.from_edges(8, cube, forced=matching[1:])) is None
    assert exits(Graph.from_edges(8, [*cube, (0, 3)], forced=matching)) is None

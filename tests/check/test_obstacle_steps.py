"""Forged witnesses for the obstacles and the linear programme."""

import copy
import random
from dataclasses import replace
from itertools import permutations, product

import pytest

from hcma.core.graph import Graph, adjacency
from hcma.core.questions.question import Question
from hcma.engines.lp.engine import lp
from hcma.engines.obstacles.colouring import colouring
from hcma.engines.obstacles.cut_set import cut_set
from hcma.engines.obstacles.grinberg import grinberg
from hcma.engines.obstacles.parity import parity
from hcma.engines.obstacles.planar import rotation_system
from hcma.engines.obstacles.two_factor import two_factor
from hcma.graphs.generate import cayley, classic, obstructed, planar
from tests.brute import has_cycle, random_graph
from tests.check.tools import accepts
from tests.engines.obstacles.samples import random_cubic, random_diregular, random_planar


def hamiltonian(kind, count, *sizes):
    rng, graphs = random.Random(5), []
    while len(graphs) < count:
        graphs += filter(has_cycle, [kind(rng, *sizes)])
    return graphs


def neighbours(graph, rng):
    """Graphs with one more edge, one less forced, or two edges exchanged."""
    edges, forced = graph.edges.tolist(), graph.edges[graph.forced].tolist()
    for _ in range(6):
        (a, b), (c, d) = pair = rng.sample(edges, 2)
        yield Graph.from_edges(graph.n, [*edges, rng.sample(range(graph.n), 2)], forced=forced)
        yield Graph.from_edges(graph.n, edges, forced=rng.sample(forced, max(len(forced) - 1, 0)))
        yield Graph.from_edges(graph.n, [e for e in edges if e not in pair] + [(a, d), (c, b)], forced=forced)


def changed(witness, rng):
    """A copy with one number or one item of a list changed."""
    if isinstance(witness, dict):
        key = rng.choice([key for key in witness if key != "step"])
        return witness | {key: changed(witness[key], rng)}
    if isinstance(witness, int):
        return rng.choice([witness + 1, witness - 1, -witness, 0, witness + 0.5])
    if not witness:
        return [0]
    i = rng.randrange(len(witness))
    return (
        witness[:i] + rng.choice([[], [witness[i]] * 2, *[[changed(witness[i], rng)]] * 4]) + witness[i + 1 :]
    )


@pytest.mark.parametrize(
    ("engine", "kind"),
    [
        (cut_set, random_graph),
        (two_factor, random_graph),
        (grinberg, random_planar),
        (colouring, random_cubic),
        (parity, random_diregular),
        (lp, random_graph),
        (lp, random_cubic),
    ],
)
def test_no_proof_carries_over_to_a_hamiltonian_neighbour(engine, kind, context):
    rng, tried = random.Random(6), 0
    while tried < 100:
        graph = kind(rng)
        if graph.m > 2 and (proof := engine(graph, replace(context(), certify=True)).proof):
            for other in filter(has_cycle, neighbours(graph, rng)):
                tried += 1
                assert not any(accepts(other, p) for p in [proof, *(changed(proof, rng) for _ in range(5))])


def test_no_sets_refute_a_hamiltonian_graph():
    for graph in hamiltonian(random_graph, 25, 3, 6):
        for roles in product(range(3), repeat=graph.n):
            needy, supply = ([v for v in range(graph.n) if roles[v] == role] for role in (1, 2))
            assert not accepts(graph, {"step": "two_factor", "needy": needy, "supply": supply})
            assert needy or not accepts(graph, {"step": "cut_set", "vertices": supply})


def test_no_drawing_refutes_a_hamiltonian_graph(context):
    for graph in hamiltonian(random_planar, 100):
        assert not accepts(graph, {"step": "grinberg", "around": rotation_system(graph, context().deadline)})
    graph = classic.petersen(4, 1)
    rings = adjacency(graph).neighbour.reshape(-1, 3).tolist()
    for around in product(*[(ring, ring[::-1]) for ring in rings]):  # most are not in the plane
        assert not accepts(graph, {"step": "grinberg", "around": list(around)})


def test_no_cover_refutes_a_hamiltonian_digraph():
    for graph in hamiltonian(random_diregular, 25):
        arcs = [sorted(arc, key=lambda v: -(v % 2)) for arc in graph.edges[~graph.forced].tolist()]
        for cover in product(*[[arc for arc in arcs if arc[0] == tail] for tail in range(1, graph.n, 2)]):
            if len({head for _, head in cover}) == len(cover):
                assert not accepts(graph, {"step": "parity", "cover": list(cover)})


def test_no_order_of_joins_refutes_a_colourable_graph():
    graph = classic.petersen(3, 1)
    for first, *others in list(permutations(range(6)))[::10]:
        moves = [[joined, v] for joined, v in zip([first, *range(6, 10)], others, strict=True)]
        assert not accepts(graph, {"step": "colouring", "moves": moves})


@pytest.mark.parametrize(
    ("engine", "graph", "field"),
    [
        (cut_set, obstructed.knuth_d(3), "vertices"),
        (two_factor, obstructed.odd_barrier(3), "supply"),
        (grinberg, planar.grinberg(25, 1), "around"),
        (colouring, classic.petersen(5, 2), "moves"),
        (parity, Question(cayley.sigma_tau(4)).undirected_cycle(), "cover"),
        (lp, classic.petersen(11, 2), "tree"),
    ],
)
def test_a_witness_with_an_item_dropped_fails(engine, graph, field, context):
    proof = engine(graph, replace(context(), certify=True)).proof
    items = proof[field]
    assert accepts(graph, proof)
    for i in {0, len(items) // 2, len(items) - 1}:
        assert not accepts(graph, proof | {field: items[:i] + items[i + 1 :]})


def test_an_altered_multiplier_fails(context):
    graph = obstructed.knuth_d(3)
    proof = lp(graph, context()).proof
    for rows in "degrees", "cuts":
        forged = copy.deepcopy(proof)
        forged["tree"][0][rows][0][1] *= -100
        assert not accepts(graph, forged)


SQUARE = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (0, 3)], forced=[(0, 1), (0, 3)])
CLIQUE = Graph.from_edges(4, list(permutations(range(4), 2)), forced=[(0, 2), (0, 3), (1, 2), (1, 3)])


@pytest.mark.parametrize(
    ("graph", "inside", "teeth", "multiplier"),
    [
        (SQUARE, [], [], 1),
        (SQUARE, [0, 1, 2, 3], [], 1),
        (SQUARE, [0], [[0, 1], [0, 3]], 1),
        (CLIQUE, [0, 1], [], -1),
    ],
)
def test_a_row_that_a_cycle_violates_is_refused(graph, inside, teeth, multiplier):
    leaf = {"degrees": [], "cuts": [[0, multiplier]]}
    assert not accepts(graph, {"step": "lp", "cuts": [{"inside": inside, "teeth": teeth}], "tree": [leaf]})

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

import hcma
from hcma.core.graph import Graph, tour_edges
from hcma.engines.gadgets.annealing import choices
from hcma.engines.gadgets.clusters import find_gadgets, gadget_of
from hcma.engines.gadgets.copies import disjoint_copies
from hcma.engines.gadgets.covers import Workspace
from hcma.engines.gadgets.engine import anneal_network, search_network, search_symmetries
from hcma.engines.gadgets.lookahead import Lookahead
from hcma.engines.gadgets.network import Network, network_of
from hcma.engines.gadgets.symmetry import Symmetry, distinct_cases, find_symmetries
from hcma.engines.reduce.cycles import cycle_of
from hcma.engines.reduce.reduction import reduce
from hcma.engines.sat.refinement import Refinement
from hcma.graphs.generate.classic import petersen
from hcma.runtime.deadline import Deadline
from tests.brute import agrees, assert_cycle, random_graph
from tests.planted import directed_piece, shuffled

NEVER = Deadline(math.inf)

# Inner edges, forced ones among them, and the vertices that have outer edges.
SHAPES = {
    "triangle": ([(0, 1), (1, 2), (0, 2)], [], [0, 1, 2]),
    "diamond": ([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)], [], [0, 3]),
    "square": ([(0, 1), (1, 2), (2, 3), (0, 3)], [], [0, 1, 2, 3]),
    "wheel": (list(nx.wheel_graph(5).edges), [(0, 1)], [1, 2, 3]),
    "two-way street": (
        [(0, 1), (2, 3), (4, 5), (1, 2), (3, 4), (3, 0), (5, 2)],
        [(0, 1), (2, 3), (4, 5)],
        [0, 1, 4, 5],
    ),
}


def planted(rng, shape, copies, loose, degree):
    """Copies of a shape and some loose vertices, joined at random. Also each copy's vertices."""
    inner, forced, ports = SHAPES[shape]
    size = max(map(max, inner)) + 1
    starts, n = range(0, size * copies, size), size * copies + loose
    edges, forced = ([(s + u, s + v) for s in starts for u, v in pairs] for pairs in (inner, forced))
    outer = [s + v for s in starts for v in ports] + [*range(size * copies, n)] * 2
    for _ in range(degree):
        rng.shuffle(outer)
        edges += [(u, v) for u, v in zip(outer[::2], outer[1::2], strict=False) if u // size != v // size]
    graph, new = shuffled(rng, n, edges, forced)
    return graph, [np.array(new[s : s + size]) for s in starts]


def check_both_searches(graph, clusters, context):
    gadgets = [gadget_of(graph, cluster) for cluster in clusters]
    exists = agrees(graph, Refinement(graph, 0, gadgets).search(context()))
    if network := network_of(graph, gadgets):
        agrees(graph, search_network(network, graph, context()))
    return exists, network is not None


@pytest.mark.parametrize("shape", SHAPES)
def test_planted_gadgets_keep_the_answer(shape, context):
    rng = random.Random(shape)
    cases = [planted(rng, shape, 3, rng.randint(0, 2), rng.randint(1, 2)) for _ in range(120)]
    cycles, networks = np.sum([check_both_searches(*case, context) for case in cases], axis=0)
    assert 5 < cycles < 115
    assert networks > 60


@pytest.mark.parametrize("make", [random_graph, directed_piece])
def test_any_clusters_at_all_keep_the_answer(make, context):
    rng, cycles = random.Random(0), 0
    for graph in (make(rng) for _ in range(400)):
        order = rng.sample(range(graph.n), graph.n)
        bounds = [0, *sorted(rng.sample(range(1, min(graph.n, 7)), 2))]
        cycles += check_both_searches(
            graph, [np.array(order[a:b]) for a, b in itertools.pairwise(bounds)], context
        )[0]
    assert 50 < cycles < 350


def test_the_search_finds_most_planted_gadgets_whole():
    rng = random.Random(0)
    inner = list(nx.complete_graph(4).edges)  # a cycle can cross it from any of three ports to any other
    skeleton = nx.random_regular_graph(3, 30, seed=1)
    edges = [(4 * v + a, 4 * v + b) for v in skeleton for a, b in inner]
    edges += [
        (4 * u + list(skeleton[u]).index(v), 4 * v + list(skeleton[v]).index(u)) for u, v in skeleton.edges
    ]
    graph, new = shuffled(rng, 120, edges)
    gadgets = find_gadgets(graph, NEVER)
    copies = [set(new[4 * v : 4 * v + 4]) for v in skeleton]
    assert sum(any(copy <= set(gadget.vertices) for gadget in gadgets) for copy in copies) >= 24


def test_copies_are_disjoint_and_have_the_edges_of_the_cluster():
    graph, copies = planted(random.Random(0), "two-way street", 40, 0, 2)
    cluster = copies[0]
    taken = np.isin(np.arange(graph.n), copies[1])
    found = disjoint_copies(Workspace.of(graph), cluster, taken, np.zeros(1, np.int8))
    matrix = np.zeros((graph.n, graph.n), int)
    matrix[*graph.edges.T] = matrix[*graph.edges.T[::-1]] = 1 + graph.forced
    assert len(found) > 20
    assert np.bincount(np.concatenate([*found, copies[1]])).max() == 1
    for copy in found:
        assert (matrix[np.ix_(copy, copy)] == matrix[np.ix_(cluster, cluster)]).all()


def test_no_seed_ends_the_survey_of_a_bell_ringing_core_early(shared):
    (piece,) = reduce(hcma.read(shared / "fhcp" / "graph224.hcp.gz"), NEVER).pieces
    assert {len(find_gadgets(piece.graph, NEVER, seed)) for seed in range(25)} == {42}


def lifted_digraph(rng, base, order, degree=4):
    """A random digraph with a rotation of the given order, as a directed piece."""
    n = base * order
    arcs = [
        (u, v, rng.randrange(order)) for u in range(base) for v in rng.sample(range(base), degree) if u != v
    ]
    edges = [
        (2 * (u + base * i) + 1, 2 * (v + base * ((i + k) % order))) for u, v, k in arcs for i in range(order)
    ]
    return shuffled(rng, 2 * n, edges, [(2 * v, 2 * v + 1) for v in range(n)])[0]


@pytest.mark.parametrize("order", [2, 3, 5])
def test_a_planted_symmetry_is_found_and_gives_a_cycle(order):
    graph = lifted_digraph(random.Random(order), 9, order)
    network = network_of(graph, [])
    symmetry = find_symmetries(network, NEVER)[0]
    arcs = Lookahead(network, symmetry).search(NEVER)
    assert symmetry.order == order
    assert set(symmetry.arcs[arcs]) == set(arcs)
    cycle = cycle_of(graph, network.edges_of(arcs))
    assert_cycle(graph, cycle)
    assert set(tour_edges(graph, cycle)) >= set(network.rows[arcs])


def test_distinct_cases_keep_the_answer(context, monkeypatch):
    monkeypatch.setattr("hcma.engines.gadgets.engine._SECONDS_BEFORE_CASES", 0)
    rng, answers = random.Random(0), []
    graphs = [lifted_digraph(rng, 4, rng.choice([2, 3, 4]), 3) for _ in range(150)]
    for graph in [*graphs, *(petersen(n, k) for n in range(5, 13) for k in range(1, (n + 1) // 2))]:
        if (network := network_of(graph, [])) and distinct_cases(network, NEVER):
            answer = search_network(network, graph, context())
            assert answer.status == Refinement(graph, 0).search(context()).status
            answers.append(answer.status)
    assert answers.count("hamiltonian") > 30 and answers.count("non-hamiltonian") > 10


def test_a_symmetry_that_no_cycle_has_refutes_nothing(context):
    # In the prism, the rotation that moves every vertex maps no Hamiltonian cycle to itself.
    graph = Graph.from_edges(10, list(nx.circular_ladder_graph(5).edges))
    network = network_of(graph, [])
    assert any(Lookahead(network, each).search(NEVER) is None for each in find_symmetries(network, NEVER))
    assert search_symmetries(network, graph, context()).status != "non-hamiltonian"
    assert_cycle(graph, search_network(network, graph, context()).cycle)


def test_the_guess_at_what_is_done_rises_to_all():
    network = network_of(petersen(17, 2), [])
    search, guesses = Lookahead(network, Symmetry.identity(network)), []
    assert search.search(NEVER.unless(lambda: guesses.append(search.done()))) is None
    assert len(guesses) > 5
    assert (guesses[0], search.done()) == (0, 1)
    assert all(a < b + 1e-9 for a, b in itertools.pairwise(guesses))
    assert 0.2 < guesses[len(guesses) // 2] < 0.8


def hidden_cycle(rng, groups, size):
    """Each crossing has one arc out and one in, and a cycle through all groups is planted."""
    planted = [size * g + rng.randrange(size) for g in rng.sample(range(groups), groups)]
    others = sorted(set(range(groups * size)) - set(planted))
    arcs = [
        *itertools.pairwise([*planted, planted[0]]),
        *zip(others, rng.sample(others, len(others)), strict=True),
    ]
    arcs = np.array([(a, b) for a, b in arcs if a // size != b // size])
    return Network(np.arange(groups * size) // size, [], arcs, np.arange(len(arcs))), sorted(planted)


def test_annealing_finds_a_planted_choice():
    network, planted = hidden_cycle(random.Random(0), 12, 3)
    assert proposed(network, Symmetry.identity(network)) == [planted]


def proposed(network, symmetry):
    rounds = itertools.islice(choices(network, symmetry, 0), 30)
    return [choice.tolist() for choice in rounds if choice is not None]


@pytest.mark.parametrize("reverses", [False, True])
def test_annealing_under_a_symmetry_finds_a_planted_choice(reverses):
    """Two copies of a network, where one planted arc leads over to the other copy, and back."""
    half, planted = hidden_cycle(random.Random(0), 12, 3)
    image = (np.arange(72) + 36) % 72
    arcs, (u, v) = half.arcs[1:], half.arcs[0]
    assert u in planted
    over = [(u, u + 36), (v + 36, v)] if reverses else [(u, v + 36), (u + 36, v)]
    arcs = np.concatenate([arcs, image[arcs][:, :: -1 if reverses else 1], over])
    network = Network(np.arange(72) // 3, [], arcs, np.arange(len(arcs)))
    symmetry = Symmetry(image, np.empty(0), 2, reverses)
    assert proposed(network, symmetry) == [planted + image[planted].tolist()]


def test_annealing_drops_out_where_junctions_are_large(context):
    graph = Graph.from_edges(8, list(nx.complete_graph(8).edges))
    assert anneal_network(network_of(graph, []), graph, context()).status == "unknown"


def test_a_bell_ringing_core_is_all_gadgets(shared, context):
    (piece,) = reduce(hcma.read(shared / "fhcp" / "graph224.hcp.gz"), NEVER).pieces
    gadgets = find_gadgets(piece.graph, NEVER)
    assert [(len(gadget.vertices), len(gadget.patterns)) for gadget in gadgets] == [(22, 6)] * 42
    network = network_of(piece.graph, gadgets)
    for search in search_network, anneal_network:
        assert_cycle(piece.graph, search(network, piece.graph, context()).cycle)

import copy
import itertools
import json
import pickle
import random
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import hcma
from hcma.check.substitution import Network as CheckedNetwork
from hcma.check.substitution import edge_values
from hcma.core.graph import Graph
from hcma.core.questions.question import Question
from hcma.engines.presolve import hubs
from hcma.engines.presolve.by_lp import by_lp
from hcma.engines.presolve.by_sat import by_sat
from hcma.engines.presolve.programme import Programme
from hcma.engines.reduce.reduction import reduce
from scripts import reduction_graphs
from tests.brute import agrees, assert_cycle
from tests.check.tools import accepts, problem_of

PETERSEN = list(nx.petersen_graph().edges)  # its least vertex cover has 6 vertices


def piece_of(graph, context):
    (piece,) = reduce(Question(graph).undirected_cycle(), context.deadline).pieces
    return piece.graph


def with_complete_subgraphs(rng):
    """A few edges, some complete subgraphs, and forced edges of which no two meet."""
    n = rng.randint(7, 10)
    edges = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < 0.2]
    for _ in range(rng.randint(0, 2)):
        some = rng.sample(range(n), rng.randint(4, n))
        cut = rng.randint(2, len(some) - 2)
        is_clique = rng.random() < 0.3
        edges += (
            itertools.combinations(some[:5], 2) if is_clique else itertools.product(some[:cut], some[cut:])
        )
    ends = rng.sample(range(n), 2 * rng.randint(0, n // 2))
    return Graph.from_edges(n, edges, forced=np.reshape(ends, (-1, 2)))


def test_both_solvers_agree_with_brute_force_and_the_checker_accepts_their_proofs(context, monkeypatch):
    monkeypatch.setattr(hubs, "_LEAST_EDGES_PER_VERTEX", 1)
    certifying = replace(context(), certify=True)
    rng = random.Random(0)
    seen = Counter()
    for _ in range(250):
        graph = with_complete_subgraphs(rng)
        programme = Programme.of(graph, certifying.deadline)
        if programme is None:
            continue

        checked = CheckedNetwork(problem_of(graph), programme.network.hubs)
        variable, sign, offset, _, probes = programme.substitution
        expected = list(zip(offset, sign, np.where(sign, variable + 1, 0), strict=True))
        assert edge_values(checked, probes.tolist()) == expected

        for solver in [by_sat, by_lp] if programme.network.hubs else [by_sat]:
            answer = solver(programme, graph, certifying)
            if solver is by_lp and answer.status == "unknown":  # it leaves an empty row to the SAT solver
                continue
            seen[solver, agrees(graph, answer)] += 1
            assert answer.cycle is not None or accepts(graph, json.loads(json.dumps(answer.proof)))
    assert len(seen) == 4 and min(seen.values()) >= 5, seen


@pytest.mark.parametrize("solver", [by_sat, by_lp])
@pytest.mark.parametrize("size", [5, 6, 9])
@pytest.mark.parametrize("directed", [False, True])
def test_twins_leave_one_variable_for_each_choice(directed, size, solver, context):
    stars = [[i for i, edge in enumerate(PETERSEN) if v in edge] for v in range(10)]
    by_rings = reduction_graphs.set_cover_by_rings(stars, size)
    graph = by_rings if directed else reduction_graphs.vertex_cover_by_ladders(PETERSEN, size)
    certifying = replace(context(), certify=True)
    piece = piece_of(graph, certifying)

    programme = Programme.of(piece, certifying.deadline)
    answer = solver(programme, piece, certifying)
    assert programme.size == 10
    if size < 6:
        assert accepts(piece, answer.proof)
    else:
        assert_cycle(piece, answer.cycle)


def test_a_programme_can_be_sent_to_a_child_process_whatever_the_labels(context):
    labels = [lambda: None for _ in range(10)]
    graph = Graph.from_edges(10, PETERSEN, forced=PETERSEN[:1], labels=labels)
    programme = pickle.loads(pickle.dumps(Programme.of(graph, context().deadline)))
    assert by_sat(programme, graph, context()).status == "non-hamiltonian"


def test_a_graph_without_hubs_or_forced_edges_is_turned_down(context):
    cubic = Graph.from_edges(10, PETERSEN)
    assert Programme.of(cubic, context().deadline, most_variables=14) is None


@pytest.mark.parametrize("solver", [by_sat, by_lp])
def test_a_damaged_proof_is_rejected(solver, context):
    certifying = replace(context(), certify=True)
    piece = piece_of(reduction_graphs.vertex_cover_by_ladders([*PETERSEN, (0, 2)], 5), certifying)
    proof = solver(Programme.of(piece, certifying.deadline), piece, certifying).proof
    assert accepts(piece, proof)

    def damaged(change):
        other = copy.deepcopy(proof)
        change(other)
        return other

    changes = [
        lambda step: step["probes"].clear(),
        lambda step: step["hubs"][0][0].pop(),
        lambda step: step["hubs"].append(step["hubs"][0]),
        lambda step: step["hubs"][0][0].append(step["hubs"][0][1].pop()),
        lambda step: step["inequalities"].append({"inside": [piece.n]}),
        lambda step: step["inequalities"].append({"inside": list(range(piece.n))}),
        lambda step: step["tree" if solver is by_lp else "lemmas"].pop(),
    ]
    assert not any(accepts(piece, damaged(change)) for change in changes)


def test_a_clique_has_no_equation():
    """Its spokes all have the coefficient 1, so an equation would say that no spoke is used."""
    complete = Graph.from_edges(5, list(itertools.combinations(range(5), 2)))
    inequalities = [{"vertex": 5, "sign": -1}, {"vertex": 0, "sign": 1}]
    tree = [{"multipliers": [[0, 1], [1, 1]]}]
    hub = [[0, 1, 2, 3, 4], []]
    step = {"step": "presolve", "hubs": [hub], "probes": [], "inequalities": inequalities, "tree": tree}
    assert not accepts(complete, step)


@pytest.mark.parametrize(
    "reduction",
    [reduction_graphs.sat_by_chains, reduction_graphs.sat_by_rings, reduction_graphs.sat_by_exclusive_ors],
)
def test_auto_decides_and_certifies_the_graph_of_a_formula(reduction):
    signs = itertools.product((1, -1), repeat=3)
    all_clauses = [[a, 2 * b, 3 * c] for a, b, c in signs]
    assert hcma.solve(reduction(all_clauses[1:])).status == "hamiltonian"

    graph = reduction(all_clauses)
    assert hcma.verify(graph, hcma.solve(graph, certificate=True).certificate)

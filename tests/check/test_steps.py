"""The steps for reductions, SAT and the DP accept the engines' proofs, and no forgery."""

import copy
import itertools
import random
from dataclasses import replace

import networkx as nx
import pytest
from pysat.solvers import Solver

from hcma.check.argument import Argument
from hcma.check.clauses import contradiction
from hcma.check.problem import Flaw
from hcma.check.steps import check
from hcma.check.steps import sat as sat_step
from hcma.check.steps.reductions import reduce
from hcma.core.graph import Graph
from hcma.core.protocol import refuted, undecided
from hcma.core.questions.question import Question
from hcma.engines.dp.engine import naive_dp, rank_dp
from hcma.engines.reduce.pieces import by_pieces
from hcma.engines.sat.cadical import clausal_proof
from hcma.engines.sat.engine import sat
from hcma.graphs.formats.objects import as_graph
from hcma.graphs.generate.classic import petersen
from hcma.runtime.deadline import OutOfTime
from tests.brute import has_cycle, random_graph
from tests.check.tools import accepts, problem_of

ENGINES = {
    "sat": sat,
    "dp": naive_dp,
    "rank": rank_dp,
    "reduce": lambda graph, context: by_pieces(graph, context, [sat]),
}


@pytest.fixture
def certifying(context):
    return replace(context(), certify=True)


def graphs(rng, count):
    """Small ones: undirected, directed, and glued along 2-vertex cuts."""
    for _ in range(count):
        yield random_graph(rng, 4, 10)
        arcs = [pair for pair in itertools.permutations(range(5), 2) if rng.random() < 0.45]
        yield Question(Graph.from_edges(5, arcs, directed=True)).undirected_cycle()
        n, edges = 4, set(itertools.combinations(range(4), 2))
        for _ in range(3):
            u, v = rng.choice(sorted(edges))
            edges |= {(u, n), (v, n + 1), (n, n + 1), (rng.choice([u, v]), n + 1), (rng.choice([u, v]), n)}
            edges -= {(u, v)} if rng.random() < 0.5 else set()
            n += 2
        yield Graph.from_edges(n, sorted(edges), forced=[e for e in sorted(edges) if rng.random() < 0.1])


def hamiltonian_neighbours(graph):
    """Those that differ by one more edge, or by one edge that is no longer forced."""
    edges, forced = graph.edges.tolist(), graph.edges[graph.forced].tolist()
    more = [list(pair) for pair in itertools.combinations(range(graph.n), 2) if list(pair) not in edges]
    changed = [Graph.from_edges(graph.n, edges, forced=[e for e in forced if e != free]) for free in forced]
    changed += [Graph.from_edges(graph.n, [*edges, pair], forced=forced) for pair in more]
    return filter(has_cycle, changed)


def altered(value, rng):
    """A copy with one number, word or entry changed, added or dropped."""
    value = copy.copy(value)
    if isinstance(value, dict):
        key = rng.choice([key for key in value if key != "step"] or ["step"])
        value[key] = altered(value[key], rng)
    elif isinstance(value, list) and value:
        at = rng.randrange(len(value))
        value[at : at + 1] = rng.choice([[], [value[at]] * 2, *[[altered(value[at], rng)]] * 3])
    elif isinstance(value, str):
        value = " ".join(altered(value.split(), rng)) if " " in value else str(rng.randint(-20, 20))
    elif isinstance(value, int):
        value = rng.choice([value + 1, value - 1, -value, float(value), rng.randrange(10)])
    return value


@pytest.mark.parametrize("name", ENGINES)
def test_every_refutation_is_proved_and_no_proof_passes_for_a_neighbour_with_a_cycle(name, certifying):
    rng, forged = random.Random(1), 0
    for graph in graphs(rng, 40):
        answer = ENGINES[name](graph, certifying)
        if answer.status == "non-hamiltonian":
            check(problem_of(graph), answer.proof)
            for neighbour in itertools.islice(hamiltonian_neighbours(graph), 3):
                for proof in [answer.proof, *(altered(answer.proof, rng) for _ in range(5))]:
                    assert not accepts(neighbour, proof)
                    forged += 1
    assert forged > 300


def test_no_moves_lead_from_a_graph_with_a_cycle_to_a_refutation(certifying):
    rng, reached = random.Random(2), []

    def has_one(problem, step, argument):
        reached.append(problem.n)
        assert has_cycle(Graph.from_edges(problem.n, problem.edges, forced=sorted(problem.forced)))

    for graph in filter(has_cycle, graphs(rng, 60)):
        assert not accepts(graph, {"step": "forced_edges"})
        for _ in range(30):
            piece = {"piece": rng.sample(range(graph.n), rng.randint(graph.n - 3, graph.n - 1))}
            moves = rng.choice([["propagate"], [piece], [piece, "propagate"], ["propagate", piece]])
            try:
                Argument({"reduce": reduce, "end": has_one}).follow(
                    problem_of(graph), {"step": "reduce", "moves": moves, "then": {"step": "end"}}
                )
            except Flaw as flaw:
                assert "malformed" not in str(flaw)
    assert len(reached) > 100


def test_a_proof_comes_back_through_splits_and_propagation_and_needs_each_move(certifying):
    inner = nx.petersen_graph()
    inner.remove_edge(0, 1)
    inner.add_edges_from([(0, "a"), (1, "b"), ("c", "e"), ("e", "d")])
    inner.add_edges_from(itertools.product("ab", "cd"))
    graph = as_graph(inner)
    proof = by_pieces(graph, certifying, [sat]).proof
    lines = check(problem_of(graph), proof).lines
    assert "forced edges" in lines[0] and "split at" in lines[1] and "lemmas" in lines[-1]
    assert not accepts(graph, {**proof, "moves": proof["moves"][:1]})


def test_a_refutation_without_a_proof_goes_to_later_engines_and_outlasts_the_deadline(certifying):
    def unproved(piece, context):
        return refuted("quick", "it says so")

    def late(piece, context):
        raise OutOfTime

    graph = petersen(5, 2)
    assert accepts(graph, by_pieces(graph, certifying, [unproved, lambda *_: undecided("no"), sat]).proof)
    answer = by_pieces(graph, certifying, [unproved, late])
    assert (answer.status, answer.proof) == ("non-hamiltonian", None)


def test_no_dp_program_refutes_a_graph_with_a_cycle():
    rng = random.Random(3)
    for graph in graphs(rng, 15):
        if graph.m <= 20:
            stack = [[row] for row in rng.sample(range(graph.m), graph.m)]
            while len(stack) > 1:
                at = rng.randrange(len(stack) - 1)
                stack[at : at + 2] = [[*stack[at], *stack[at + 1], -1]]
            assert accepts(graph, {"step": "dp", "program": stack[0]}) != has_cycle(graph)
            assert not accepts(graph, {"step": "dp", "program": stack[0][1:-1]})


def test_a_cycle_satisfies_every_clause_that_the_sat_step_allows(certifying):
    rng = random.Random(4)
    for graph in filter(has_cycle, [*graphs(rng, 30), as_graph(nx.complete_graph(10))]):
        problem, order = problem_of(graph), sat(graph, certifying).cycle.tolist()
        used = {problem.row[min(pair), max(pair)] for pair in itertools.pairwise([*order, order[0]])}
        sets = [set(rng.sample(range(graph.n), rng.randrange(1, graph.n))) for _ in range(50)]
        clauses = [*sat_step._degree_clauses(problem), *sat_step._four_cycle_clauses(problem)]
        clauses += sat_step._cut_clauses(problem, sets)
        with Solver(bootstrap_with=clauses) as solver:
            assert solver.solve([row + 1 if row in used else -row - 1 for row in range(graph.m)])


def test_sat_is_proved_where_degrees_need_counters(certifying):
    graph = as_graph(nx.compose(nx.complete_graph(9), nx.complete_graph(range(8, 12))))
    assert accepts(graph, sat(graph, certifying).proof)


@pytest.mark.parametrize(
    ("forgery", "flaw"),
    [
        ({"clauses": [""], "lemmas": []}, "clause 1 does not follow"),
        ({"clauses": ["1", "-1"], "lemmas": ["0 1 2"]}, "clause 1 does not follow"),
        ({"cuts": [[0, 1, 2, 3]], "clauses": [""], "lemmas": []}, "no vertex on one side"),
        ({"cuts": [[]], "clauses": [""], "lemmas": []}, "no vertex on one side"),
        ({"cuts": [[-1]], "clauses": [], "lemmas": []}, "no vertex number -1"),
        ({"clauses": ["1 2"], "lemmas": ["0 1"]}, "lemma 2 does not follow"),
        ({"clauses": ["1 2"], "lemmas": ["0"]}, "lemma 2 does not follow"),
        ({"clauses": ["1 2"], "lemmas": ["0 2"]}, "malformed"),  # it cites itself
        ({"clauses": ["1 2"], "lemmas": ["1 2 3 0 1"]}, "no contradiction"),
    ],
)
def test_forged_sat_steps_fail(forgery, flaw):
    with pytest.raises(Flaw, match=rf"step 1 \(sat\).*{flaw}"):
        check(problem_of(as_graph(nx.complete_graph(4))), {"step": "sat", "cuts": [], **forgery})


def test_clausal_proofs_exist_exactly_for_unsatisfiable_formulas(certifying):
    rng, refutations = random.Random(5), 0
    for _ in range(50):
        sizes = rng.choices([1, 2, 3, 4], [1, 8, 20, 4], k=35)
        clauses = [[rng.choice([-1, 1]) * rng.randint(1, 8) for _ in range(size)] for size in sizes]
        proof = clausal_proof(clauses, certifying)
        with Solver(bootstrap_with=clauses) as solver:
            assert solver.solve() == (proof is None)
        refutations += bool(proof and contradiction(clauses, proof, Argument({})))
    assert 10 < refutations < 45

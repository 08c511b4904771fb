import itertools

import networkx as nx
import pytest
from pysat.solvers import Solver

import hcma
from hcma.engines.sat.encoding import Encoding
from hcma.engines.sat.refinement import Refinement
from hcma.graphs.generate.classic import cubic, flower, petersen
from hcma.runtime.deadline import OutOfTime
from tests.brute import assert_cycle


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("size", [3, 9])
def test_a_degree_constraint_has_exactly_the_right_models(size, k):
    encoding = Encoding(cubic(20, 0), [])
    literals = list(range(1, size + 1))
    with Solver(bootstrap_with=list(encoding._exactly(k, literals))) as solver:
        for signs in itertools.product([1, -1], repeat=size):
            assumed = [sign * x for sign, x in zip(signs, literals, strict=True)]
            assert solver.solve(assumed) == (signs.count(1) == k)


def test_sat_proves_a_snark_non_hamiltonian_and_solves_it_with_one_more_edge():
    assert hcma.solve(petersen(11, 2), "sat").status == "non-hamiltonian"
    assert hcma.solve(flower(7), "sat").solved_by == ["sat"]


def test_sat_says_when_there_is_no_two_factor():
    assert "no 2-factor" in hcma.solve(nx.complete_bipartite_graph(3, 4), "sat").reason


def test_a_search_ends_at_its_deadline_and_drops_out_without_memory(context):
    graph = cubic(300, 0)
    with pytest.raises(OutOfTime):
        Refinement(graph, 0).search(context(time_limit=0))
    assert "memory" in Refinement(graph, 0).search(context(memory_limit=1)).reason
    assert_cycle(graph, Refinement(graph, 0).search(context()).cycle)


def test_a_large_piece_is_solved_in_a_child_process():
    assert hcma.solve(nx.circular_ladder_graph(17_000), "sat").solved_by == ["sat"]

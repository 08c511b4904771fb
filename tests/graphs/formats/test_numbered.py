"""TSPLIB, DIMACS, PACE and Matrix Market."""

import networkx as nx
import pytest
from scipy.io import mmwrite

import hcma
from tests.graphs.formats.samples import EDGES, PRISM, SAMPLES, pairs

TSPLIB, DIMACS, MTX = SAMPLES["tsplib"], SAMPLES["dimacs"], SAMPLES["mtx"]
GENERAL = "%%MatrixMarket matrix coordinate real general\n3 3 4\n1 2 1\n2 3 1.5\n3 1 -2e3\n1 3 0\n"


@pytest.mark.parametrize("ending", ["-1\nEOF\n", "-1\n", "EOF\n", ""])
def test_tsplib_endings(ending, parse):
    graph = parse(TSPLIB.replace("-1\nEOF\n", ending))
    assert pairs(graph) == PRISM
    assert bool(graph.notes) == (not ending)


@pytest.mark.parametrize("keyword", ["FIXED_EDGES_SECTION", "FIXED_EDGES :"])
@pytest.mark.parametrize("before", ["EOF", "EDGE_DATA_SECTION"])
def test_fixed_edges(keyword, before, parse):
    graph = parse(TSPLIB.replace(before, f"{keyword}\n 5  2 \n-1\n{before}"))
    assert pairs(graph) == PRISM
    assert (graph.edges[graph.forced] + 1).tolist() == [[2, 5]]


def test_unclosed_fixed_edges_are_noted(parse):
    assert "truncated" in parse(TSPLIB.replace("EOF", "FIXED_EDGES :\n5 2")).notes[0]


def test_loops_and_repeats_are_dropped_with_a_note(parse):
    graph = parse(TSPLIB.replace("-1", "2 1\n3 3\n-1"))
    assert pairs(graph) == PRISM
    assert graph.notes == ("dropped 1 loop", "dropped 1 repeated edge")


@pytest.mark.parametrize("name", ["tsplib", "adj_list", "dimacs", "pace", "spaces", "csv", "gml"])
def test_directed_reads_pairs_as_arcs(name, parse):
    assert pairs(parse(SAMPLES[name], directed=True)) == set(EDGES)


@pytest.mark.parametrize("name", ["graphml", "mtx"])
def test_a_file_that_declares_itself_undirected_stays_so(name, parse):
    graph = parse(SAMPLES[name], directed=True)
    assert pairs(graph) == PRISM
    assert "undirected" in graph.notes[0]


def test_dimacs_arcs_and_weights(parse):
    assert pairs(parse("p sp 3 2\nn 1 7\na 2 1 40\na 2 3 0.5\n")) == {(2, 1), (2, 3)}


def test_a_declared_vertex_needs_no_edge(parse):
    assert parse("p edge 4 1\ne 1 2\n").n == 4
    assert parse("p edge 0 0\n").n == 0


def test_a_number_that_may_be_cut_is_noted(parse):
    assert "truncated" in parse("p edge 12 1\ne 3 1").notes[0]
    assert not parse("p edge 12 1\ne 3 11").notes


def test_an_unsymmetric_matrix_is_directed(parse):
    assert pairs(parse(GENERAL)) == {(1, 2), (2, 3), (3, 1)}


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_what_scipy_writes(dense, symmetry, tmp_path):
    matrix = nx.to_scipy_sparse_array(nx.Graph(EDGES), range(1, 7))
    mmwrite(tmp_path / "m.mtx", matrix.toarray() if dense else matrix, symmetry=symmetry)
    graph = hcma.read(tmp_path / "m.mtx")
    assert (pairs(graph), graph.notes) == (PRISM, ())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TSPLIB.replace("2 5", "2 7"), "line 11: vertex 7 is outside 1..6"),
        (TSPLIB.replace("2 5", "2 0"), "line 11: .*from 1"),
        (TSPLIB.replace("2 5", "2 x"), "line 11: .*'x'"),
        (TSPLIB.replace("2 5", "x 5"), "line 11: .*'X'"),
        (TSPLIB.replace("2 5\n3 6", "2 5 1\n3 6 1"), "line 11: .*two vertices"),
        (TSPLIB.replace("2 5", "-1"), "line 12: numbers follow"),
        (TSPLIB.replace(": 6", ": six"), "line 4: DIMENSION"),
        (TSPLIB.replace("DIMENSION : 6\n", ""), "DIMENSION.* missing"),
        (TSPLIB.partition("4 5")[0], "line 12: .*truncated"),
        (TSPLIB + TSPLIB, "line 18: .*after EOF"),
        ("NAME : a\nTYPE : TSP\nDIMENSION : 3\n", "line 2: .*travelling-salesman.*HCP"),
        ("DIMENSION : 1\nNODE_COORD_SECTION\n1 0.5 2\nEOF\n", "line 2: .*travelling-salesman"),
        ("DIMENSION : 1\nTOUR_SECTION\n1\n-1\n", "line 2: this is a tour"),
        (DIMACS.replace("e 2 5", "e 2"), "line 7: .*'e 2'"),
        (DIMACS.replace("e 2 5", "e 2 9"), "line 7: vertex 9"),
        (DIMACS.replace("e 5 6\n", ""), "line 10: .*8 of the 9 edges.*truncated"),
        (DIMACS.replace("e 2 5", "a 2 5"), "mixes"),
        (DIMACS.replace("p edge 6 9\n", ""), "line 2: .*`p edge"),
        ("p cnf 2 1\n1 -2 0\n", "CNF"),
        (MTX.replace("5 2", "7 2"), "line 8: "),
        (MTX.replace("5 2", "5 x"), "line 8: "),
        (MTX.replace("6 6 9", "6 7 9"), "line 3: .*square"),
        (MTX.replace("6 5\n", ""), "truncated"),
    ],
)
def test_faults_name_their_line_and_cause(content, message, parse):
    with pytest.raises(hcma.InputError, match=message):
        parse(content)

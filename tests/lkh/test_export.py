import io
import subprocess

import pytest

from hcma.core.graph import Graph
from hcma.graphs.generate.classic import petersen
from hcma.memetic.export import write_tsp
from hcma.runtime.errors import InputError
from tests.brute import assert_cycle
from tests.conftest import ROOT

OUTSIDE_READER = """
import sys, lkh
problem = lkh.LKHProblem.load(sys.argv[1])
first = min(problem.get_nodes())
(tour,) = lkh.solve(sys.argv[2], problem=problem, runs=5, max_trials=1000)
print(problem.trace_tours([[v - 1 + first for v in tour]])[0], *tour)
"""


def exported(graph, reduction):
    write_tsp(graph, reduction, out := io.BytesIO())
    return out.getvalue().decode()


@pytest.mark.parametrize(
    ("reduction", "rows"),
    [("tc", "0|1 0|2 0 0|3 2 1 0|5 5 5 5 0"), ("sr", "0|1 0|2 0 0|2 2 1 0|2 2 2 2 0")],
)
def test_a_path_with_a_forced_edge_and_a_lone_vertex(reduction, rows):
    graph = Graph.from_edges(5, [(0, 1), (2, 3)], forced=[(1, 2)], name="a\nEOF")
    lines = exported(graph, reduction).splitlines()
    assert lines[0] == "NAME : a_EOF"
    assert lines[1].endswith("length 4")
    assert lines[lines.index("EDGE_WEIGHT_SECTION") + 1 :] == [*rows.split("|"), "EOF"]


def test_what_no_tsp_file_can_hold():
    with pytest.raises(InputError, match="at least 3"):
        exported(Graph.from_edges(2, [(0, 1)]), "tc")
    with pytest.raises(InputError, match="one of tc, sr"):
        exported(petersen(5, 2), "other")


@pytest.mark.parametrize("reduction", ["tc", "sr"])
def test_the_lkh_package_reads_our_file_and_solves_it_with_our_binary(binary, tmp_path, reduction):
    if not (python := ROOT / ".venv-lkh/bin/python").exists():
        pytest.skip("'make test' installs the lkh package")
    plain = petersen(9, 2)
    graph = Graph.from_edges(plain.n, plain.edges, forced=plain.edges[:1])
    (tmp_path / "g.tsp").write_text(exported(graph, reduction))
    printed = subprocess.check_output([python, "-c", OUTSIDE_READER, tmp_path / "g.tsp", binary], text=True)
    length, *tour = map(int, printed.split())
    assert length == graph.n - 1
    assert_cycle(graph, [v - 1 for v in tour])

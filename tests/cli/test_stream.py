import subprocess
import sys

import networkx as nx
import pytest

SEVEN = [graph for graph in nx.graph_atlas_g() if len(graph) == 7 and nx.is_connected(graph)]
LINES = [nx.to_graph6_bytes(graph, header=False).decode() for graph in SEVEN]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_census_is_split_in_order_and_counted(cli, jobs):
    yes, no = (
        cli(f"run - --jobs {jobs} --only {status}", stdin="".join(LINES))
        for status in ("hamiltonian", "non-hamiltonian")
    )
    # 383 of the 853 connected graphs on 7 vertices are Hamiltonian: OEIS A003216.
    assert (yes.status, yes.err) == (1, "853 graphs: 383 hamiltonian, 470 non-hamiltonian, 0 unknown\n")
    passed = set(yes.out.splitlines(True))
    assert yes.out == "".join(line for line in LINES if line in passed)
    assert no.out == "".join(line for line in LINES if line not in passed)
    assert len(passed) == 383


def test_lines_of_different_lengths_pass_unchanged(cli):
    assert (
        cli("run - --only hamiltonian", stdin="C~\nCF\n:Cdv\nG~~~~{\n&BP_\nBw").out
        == "C~\nG~~~~{\n&BP_\nBw\n"
    )


def test_json_has_the_fields_of_any_other_result(cli):
    batched, solved = cli("run - --json", stdin="C~\n>>graph6<<C~\n").objects
    assert (batched["solved_by"], batched["name"], solved["name"]) == (["bitset"], "stdin:1", "stdin:2")
    assert list(batched) == list(solved)


def test_a_bad_line_is_named_after_the_answers_before_it(cli):
    ended = cli("run -", stdin="".join(LINES) + "C\n")
    assert (ended.status, ended.out.count("\n")) == (2, 853)
    assert "line 854" in ended.err


def test_a_slow_producer_gets_each_answer_and_waits_for_no_compiler():
    code = "import sys, hcma.cli\ntry: hcma.cli.main()\nfinally: print('numba' in sys.modules)"
    command = [sys.executable, "-c", code, "run", "-", "--only", "hamiltonian"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as child:
        for line in (b"C~\n", b"G~~~~{\n"):
            child.stdin.write(line)
            assert child.stdout.readline() == line
        assert child.communicate()[0] == b"False\n"

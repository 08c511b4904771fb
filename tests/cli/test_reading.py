"""The flags that say how a graph is read, and what the commands say of it."""

import re
import shlex
from pathlib import Path

import pytest

import hcma
from tests.conftest import ROOT
from tests.graphs.formats.samples import PRISM, SAMPLES, pairs

ROADS = "road,here,there\nx,a,b\ny,b,c\nz,c,a\n"


@pytest.mark.parametrize("command", ["run", "info"])
def test_how_the_file_was_read(command, cli):
    line, reading = f"{command} - --columns here,there", "edgelist, columns 'here' and 'there'"
    assert reading in cli(line, stdin=ROADS).out
    assert cli(line, "--json", stdin=ROADS).objects[0]["read_as"] == reading


@pytest.mark.parametrize("command", ["count", "list", "verify", "export"])
def test_columns(command, cli):
    Path("roads.csv").write_text(ROADS)
    Path("tour").write_text("a b c\n")
    line = f"{command} roads.csv" + " tour" * (command == "verify")
    assert cli(line, "--columns", "here,there").status == 0
    assert "'where'" in cli(line, "--columns", "here,where").err


@pytest.mark.parametrize("reduction", ["tc", "sr"])
def test_an_exported_problem_is_read_back_with_its_fixed_edges(reduction, cli):
    Path("prism").write_text(SAMPLES["tsplib"].replace("EOF", "FIXED_EDGES_SECTION\n1 4\n-1\nEOF"))
    assert cli(f"export prism --reduction {reduction} -o prism.tsp").status == 0
    assert cli("run prism.tsp").err.endswith("pass --edge-weight 1\n")
    graph = hcma.read("prism.tsp", edge_weight=1)
    assert (pairs(graph), graph.edges[graph.forced].tolist()) == (PRISM, [[0, 3]])
    assert cli("run prism.tsp --edge-weight 1").status == 0


def test_advice_is_for_the_command_line_and_works(cli):
    Path("matrix.json").write_text("[[0, 1, 0], [0, 0, 1], [1, 0, 0]]")
    Path("records.json").write_text('[{"x": 1, "y": 2}, {"x": 2, "y": 3}]')
    Path("rows.json").write_text("[[1, 3], [0, 2], [1, 3], [0, 2]]")
    followed = 0
    for file in [*Path().glob("*.json"), *(ROOT / "tests/graphs/formats/saved").iterdir()]:
        if (ended := cli("export -o out.tsp", file)).status == 2:
            assert not re.search(r"=True|hcma\.\w+|numpy|Python", ended.err.replace(str(file), ""))
            for flags in re.findall(r"(?:pass|or) (--.*?)(?= or | to read|$)", ended.err):
                assert cli("info", file, *shlex.split(flags)).status == 0, ended.err
                followed += 1
    assert followed > 10


def test_required_edges_that_leave_no_cycle(cli):
    line = "run - --strategy lkh --require 2 3 --require 0 2 --time-limit 1"
    assert cli(line, stdin="0 2\n0 4\n1 2\n1 3\n2 3\n2 4\n").status in (1, 3)


@pytest.mark.parametrize("command", ["run", "info", "count", "list", "longest", "cover", "verify", "export"])
def test_undirected(command, cli):
    Path("drawn.dot").write_text("digraph { edge [dir=none]; a -> b -> c; a -> c }")
    Path("tour").write_text("a b c\n")
    line = f"{command} drawn.dot" + (" tour" if command == "verify" else "")
    ended = cli(line, "--undirected")
    assert ended.status == 0
    assert "--undirected" not in ended.err + ended.out
    as_declared = cli(line)
    assert "--undirected" in as_declared.err + as_declared.out

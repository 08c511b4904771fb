"""verify, info, export, generate and plot."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import hcma
from hcma.experiments.bench import fhcp


@pytest.mark.parametrize(
    ("tour", "flags", "status", "words"),
    [
        ("1 2 3 4", "", 0, "valid"),
        ("4\n0 1 2 3\n", "", 0, "Concorde"),
        ("2 1 3 4", "", 1, "no edge from 4 to 2"),
        ("2 1 3 4", "--path", 0, "path"),
        ("4 3 2 1", "--directed", 1, "no arc"),
        ("1 2 3", "", 1, "4 is not visited"),
        ("1 2 3 3", "", 1, "more than once"),
        ("1 2 3 9", "", 1, "9 is not a vertex"),
        ("1 2 x 4", "", 2, "line 1"),
    ],
)
def test_verify(tour, flags, status, words, cli):
    Path("graph").write_text("1 2\n2 3\n3 4\n4 1\n1 3\n")
    ended = cli(f"verify graph - {flags}", stdin=tour)
    assert ended.status == status
    assert words in ended.out + ended.err


def test_info(cli):
    (it,) = cli("info instances/petersen.g6 --json").objects
    assert (it["min_degree"], it["girth"], it["diameter"], it["density"]) == (3, 5, 2, 1 / 3)
    assert 4 <= it["width_bound"] <= 5
    shown = cli("info -", stdin="1 2\n3 4\n").out
    assert "no cycle" in shown and "not connected" in shown


def test_info_on_many_graphs(cli):
    line, path_and_edge = "info instances/petersen.g6 instances/knight-8x8.hcp -", "1 2\n2 3\n4 5\n"
    heading, petersen, _, forest, *summary = map(str.split, cli(line, stdin=path_and_edge).out.splitlines())
    assert heading[0] == "vertices"
    assert petersen[:9] == ["10", "15", "3", "3.00", "3", "5", "2", "0.3333", "1"]
    assert forest[5:7] == ["-", "-"]
    assert ["vertices", "5", "26.33", "10", "64"] in summary
    assert "girth 4 4.50 4.50 5 (of the 2 graphs with a girth)" in map(" ".join, summary)

    assert [each["vertices"] for each in cli(line, "--json", stdin=path_and_edge).objects] == [10, 64, 5]
    (group,) = cli(line, "--json", "--summary", stdin=path_and_edge).objects
    assert (group["set"], group["graphs"]) == ("all", 3)
    assert group["diameter"] == {
        "minimum": 2,
        "average": 4,
        "median": 4,
        "maximum": 6,
        "graphs": 2,
        "exact": True,
    }
    assert cli("info - --summary --json", stdin=path_and_edge).objects[0]["girth"] is None


def test_info_on_a_folder(cli):
    Path("graphs").mkdir()
    for n in (10, 5):
        cli(f"generate petersen {n} 2 -o graphs/gp{n}.hcp")
    assert [each["vertices"] for each in cli("info graphs --json").objects] == [10, 20]


def test_info_gives_the_papers_statistics_of_set_c(cli, shared):
    files = [shared / f"fhcp/graph{number}.hcp.gz" for number in fhcp.members("C")]
    (group,) = cli("info --summary --json", *files).objects
    assert (group["set"], group["graphs"]) == ("C", 19)
    assert [group["vertices"][key] for key in ("minimum", "median", "maximum")] == [462, 1578, 9528]
    assert [group["diameter"][key] for key in ("minimum", "median", "maximum")] == [10, 18, 92]


def test_a_tour_of_an_exported_problem_is_checked_against_the_named_graph(cli):
    assert cli("export instances/cities.csv --reduction sr -o cities.tsp").status == 0
    cells = Path("cities.tsp").read_text().partition("EDGE_WEIGHT_SECTION")[2].split()[:-1]
    assert set(cells) <= {"0", "1", "2"}
    graph = hcma.read("instances/cities.csv")
    order = [graph.labels.index(label) for label in hcma.solve(graph).cycle]
    for tour in [["TOUR_SECTION", *(v + 1 for v in order), -1], [graph.n, *order]]:
        assert cli("verify instances/cities.csv -", stdin="\n".join(map(str, tour))).status == 0


def test_export_refuses_a_directed_graph(cli):
    ended = cli("export - -o x.tsp", stdin="p sp 3 3\na 1 2\na 2 3\na 3 1\n")
    assert (ended.status, Path("x.tsp").exists()) == (2, False)
    assert "directed" in ended.err


@pytest.mark.parametrize(
    ("family", "name"),
    [
        ("petersen 33 2", "gp-33-2"),
        ("flower 5", "flower-5"),
        ("sheehan 20", "sheehan-20"),
        ("knight 8 8", "knight-8x8"),
    ],
)
def test_the_examples_are_what_generate_writes(family, name, cli):
    assert cli(f"generate {family}").out == Path(f"instances/{name}.hcp").read_text()


def test_random_families_follow_their_seed(cli):
    for family in ["planted 30 60", "cubic 30"]:
        first, again, other = (cli(f"generate {family} --seed {seed}").out for seed in (1, 1, 2))
        assert first == again != other


@pytest.mark.parametrize("flags", ["", "--circle", "--directed"])
def test_plot_shows_labels_literally(flags, cli):
    names = ["$\\frac$", "<b>&", "東京", "d"]
    Path("graph").write_text("".join(f"{names[v - 1]},{names[v]}\n" for v in range(4)), encoding="utf-8")
    assert cli(f"plot graph - -o graph.svg {flags}", stdin="\n".join(names)).status == 0
    texts = {element.text for element in ElementTree.parse("graph.svg").iter()}
    assert texts >= {*names, "Hamiltonian cycle"}


@pytest.mark.parametrize("graph", ["p edge 0 0\n", "p edge 9 0\n", "p edge 720 2\ne 1 2\ne 5 6\n"])
def test_plot_takes_graphs_with_few_edges(graph, cli):
    assert cli("plot -", stdin=graph).status == 0
    assert Path("stdin.png").read_bytes().startswith(b"\x89PNG")


def test_plot_refuses_a_wrong_tour(cli):
    assert cli("plot instances/flower-5.hcp - -o x.png", stdin="1 2 3").status == 1
    assert not Path("x.png").exists()


def test_help_and_reading_load_little():
    code = """
import sys, hcma.cli
print("numpy" in sys.modules)
hcma.read("-")
print(*(name in sys.modules for name in ["numba", "scipy", "networkx"]))
"""
    ended = subprocess.run([sys.executable, "-c", code], input="1 2\n", capture_output=True, text=True)
    assert ended.stdout.split() == ["False"] * 4

import csv
import itertools
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

import hcma
from hcma.cli.shared import summary
from hcma.core.settings import OPTIONS

K3, PATH3, PETERSEN = "Bw", "Bg", "IheA@GUAo"


def test_json_holds_a_cycle_in_the_files_labels(cli):
    ended = cli("run instances/cities.csv --json --seed 7")
    (result,) = ended.objects
    assert (ended.status, result["name"], result["status"], result["seed"]) == (0, "cities", "hamiltonian", 7)
    assert result.keys() >= {
        "vertices",
        "edges",
        "reason",
        "solved_by",
        "seconds",
        "generations",
        "lkh_calls",
    }
    with open("instances/cities.csv", encoding="utf-8") as file:
        graph = nx.Graph(list(csv.reader(file))[1:])
    assert sorted(result["cycle"]) == sorted(graph)
    assert nx.is_path(graph, result["cycle"] + result["cycle"][:1])


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("instances/flower-5.hcp", 0, "found a Hamiltonian cycle"),
        ("instances/petersen.g6", 1, "no Hamiltonian cycle"),
        ("instances/petersen.g6 --path", 0, "found a Hamiltonian path"),
        ("instances/petersen.g6 --strategy rotation --time-limit 0", 3, "undecided"),
    ],
)
def test_verdicts(arguments, status, words, cli):
    ended = cli(f"run {arguments}")
    assert ended.status == status
    assert words in ended.out.splitlines()[0]


@pytest.mark.parametrize("strategy", ["sat", "lp", "dp", "lkh"])
def test_no_library_writes_to_standard_output(strategy, cli):
    (result,) = cli(f"run instances/flower-5.hcp --json --strategy {strategy}").objects
    assert result["solved_by"] == [strategy]


def test_ends_are_labels(cli):
    for file, start, end in [("petersen.g6", 9, 0), ("cities.csv", "Wien", "Köln")]:
        path = cli(f"run instances/{file} --json --start {start} --end {end}").objects[0]["cycle"]
        assert (path[0], path[-1]) == (start, end)
    assert "'Oslo' is not a vertex" in cli("run instances/cities.csv --start Oslo").err


def test_directions(cli):
    arcs = "a b\nb c\na c\n"
    assert [cli(f"run - {flags}", stdin=arcs).status for flags in ["", "--directed"]] == [0, 1]
    assert cli("run - --directed --path --json", stdin=arcs).objects[0]["cycle"] == ["a", "b", "c"]


def test_fixed_edges_are_honoured_and_verified(cli):
    edges = "".join(f"{u} {v}\n" for u, v in itertools.combinations(range(1, 6), 2))
    Path("k5").write_text(f"DIMENSION : 5\nEDGE_DATA_SECTION\n{edges}-1\nFIXED_EDGES :\n1 4\n4 2\n-1\n")
    assert cli("run k5 -o tour").status == 0
    assert "2 fixed edges" in cli("verify k5 tour").out
    ended = cli("verify k5 -", stdin="1 2 3 4 5")
    assert ended.status == 1
    assert "fixed edge from 1 to 4" in ended.err


def test_several_graphs_get_a_line_each_and_the_highest_status(cli):
    ended = cli("run -", stdin=f"{PATH3}\n{K3}\n")
    assert ended.status == 1
    assert [line.split(": ")[:2] for line in ended.out.splitlines()] == [
        ["stdin:1", "non-hamiltonian"],
        ["stdin:2", "hamiltonian"],
    ]
    ended = cli("run - --json", stdin=f"{K3}\n{K3}\nD?\n")
    assert (ended.status, len(ended.objects)) == (2, 2)
    assert "standard input, line 3" in ended.err


def test_filter(cli):
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 6 and nx.is_connected(graph)]
    lines = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs).decode()
    yes, no = (
        cli(f"run - --only {status}", stdin=lines).out for status in ["hamiltonian", "non-hamiltonian"]
    )
    assert len(yes.split()) == 48
    assert sorted((yes + no).split()) == sorted(lines.split())
    assert cli("run instances/cities.csv --only hamiltonian").status == 2


def test_a_filter_tells_of_undecided_graphs(cli):
    ended = cli("run - --only non-hamiltonian --strategy rotation --time-limit 0", stdin=f"{PETERSEN}\n")
    assert (ended.status, ended.out) == (3, "")
    assert "undecided" in ended.err


def test_notes_stay_off_standard_output(cli):
    ended = cli("run - --json", stdin="1 2\n2 3\n3 1\n2 1\n")
    assert ended.objects[0]["notes"] == ["dropped 1 repeated edge"]
    assert "dropped 1 repeated edge" in ended.err


def test_a_tour_on_standard_output_stands_alone(cli):
    ended = cli("run instances/cities.csv -o -")
    assert "found" in ended.err
    assert cli("verify instances/cities.csv -", stdin=ended.out).status == 0


def test_names_stay_text(cli):
    name = "[red]x\nEOF\x1b[2J"
    Path(name).write_text('"[bold]a" "\x1b[2Jb"\n"\x1b[2Jb" -1\n-1 "[bold]a"\n')
    ended = cli("run -o tour", name)
    assert "[bold]a" in ended.out
    assert "\x1b" not in ended.out + ended.err
    assert Path("tour").read_text().splitlines().count("EOF") == 1
    assert cli("verify", name, "tour").status == 0


def test_the_summary_tells_what_happened_and_is_short_on_a_terminal():
    counts = {
        "pieces": 3,
        "reduced_vertices": 1200,
        "largest_piece": 900,
        "pieces_by_dp": 2,
        "pieces_by_sat": 1,
    }
    result = replace(hcma.solve(nx.cycle_graph(99)), statistics=counts, solved_by=["reduce", "dp", "sat"])
    short, full = summary.block(result, True), summary.block(result, False)
    assert "1,200 vertices in 3 pieces, the largest of 900" in short
    assert "reduce, dp (2 pieces), sat (1 piece)" in short
    assert " 50 " in full and " 50 " not in short
    refuted = replace(result, status="non-hamiltonian", cycle=None, reason="vertex " * 500 + "end")
    assert len(summary.line(refuted, True)) < 500 < len(summary.line(refuted, False))


def test_history(cli):
    options = "--strategy paper --dp-share 0 --tree-levels 2 --max-generations 2"
    ended = cli(f"run instances/petersen.g6 {options} --history h.csv --history-plot h.svg")
    with open("h.csv") as file:
        rows = list(csv.DictReader(file))
    assert (ended.status, [row["generation"] for row in rows]) == (3, ["0", "1", "2"])
    assert all(int(row["best_cost"]) > 10 and int(row["active_edges"]) <= 15 for row in rows)
    assert "active edges" in Path("h.svg").read_text()


def test_every_option_is_a_flag(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    shown = cli("run --help").out
    assert [name for name in OPTIONS if f"--{name.replace('_', '-')}" not in shown] == []


def test_real_files_get_their_known_answers(shared, cli):
    with open(shared / "inputs" / "answers.tsv") as answers:
        for row in csv.DictReader(answers, delimiter="\t"):
            ended = cli("run --time-limit 120", shared / "inputs" / row["file"])
            assert ended.status == (0 if row["hamiltonian"] == "yes" else 1), row["file"]
    for name in ["alb1000", "alb4000"]:
        assert (
            cli("verify", *(shared / "inputs" / f"{name}.{end}" for end in ["hcp", "opt.tour"])).status == 0
        )

"""longest, cover and sample, and the pictures of their answers."""

import json
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

from hcma.cli.shared.progress import Progress
from hcma.problems.longest import by_parts
from hcma.runtime.events import Standing

PETERSEN = "instances/petersen.g6"
STAR = "hub,a b\nhub,-1\nhub,EOF\nhub,東京\n"


@pytest.fixture
def star(cli):
    Path("star.csv").write_text(f"source,target\n{STAR}", encoding="utf-8")
    return "star.csv"


def test_longest_gives_its_answer_and_bound(cli):
    ended = cli(f"longest {PETERSEN} --json")
    [result] = ended.objects
    assert (ended.status, len(result["cycle"]), result["bound"], result["optimal"]) == (0, 9, 9, True)
    assert "a cycle of 9 vertices; optimal" in cli(f"longest {PETERSEN}").out
    path = cli(f"longest {PETERSEN} --start 0 --end 1 --json").objects[0]["cycle"]
    assert (len(path), path[0], path[-1]) == (9, 0, 1)


def test_no_cycle_at_all_is_status_1(cli, star):
    ended = cli(f"longest {star} -o none.tour")
    assert (ended.status, Path("none.tour").exists()) == (1, False)
    assert "no cycle; proved" in ended.out
    assert cli("longest - --directed --start 3 --end 1", stdin="1 2\n2 3\n").status == 1


def test_cover_names_the_edges_to_add(cli, star):
    ended = cli(f"cover {star} --json")
    [result] = ended.objects
    assert (ended.status, len(result["paths"]), len(result["to_add"]), result["bound"]) == (0, 3, 3, 3)
    assert "3 paths; optimal" in (text := cli(f"cover {star}").out) and "to add" in text
    assert cli(f"cover {star} --start hub").status == 2


@pytest.mark.parametrize("command", ["cover", "longest", "longest --path"])
def test_a_gap_is_status_3(cli, command):
    ended = cli(f"{command} instances/cubic-1000.hcp --time-limit 0")
    assert ended.status == 3 and "a gap of" in ended.out


@pytest.mark.parametrize("command", ["cover", "longest"])
def test_ctrl_c_gives_the_best_so_far(cli, command, monkeypatch):
    def interrupt(_, event):
        if isinstance(event, Standing):
            raise KeyboardInterrupt

    monkeypatch.setattr(Progress, "tell", interrupt)
    ended = cli(f"{command} instances/cubic-1000.hcp --json -o best.tour")
    assert (ended.status, ended.objects[0]["optimal"]) == (130, False)
    assert "of the graph's 1000 vertices" in Path("best.tour").read_text()


def test_the_live_line_has_the_answer_and_the_bound():
    (progress := Progress()).tell(Standing("paths", 1200, 1195))
    assert progress._standing == "paths: best 1,200, bound 1,195, gap 5"


def test_a_wrong_answer_is_never_printed(cli, monkeypatch):
    monkeypatch.setattr(by_parts.SearchByParts, "best_edges", lambda _: by_parts.np.array([0, 3]))
    assert cli(f"longest {PETERSEN}")[:2] == (4, "")


def test_a_stream_gets_a_line_for_each_graph(cli):
    graphs = [nx.complete_graph(4), nx.star_graph(4), nx.petersen_graph()]
    stream = "".join(nx.to_graph6_bytes(graph, header=False).decode() for graph in graphs)
    ended = cli("longest - --json", stdin=stream)
    assert (ended.status, [each["bound"] for each in ended.objects]) == (1, [4, 0, 9])
    ended = cli("cover -", stdin=stream)
    assert (ended.status, [line.split()[1] for line in ended.out.splitlines()]) == (0, ["1", "3", "1"])
    assert cli("cover - -o x.tour", stdin=stream).status == 2
    assert cli("sample - --draws 2", stdin=stream).out.count("stdin:1: ") == 2


@pytest.mark.parametrize(
    ("command", "legend"),
    [("cover", {"3 paths", "ends"}), ("longest --path", {"path of 3 vertices", "missed"})],
)
def test_plot_draws_a_saved_answer(cli, star, command, legend):
    Path("saved.json").write_text(cli(f"{command} {star} --json -o saved.tour").out)
    Path("windows.tour").write_bytes(Path("saved.tour").read_bytes().replace(b"\n", b"\r\n"))
    for saved in ["saved.json", "saved.tour", "windows.tour"]:
        assert cli(f"plot {star} {saved} -o picture.svg").status == 0
        assert {element.text for element in ElementTree.parse("picture.svg").iter()} >= legend
    Path("cut.tour").write_bytes(Path("saved.tour").read_bytes()[:-8])
    assert "truncated" in cli(f"plot {star} cut.tour").err
    assert cli(f"verify {star} saved.tour --path").status != 0


@pytest.mark.parametrize(
    ("saved", "status", "words"),
    [
        ({"cycle": [1, 2, 4]}, 1, "no edge from 2 to 4"),
        ({"cycle": [1, 2]}, 1, "too few"),
        ({"cycle": [1, 9], "path": True}, 1, "not a vertex"),
        ({"cycle": None}, 2, "holds no cycle"),
        ({"paths": [[1, 2], [3]]}, 1, "4 is not visited"),
        ({"paths": [[1, 2, 3], [3, 4]]}, 1, "more than once"),
    ],
)
def test_plot_refuses_a_wrong_answer(cli, saved, status, words):
    Path("saved").write_text(json.dumps(saved | {"bound": 1}))
    ended = cli("plot - saved", stdin="1 2\n2 3\n3 4\n4 1\n")
    assert ended.status == status and words in ended.err


def test_sample_prints_a_cycle_a_line(cli):
    ended = cli("sample instances/gp-33-2.hcp --draws 40 --seed 1")
    assert (ended.status, len(lines := ended.out.splitlines()), len(set(lines))) == (0, 40, 3)
    assert cli("sample instances/gp-33-2.hcp --draws 40 --seed 1").out == ended.out
    assert cli(f"sample {PETERSEN}")[:2] == (1, "")
    ended = cli("sample instances/cubic-1000.hcp --time-limit 0.1")
    assert ended[:2] == (3, "") and "--seed" in ended.err

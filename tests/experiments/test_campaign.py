import json
import os
import signal
from collections import Counter

import pytest

import hcma
from hcma.graphs.generate.classic import knight, petersen
from tests.experiments.tools import HCMA, alive, bench, descendants, load, runs_under, until, write_graphs

# It has no cycle, which LKH cannot prove, so a run lasts as long as it is allowed to.
ENDLESS = petersen(101, 2)


def test_every_combination_runs_once_and_only_changes_run_again(tmp_path):
    graphs = write_graphs(tmp_path / "graphs", petersen(9, 2), knight(6, 6))
    (mine := tmp_path / "mine.par").write_text("MOVE_TYPE = 3\n")
    results = tmp_path / "results.jsonl"
    campaign = [graphs, "-o", results, "--strategy", "lkh", "--strategy", "sat", "--seeds", 2, "--seed", 5]
    campaign += ["--lkh-params", mine, "--lkh-params", "patching", "--shuffle", "--time-limit", "inf"]

    assert bench(*campaign, "--jobs", 2).returncode == 0
    rows = load(results)
    asked = Counter((r["name"], *map(r["settings"].get, ("strategy", "lkh_params", "seed"))) for r in rows)
    methods = [("lkh", str(mine)), ("lkh", "patching"), ("sat", None)]
    assert asked == {(g, *m, s): 1 for g in ("gp-9-2", "knight-6x6") for m in methods for s in (5, 6)}
    for each in rows:
        hcma.verify(hcma.read(graphs / f"{each['name']}.hcp"), each["cycle"])
        assert min(each["seconds"], each["cpu_seconds"], each["peak_memory_mb"]) > 0
        assert (each["lkh"] is None) == (each["settings"]["strategy"] == "sat")
        assert (each["hcma"], each["settings"]["time_limit"]) == (hcma.__version__, None)

    mine.write_text("MOVE_TYPE = 4\n")
    assert "12 runs: 8 in" in bench(*campaign).stderr
    assert load(results)[:12] == rows
    assert [each["lkh_parameters"] for each in load(results)[12:]] == [["MOVE_TYPE = 4"]] * 4


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_campaign_leaves_nothing_behind_and_resumes(tmp_path, start, ending):
    graphs = write_graphs(tmp_path / "graphs", petersen(9, 2), ENDLESS)
    (scratch := tmp_path / "scratch").mkdir()
    results = tmp_path / "results.jsonl"
    campaign = [graphs, "-o", results, "--strategy", "lkh", "--time-limit", 2]
    process = start(*HCMA, "bench", *campaign, process_group=0, env={**os.environ, "TMPDIR": str(scratch)})
    until(lambda: load(results) and any(run.children() for run in runs_under(process.pid)))
    family = descendants(process.pid)
    os.killpg(process.pid, ending)
    assert process.wait(60) == (130 if ending == signal.SIGINT else -ending)
    until(lambda: not alive(family) and not list(scratch.iterdir()), 10)
    (first,) = load(results)

    if ending == signal.SIGKILL:
        with open(results, "ab") as file:
            file.write(results.read_bytes()[:200])
        assert bench(*campaign).returncode == 0
        again, second = load(results)
        assert (again, second["name"], second["status"]) == (first, ENDLESS.name, "timeout")


def test_a_crash_is_a_row_and_a_dead_worker_is_replaced(tmp_path, start):
    graphs = write_graphs(tmp_path / "graphs", ENDLESS, petersen(107, 2), knight(6, 6))
    results = tmp_path / "results.jsonl"
    process = start(*HCMA, "bench", graphs, "-o", results, "--strategy", "lkh", "--time-limit", 1.5)
    until(lambda: runs_under(process.pid))[0].send_signal(signal.SIGABRT)
    until(lambda: load(results))
    orphan = until(lambda: runs_under(process.pid))[0]
    orphan.parent().kill()
    assert process.wait(120) == 0
    rows = load(results)
    assert [each["status"] for each in rows] == ["crashed", "timeout", "hamiltonian"]
    assert "signal 6" in rows[0]["reason"]
    assert not alive([orphan])


def test_two_campaigns_share_one_file(tmp_path, start):
    graphs = write_graphs(tmp_path / "graphs", petersen(9, 2), petersen(11, 2))
    results = tmp_path / "results.jsonl"
    both = [start(*HCMA, "bench", graphs, "-o", results, "--strategy", "dp", "--seeds", n) for n in (30, 40)]
    assert [process.wait(120) for process in both] == [0, 0]
    rows = [json.loads(line) for line in results.read_text().splitlines()]
    assert len(rows) == len({each["run"] for each in rows}) == 80
    assert Counter(each["status"] for each in rows) == {"hamiltonian": 40, "non-hamiltonian": 40}
    assert not any(each["notes"] for each in rows), "a kernel was compiled inside a timed run"


def test_the_paper_s_sets_come_with_its_time_limits(tmp_path, shared):
    files = [shared / "fhcp" / f"graph{number}.hcp.gz" for number in (1, 59, 500)]
    results = tmp_path / "results.jsonl"
    ended = bench(*files, "-o", results, "--set", "first100", "--strategy", "dp", "--reduce")
    assert "no file holds 98 of the 100" in ended.stderr
    assert [(r["name"], r["settings"]["time_limit"]) for r in load(results)] == [
        ("graph1", 600),
        ("graph59", 1800),
    ]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--strategy", "lkh", "--lkh-params", "bad.par"], "bad.par"),
        (["--strategy", "lkh", "--lkh-params", "absent.par"], "absent.par"),
        (["--strategy", "sat", "--lkh-params", "patching"], "a strategy that runs LKH"),
        (["--strategy", "best"], "strategy must be one of"),
        (["--set", "B"], "unknown set"),
        (["--set", "A"], "no file holds an FHCP graph"),
        (["absent.hcp"], "absent.hcp"),
    ],
)
def test_a_mistake_is_reported_before_any_run(tmp_path, monkeypatch, command, flags, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.par").write_text("NO_SUCH_KEYWORD = 1\n")
    graphs = write_graphs(tmp_path / "graphs", petersen(9, 2))
    status, _, messages = command("bench", graphs, "-o", "results.jsonl", *flags)
    assert (status, cause in messages) == (2, True)
    assert not (tmp_path / "results.jsonl").exists()


def test_paths_arcs_stages_and_notes_reach_the_rows(tmp_path):
    (graph := tmp_path / "g.edges").write_text("0 1\n1 2\n2 3\n0 3\n")
    (mine := tmp_path / "mine.par").write_text("POPULATION_SIZE = 5\n")
    campaign = [graph, "-o", tmp_path / "r.jsonl", "--strategy", "paper", "--lkh-params", mine, "--directed"]
    messages = [bench(*campaign, *question).stderr for question in ([], ["--path"])]
    assert [text.count("POPULATION_SIZE has no effect") for text in messages] == [1, 1]
    assert "1 run answered before LKH did" in messages[1]
    assert messages[0].index("POPULATION_SIZE") < messages[0].index("1 run")
    assert [(each["path"], each["cycle"], each["stage"]) for each in load(tmp_path / "r.jsonl")] == [
        (False, None, ""),
        (True, [0, 1, 2, 3], "dp"),
    ]

"""Sweeps of LKH's keywords, and `hcma tune`."""

import signal
import subprocess

import pytest

from hcma.core.settings import Settings
from hcma.graphs.generate.classic import petersen
from hcma.lkh.parameters import Parameters
from tests.experiments.tools import HCMA, VERSION_1, load, row, save, until, write_graphs


def test_lists_make_a_grid_whose_set_ups_are_named_by_what_differs(command, tmp_path):
    graphs, results = write_graphs(tmp_path / "g", petersen(17, 2)), tmp_path / "r.jsonl"
    results.write_bytes(VERSION_1.read_bytes())
    sets = ["--lkh-set", "MOVE_TYPE=2,3", "--lkh-set", "gain23=YES,NO", "--lkh-set", "MAX_SWAPS=9"]
    line = ["bench", graphs, "--strategy=guided", "--max-generations=1", "--calls=1", *sets, "-o", results]
    first, again = command(*line), command(*line)
    assert first[0] == again[0] == 0 and "keeps its runs of hcma 0.1.0" in first[2] and "0 to do" in again[2]
    assert results.read_bytes().startswith(VERSION_1.read_bytes())
    new = load(results)[4:]
    assert len(new) == 4 and all(each["conflicting_edges"] >= 1 for each in new)
    assert command("report", results)[0] == 0
    results.write_text("".join(results.read_text().splitlines(True)[4:]))
    report = command("report", results)[1]
    assert "MOVE_TYPE=3 GAIN23=NO" in report and "MAX_SWAPS" not in report


def test_a_report_ranks_by_conflicts_where_none_solved(command, tmp_path):
    rows = [
        row(name, None, strategy=strategy, fields=(("conflicting_edges", left),))
        for name, strategy, left in [("a", "lkh", 9), ("b", "lkh", 4), ("a", "guided", 1), ("b", "guided", 4)]
    ]
    table = command("report", save(rows, tmp_path / "r.jsonl"))[1].split("that none solved")[1]
    lines = [line.replace("|", " ").split() for line in table.splitlines()]
    assert [line for line in lines if line[:1] in (["guided"], ["lkh"])] == [
        ["guided", "2", "2.50", "2"],
        ["lkh", "2", "6.50", "1"],
    ]


def test_tune_survives_ctrl_c_resumes_and_beats_a_weak_start(command, start, tmp_path):
    graphs = write_graphs(tmp_path / "g", *(petersen(n, 2) for n in (45, 51, 57)))
    tuned, runs = tmp_path / "t.par", tmp_path / "t.par.jsonl"
    (weak := tmp_path / "weak.par").write_text("MOVE_TYPE = 2\n")
    line = [
        "tune",
        graphs,
        "--lkh-params",
        weak,
        "--lkh-set",
        "GAIN23=NO",
        "--time-limit",
        0.5,
        "--budget",
        9,
    ]
    line += ["--jobs", 2, "-o", tuned]
    first = start(*HCMA, *line, stderr=subprocess.DEVNULL)
    until(lambda: len(load(runs)) >= 6)
    first.send_signal(signal.SIGINT)
    assert first.wait(60) == 130
    kept = runs.read_bytes()
    status, output, messages = command(*line)
    assert status == 0 and "trial 2" in messages and "than the start" in output
    assert runs.read_bytes().startswith(kept)
    values = Parameters.chosen(Settings(lkh_params=str(tuned)), "").values
    assert values["GAIN23"] == ("NO",) and values.keys() > {"GAIN23", "MOVE_TYPE"}
    kept = runs.read_bytes()
    assert command(*line)[1] == output and runs.read_bytes() == kept


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--strategy sat", "a strategy that runs LKH"),
        ("--lkh-set RUNS=1,2", "one value"),
        ("", "no graph needed"),
    ],
)
def test_what_cannot_be_tuned_is_refused(command, tmp_path, flags, cause):
    (ring := tmp_path / "ring.txt").write_text("1 2\n2 3\n3 4\n4 1\n")
    status, _, messages = command("tune", ring, *flags.split(), "-o", tmp_path / "t.par")
    assert status == 2 and cause in messages

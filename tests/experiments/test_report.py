import csv
import math
import os
import shutil
import subprocess
from base64 import b64decode
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from hcma.experiments.bench import fhcp
from hcma.experiments.report.charts import rank_counts
from hcma.experiments.report.compare import compare
from hcma.experiments.report.measurements import Study
from hcma.experiments.report.series import setups_of
from hcma.experiments.report.tables import per_graph_tables, summary_tables
from tests.experiments.tools import row, save

HOSTILE = [
    "<script>document.title='run'</script>",
    "=1+1",
    "a;=1+1",
    "[red]$\\frac{$\x1b[2J",
    "1-2",
    "Zürich",
]


def labels(*rows):
    return [setup.label for setup in setups_of(rows)]


def lines(tables, title):
    (table,) = (each for each in tables if each.title == title)
    return [dict(zip(table.header, line, strict=True)) for block in table.blocks for line in block]


def test_set_ups_are_named_by_their_settings():
    rows = (
        row(),
        row(seed=1),
        row(rai=False),
        row(reduce=True, strategy="sat"),
        row(fields={"shuffled": True}),
    )
    assert labels(*rows) == ["auto", "auto no-rai", "sat reduce", "auto shuffled"]


def test_an_edited_parameter_file_or_another_release_is_another_set_up():
    edits = [row(lkh_params="my.par", fields={"lkh_parameters": [line]}) for line in ("RUNS = 1", "RUNS = 2")]
    assert len(set(labels(*edits))) == 2
    assert labels(*(row(fields={"hcma": each}) for each in "12")) == ["auto hcma=1", "auto hcma=2"]


def test_time_limits_divide_a_set_up_only_if_a_graph_ran_under_two():
    assert labels(row("a", time_limit=5), row("b", time_limit=60)) == ["auto"]
    assert labels(row("a", time_limit=5), row("a", time_limit=60)) == [
        "auto time-limit=5",
        "auto time-limit=60",
    ]


def test_a_graph_s_time_is_the_median_with_failures_as_infinite():
    runs = {"a": [1, 3, None], "b": [1, None, None], "late": [11]}
    (setup,) = setups_of([row(g, time, seed=i) for g, times in runs.items() for i, time in enumerate(times)])
    assert setup.times == {"a": 3, "b": math.inf, "late": math.inf}


def test_a_refutation_solves_a_graph_unless_it_is_known_to_have_a_cycle():
    graphs = ["own", next(iter(fhcp.manifest()))]
    study = Study([row(graph, fields={"status": "non-hamiltonian"}) for graph in graphs])
    assert [study.setups[0].times[graph] for graph in graphs] == [1, math.inf]
    assert lines(summary_tables(study), "Set-ups")[0]["unsolved runs"] == "1 wrong"


def test_counts_and_statistics():
    study = Study([row(str(time), time, time_limit=1000) for time in (0.5, 1, 4.5, 14, 700, None)])
    (line,) = lines(summary_tables(study), "Solved by set")
    assert list(line.values())[2:] == ["5/6", "2", "3", "4", "4", "144.0", "4.50", "0.500", "700.0"]


def test_a_comparison_counts_timeouts():
    pairs = [(1, 4), (2, None), (5, None), (None, 5), (None, None), (1, 1.01), (1, 2), (1, 2), (1, 2)]
    rows = [
        row(str(i), pair[side], seed=0, reduce=bool(side)) for i, pair in enumerate(pairs) for side in (0, 1)
    ]
    found = compare(*setups_of([*rows, row("unpaired")]))
    assert (found.graphs, found.wins, found.losses) == (9, 6, 1)
    assert (found.only_ours, found.only_theirs, found.neither) == (2, 1, 1)
    assert found.ratio == pytest.approx((4 * 5 * 2 * 0.5 * 1.01 * 8) ** (1 / 9))
    assert found.p_value == pytest.approx(2 * (1 + 7) / 2**7)


def test_a_longer_time_limit_wins_nothing():
    found = compare(*setups_of([row("a", 50, time_limit=60), row("a", None, time_limit=5)]))
    assert (found.wins, found.neither, found.ratio) == (0, 1, 1)


def test_ranks_share_ties_and_set_failures_apart():
    series = [{"a": 1, "b": 2}, {"a": 1, "b": math.inf}, {"a": 3, "b": 1}]
    assert rank_counts(series, "ab") == [[1, 1, 0, 0], [1, 0, 0, 1], [1, 0, 1, 0]]


def test_published_figures_stand_beside_fhcp_graphs_only():
    (digest,) = (key for key, entry in fhcp.manifest().items() if entry.number == 145)
    study = Study([row("mine", 2, fields={"graph_hash": digest}), row("graph7")])
    line = lines(per_graph_tables(study), "Graphs: C")[0]
    assert (line["auto"], line["Ali and Moscato*"], line["Rank 2*"]) == ("2.00", "1.22", "150.9")
    assert list(lines(per_graph_tables(study), "Graphs: not FHCP")[0]) == [
        "graph",
        "vertices",
        "edges",
        "auto",
    ]
    totals = {
        each["solver"]: each["all"] for each in lines(summary_tables(study), "Beside the published totals")
    }
    assert (totals["auto"], totals["Ali and Moscato*"], totals["best CEGAR*"]) == (
        "1/1",
        "655/1001",
        "957/1001",
    )
    assert lines(summary_tables(study), "Solved by family")[0]["auto"] == "1/1"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text.append(data)


def test_names_stay_text_in_the_terminal_the_csv_and_the_browser(tmp_path, command):
    rows = [
        row(name, time, lkh_params=file)
        for name in HOSTILE
        for time, file in ((0, HOSTILE[0]), (None, HOSTILE[3]))
    ]
    page, sheet = tmp_path / "report.html", tmp_path / "runs.csv"
    status, output, _ = command(
        "report", save(rows, tmp_path / "r.jsonl"), "-o", page, "--csv", sheet, "--per-graph"
    )
    assert (status, "\x1b" in output, "[red]$" in output) == (0, False, True)

    runs = list(csv.DictReader(sheet.read_text("utf-8-sig").splitlines()))
    assert (len(runs), "cycle" in runs[0]) == (12, False)
    assert {"'=1+1", "a;'=1+1", "'1-2", "Zürich"} < {run["graph"] for run in runs}

    html = page.read_text()
    if browser := shutil.which("chromium"):
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
        flags += ["--disable-background-networking", "--disable-component-update"]
        flags += [f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]
        shown = subprocess.run(
            [browser, *flags, "--dump-dom", page.as_uri()], capture_output=True, timeout=120
        )
        html = shown.stdout.decode()
    parsed = Page(html)
    assert "script" not in parsed.tags
    assert {"hcma report", HOSTILE[0], "Zürich"} <= set(parsed.text)
    pictures = [b64decode(source.removeprefix("data:image/svg+xml;base64,")) for source in parsed.sources]
    assert [ElementTree.fromstring(picture).tag[-3:] for picture in pictures] == ["svg"] * 5


def test_a_page_is_made_when_nothing_was_solved(tmp_path, command):
    results = save([row(seconds=None)], tmp_path / "r.jsonl")
    assert command("report", results, "-o", tmp_path / "page.html")[0] == 0
    assert "0/1" in Page((tmp_path / "page.html").read_text()).text


def test_a_report_never_overwrites_results(tmp_path, command):
    one, other = (save([row(name)], tmp_path / f"{name}.jsonl") for name in "ab")
    assert [command("report", one, "-o", target)[0] for target in (one, other)] == [2, 2]
    assert (tmp_path / "b.jsonl").read_bytes() == row("b").to_line()


def test_the_report_counts_stages_by_operator():
    stages = ["dp", "generation 3: lkh", "generation 14: lkh", "opening call", ""]
    rows = [row(f"g{k}", fields={"stage": stage}) for k, stage in enumerate(stages)]
    table = lines(summary_tables(Study([*rows, row("late", 11, fields={"stage": "dp"})])), "Found by stage")
    assert {line["stage"]: line["runs"] for line in table} == {
        "generations: lkh": "2",
        "dp": "1",
        "opening call": "1",
    }


def test_cpu_seconds_can_stand_for_the_clock():
    rows = [row(seconds=8, fields={"cpu_seconds": 1}), row(seconds=4, fields={"cpu_seconds": 2}, rai=False)]
    assert [compare(*Study(rows, cpu).setups).ratio for cpu in (False, True)] == pytest.approx([0.5, 2])

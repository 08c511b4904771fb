import csv
import math
import os
import shutil
import string
import subprocess
from base64 import b64decode
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import hcma
from hcma.experiments.bench import fhcp
from hcma.experiments.report.charts import rank_counts
from hcma.experiments.report.compare import compare
from hcma.experiments.report.measurements import Measurements
from hcma.experiments.report.series import series_of
from hcma.experiments.report.tables import TABLES, tables_named
from hcma.experiments.report.writers.latex import escaped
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
    return [series.name for series in series_of(rows)]


def measured(rows, **options):
    return Measurements(series_of(rows), **options)


def lines(data, title):
    (table,) = (each for each in tables_named(data, list(TABLES)) if each.title == title)
    return [dict(zip(table.header, line, strict=True)) for line in table.lines]


def test_set_ups_are_named_by_their_settings():
    rows = (
        row(),
        row(seed=1),
        row(rai=False),
        row(reduce=True, strategy="sat"),
        row(fields={"shuffled": True}),
    )
    assert labels(*rows) == ["auto", "auto no-rai", "sat reduce", "auto shuffled"]
    assert labels(*(row(strategy=name, fields={"shuffled": True}) for name in ("dp", "sat"))) == ["dp", "sat"]


def test_only_the_keywords_that_differ_are_in_a_name():
    rows = [row(lkh_set=[f"MOVE_TYPE = {depth}", "MAX_SWAPS = 9"]) for depth in (2, 3)]
    assert labels(*rows) == ["auto MOVE_TYPE=2", "auto MOVE_TYPE=3"]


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
    (setup,) = series_of([row(g, time, seed=i) for g, times in runs.items() for i, time in enumerate(times)])
    assert setup.times == {"a": 3, "b": math.inf, "late": math.inf}


def test_a_refutation_solves_a_graph_unless_it_is_known_to_have_a_cycle():
    graphs = ["own", next(iter(fhcp.manifest()))]
    study = measured([row(graph, fields={"status": "non-hamiltonian"}) for graph in graphs])
    assert [study.series[0].times[graph] for graph in graphs] == [1, math.inf]
    assert lines(study, "Set-ups")[0]["unsolved runs"] == "1 wrong"


def test_counts_and_statistics():
    study = measured([row(str(time), time, time_limit=1000) for time in (0.5, 1, 4.5, 14, 700, None)])
    (line,) = lines(study, "Solved by set")
    assert list(line.values())[2:] == ["5/6", "2", "3", "4", "4", "144.0", "4.50", "0.500", "700.0"]


def test_ranks_share_ties_and_set_failures_apart():
    series = [{"a": 1, "b": 2}, {"a": 1, "b": math.inf}, {"a": 3, "b": 1}]
    assert rank_counts(series, "ab") == [[1, 1, 0, 0], [1, 0, 0, 1], [1, 0, 1, 0]]


def test_published_figures_stand_beside_fhcp_graphs_only():
    (digest,) = (key for key, entry in fhcp.manifest().items() if entry.number == 145)
    study = measured([row("mine", 2, fields={"graph_hash": digest}), row("graph7")])
    line = lines(study, "Graphs: C")[0]
    assert (line["auto"], line["Ali and Moscato*"], line["Rank 2*"]) == ("2.00", "1.22", "150.9")
    assert list(lines(study, "Graphs: not FHCP")[0]) == [
        "graph",
        "vertices",
        "edges",
        "auto",
    ]
    totals = {each["solver"]: each["all"] for each in lines(study, "Beside the published totals")}
    assert (totals["auto"], totals["Ali and Moscato*"], totals["best CEGAR*"]) == (
        "1/1",
        "655/1001",
        "957/1001",
    )
    assert lines(study, "Solved by family")[0]["auto"] == "1/1"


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


def test_another_ending_gets_a_page_even_if_nothing_was_solved(tmp_path, command):
    results = save([row(seconds=None)], tmp_path / "r.jsonl")
    status, _, messages = command("report", results, "-o", tmp_path / "page.txt")
    assert (status, "page.txt gets HTML" in messages) == (0, True)
    assert "0/1" in Page((tmp_path / "page.txt").read_text()).text


def test_a_report_never_overwrites_results(tmp_path, command):
    one, other = (save([row(name)], tmp_path / f"{name}.jsonl") for name in "ab")
    assert [command("report", one, "-o", target)[0] for target in (one, other)] == [2, 2]
    assert (tmp_path / "b.jsonl").read_bytes() == row("b").to_line()


def test_the_report_counts_stages_by_operator():
    stages = ["dp", "generation 3: lkh", "generation 14: lkh", "opening call", ""]
    rows = [row(f"g{k}", fields={"stage": stage}) for k, stage in enumerate(stages)]
    table = lines(measured([*rows, row("late", 11, fields={"stage": "dp"})]), "Found by stage")
    assert {line["stage"]: line["runs"] for line in table} == {
        "generations: lkh": "2",
        "dp": "1",
        "opening call": "1",
    }


def test_a_name_of_the_user_s_stays_and_an_edited_operator_is_told_apart():
    def mine(code_hash, seed=0, name="mine"):
        operators = {"steering": {"name": "Penalties", "hash": code_hash}}
        return row(seed=seed, fields={"setup": name, "operators": operators})

    assert labels(mine("aaaaaaaa", name="")) == ["auto steering=Penalties"]
    assert labels(mine("aaaaaaaa", name=""), mine("aaaaaaaa", seed=1)) == ["mine"]
    assert labels(mine("aaaaaaaa"), mine("bbbbbbbb")) == [
        "mine steering-code=aaaaaa",
        "mine steering-code=bbbbbb",
    ]


def test_the_baseline_is_the_set_up_that_started_first_or_the_one_chosen(tmp_path, command):
    quick = row(strategy="sat", fields={"started": "2026-01-01T00:00:02"})
    slow = row(strategy="dp", fields={"started": "2026-01-01T00:00:01"})
    results = save([quick, slow], tmp_path / "r.jsonl")
    assert "Against dp" in command("report", results)[1]
    assert "Against sat" in command("report", results, "--setup", "sat", "--setup", "dp")[1]
    status, _, messages = command("report", results, "--setup", "lp")
    assert (status, "the set-ups are 'dp', 'sat'" in messages) == (2, True)


def test_cpu_seconds_stand_for_the_clock_on_request_or_if_they_were_the_limit():
    def speed_up(cpu, **fields):
        busy = row(seconds=8, fields={"cpu_seconds": 1, **fields})
        idle = row(seconds=4, fields={"cpu_seconds": 2, **fields}, rai=False)
        return compare(*measured([busy, idle], cpu=cpu).series).speed_up

    assert [speed_up(False), speed_up(True), speed_up(False, cpu_limit=True)] == pytest.approx([0.5, 2, 2])


def test_conflicts_show_where_a_graph_is_unsolved():
    rows = [
        row(name, None, strategy=strategy, fields={"conflicting_edges": left})
        for name, strategy, left in [("a", "lkh", 9), ("b", "lkh", 4), ("a", "guided", 1), ("b", "guided", 4)]
    ]
    summary = lines(measured(rows), "On the graphs that none solved")
    assert [list(line.values()) for line in summary] == [
        ["guided", "2", "2.50", "2"],
        ["lkh", "2", "6.50", "1"],
    ]
    first_graph = lines(measured(rows), "Graphs: all")[0]
    assert (first_graph["lkh"], first_graph["guided"]) == ("- (9)", "- (1)")


def test_the_ending_chooses_the_format(tmp_path, command):
    rows = [row("a", fields={"lkh_calls": 7, "generations": 3}), row("a", 2, rai=False)]
    beginnings = {"t.TEX": b"% Tables", "t.md": b"### Summary", "t.csv": b"graph,", "t.htm": b"<!doctype"}
    beginnings |= {"t.pdf": b"%PDF", "t.svg": b"<?xml", "t.png": b"\x89PNG"}
    flags = [word for name in beginnings for word in ("-o", tmp_path / name)]
    status, _, messages = command("report", save(rows, tmp_path / "r.jsonl"), *flags, "--plot", "ranks")
    assert (status, messages) == (0, "")
    for name, beginning in beginnings.items():
        assert (tmp_path / name).read_bytes().startswith(beginning), name
    assert b"Type3" not in (tmp_path / "t.pdf").read_bytes()

    first_run = next(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    assert (first_run["lkh_calls"], first_run["generations"]) == ("7", "3")


def test_published_figures_can_be_left_out(tmp_path):
    study = hcma.Study.load(save([row(next(iter(fhcp.manifest())))], tmp_path / "r.jsonl"))
    assert len(study.plot().axes[0].lines) > 1 == len(study.plot(published=False).axes[0].lines)
    assert "CEGAR" in study.table("text", *TABLES)
    assert "*" not in study.table("text", *TABLES, published=False)


def test_names_stay_text_in_markdown_and_in_a_notebook(tmp_path):
    from markdown_it import MarkdownIt

    names = [*HOSTILE[:3], "a|b", "*x* _y_ `z` [u](v) &amp; MOVE_TYPE \\"]
    study = hcma.Study.load(save([row(name) for name in names], tmp_path / "r.jsonl"))
    rendered = MarkdownIt().enable("table").render(study.table("markdown", "graphs"))
    assert set(names) <= set(Page(rendered).text)

    study = hcma.Study.load(save([row(fields={"setup": HOSTILE[0]})], tmp_path / "r.jsonl"))
    assert HOSTILE[0] in Page(study._repr_html_()).text


def test_names_stay_text_in_latex():
    assert escaped(r"a_b & 5% #1 $x$ {\input}") == r"a\_b \& 5\% \#1 \$x\$ \{\textbackslash{}input\}"
    assert escaped("[1] a--b Zürich 图") == r"{[}1{]} a-{}-b Z\"{u}rich U+56FE"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_compiles_in_latex(tmp_path):
    names = [*HOSTILE, string.punctuation, "[1]", "*", "图 λ ß ą"]
    rows = [row(graph, fields={"stage": "dp"}) for graph in list(fhcp.manifest())[:40]]
    rows += [row(name, None, seed=1, fields={"status": "crashed", "reason": name}) for name in names]
    rows += [row("[1]", lkh_params=name, fields={"setup": name}) for name in names]
    study = hcma.Study.load(save(rows, tmp_path / "r.jsonl"))
    (tmp_path / "tables.tex").write_text(
        study.select(names[-4], *study.setups).table("latex", *TABLES), "ascii"
    )

    paper = (
        r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}\input{tables}\end{document}"
    )
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert ended.returncode == 0, ended.stdout[-2000:]

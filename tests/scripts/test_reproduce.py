"""scripts/reproduce.py, and what docs/reproduce.md says of it."""

import sys

import pytest

import hcma
from hcma.experiments.bench import fhcp
from scripts import reproduce
from tests.experiments.tools import ROOT, load

PAGE = (ROOT / "docs" / "reproduce.md").read_text()


def run(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["reproduce.py", *map(str, arguments)])
    return reproduce.main()


def test_the_limits_add_up_as_the_page_says():
    quick = 0
    full = 0
    for part in reproduce.PARTS.values():
        quick += part.quick_graphs * part.quick_seconds * len(part.setups)
        members = set().union(*map(fhcp.members, part.sets))
        limits = [entry.paper_limit for entry in fhcp.manifest().values() if entry.number in members]
        full += sum(limits) * len(part.setups)

    assert quick < reproduce.QUICK_SECONDS < 600
    assert f" {full / 86400:.0f} days" in PAGE


def test_parts_that_are_reported_together_have_one_quick_limit():
    for parts, _ in reproduce.REPORTS:
        assert len({reproduce.PARTS[part].quick_seconds for part in parts}) == 1


def test_the_page_has_the_command_of_each_table_and_figure():
    numbered = [
        report for report in reproduce.REPORTS if report[1].split()[-1].startswith(("table", "figure"))
    ]
    assert len(numbered) == 10
    for parts, options in numbered:
        results = "ALL" if parts == reproduce.ALL_SETS else f"{parts[0]}.jsonl"
        assert f"`hcma report {results} {options}`" in PAGE


@pytest.mark.parametrize(
    ("name", "lacking"),
    [("without SAX", "sax_gain"), ("without RAI", "rai_gain"), ("without sparsification", "resets")],
)
def test_an_ablation_starts_as_the_whole_method_does_and_lacks_only_its_part(name, lacking):
    graph = hcma.generate("petersen", 17, 2)  # It has no cycle, so the generations run.
    whole, ablated = (reproduce.ABLATIONS[each] for each in ("whole method", name))

    first_tour = hcma.solve(graph, **whole, max_generations=0).best_tour
    assert first_tour is not None
    assert hcma.solve(graph, **ablated, max_generations=0).best_tour == first_tour

    parts = {"sax_gain", "rai_gain", "lkh_gain", "resets"}
    counted = hcma.solve(graph, **ablated, max_generations=4).statistics
    assert parts - counted.keys() == {lacking}


def test_a_folder_that_lacks_graphs_is_reported_on_even_when_the_time_is_over(
    tmp_path, monkeypatch, shared, capfd
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "graph2.hcp.gz").symlink_to(shared / "fhcp" / "graph2.hcp.gz")
    monkeypatch.setattr(reproduce, "REPORTS", reproduce.REPORTS[:2])
    arguments = [tmp_path, "--quick", "--part", "C", "--part", "A", "--time-limit", 60]
    folder = tmp_path / "results" / "reproduce-quick"

    assert run(monkeypatch, *arguments) == 0
    assert "Part C: 0 of its 19 graphs" in capfd.readouterr().err
    rows = load(folder / "A.jsonl")
    assert [(row["setup"], row["status"]) for row in rows] == [
        (name, "hamiltonian") for name in reproduce.METHODS
    ]
    assert sorted(file.name for file in folder.iterdir()) == ["A.jsonl", "table-3.tex"]

    (folder / "table-3.tex").unlink()
    monkeypatch.setattr(reproduce, "QUICK_SECONDS", 0.05)
    assert run(monkeypatch, *arguments) == 0
    assert "partial" in capfd.readouterr().err
    assert "Rank 2 & 1/1 & 1/1 " in (folder / "table-3.tex").read_text()


def test_a_folder_without_graphs_is_refused(tmp_path, monkeypatch):
    with pytest.raises(hcma.InputError, match="hcma download"):
        run(monkeypatch, tmp_path)
    with pytest.raises(hcma.InputError, match="no file or folder"):
        run(monkeypatch, tmp_path / "missing")

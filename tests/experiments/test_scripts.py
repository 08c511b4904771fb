from hcma.experiments.bench import fhcp
from scripts import reproduce
from tests.experiments.tools import load


def test_the_quick_reproduction_fits_its_clock():
    total = 0
    for campaign in reproduce.QUICK:
        flags = dict(zip(campaign[::2], campaign[1::2], strict=True))
        total += len(sorted(fhcp.members(flags["--set"]))[:: int(flags["--every"])]) * int(
            flags["--time-limit"]
        )
    assert 0 < total < reproduce.QUICK_SECONDS < 600


def test_a_reproduction_out_of_time_still_reports_and_keeps_its_runs(tmp_path, monkeypatch, shared, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["reproduce.py", str(shared / "fhcp"), "--quick"])
    monkeypatch.setattr(reproduce, "QUICK", [[*reproduce.PAPER, "--set", "first100", "--every", "50"]])
    assert reproduce.main() == 0
    rows = load(tmp_path / "results/reproduce-quick.jsonl")
    assert [(each["name"], each["status"]) for each in rows] == [
        (f"graph{n}", "hamiltonian") for n in (1, 51)
    ]

    (page := tmp_path / "results/reproduce-quick.html").unlink()
    monkeypatch.setattr(reproduce, "QUICK_SECONDS", 0)
    assert reproduce.main() == 0
    assert "partial" in capfd.readouterr().err
    assert "graph51" in page.read_text()

"""scripts/compare.py."""

import sys

from scripts import compare
from tests.experiments.tools import ROOT, load, row


def test_each_version_runs_its_own_code(tmp_path, monkeypatch, capsys):
    # The old version is this one, with a package that only changes the version number.
    package = tmp_path / "old" / "hcma"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text(
        f"__path__ = [{str(ROOT / 'hcma')!r}]\n"
        "import hcma.runtime.version\n"
        "hcma.runtime.version.__version__ = '0.0.1'\n"
        "exec(open(__path__[0] + '/__init__.py').read())\n"
    )
    monkeypatch.chdir(ROOT)
    arguments = [tmp_path / "old", ".", "instances/flower-5.hcp", "-o", tmp_path, "--", "--strategy", "dp"]
    monkeypatch.setattr(sys, "argv", ["compare.py", *map(str, arguments)])

    assert compare.main() == 0
    assert "Against old" in capsys.readouterr().out
    old, new = load(tmp_path / "both.jsonl")
    assert old["status"] == new["status"] == "hamiltonian"
    assert old["hcma"].startswith("0.0.1") and not new["hcma"].startswith("0.0.1")


def test_only_a_cycle_and_a_refutation_of_one_question_contradict():
    refuted = {"status": "non-hamiltonian"}
    rows = [row("a"), row("b", fields={"path": True}), row("c", None)]
    rows += [row(name, fields=refuted) for name in "abc"]
    assert compare.contradictions(rows) == ["a"]

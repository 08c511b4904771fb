import runpy
import shutil
import sys
from pathlib import Path

import pytest

from hcma.core.protocol import refuted

SCRIPT = Path(__file__).parent.parent / "scripts" / "check_on_census.py"

pytestmark = pytest.mark.skipif(not (shutil.which("geng") or shutil.which("nauty-geng")), reason="no nauty")


@pytest.fixture
def census(tmp_path, monkeypatch):
    """The script's names, set to run `two_factor` on the connected graphs of 7 vertices."""
    options = ["-o", str(tmp_path / "rows"), "--census", "connected-7", "--method", "two_factor"]
    monkeypatch.setattr(sys, "argv", [str(SCRIPT), *options])
    return runpy.run_path(str(SCRIPT))


def test_it_resumes_without_running_again(census, capsys):
    assert census["main"]() == 0
    table = capsys.readouterr().out
    assert "| two_factor | 853 | 0 | 430 | 423 | 430 | 0 |" in table
    census["METHODS"]["two_factor"] = pytest.fail
    assert census["main"]() == 0
    assert capsys.readouterr().out == table


def test_it_catches_a_false_refutation(census, capsys):
    census["METHODS"]["two_factor"] = lambda piece, context: refuted("liar", "")
    assert census["main"]() == 1
    assert capsys.readouterr().err.count("it is hamiltonian") == 383

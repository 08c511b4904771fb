"""The front page and the tutorials run in an empty folder, and print what they show."""

import os
import re
import runpy
import shutil
import sys

import pytest

from tests.conftest import ROOT
from tests.docs.transcript import follow, matches


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


def test_the_front_page():
    assert follow("docs/index.md") == 3


def test_the_tutorial_from_an_idea_to_a_table(tmp_path):
    assert follow("docs/tutorial.md") == 8
    assert (tmp_path / "cactus.pdf").read_bytes().startswith(b"%PDF")
    assert "\\toprule" in (tmp_path / "table.tex").read_text()


def test_the_tutorial_on_a_counterexample(tmp_path, monkeypatch):
    geng = shutil.which("geng") or shutil.which("nauty-geng")
    if not geng:
        pytest.skip("nauty is not installed")
    (tmp_path / "geng").symlink_to(geng)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    assert follow("docs/tutorial-counterexample.md") == 14


def test_the_figures_of_the_algorithm_are_what_the_operators_draw(tmp_path, monkeypatch):
    """The labels include every cost and count, and do not depend on the version of matplotlib."""
    import matplotlib as mpl

    def labels(file):
        return re.findall(r"<text[^>]*>([^<]*)</text>", file.read_text("utf-8"))

    monkeypatch.setattr(sys, "argv", ["draw_algorithm.py", str(tmp_path)])
    with mpl.rc_context():
        runpy.run_path(str(ROOT / "scripts/draw_algorithm.py"), run_name="__main__")

    figures = list(tmp_path.glob("*.svg"))
    assert len(figures) == 5
    for figure in figures:
        assert labels(figure) == labels(ROOT / "docs/figures" / figure.name) != []


def test_only_times_may_differ_from_what_a_page_shows():
    assert matches("search  0.5 s, 13 calls\n", "search   12.25 s, 13 calls\n")
    assert matches("cycle 1 2 ...\n", "cycle 1 2 3 4\n")
    assert not matches("search 0.5 s, 13 calls\n", "search 0.5 s, 14 calls\n")
    assert not matches("", "an error\n")

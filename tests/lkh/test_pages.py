"""The pages on LKH run in an empty folder, and print what they show."""

import pytest

from tests.docs.transcript import follow


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_page_on_the_python_class():
    assert follow("docs/lkh-python.md") == 5


def test_the_tutorial_on_parameters(tmp_path):
    assert follow("docs/tutorial-lkh.md") == 12
    assert (tmp_path / "paper.svg").stat().st_size

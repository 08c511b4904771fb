import random
import sys

import pytest

from hcma import InputError
from hcma.runtime.plugins import load_operator

OPERATORS = """
from dataclasses import dataclass

@dataclass
class Shift:
    steps: "int" = 1

    @staticmethod
    def backwards(tour, search):
        return tour[::-1]

far = Shift(5)

def keep(tour, search):
    return tour
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text(OPERATORS)
    return tmp_path


def test_a_name_may_be_a_class_an_instance_or_a_function():
    assert load_operator("mine.py:Shift")().steps == 1
    assert load_operator("mine.py:far").steps == 5
    assert load_operator("mine.py:keep")([1, 2], None) == [1, 2]
    assert load_operator("mine.py:Shift.backwards")([1, 2], None) == [2, 1]


def test_a_file_that_is_named_twice_runs_once(folder):
    assert isinstance(load_operator("mine.py:far"), load_operator(f"{folder}/mine.py:Shift"))


def test_a_module_is_installed_or_in_the_current_folder(folder):
    (folder / "operators_here.py").write_text("answer = 42")
    assert load_operator("random:shuffle") == random.shuffle
    assert load_operator("operators_here:answer") == 42


def test_a_file_imports_its_neighbours_and_hides_no_module(folder):
    (folder / "ideas").mkdir()
    (folder / "ideas" / "neighbour_of_idea.py").write_text("answer = 42")
    (folder / "ideas" / "random.py").write_text("from neighbour_of_idea import answer")
    assert load_operator("ideas/random.py:answer") == 42
    assert sys.modules["random"] is random


@pytest.mark.parametrize(
    ("spec", "code", "message"),
    [
        ("mine.py", "", "FILE.py:NAME or module:NAME, not as 'mine.py'"),
        ("mine.py:Shift()", "", "FILE.py:NAME or module:NAME"),
        ("mine.py:shift", "", "mine.py does not define 'shift'; it defines Shift, keep"),
        ("absent.py:keep", "", "cannot load absent.py: there is no such file"),
        ("absent_module:keep", "", "cannot import absent_module: ModuleNotFoundError"),
        ("bad.py:keep", "def keep(:", r"cannot load bad.py: SyntaxError: .*line 1"),
        ("bad.py:keep", "\n1 / 0", "cannot load bad.py: line 2: ZeroDivisionError"),
        ("bad.py:keep", "raise SystemExit", "it exits while it loads"),
    ],
)
def test_an_error_names_its_cause(folder, spec, code, message):
    (folder / "bad.py").write_text(code)
    with pytest.raises(InputError, match=message):
        load_operator(spec)

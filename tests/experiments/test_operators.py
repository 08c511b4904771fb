"""Packing a user's operators, and the hash that notices an edit."""

import os
import subprocess
import sys
import threading

import pytest

import hcma
from hcma import InputError
from hcma.experiments.bench.operators import Operator

SOURCE = """
import abc, dataclasses, enum, functools
import numpy as np

STEP = 60
TABLE = np.arange(3)
UNUSED = 1

class Mode(enum.Enum):
    FAST = 1

@functools.cache
def depth(n):
    return 0 if n in {"a", "b", "c"} else depth(n - 1)

def scaled(factor):
    return lambda x: factor * x

double = scaled(2)

class Base(abc.ABC):
    decay = 0.995

    @functools.cached_property
    def size(self):
        return 10

@dataclasses.dataclass
class Mine(Base):
    rate: float = 0.5

    def __call__(self, tour, search, rounds=3):
        return [STEP * depth(v) + double(v) + np.sum(TABLE) for v in tour], super().size, Mode.FAST

operator = functools.partial(Mine(0.25), rounds=4)
"""


def packed(source):
    """Define the operator as a notebook does, in a namespace that no file holds."""
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    return Operator.pack("mutation", namespace["operator"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("STEP = 60", "STEP = 61"),
        ("arange(3)", "arange(4)"),
        ("n - 1", "n - 2"),
        ("scaled(2)", "scaled(3)"),
        ("0.995", "0.99"),
        ("return 10", "return 11"),
        ("np.sum", "np.max"),
        ("+ double", "- double"),
        ("FAST = 1", "FAST = 2"),
        ("Mine(0.25)", "Mine(0.3)"),
        ("rounds=4", "rounds=5"),
    ],
)
def test_an_edit_to_anything_that_the_operator_uses_changes_its_hash(old, new):
    assert packed(SOURCE.replace(old, new)).code_hash != packed(SOURCE).code_hash


def test_comments_other_code_and_the_process_leave_the_hash_alone():
    expected = packed(SOURCE).code_hash
    assert packed(SOURCE).unpack()([], None)[1] == 10
    assert packed("# a note\n\n" + SOURCE.replace("UNUSED = 1", "UNUSED = 2")).code_hash == expected

    pack = "print(Operator.pack('mutation', operator).code_hash)"
    program = f"{SOURCE}\nfrom hcma.experiments.bench.operators import Operator\n{pack}\n{pack}"
    environment = {**os.environ, "PYTHONHASHSEED": "1"}
    output = subprocess.check_output([sys.executable, "-c", program], text=True, env=environment)
    assert output.split() == [expected, expected]


def test_a_module_of_the_user_s_travels_with_the_operator(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    hashes = set()
    for answer in (1, 22):
        (tmp_path / "my_helpers.py").write_text(f"def answer():\n    return {answer}\n")
        operator = packed("import my_helpers\noperator = lambda tour, search: my_helpers.answer()")
        del sys.modules["my_helpers"]
        (tmp_path / "my_helpers.py").unlink()
        assert operator.unpack()(None, None) == answer
        hashes.add(operator.code_hash)
    assert len(hashes) == 2


def test_what_cannot_travel_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"cannot be sent to the process of a run: .*lock"):
        Operator.pack("mutation", lambda tour, search: lock)
    with pytest.raises(InputError, match="crossover must be a function"):
        Operator.pack("crossover", "mine.py:order")


def test_a_kernel_travels_without_its_machine_code():
    source = """
from hcma.operators import kernel, random_below

@kernel
def twice(x):
    return 2 * x

operator = lambda tour, search: (twice, random_below)
"""
    twice, random_below = packed(source).unpack()(None, None)
    assert (twice.loaded, twice.plain(4), random_below) == (False, 8, hcma.operators.random_below)
    assert packed(source.replace("2 * x", "3 * x")).code_hash != packed(source).code_hash


@pytest.mark.parametrize(("folder", "is_followed"), [("other/site-packages", False), ("checkout", True)])
def test_a_package_that_cannot_travel_is_imported_by_the_run(tmp_path, monkeypatch, folder, is_followed):
    (package := tmp_path / folder / "my_library").mkdir(parents=True)
    monkeypatch.syspath_prepend(package.parent)
    hashes = set()
    for answer in (1, 22):
        (package / "__init__.py").write_text(
            f"import threading\nlock = threading.Lock()\nanswer = {answer}\n"
        )
        operator = packed("import my_library\noperator = lambda tour, search: my_library.answer")
        assert operator.unpack()(None, None) == answer
        del sys.modules["my_library"]
        hashes.add(operator.code_hash)
    assert len(hashes) == (2 if is_followed else 1)

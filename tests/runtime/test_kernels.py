"""Each case is a fresh process, with a module of kernels and a cache of its own."""

import os
import subprocess
import sys
import threading
import time

import pytest

from hcma.runtime import cache, clock
from hcma.runtime.deadline import Deadline
from hcma.runtime.fingerprint import fingerprint
from hcma.runtime.kernels import bit_count, lowest_bit

MODULE = """
from hcma.runtime.kernels import kernel
STEP = 1
@kernel
def inner(x):
    return x + STEP
@kernel
def outer(x):
    return 2 * inner(x)
"""
CALL = """
import sys, sample
from hcma.runtime import compiling
assert "numba" not in sys.modules
news = set()
with compiling.announced(news.add):
    print(sample.outer(20), len(compiling.compiled()), "scipy.linalg" in sys.modules, *news)
"""


@pytest.fixture
def call(tmp_path):
    (tmp_path / "sample.py").write_text(MODULE)

    def run(folder, first=""):
        code = CALL.replace("news = set()", first + "\nnews = set()")
        env = {**os.environ, cache.VARIABLE: str(folder), "NUMBA_CACHE_DIR": str(folder)}
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=env, text=True)

    return run


def test_a_cache_is_used_and_a_damaged_one_is_rebuilt(call, tmp_path):
    folder = tmp_path / "cache"
    assert call(folder).startswith("42 2")
    first, second = folder.iterdir()
    first.write_bytes(b"")
    second.write_bytes(second.read_bytes()[:-100])
    assert call(folder).startswith("42 2")
    assert call(folder) == "42 0 False\n"


@pytest.mark.parametrize(
    "change",
    [
        "import numba; sys.modules['hcma.runtime.dispatcher'] = None",
        "from hcma.runtime import dispatcher; dispatcher.sigutils = None",
    ],
    ids=["missing", "failing"],
)
def test_numbas_public_cache_steps_in_for_its_private_functions(change, call, tmp_path):
    folder = tmp_path / "cache"
    told = call(folder, change)
    assert told.startswith("42") and "its own, slower cache" in told
    assert len(list(folder.rglob("*.nbc"))) == 2


def test_without_a_cache_the_message_says_so(call, tmp_path):
    told = call(tmp_path / "sample.py" / "cache")
    assert told.startswith("42 2")
    assert "set HCMA_CACHE_DIR" in told
    assert "hcma compile" not in told


def test_a_cache_that_cannot_be_written_is_still_read(tmp_path, monkeypatch):
    built, blocked = tmp_path / "built", tmp_path / "file"
    blocked.touch()
    monkeypatch.setattr(cache, "folders", lambda: [blocked, built])
    assert cache.write("name", b"code")
    monkeypatch.setattr(cache, "writable_folder", lambda: None)
    assert (cache.read("name"), cache.write("other", b"code")) == (b"code", False)


def test_a_fingerprint_follows_callees_and_constants_but_not_layout():
    def of(source):
        names = {"__name__": "sample"}
        exec(source, names)
        return fingerprint(names["outer"])

    assert of("# a comment\n\n" + MODULE + "UNUSED = 3") == of(MODULE)
    edits = [("STEP = 1", "STEP = 2"), ("STEP = 1", "STEP = 1.0"), ("x + STEP", "x - STEP"), ("2 *", "3 *")]
    assert len({of(MODULE), *(of(MODULE.replace(*edit)) for edit in edits)}) == 5


def test_the_clock_stands_still_while_any_thread_compiles():
    deadline, inside, leave = Deadline.after(5), threading.Event(), threading.Event()

    def compile_slowly():
        with clock.off_the_clock():
            inside.set()
            leave.wait()

    (thread := threading.Thread(target=compile_slowly)).start()
    inside.wait()
    before = deadline.remaining()
    with clock.off_the_clock():
        time.sleep(0.01)
    during = deadline.remaining()
    leave.set()
    thread.join()
    time.sleep(0.001)
    assert before == during > deadline.remaining()


def test_a_parent_s_clock_stands_still_while_its_child_flags_compiling(tmp_path, monkeypatch):
    flag, readings = tmp_path / "compiling", []
    monkeypatch.setattr(clock, "_flag_file", flag)
    with clock.off_the_clock():
        assert flag.exists()
    assert not flag.exists()
    monkeypatch.setattr(clock, "_flag_file", None)
    monkeypatch.setattr(time, "sleep", lambda _: readings.extend([clock.now(), clock.now()]))
    flag.touch()
    clock.sleep(1, flag)
    assert readings[0] == readings[1]


@pytest.mark.parametrize(
    ("bits", "lowest", "count"), [(0, 64, 0), (40, 3, 2), (-(2**63), 63, 1), (-1, 0, 64)]
)
def test_bits_are_the_same_compiled_and_plain(bits, lowest, count):
    assert (lowest_bit(bits), lowest_bit.plain(bits), bit_count(bits)) == (lowest, lowest, count)

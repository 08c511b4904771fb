"""Bad input, bad outputs, signals and closed pipes."""

import os
import pty
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from hcma.cli.shared.exit_status import exit_status
from hcma.runtime.errors import EngineError
from tests.conftest import ROOT

PIPE = subprocess.PIPE
PATIENCE = 120  # seconds; only a fault waits this long
# LKH can never solve this graph, nor prove anything.
ENDLESS = ["run", ROOT / "instances/petersen.g6", "--strategy", "paper", "--dp-share", "0"]
ENDLESS += ["--max-generations", "100000"]

needs_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@contextmanager
def started(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", "hcma", *arguments], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    end = time.monotonic() + PATIENCE
    while not (value := condition()) and time.monotonic() < end:
        time.sleep(0.02)
    assert value
    return value


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run absent.hcp", "absent.hcp: no such file"),
        ("run -", "standard input, line 2: "),
        ("run - --format png", "the formats are"),
        ("run - --strategy best", "must be one of"),
        ("run - --time-limit nan", "must be a number"),
        ("run - -o absent/tour", "folder does not exist"),
        ("run - -o instances", "folder"),
        ("run - -o - --json", "standard output"),
        ("run - -o x --history x", "two outputs"),
        ("run - --history-plot x.gif", ".png or .svg"),
        ("run own -o own", "it is the input"),
        ("run two.g6 -o tour", "several"),
        ("export - --reduction x", "tc, sr"),
        ("generate petersen 4 2", "k < n / 2"),
        ("generate knight 1000000 1000000", "limit"),
        pytest.param("generate flower 5 -o /dev/full", "no space left", marks=needs_full_disk),
    ],
)
def test_bad_input_gets_one_message(line, words, cli):
    Path("own").write_text("1 2\n2 3\n3 1\n")
    Path("two.g6").write_text("Bw\nBw\n")
    ended = cli(line, stdin="p edge 3 1\ne 1 4\n")
    assert (ended.status, ended.out, len(ended.err.splitlines())) == (2, "", 1)
    assert words in ended.err
    assert sorted(os.listdir()) == ["instances", "own", "two.g6"]


def test_bad_usage(cli):
    assert [cli(line).status for line in ["run", "run - --colour", "run - --seed x", "walk"]] == [2] * 4


@pytest.mark.parametrize("flags", ["", "--strategy rotation --time-limit 0"])
def test_a_good_tour_is_kept_if_there_is_no_new_one(flags, cli):
    Path("tour").write_text("good")
    assert cli(f"run instances/petersen.g6 -o tour {flags}").status in (1, 3)
    assert Path("tour").read_text() == "good"


@needs_full_disk
def test_a_full_disk_does_not_lose_the_answer(cli):
    ended = cli("run instances/flower-5.hcp -o /dev/full --json")
    assert (ended.status, len(ended.objects[0]["cycle"])) == (2, 20)


@pytest.mark.parametrize(
    ("error", "status"), [(KeyError(1), 4), (EngineError("x"), 4), (MemoryError(), 4), (SystemExit("x"), 4)]
)
def test_no_failure_passes_for_a_proof(error, status):
    def command():
        raise error

    assert exit_status(command) == status


def test_an_interruption_that_python_drops_is_raised_again():
    class Finalised:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    def command():
        Finalised()
        time.sleep(PATIENCE)
        finished.append(True)

    finished = []
    assert (exit_status(command), finished) == (130, [])


def test_a_stream_is_answered_line_by_line_until_its_reader_leaves():
    with started("run", "-", stdin=PIPE, stdout=PIPE, stderr=PIPE, bufsize=0) as process:
        for number in (1, 2):
            process.stdin.write(b"Bw\n")
            assert select.select([process.stdout], [], [], PATIENCE)[0]
            assert process.stdout.readline().startswith(b"stdin:%d: hamiltonian" % number)
        process.stdout.close()
        process.stdin.write(b"Bw\n")
        assert (process.wait(PATIENCE), process.stderr.read()) == (141, b"")


@needs_full_disk
def test_full_standard_output():
    graph = ROOT / "instances/petersen.g6"
    with open("/dev/full", "w") as full, started("run", graph, stdout=full, stderr=PIPE) as process:
        assert process.communicate(timeout=PATIENCE)[1] == b"hcma: error: no space left on device\n"
        assert process.returncode == 2


@pytest.mark.skipif(not os.path.exists("/proc/self/stat"), reason="needs /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_nothing_behind(number, tmp_path):
    (folder := tmp_path / "a $b").mkdir()

    def family():
        found = []
        for stat in Path("/proc").glob("[0-9]*/stat"):
            try:
                state, parent, group = stat.read_text().rpartition(") ")[2].split()[:3]
            except (OSError, ValueError):
                continue
            if int(parent) == process.pid:
                groups.add(group)
            if group in groups and state != "Z":
                found.append(stat)
        return found

    groups = set()
    options = {"env": {**os.environ, "TMPDIR": str(folder)}, "stderr": PIPE, "start_new_session": True}
    with started(*ENDLESS, "-o", folder / "tour", **options) as process:
        wait_until(lambda: len(family()) > 1)  # the guard, and LKH
        process.send_signal(number)
        said = process.communicate(timeout=PATIENCE)[1]
    if number != signal.SIGKILL:
        assert (process.returncode, said.splitlines()[-1]) == (130, b"hcma: interrupted")
    wait_until(lambda: not family() and not os.listdir(folder))


def test_a_terminal_sees_live_progress():
    ours, theirs = pty.openpty()
    with started(*ENDLESS, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(theirs)
        seen = b""
        while b"active edges" not in seen and select.select([ours], [], [], PATIENCE)[0]:
            seen += os.read(ours, 4096)
        process.terminate()
        process.wait(PATIENCE)
    os.close(ours)
    assert b"generation" in seen and b"best cost" in seen

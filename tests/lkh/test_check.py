import subprocess
import sys

import pytest

from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError, InputError
from hcma.strategies import lkh_check as check
from hcma.strategies.lkh_check import check_setup


def test_a_rejected_keyword_is_reported_in_lkhs_words(either_lkh, context, tmp_path):
    (tmp_path / "bad.par").write_text("MOVE_TIPE = 5\n")
    with pytest.raises(InputError, match=r"bad\.par.*Unknown keyword: MOVE_TIPE"):
        check_setup(context(lkh_params=tmp_path / "bad.par"))


def test_replaced_keywords_get_a_warning(either_lkh, context, tmp_path):
    (tmp_path / "old.par").write_text(f"PROBLEM_FILE = x.tsp\nTOUR_FILE = {tmp_path}/theirs\nRUNS = 100000\n")
    check_setup(made := context(lkh_params=tmp_path / "old.par"))
    assert "PROBLEM_FILE, TOUR_FILE" in made.tally.notes[0]
    assert made.tally.lkh_calls == 0
    assert not (tmp_path / "theirs").exists()


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("echo out of cheese; exit 3", "exit status 3: out of cheese"),
        ("kill -s SEGV $$", "signal 11"),
        ("true", "wrote no tour"),
        ("echo TOUR_SECTION 1 2 2 -1 > check.tour", "bad tour.*each of the 16 vertices"),
        ("echo TOUR_SECTION one -1 > check.tour", "bad tour.*other than vertex numbers"),
        ("echo hello > check.tour", "bad tour.*no TOUR_SECTION"),
    ],
)
def test_a_broken_program_is_not_blamed_on_the_parameters(program, context, body, message):
    with pytest.raises(EngineError, match=message):
        check_setup(context(lkh_path=program(body), lkh_params="patching"))


def test_a_file_that_is_no_program(program, context):
    with open(path := program(""), "w") as file:
        file.write("plain text")
    with pytest.raises(EngineError, match="cannot run LKH"):
        check_setup(context(lkh_path=path))


@pytest.mark.parametrize("body", ["exec sleep 600", "exec sleep 600 >&- 2>&-", "exec yes"])
def test_a_hanging_program(program, context, monkeypatch, body):
    with pytest.raises(OutOfTime):
        check_setup(context(lkh_path=program(body), time_limit=0.05))
    monkeypatch.setattr(check, "PATIENCE_SECONDS", 0.1)
    with pytest.raises(EngineError, match="hangs"):
        check_setup(context(lkh_path=program(body)))


def test_a_pass_is_remembered_until_the_parameters_change(binary, program, context, tmp_path):
    counted = program(f'echo >> "{tmp_path}/count"; exec "{binary}" "$1"')
    for runs in (1, 1, 2):
        (tmp_path / "p.par").write_text(f"RUNS = {runs}\n")
        check_setup(context(lkh_path=counted, lkh_params=tmp_path / "p.par"))
    assert (tmp_path / "count").read_text() == "\n\n"


def test_a_keep_folder_that_cannot_be_made(context, tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match="cannot keep files"):
        check_setup(context(keep_files=tmp_path / "file"))


def test_checking_loads_no_numba():
    code = "import sys, hcma.strategies.lkh_check; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

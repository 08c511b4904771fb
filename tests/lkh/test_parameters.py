import pytest

from hcma.core.settings import Settings
from hcma.lkh.parameters import Parameters
from hcma.runtime.errors import InputError


def load(name, **options):
    return Parameters.chosen(Settings.of(lkh_params=name, **options), "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_users_keywords_win_except_those_we_own(tmp_path, encoding):
    file = tmp_path / "mine.par"
    file.write_text(
        "# note\r\nproblem_file=a.tsp\r\n\r\n runs = 3\r\nSPECIAL\r\nEOF\r\nSEED = 9\r\n", encoding
    )
    parameters = load(str(file))
    assert parameters.replaced == ("PROBLEM_FILE",)
    text = parameters.text({"RUNS": 1, "SEED": 2}, {"PROBLEM_FILE": "ours"})
    assert text == "SEED = 2\nruns = 3\nSPECIAL\nPROBLEM_FILE = ours\n"


def test_an_unknown_name_lists_the_presets():
    with pytest.raises(InputError, match="guided, memetic, paper, patching, stock"):
        load("no-such-preset")


def test_a_binary_file_is_refused(tmp_path):
    (tmp_path / "x").write_bytes(b"RUNS\0\0")
    with pytest.raises(InputError, match="not an LKH parameter file"):
        load(str(tmp_path / "x"))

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


@pytest.mark.parametrize(
    ("text", "read"),
    [
        *(("MOVE_TYPE=3,5", "3"), ("MAX_TRIALS=1e4", "1"), ("RUNS=1_000", "1"), ("KICKS=2.5", "2")),
        *(("TIME_LIMIT=1,5", "1"), ("TIME_LIMIT=2.5min", "2.5"), ("SEED=0x10", "0"), ("NEWER=1/2", "1")),
    ],
)
def test_a_value_that_lkh_would_read_in_part_is_refused(text, read):
    with pytest.raises(InputError, match=f"LKH would read only the {read} of"):
        load("stock", lkh_set=[text])


def test_a_number_past_32_bits_is_refused():
    with pytest.raises(InputError, match="overflow"):
        load("stock", lkh_set={"MAX_TRIALS": 10**10})


def test_values_that_lkh_reads_in_full_are_taken():
    keywords = {"RUNS": 5.0, "TIME_LIMIT": 1e-2, "EXCESS": "1e-05", "SEED": 2**32 - 1, "TOUR_FILE": "1.tour"}
    assert load("stock", lkh_set={**keywords, "MOVE_TYPE": "5 SPECIAL"}).values["RUNS"] == (5,)

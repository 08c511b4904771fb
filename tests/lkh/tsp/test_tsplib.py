"""TSPLIB files. LKH's own reading of a file is the reference for its distances."""

import gzip
import re
import subprocess

import numpy as np
import pytest

import hcma
from hcma.lkh.tsp.metrics import TSPLIB_METRICS
from tests.lkh.tsp.brute import optimum

COSTS = np.random.default_rng(0).integers(1, 99, (6, 6))
SYMMETRIC = np.minimum(COSTS, COSTS.T)
SQUARE = "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\n"


@pytest.fixture
def solve(tmp_path):
    def solved(text, **options):
        (tmp_path / "mine.tsp").write_bytes(text.encode() if isinstance(text, str) else text)
        with hcma.LKH.from_file(tmp_path / "mine.tsp", **options) as lkh:
            return lkh.run()

    return solved


@pytest.mark.parametrize("weight_type", TSPLIB_METRICS)
def test_each_rounding_is_that_of_our_build_on_the_same_file(binary, solve, tmp_path, weight_type):
    points = np.random.default_rng(1).uniform(-80, 80, (8, TSPLIB_METRICS[weight_type].axes)).round(2)
    lines = "".join(f"{number} {' '.join(map(str, point))}\n" for number, point in enumerate(points, 1))
    text = f"TYPE : TSP\nDIMENSION : 8\nEDGE_WEIGHT_TYPE : {weight_type}\nNODE_COORD_SECTION\n{lines}EOF\n"
    tour = solve(text)
    assert solve(text, params={"CANDIDATE_SET_TYPE": "QUADRANT"}).cost == tour.cost

    (tmp_path / "mine.par").write_text("PROBLEM_FILE = mine.tsp\nPRECISION = 10\n")
    printed = subprocess.check_output([binary, "mine.par"], cwd=tmp_path, text=True)
    assert tour.cost == int(re.search(r"Cost.min = (\d+)", printed)[1])


@pytest.mark.parametrize("by", ["ROW", "COL"])
@pytest.mark.parametrize("diagonal", ["", "DIAG_"])
@pytest.mark.parametrize("side", ["UPPER", "LOWER"])
def test_each_triangle(solve, side, diagonal, by):
    cells = [(u, v) if by == "ROW" else (v, u) for u in range(6) for v in range(6)]
    cells = [(u, v) for u, v in cells if (diagonal if u == v else (u < v) == (side == "UPPER"))]
    numbers = " ".join(str(SYMMETRIC[cell]) for cell in cells)
    header = f"TYPE: TSP\nDIMENSION: 6\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {side}_{diagonal}{by}"
    tour = solve(f"{header}\nEDGE_WEIGHT_SECTION\n{numbers}\nDISPLAY_DATA_SECTION\n1 0 0\n", ends=(2, None))
    assert tour.cost == optimum(SYMMETRIC, ends=(2, None))


def test_an_atsp_keeps_the_fixed_edges_of_its_file(solve):
    rows = "\n".join(" ".join(map(str, row)) for row in COSTS)
    header = "TYPE: ATSP\nDIMENSION: 6\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    tour = solve(f"{header}\nFIXED_EDGES_SECTION\n1 2\n-1\nEDGE_WEIGHT_SECTION\n{rows}\nEOF", fixed=[(4, 3)])
    assert tour.cost == optimum(COSTS, [(0, 1), (4, 3)])


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffNAME: a\nCOMMENT: one\nCOMMENT: two\n" + SQUARE.replace("\n", " \r\n") + " EOF\r\nrubbish",
        SQUARE.lower().replace("type: tsp", "type : tsp (a remark)").replace("3 0\n", "3.0e+00 0\n"),
        gzip.compress(SQUARE.encode(), mtime=0),
    ],
)
def test_the_habits_of_real_files(solve, text):
    assert solve(text).cost == 14


@pytest.mark.parametrize(
    "edges",
    [
        "EDGE_LIST\nEDGE_DATA_SECTION\n1 3\n3 2\n2 4\n4 1\n-1",
        "ADJ_LIST\nEDGE_DATA_SECTION\n1 3 4 -1\n2 3 4 -1\n-1",
    ],
)
def test_only_listed_edges_are_allowed(solve, edges):
    assert solve(f"{SQUARE}EDGE_DATA_FORMAT: {edges}").cost == 18


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("TYPE: TSP", "TYPE: CVRP", "only TSP and ATSP"),
        ("DIMENSION: 4", "", "no DIMENSION"),
        ("DIMENSION: 4", "DIMENSION: -4", "positive whole"),
        ("DIMENSION: 4", "DIMENSION: 4000000000", "has 12 numbers"),
        ("EUC_2D", "SPECIAL", "EDGE_WEIGHT_TYPE is SPECIAL"),
        ("EUC_2D", "EXPLICIT", "no EDGE_WEIGHT_FORMAT"),
        ("4 0 4", "3 0 4", "each city from 1 to 4 once"),
        ("4 0 4", "4 0 four", "other than numbers"),
        ("4 0 4", "4 0 nan", "city 4 is at"),
        ("4 0 4", "4 0 4\nFIXED_EDGES_SECTION\n1 5\n-1", "cities from 1 to 4"),
    ],
)
def test_a_bad_file_is_refused_by_name(solve, old, new, message):
    with pytest.raises(hcma.InputError, match=f"mine.tsp: .*{message}"):
        solve(SQUARE.replace(old, new))


def test_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(hcma.InputError, match="cannot read it"):
        hcma.LKH.from_file(tmp_path / "absent.tsp")

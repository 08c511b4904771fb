import json
import math
import sys

import numpy as np
import pytest

from hcma.graphs.generate.classic import petersen
from hcma.graphs.generate.obstructed import inflated
from hcma.strategies import shares
from hcma.strategies.auto import decide
from hcma.strategies.portfolio import portfolio
from hcma.strategies.rows import Row, Standing
from tests.conftest import ROOT


@pytest.fixture
def scripts(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    import schedule_fit
    import schedule_record

    yield schedule_record, schedule_fit
    for name in ("schedule_fit", "schedule_record"):
        del sys.modules[name]


def test_the_table_has_a_column_for_each_kind_of_evidence_and_a_line_for_each_row():
    header = shares.TABLE.read_text().splitlines()[0]
    assert header.replace(" ", "").split(",")[1:] == list(shares.EVIDENCE)
    assert {row.title for row in portfolio(decide)} <= set(shares.weights())


def test_the_table_has_a_line_for_each_row_that_a_survey_makes(context):
    surveys = [row for row in portfolio(decide) if row.variant == "survey"]
    graphs = petersen(30, 2), petersen(60, 7), inflated("petersen", 20, 0)
    made = {row.title for survey in surveys for graph in graphs for row in survey.engine(graph, context())}
    assert {"dp", "dp wide", "shrink"} <= made <= set(shares.weights())


def test_no_evidence_takes_a_share_out_of_its_bounds():
    standings = [Standing(), Standing(1e6, 10**6, 0), Standing(1e-3, 0, 1e-3)]
    rows = [
        Row(title, decide, finding=finding) for title in [*shares.weights(), "new"] for finding in (-9, 9)
    ]
    share = shares.fitted(petersen(5, 2))
    given = [share(row, standing) for row in rows for standing in standings]
    assert min(given) >= max(given) / 128 > 0 and len(set(given)) > 10


def run(end, seconds):
    return {"end": end, "seconds": seconds, "survey": None, "finding": 0, "gains": []}


def test_a_fit_learns_which_row_suits_which_piece(scripts):
    def line(forced, winner):
        rows = {
            name: run("answer" if name == winner else "stopped", 0.5) for name in ("sat", "lp", "memetic")
        }
        return {"name": winner, "family": winner, "pieces": [{"shape": [5000, 3, 0, forced], "rows": rows}]}

    replay = scripts[1].Replay([line(1, "sat"), line(0, "lp")])
    assert replay.seconds(np.zeros((3, len(shares.EVIDENCE)))) == pytest.approx([1.5, 1.5], rel=0.2)
    assert replay.seconds(scripts[1].fit(replay)).max() < 0.7


def test_a_fit_does_not_starve_a_row_that_applies_and_has_never_won(scripts):
    rows = {"sat": run("answer", 0.5), "rare": run("stopped", 1), "unsuited": run("gave up", 0.5)}
    replay = scripts[1].Replay(
        [{"name": "", "family": "", "pieces": [{"shape": [5000, 3, 0, 0], "rows": rows}]}]
    )
    rare, sat, unsuited = (replay.own_dues(r, line)[0, 12] for r, line in enumerate(scripts[1].fit(replay)))
    assert sat < rare < unsuited


def test_a_recording_replays(scripts):
    pieces = list(scripts[0].recorded(inflated("petersen", 80, 0), 0, 0.3))
    assert pieces[0]["rows"]["shrink"]["survey"] == "shrink survey"
    replay = scripts[1].Replay(json.loads(json.dumps([{"name": "x", "family": "x", "pieces": pieces}])))
    assert replay.best[0] <= replay.seconds(scripts[1].shipped(replay))[0] * 1.001 < math.inf

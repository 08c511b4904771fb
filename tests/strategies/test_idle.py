"""No option is ignored in silence."""

import pytest

import hcma
from hcma.core.settings import OPTIONS, Settings
from hcma.graphs.generate.classic import knight, petersen
from hcma.strategies.idle import idle_options
from hcma.strategies.table import STRATEGIES


def test_every_option_of_an_engine_is_idle_somewhere_and_acts_where_its_note_says():
    for name, option in OPTIONS.items():
        if option.group == "Search" and name != "jobs":
            continue
        value = {bool: True, dict: {"RUNS": 2}}.get(option.kind, "x")
        value = (
            option.kind(min(option.high, 3 - 2 * (name == "rank_variant")))
            if option.kind in (int, float)
            else value
        )
        given = {name: option.choices[0] if option.choices else value}
        note = idle_options(Settings(strategy="rotation", **given))[name]
        named = note.split("it acts under ")[1].split(" or ")
        assert set(named) <= set(STRATEGIES)
        assert name not in idle_options(Settings(strategy=named[0], **given))


@pytest.mark.parametrize(
    ("strategy", "options", "note"),
    [
        (
            "sat",
            {"mutation_rate": 0.9},
            "--mutation-rate has no effect under the strategy sat; it acts under paper",
        ),
        (
            "auto",
            {"lkh_params": "stock"},
            "--lkh-params had no effect, since LKH finished no call; try --strategy guided",
        ),
        (
            "memetic",
            {"weight_step": 3},
            "--weight-step has no effect under the strategy memetic; it acts under guided",
        ),
        ("dp", {"crossover": max}, "--crossover has no effect under the strategy dp"),
        (
            "paper",
            {"restart_after": 2},
            "--restart-after had no effect, since the search ended before the first",
        ),
    ],
)
def test_an_idle_option_gets_one_note(strategy, options, note):
    result = hcma.solve(knight(5, 6), strategy, **options)
    assert result.status == "hamiltonian"
    assert [each[: len(note)] for each in result.notes] == [note]


def test_options_that_act_get_none():
    options = {"lkh_set": {"MOVE_TYPE": 3}, "mutation_rate": 0.5, "calls": 1, "max_generations": 1, "jobs": 2}
    assert hcma.solve(petersen(17, 2), "guided", **options).notes == []

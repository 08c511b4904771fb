"""Users' own steerings, and what the search offers them."""

import ast
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hcma
from hcma.graphs.generate.classic import knight, petersen
from hcma.memetic.user_operators import borrowed
from hcma.runtime.plugins import load_operator
from tests.conftest import ROOT, blocks
from tests.lkh.conftest import binary, either_lkh, only_wheel, stock  # noqa: F401

NO_CYCLE = petersen(17, 2)
STRATEGIES = ["paper", "guided", "memetic"]


def solve(strategy="guided", graph=NO_CYCLE, **options):
    return hcma.solve(graph, strategy, **{"dp_share": 0, "max_generations": 1, "calls": 2, **options})


def steering_with(**methods):
    return type("Mine", (hcma.Steering,), {"problem": lambda *_: hcma.Problem(), **methods})


class Recorder(hcma.Steering):
    def start(self, search):
        self.calls = [("start", search.generation)]

    def problem(self, tour, search):
        self.calls.append(("problem", search.agent))
        return hcma.Problem(other=5, weights=np.arange(search.graph.n) * search.agent)

    def observe(self, tour, search):
        self.calls.append(("observe", search.agent))
        u, v = search.conflicts(tour).T
        assert len(u) and (search.costs(u, v) == 5 + (u + v) * search.agent).all()
        assert search.cost(tour) == search.graph.n - len(u) + search.costs(u, v).sum()

    def end_generation(self, search):
        self.calls.append(("end", search.generation))
        search.count("ends", np.int64(1))


def test_the_methods_are_called_in_rounds_and_the_search_shows_the_costs_of_each_call():
    result = solve(steering=(recorder := Recorder()), walks=4)
    one_round = [(method, agent) for method in ("problem", "observe") for agent in range(4)]
    assert recorder.calls == [("start", 0), *one_round, *one_round, ("end", 1)]
    assert (result.lkh_calls, result.statistics["ends"]) == (8, 1)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_steering_decides_every_call_of_every_strategy(strategy):
    result = solve(strategy, steering=(recorder := Recorder()), annealing=0, breakout=0)
    assert result.lkh_calls == sum(method == "problem" for method, _ in recorder.calls) > 0


@pytest.mark.parametrize(
    ("strategy", "keyword", "name"),
    [
        ("guided", "steering", "Guided"),
        ("paper", "steering", "Sparsification"),
        ("paper", "crossover", "sax"),
        ("paper", "mutation", "mutation"),
        ("paper", "local_search", "rai"),
    ],
)
def test_a_copy_of_a_built_in_file_uses_public_names_and_gives_the_same_search(
    tmp_path, strategy, keyword, name
):
    source = Path(inspect.getsourcefile(getattr(hcma.operators, name))).read_text()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("hcma"):
            assert node.module == "hcma.operators"
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "hcma":
            assert node.attr in hcma.__all__
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "search":
            assert f"search.{node.attr}" in (ROOT / "docs/steering.md").read_text()
    (tmp_path / "mine.py").write_text(source)

    def outcome(**operator):
        events = []
        options = {"max_generations": 2, "mutation_rate": 0.5, "tree_levels": 2, "seed": 3}
        result = solve(strategy, knight(4, 8), progress=events.append, **options, **operator)
        gains = {key: value for key, value in result.statistics.items() if key.endswith("_gain")}
        return result.best_tour, gains, [event for event in events if isinstance(event, hcma.Generation)]

    assert outcome(**{keyword: load_operator(f"{tmp_path}/mine.py:{name}")}) == outcome()


def test_a_changed_copy_of_guided_behaves_as_it_was_changed(tmp_path):
    source = Path(inspect.getsourcefile(hcma.operators.Guided)).read_text()
    (tmp_path / "mine.py").write_text(source.replace("] += self.", "] += 0 * self."))
    changed = load_operator(f"{tmp_path}/mine.py:Guided")()
    original = hcma.operators.Guided()
    assert solve(steering=changed).lkh_calls == solve(steering=original).lkh_calls == 2
    assert original.weights[0].any() and not changed.weights[0].any()


def test_the_manuals_examples_run_and_print_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for example in blocks("docs/steering.md", "python"):
        exec(example, namespace)

    # Another build of LKH may need another number of calls.
    shown = blocks("docs/steering.md", "text")[0]
    assert re.sub(r"\d+", "N", capsys.readouterr().out) == re.sub(r"\d+", "N", shown)


def test_every_field_of_a_problem_reaches_lkh(either_lkh):  # noqa: F811
    pairs_kept = []

    class Restless(hcma.Steering):
        def problem(self, tour, search):
            n, m = search.graph.n, search.graph.m
            self.pair = search.random.choice(n, 2, replace=False)
            if len(pairs_kept) % 2:
                return hcma.Problem(matrix=abs(np.arange(n) - np.arange(n)[:, None]), fixed=[self.pair])
            return hcma.Problem(
                active=search.random.random(m) < 0.9,
                costs=search.random.integers(1, 5, m),
                other=9,
                weights=search.random.integers(0, 5, n),
                fixed=[self.pair],
            )

        def observe(self, tour, search):
            first, second = np.flatnonzero(np.isin(tour, self.pair))
            pairs_kept.append(second - first in (1, len(tour) - 1))

    solve(steering=Restless, tree_levels=1, calls=6)
    assert pairs_kept == [True] * 6


def test_an_operator_may_call_lkh_with_a_problem_of_its_own():
    def by_lkh(tour, search):
        try:
            return search.lkh(tour, hcma.Problem(), trials=50, stage="my call")
        except Exception:
            pytest.fail("a cycle must not look like an error")

    assert solve(graph=petersen(15, 2), local_search=by_lkh).stage == "generation 1: my call"


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "the steering Mine must give an hcma.Problem"),
        (hcma.Problem(weights=[1]), "Mine: weights must"),
    ],
)
def test_a_bad_problem_names_the_steering_and_the_field(strategy, returned, message):
    with pytest.raises(hcma.InputError, match=message):
        solve(strategy, steering=steering_with(problem=lambda *_: returned), annealing=0, breakout=0)


@pytest.mark.parametrize("method", ["start", "problem", "observe", "end_generation"])
def test_an_exception_reaches_the_caller_and_names_the_method(method):
    with pytest.raises(ZeroDivisionError) as caught:
        solve(steering=steering_with(**{method: lambda *_: 1 / 0}))
    assert caught.value.__notes__ == [f"This was raised in the steering Mine.{method}."]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda search: search.conflicts([0, 99]), "vertex numbers from 0 to 33"),
        (lambda search: search.costs(-1, 0), "vertex numbers from 0 to 33"),
        (lambda search: setattr(search, "critical", [34]), "search.critical must"),
        (lambda search: search.lkh([0] * 34), "but this one lacks 1"),
        (lambda search: search.lkh(range(34)), "needs a problem of its own"),
        (lambda search: search.lkh(range(34), hcma.Problem(), trials=0), "trials must"),
        (lambda search: search.set_costs([1, 0]), "active must"),
        (lambda search: search.set_costs(None, search.graph.edges[:1], 5), "must not include an active edge"),
        (lambda search: search.set_costs(None, [(0, 5)], 1), "from 2 to 65,535"),
        (lambda search: hcma.operators.sax([1, 2], [2, 1], search), "has 2 entries"),
        (lambda search: setattr(search.population[0], "pocket", np.arange(34)), "from search.evaluate"),
        (lambda search: search.population.pop(), "or removed"),
    ],
)
def test_a_misuse_of_the_search_is_explained(misuse, message):
    with pytest.raises(hcma.InputError, match=message):
        solve(steering=steering_with(problem=lambda self, tour, search: misuse(search)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steering": max}, "subclass of hcma.Steering"),
        ({"steering": hcma.Steering}, "must define the method problem"),
        (
            {"steering": steering_with(__init__=lambda self, size: None)},
            "Mine cannot be made with no arguments",
        ),
        ({"mutation": 3}, "mutation must be a function"),
        ({"crossover": hcma.operators.rai}, r"the crossover rai must take \(first, second, search\)"),
    ],
)
def test_what_is_no_operator_is_refused_before_the_search(options, message):
    with pytest.raises(hcma.InputError, match=message):
        hcma.solve([(0, 1)], **options)


def test_searches_that_overlap_do_not_share_a_steering():
    steering = Recorder()
    with borrowed(steering) as first, borrowed(steering) as second:
        assert first is steering and second is not steering
    with borrowed(steering) as later:
        assert later is steering


def test_the_time_limit_inside_an_operator_is_no_error():
    def endless(tour, search):
        while True:
            search.deadline.check()

    assert solve(local_search=endless, time_limit=0.2).status == "unknown"


def test_options_of_a_replaced_operator_get_a_note():
    notes = hcma.solve(NO_CYCLE, "guided", steering=Recorder, weight_step=3, max_generations=1).notes
    assert notes == ["--weight-step has no effect with --steering"]


def test_the_command_line_loads_operators_and_says_where_one_failed(tmp_path):
    (tmp_path / "mine.py").write_text("def swap(tour, search):\n    return tour[0] + 'x'.missing\n")
    command = [sys.executable, "-m", "hcma", "run", ROOT / "instances/gp-33-2.hcp", "--strategy", "guided"]
    command += ["--steering", "hcma.operators:Guided", "--mutation", "mine.py:swap", "--mutation-rate", "1"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "hcma: error: the mutation swap raised AttributeError" in done.stderr
    assert done.stderr.strip().endswith("mine.py, line 2)")

"""`hcma tune`, on real runs and on simulated ones."""

import math
import random
import signal
import subprocess
from collections import defaultdict
from concurrent.futures import Future

import optuna
import pytest

from hcma import EngineError
from hcma.core.settings import Settings
from hcma.experiments.bench.job import Environment, Job
from hcma.experiments.bench.results import ResultsFile
from hcma.experiments.bench.selection import select
from hcma.experiments.bench.setup import Setup
from hcma.experiments.tuning.runs import Runs
from hcma.experiments.tuning.space import suggest
from hcma.experiments.tuning.tuner import FIRST_FRESH_ROUND, Tuner
from hcma.experiments.tuning.verdict import verdict_on
from hcma.graphs.generate.classic import petersen
from hcma.lkh.parameters import Parameters
from tests.experiments.tools import HCMA, load, row, until, write_graphs


def test_tune_survives_ctrl_c_resumes_and_beats_a_weak_start(command, start, tmp_path):
    graphs = write_graphs(tmp_path / "g", *(petersen(n, 2) for n in (45, 51, 57)))
    tuned, runs = tmp_path / "t.par", tmp_path / "t.par.jsonl"
    (weak := tmp_path / "weak.par").write_text("MOVE_TYPE = 2\n")
    line = [
        "tune",
        graphs,
        "--lkh-params",
        weak,
        "--lkh-set",
        "GAIN23=NO",
        "--time-limit",
        0.5,
        "--budget",
        6,
    ]
    line += ["--jobs", 2, "-o", tuned]
    first = start(*HCMA, *line, stderr=subprocess.DEVNULL)
    until(lambda: len(load(runs)) >= 6)
    first.send_signal(signal.SIGINT)
    assert first.wait(60) == 130
    kept = runs.read_bytes()
    status, output, messages = command(*line)
    assert status == 0 and "trial 2" in messages and "than the start" in output
    assert runs.read_bytes().startswith(kept)
    values = Parameters.chosen(Settings(lkh_params=str(tuned)), "").values
    assert values["GAIN23"] == ("NO",) and values.keys() > {"GAIN23", "MOVE_TYPE"}
    kept = runs.read_bytes()
    assert command(*line)[1] == output and runs.read_bytes() == kept


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--strategy sat", "a strategy that runs LKH"),
        ("--lkh-set RUNS=1,2", "one value"),
        ("", "no graph needed"),
    ],
)
def test_what_cannot_be_tuned_is_refused(command, tmp_path, flags, cause):
    (ring := tmp_path / "ring.txt").write_text("1 2\n2 3\n3 4\n4 1\n")
    status, _, messages = command("tune", ring, *flags.split(), "-o", tmp_path / "t.par")
    assert status == 2 and cause in messages


@pytest.mark.parametrize(
    "pins", [[], ["MOVE_TYPE = 3"], ["PATCHING_C = 6"], ["PATCHING_A = 4", "GAIN23 = NO"]]
)
def test_only_what_lkh_takes_as_it_is_gets_drawn(pins):
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    pinned = Parameters(tuple(pins))
    for _ in range(40):
        trial = study.ask()
        values = Parameters((*suggest(trial, pinned, short_calls=True), *pins)).values
        assert not trial.params.keys() & pinned.values.keys()

        (move_type,), (cycles,) = values["MOVE_TYPE"], values["PATCHING_C"]
        assert cycles == 0 or 2 <= cycles <= move_type
        assert "PATCHING_A" not in values or values["PATCHING_A"][0] < cycles


class Simulator:
    """A runner on which a run takes the seconds that `outcome(job)` gives, or crashes with that text."""

    def __init__(self, outcome):
        self.outcome = outcome
        self.jobs = []

    def capacity(self):
        return 1

    def submit(self, request):
        future = Future()
        environment = Environment("0", None, {})
        if not isinstance(request, Job):
            future.set_result(environment)
            return future

        self.jobs.append(request)
        outcome = self.outcome(request)
        if isinstance(outcome, str):
            future.set_result(request.lost(outcome))
        else:
            seconds = min(outcome, request.setup.settings.time_limit)
            status = "hamiltonian" if seconds == outcome else "timeout"
            spent = {"seconds": seconds, "cpu_seconds": seconds, "peak_memory_mb": 1, "lkh_calls": 1}
            future.set_result(request.row(environment, status=status, **spent))
        return future


def simulate_tuning(file, simulator, budget):
    start = Setup.of({"strategy": "guided", "time_limit": 10})
    graphs = select([petersen(n, 2) for n in range(7, 12)], [], 1, print)
    tuner = Tuner(Runs(start, simulator, ResultsFile(str(file)), False), graphs, budget)
    return tuner.tune(lambda: None)


def test_trials_begin_on_different_graphs_and_none_is_judged_on_one_run(tmp_path):
    simulator = Simulator(lambda job: 5 if job.setup.settings.lkh_set else 0.5)
    assert "no better than the start" in simulate_tuning(tmp_path / "r.jsonl", simulator, 100).text

    graphs_of_trial = defaultdict(list)
    for job in simulator.jobs[5:]:
        assert job.setup.settings.seed < FIRST_FRESH_ROUND
        graphs_of_trial[job.setup.settings.seed].append(job.instance.hash)
    assert {len(set(graphs)) for graphs in graphs_of_trial.values()} == {2}
    assert len({graphs[0] for graphs in graphs_of_trial.values()}) >= 4


@pytest.mark.parametrize(("budget", "words"), [(6, "too small to tell"), (40, "better than the start: 5.00")])
def test_a_gain_is_claimed_only_with_enough_runs(tmp_path, budget, words):
    simulator = Simulator(lambda job: 0.1 if job.setup.settings.lkh_set else 0.5)
    verdict = simulate_tuning(tmp_path / "r.jsonl", simulator, budget)
    assert (words in verdict.text, "95% interval" in verdict.text) == (True, True)
    assert verdict.is_better == (budget == 40)


@pytest.mark.parametrize("pairs", [2, 6, 12])
def test_equal_set_ups_are_rarely_called_better(pairs):
    noise = random.Random(pairs)

    def runs():
        return [row(f"g{k % 3}", math.exp(noise.gauss(-2, 1)), seed=k // 3) for k in range(pairs)]

    assert sum(verdict_on(runs(), runs()).is_better for _ in range(200)) <= 10


def test_a_failed_run_stops_the_tuning_and_is_tried_again(tmp_path):
    file = tmp_path / "r.jsonl"
    for _ in range(2):
        with pytest.raises(EngineError, match="gp-7-2 failed: no space left"):
            simulate_tuning(file, Simulator(lambda job: "no space left"), 10)
    assert "the start" in simulate_tuning(file, Simulator(lambda job: 0.5), 10).text


def test_keywords_that_always_crash_lkh_do_not_stop_the_tuning_for_ever(tmp_path, capfd):
    def outcome(job):
        is_first_run_of_first_trial = job.setup.settings.seed == 1 and job.instance.graph.name == "gp-7-2"
        return "signal 11" if is_first_run_of_first_trial else 0.5

    with pytest.raises(EngineError, match="signal 11"):
        simulate_tuning(tmp_path / "r.jsonl", Simulator(outcome), 20)
    simulate_tuning(tmp_path / "r.jsonl", Simulator(outcome), 20)
    assert "failed again, and counts as unsolved" in capfd.readouterr().err

"""The three rules for running without compiled kernels. Each run is a fresh process with the same cache."""

import json
import os
import subprocess
import sys

import pytest

from hcma.runtime import cache

# In plain Python this kernel takes about a second for each five million steps, and compiled no time at all.
MODULE = """
from hcma.runtime.kernels import dual_kernel, stopped
@dual_kernel
def count_to(steps, stop):
    done = 0
    while done < steps and not (done % 1024 == 0 and stopped(stop)):
        done += 1
    return done
"""
RUN = """
import json, sys, sample
from hcma.runtime import compiling, uncompiled
from hcma.runtime.deadline import Deadline
from hcma.runtime.stopping import stoppable
uncompiled.ALLOWANCE_SECONDS, uncompiled.TOLERATED_LOSS_SECONDS, uncompiled.LOADING_SECONDS = {limits}
notes = []
with compiling.announced(notes.append):
    done = stoppable(sample.count_to, Deadline.after({time_limit}), {steps})
print(json.dumps(dict(done=done, compiled="numba" in sys.modules, notes=notes)))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "sample.py").write_text(MODULE)
    env = {**os.environ, cache.VARIABLE: str(tmp_path / "cache")}

    def run(steps, allowance=60, tolerated_loss=0.1, loading=0, time_limit=60):
        code = RUN.format(limits=(allowance, tolerated_loss, loading), time_limit=time_limit, steps=steps)
        told = json.loads(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=env))
        assert told["done"] == steps
        return told

    return run


def test_time_without_kernels_does_not_count_against_the_time_limit(run):
    # Plain Python would need many seconds. It gives up after its allowance, which is past the time limit.
    assert run(10**8, allowance=1.2, time_limit=1)["compiled"]


def test_a_run_that_lost_time_gives_a_hint_and_makes_the_next_one_compile(run):
    first = run(8_000_000)
    assert not first["compiled"]
    assert ["hcma compile" in note for note in first["notes"]] == [True]
    assert run(10)["compiled"]


def test_runs_that_are_quicker_than_loading_never_lead_to_compiling(run):
    for _ in range(2):
        assert run(10_000, tolerated_loss=1e-9, loading=0.5) == {
            "done": 10_000,
            "compiled": False,
            "notes": [],
        }

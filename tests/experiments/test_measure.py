import os
import subprocess
import sys
import time

import psutil
import pytest

from hcma.experiments.bench.measure import measure
from hcma.experiments.bench.stopwatch import Stopwatch
from hcma.experiments.bench.usage import from_ps
from hcma.runtime.children import Children

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")

HOG = "import time; held = b'x' * (300 << 20); print(flush=True); time.sleep(%g)"
BUSY = "import time\nwhile time.process_time() < 0.3: pass"


def in_children(code, count=1):
    def call():
        with Children() as children:
            for child in [children.spawn([sys.executable, "-c", code]) for _ in range(count)]:
                child.wait()
        return {"status": "hamiltonian"}

    return call


def test_memory_adds_up_over_children_and_is_each_run_s_own():
    large = measure(in_children(HOG % 1.5, count=2), 60, 10**6)
    small = measure(in_children("pass"), 60, 10**6)
    assert large["peak_memory_mb"] - small["peak_memory_mb"] > 550


def test_cpu_time_includes_children():
    assert measure(in_children(BUSY), 60, 10**6)["cpu_seconds"] > 0.25


def test_a_child_counts_toward_the_memory_limit():
    limit = psutil.Process().memory_info().rss / 2**20 + 100
    assert measure(in_children(HOG % 600), 60, limit)["status"] == "out-of-memory"


def test_a_call_that_ignores_its_time_limit_is_killed():
    assert measure(lambda: time.sleep(600), 0.1, 10**6)["status"] == "timeout"


@pytest.mark.parametrize(
    ("call", "cause"), [(lambda: 1 / 0, "ZeroDivision"), (lambda: os._exit(7), "status 7")]
)
def test_a_crash_gives_its_cause(call, cause):
    outcome = measure(call, 60, 10**6)
    assert outcome["status"] == "crashed"
    assert cause in outcome["reason"]


def test_ps_stands_in_for_proc(start):
    child = start(sys.executable, "-c", HOG % 600, stdout=subprocess.PIPE)
    child.stdout.readline()
    assert any(300 < each.memory_mb < 330 for each in from_ps(os.getpid()))


def test_a_cpu_limit_counts_a_living_child_and_does_not_count_waiting():
    sleeper = measure(
        lambda: time.sleep(0.4) or {"status": "unknown"}, 0.2, 10**6, Stopwatch(limits_cpu=True)
    )
    assert sleeper["status"] == "unknown"
    busy = measure(in_children("while True: pass"), 0.2, 10**6, Stopwatch(limits_cpu=True))
    assert (busy["reason"], busy["cpu_seconds"] > 0.2) == ("killed after the time limit", True)


def test_a_pause_counts_for_neither_clock():
    stopwatch = Stopwatch(limits_cpu=True)

    def call():
        with stopwatch.paused(), stopwatch.paused():
            exec(BUSY)
        return {"status": "unknown"}

    outcome = measure(call, 0.2, 10**6, stopwatch)
    assert (outcome["status"], outcome["cpu_seconds"] < 0.2) == ("unknown", True)

import os
import subprocess
import sys
import time

import psutil
import pytest

from hcma.experiments.bench.measure import measure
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
